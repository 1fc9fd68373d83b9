/* A hollow sphere: layers of prisms on the octahedra |x| + |y| + |z| = r, blown up to spheres by
 *
 *   x = r q/|q|,   q_j = sin(pi/2 p_j/r)
 *
 * The sine gives the cells along an edge equal angles. The layers thicken in proportion to r, so
 * all have cells of one shape. */
#include "fem/mesh/generate.h"

#include "fem/mesh/chart.h"
#include "fem/mesh/polar.h"
#include "linalg/memory.h"

typedef struct {
    Chart chart;
    Sphere sphere;
} SphereChart;

static double radius_of(Point p)
{
    return fabs(p.x[0]) + fabs(p.x[1]) + fabs(p.x[2]);
}

static Point place(const Chart *self, Point p)
{
    (void)self;
    Point q;
    for (int j = 0; j < 3; j++)
        q.x[j] = sin(FULL_TURN / 4 * p.x[j] / radius_of(p));
    return point_scale(radius_of(p) / point_length(q), q);
}

static unsigned boundaries(const Chart *self, Point p)
{
    enum { INNER, OUTER, XMIN };
    const Sphere *sphere = &((const SphereChart *)self)->sphere;
    for (int j = 0; j < 3; j++)
        if (p.x[j] == 0)
            return 1U << (XMIN + j);
    return 2 * radius_of(p) < sphere->inner_radius + sphere->outer_radius ? 1 << INNER : 1 << OUTER;
}

/* Places the column of points above (i, j, n - i - j) in an octant, whose bits say which
 * coordinates are negative, and returns its number. */
static int set_column(const Sphere *sphere, int octant, int i, int j, Mesh *mesh)
{
    const int n = 2 * sphere->along;
    int at[3] = {i, j, n - i - j};
    for (int k = 0; k < 3; k++)
        at[k] *= octant >> k & 1 ? -1 : 1;
    const int column = 2 * ((at[0] + n) * (2 * n + 1) + at[1] + n) + (at[2] < 0);
    for (int l = 0; l <= sphere->across; l++) {
        const double r = sphere->inner_radius * pow(sphere->outer_radius / sphere->inner_radius,
                                                    (double)l / sphere->across);
        mesh->point[column * (sphere->across + 1) + l] =
            point_scale(r / n, (Point){{at[0], at[1], at[2]}});
    }
    return column;
}

static void add_octant(const Sphere *sphere, int octant, Mesh *mesh)
{
    const int n = 2 * sphere->along;
    for (int i = 0; i < n; i++)
        for (int j = 0; i + j < n; j++) {
            const int a = set_column(sphere, octant, i + 1, j, mesh);
            const int b = set_column(sphere, octant, i, j + 1, mesh);
            add_prisms(sphere->across, false, a, b, set_column(sphere, octant, i, j, mesh), mesh);
            if (i + j + 1 < n)
                add_prisms(sphere->across, false, a, b,
                           set_column(sphere, octant, i + 1, j + 1, mesh), mesh);
        }
}

bool mesh_sphere(const Sphere *sphere, int degree, Mesh *mesh, Error *error)
{
    static const char *const names[] = {"inner", "outer", "xmin", "ymin", "zmin", NULL};
    const SphereChart chart = {{.place = place, .boundaries = boundaries, .boundary_names = names},
                               *sphere};
    const int octants = sphere->octant ? 1 : 8;
    const double n = 2.0 * sphere->along;
    const double cells = 3 * n * n * octants * sphere->across;
    const double points = 2 * (2 * n + 1) * (2 * n + 1) * (sphere->across + 1); /* many unused */
    *mesh = (Mesh){.dim = 3, .geometry = element_create(shape_simplex(3), 1)};
    if (!mesh_can_hold(fmax(cells, points), error))
        return false;
    mesh->points = (int)points;
    mesh->point = NEW(Point, points);
    mesh->cell_points = NEW(int, 4 * cells);
    for (int octant = 0; octant < octants; octant++)
        add_octant(sphere, octant, mesh);
    return chart_apply(&chart.chart, degree, mesh, error);
}
