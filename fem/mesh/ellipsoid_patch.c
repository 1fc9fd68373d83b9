/* x = (a cos theta cos phi, a cos theta sin phi, c sin theta), where the semi-axes a and c grow
 * linearly through the wall. The cells are equal steps of phi, theta and the depth. */
#include "fem/mesh/generate.h"

#include "fem/mesh/chart.h"
#include "fem/mesh/lattice.h"

typedef struct {
    Chart chart;
    Lattice lattice;
    EllipsoidPatch patch;
} PatchChart;

static double between(double from, double to, double share)
{
    return (1 - share) * from + share * to;
}

static Point place(const Chart *self, Point p)
{
    const PatchChart *chart = (const PatchChart *)self;
    const EllipsoidPatch *patch = &chart->patch;
    const Point u = lattice_coordinates(&chart->lattice, p);
    const double phi = between(patch->azimuth[0], patch->azimuth[1], u.x[0]);
    const double theta = between(patch->latitude[0], patch->latitude[1], u.x[1]);
    const double a = between(patch->inner[0], patch->outer[0], u.x[2]);
    const double c = between(patch->inner[1], patch->outer[1], u.x[2]);
    return (Point){{a * cos(theta) * cos(phi), a * cos(theta) * sin(phi), c * sin(theta)}};
}

static unsigned boundaries(const Chart *self, Point p)
{
    return lattice_side(&((const PatchChart *)self)->lattice, p);
}

bool mesh_ellipsoid_patch(const EllipsoidPatch *patch, int degree, Mesh *mesh, Error *error)
{
    static const char *const names[] = {"start", "end", "apex", "base", "endo", "epi", NULL};
    const bool is_closed = patch->azimuth[1] - patch->azimuth[0] > FULL_TURN - 1e-9;
    const PatchChart chart = {
        {.place = place, .boundaries = boundaries, .boundary_names = names},
        {patch->shape, {patch->boxes[0], patch->boxes[1], patch->boxes[2]}, is_closed},
        *patch};
    if (is_closed && patch->boxes[0] < 3)
        return FAIL(error, "a full turn needs at least 3 cells around; raise the first count");
    return lattice_mesh(&chart.lattice, mesh, error) &&
           chart_apply(&chart.chart, degree, mesh, error);
}
