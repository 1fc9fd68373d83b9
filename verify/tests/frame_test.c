/* The directions and coordinates that shapes offer to formulas, against the meshes themselves. */
#include "verify/tests/test.h"

#include "fem/io/text.h"
#include "fem/point.h"
#include "fem/sampler.h"
#include "physics/case/mesh.h"

typedef struct {
    Error error;
    Case c;
    Mesh mesh;
} Body;

static bool open_body(Test *t, Body *body, const char *keys)
{
    char *text = text_format("[mesh]\n%s\n", keys);
    *body = (Body){0};
    body->c = case_parse("case", text, strlen(text), &body->error);
    free(text);
    case_begin(&body->c);
    case_mesh(&body->c, 0, &body->mesh);
    test_context(t, "%.60s %s", keys, body->error.message);
    return CHECK(!body->c.failed);
}

static void close_body(Body *body)
{
    mesh_free(&body->mesh);
    case_free(&body->c);
}

static Point evaluate(Body *body, const char *formula, Point x)
{
    Formulas *f = body->c.scope.formulas;
    const Expr at[3] = {expr_number(f, x.x[0]), expr_number(f, x.x[1]), expr_number(f, x.x[2])};
    Value value;
    Point result = {{NAN, NAN, NAN}};
    if (formula_parse(&body->c.scope, formula, &value, &body->error))
        for (int j = 0; j < 3; j++)
            result.x[j] = expr_value(f, expr_substitute(f, value.vector.a[j], VARIABLE_X, 3, at));
    return result;
}

/* At some points of a wall, `radial` is the cells' own normal and `depth` is 0 or 1. */
static void check_wall(Test *t, Body *body, const char *name, double depth)
{
    const Boundary *wall = mesh_find_boundary(&body->mesh, name, &body->error);
    Domain facets = domain_of_facets(&body->mesh, wall, 1);
    Sampler *sampler = sampler_create(&facets, NULL, 0);
    for (int b = 0; b < facets.batches; b += 1 + facets.batches / 8) {
        sampler_load(sampler, b);
        const Points *at = sampler_point(sampler, 0);
        const Point x = {{at->x.a[0][0], at->x.a[1][0], at->x.a[2][0]}};
        const Point n = {{at->normal.a[0][0], at->normal.a[1][0], at->normal.a[2][0]}};
        const Point radial = evaluate(body, "radial", x);
        const Point circumferential = evaluate(body, "circumferential", x);
        const Point longitudinal =
            body->mesh.dim == 3 ? evaluate(body, "longitudinal", x) : (Point){{0, 0, 1}};
        CHECK_BELOW(point_length(point_add(radial, 1 - 2 * depth, n)), 0.02);
        CHECK_BELOW(point_length(point_minus(point_cross(circumferential, longitudinal), radial)),
                    1e-12);
        CHECK_NEAR(point_length(radial), 1, 1e-12);
        CHECK_NEAR(evaluate(body, "depth", x).x[0], depth, 0.005);
    }
    sampler_free(sampler);
    domain_free(&facets);
}

TEST(frame_follows_the_walls_of_each_shape)
{
    static const char *const bodies[][3] = {
        {"shape = tube\nlength = 30 mm\nbend = -200 deg\ntaper = 0.3\nstenosis = 0.4\n"
         "stenosis-length = 20 mm\nsector = 135 deg\ncells = (24, 24, 1)\norder = 3",
         "inner", "outer"},
        {"shape = tube\nlength = 5 mm\ntaper = -0.5\nelement = hex\norder = 2", "inner", "outer"},
        {"shape = ring\nlumen = yes\nthickness = (1 mm, 2 mm)\norder = 2", "inner", "outer"},
        {"shape = sphere\noctant = yes\norder = 3", "inner", "outer"},
        {"shape = ellipsoid\napex = -y\ncells = 9\norder = 3", "endo", "epi"},
        {"shape = ellipsoid-patch\ncells = (8, 8, 1)\norder = 2", "endo", "epi"}};
    for (int k = 0; k < LENGTH(bodies); k++) {
        Body body;
        if (open_body(t, &body, bodies[k][0])) {
            check_wall(t, &body, bodies[k][1], 0);
            check_wall(t, &body, bodies[k][2], 1);
        }
        close_body(&body);
    }
}

static void check_vector(Test *t, Body *body, const char *formula, Point x, Point expected)
{
    CHECK_BELOW(point_length(point_minus(evaluate(body, formula, x),
                                         point_scale(1 / point_length(expected), expected))),
                1e-9);
}

/* As Arostica et al. (2025) write them: x = (r_l cos mu, r_s sin mu cos theta, r_s sin mu sin
 * theta). */
TEST(frame_gives_the_directions_of_a_benchmark_ventricle)
{
    const double depth = 0.3;
    const double mu = 2.9;
    const double theta = -2;
    const double r_s = 25 + 10 * depth;
    const double r_l = 90 + 7 * depth;
    const Point x = {{r_l * cos(mu), r_s * sin(mu) * cos(theta), r_s * sin(mu) * sin(theta)}};
    Body body;
    if (open_body(t, &body,
                  "shape = ellipsoid\napex = -x\ninner = (25, 90)\nouter = (35, 97)\n"
                  "base = (90*5/17, 97/4)\ncells = 6")) {
        CHECK_NEAR(evaluate(&body, "depth", x).x[0], depth, 1e-12);
        CHECK_NEAR(evaluate(&body, "azimuth", x).x[0], theta, 1e-12);
        check_vector(t, &body, "circumferential", x, (Point){{0, -sin(theta), cos(theta)}});
        check_vector(
            t, &body, "-longitudinal", x,
            (Point){{-r_l * sin(mu), r_s * cos(mu) * cos(theta), r_s * cos(mu) * sin(theta)}});
        CHECK_NEAR(point_length(evaluate(&body, "longitudinal", (Point){{-95}})), 1, 1e-12);
        CHECK_NEAR(mesh_bounds(&body.mesh).low.x[0], -97, 1e-12);
        CHECK_NEAR(mesh_bounds(&body.mesh).high.x[0], 90.0 * 5 / 17, 1e-12);
    }
    close_body(&body);
}

/* Three quarters of a circle of radius 10 end at (10, 0, -10), heading along -x. */
TEST(frame_runs_along_a_bent_tube_and_yields_to_constants)
{
    const Point x = {{10, 0.3, -10.4}};
    Body body;
    if (open_body(t, &body,
                  "shape = tube\nradius = 1\nlumen = only\nlength = 15*pi\nbend = 270 deg\n"
                  "cells = (8, 12)\n[constants]\nazimuth = 7")) {
        CHECK_NEAR(evaluate(&body, "arclength/pi", x).x[0], 15, 1e-12);
        CHECK_NEAR(evaluate(&body, "distance", x).x[0], 0.5, 1e-12);
        CHECK(evaluate(&body, "azimuth", x).x[0] == 7);
        check_vector(t, &body, "axial", x, (Point){{-1}});
        CHECK_BELOW(mesh_locate(&body.mesh, x).outside, 1e-9);
    }
    close_body(&body);
}
