/* x = (a sin u cos v, a sin u sin v, c cos u), where the semi-axes a and c grow linearly through
 * the wall, and u runs from 0 at the apex to acos(base / c). A polar mesh gives u by its radius, v
 * by its angle and the depth by its z; its cap keeps the cells at the apex as good as any. */
#include "fem/mesh/generate.h"

#include "fem/mesh/chart.h"
#include "fem/mesh/polar.h"

#include <math.h>

typedef struct {
    Chart chart;
    Polar polar;
    Ellipsoid body;
} EllipsoidChart;

static Point place(const Chart *self, Point p)
{
    const EllipsoidChart *chart = (const EllipsoidChart *)self;
    const Ellipsoid *body = &chart->body;
    const double depth = p.x[2];
    const double a = (1 - depth) * body->inner[0] + depth * body->outer[0];
    const double c = (1 - depth) * body->inner[1] + depth * body->outer[1];
    const Point q = polar_round(&chart->polar, p);
    const double r = point_length(q);
    const double u = acos(body->base / c) * r / polar_outermost(&chart->polar);
    const double scale = r > 0 ? a * sin(u) / r : 0;
    return (Point){{scale * q.x[0], scale * q.x[1], c * cos(u)}};
}

static int boundary(const Chart *self, Point p)
{
    enum { ENDO = 1, EPI, BASE };
    (void)self;
    if (fabs(p.x[2] - 0.5) < 0.5 - 1e-9)
        return BASE;
    return p.x[2] < 0.5 ? ENDO : EPI;
}

bool mesh_ellipsoid(const Ellipsoid *body, int degree, Mesh *mesh, Error *error)
{
    static const char *const names[] = {"endo", "epi", "base", NULL};
    const int cap = body->around / ELLIPSOID_SECTORS;
    const EllipsoidChart chart = {{.place = place, .boundary = boundary, .boundary_names = names},
                                  {ELLIPSOID_SECTORS, cap, body->along - cap, body->across},
                                  *body};
    return polar_mesh(&chart.polar, mesh, error) && chart_apply(&chart.chart, degree, mesh, error);
}
