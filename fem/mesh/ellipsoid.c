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

/* The base's meridian is the line (r, z) = (r0, base) + s (dr, cone), from rim to rim. It meets the
 * ellipsoid with the semi-axes a and c where A s^2 + 2 B s + C = 0. */
typedef struct {
    double A;
    double B;
    double C;
} Quadratic;

static Quadratic meet_base(const Ellipsoid *body, double a, double c)
{
    const double r0 = body->inner[0] * sqrt(1 - pow(body->base / body->inner[1], 2));
    const double r1 = body->outer[0] * sqrt(1 - pow((body->base + body->cone) / body->outer[1], 2));
    const Point from = {{r0 / a, body->base / c}};
    const Point along = {{(r1 - r0) / a, body->cone / c}};
    return (Quadratic){point_dot(along, along), point_dot(from, along), point_dot(from, from) - 1};
}

bool ellipsoid_has_base(const Ellipsoid *body)
{
    return meet_base(body, body->inner[0], body->inner[1]).B > 0;
}

static double base_height(const Ellipsoid *body, double a, double c)
{
    const Quadratic q = meet_base(body, a, c);
    return body->base + body->cone * (sqrt(fmax(q.B * q.B - q.A * q.C, 0)) - q.B) / q.A;
}

static Point place(const Chart *self, Point p)
{
    const EllipsoidChart *chart = (const EllipsoidChart *)self;
    const Ellipsoid *body = &chart->body;
    const double depth = p.x[2];
    const double a = (1 - depth) * body->inner[0] + depth * body->outer[0];
    const double c = (1 - depth) * body->inner[1] + depth * body->outer[1];
    const Point q = polar_round(&chart->polar, p);
    const double r = point_length(q);
    const double u = acos(base_height(body, a, c) / c) * r / polar_outermost(&chart->polar);
    const double scale = r > 0 ? a * sin(u) / r : 0;
    return (Point){{scale * q.x[0], scale * q.x[1], c * cos(u)}};
}

static unsigned boundary(const Chart *self, Point p)
{
    enum { ENDO = 1, EPI = 2, BASE = 4 };
    (void)self;
    if (fabs(p.x[2] - 0.5) < 0.5 - 1e-9)
        return BASE;
    return p.x[2] < 0.5 ? ENDO : EPI;
}

bool mesh_ellipsoid(const Ellipsoid *body, int degree, Mesh *mesh, Error *error)
{
    static const char *const names[] = {"endo", "epi", "base", NULL};
    const int cap = body->around / ELLIPSOID_SECTORS;
    const EllipsoidChart chart = {{.place = place, .boundaries = boundary, .boundary_names = names},
                                  {ELLIPSOID_SECTORS, cap, body->along - cap, body->across, false},
                                  *body};
    return polar_mesh(&chart.polar, mesh, error) && chart_apply(&chart.chart, degree, mesh, error);
}
