/* A hollow sphere: the layers of a hollow cube, with rho = max(|x|, |y|, |z|), blown up to spheres.
 * A face of the cube is first stretched by tan(pi/4 p/rho), which gives its cells equal angles. */
#include "fem/mesh/generate.h"

#include "fem/mesh/chart.h"

typedef struct {
    Chart chart;
    Sphere sphere;
} SphereChart;

static double depth(const Sphere *sphere, Point p)
{
    return (cube_rho(p) - sphere->along) / sphere->across;
}

static Point place(const Chart *self, Point p)
{
    const Sphere *sphere = &((const SphereChart *)self)->sphere;
    const double t = depth(sphere, p);
    Point q;
    for (int j = 0; j < 3; j++)
        q.x[j] = tan(FULL_TURN / 8 * p.x[j] / cube_rho(p));
    const double r = (1 - t) * sphere->inner_radius + t * sphere->outer_radius;
    return point_add((Point){{0}}, r / point_length(q), q);
}

static int region(const Chart *self, Point p)
{
    const Sphere *sphere = &((const SphereChart *)self)->sphere;
    const bool is_kept = !sphere->octant || (p.x[0] > 0 && p.x[1] > 0 && p.x[2] > 0);
    return is_kept && depth(sphere, p) > 0 ? 1 : NO_CELL;
}

static unsigned boundaries(const Chart *self, Point p)
{
    enum { INNER, OUTER, XMIN };
    const double t = depth(&((const SphereChart *)self)->sphere, p);
    if (fabs(t - 0.5) > 0.5 - 1e-9)
        return t < 0.5 ? 1 << INNER : 1 << OUTER;
    return 1U << (XMIN + (p.x[0] == 0 ? 0 : p.x[1] == 0 ? 1 : 2));
}

bool mesh_sphere(const Sphere *sphere, int degree, Mesh *mesh, Error *error)
{
    static const char *const names[] = {"inner", "outer", "xmin", "ymin", "zmin", NULL};
    const SphereChart chart = {
        {.place = place, .region = region, .boundaries = boundaries, .boundary_names = names},
        *sphere};
    return mesh_mirrored_cube(sphere->along + sphere->across, mesh, error) &&
           chart_apply(&chart.chart, degree, mesh, error);
}
