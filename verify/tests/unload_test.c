/* The moved mesh, Sellier's method and the round trip. */
#include "verify/tests/solved.h"

#include "linalg/vector.h"
#include "physics/solid/run.h"

/* Every kind of load, a prescribed displacement, and a material and fibres that vary in space. */
static const char BLOCK[] = "[problem]\ndirection = inverse\n"
                            "[mesh]\nshape = slab\nsize = (2, 1, 1)\ncells = (2, 1, 1)\n"
                            "[material]\nlaw = neo-hookean\nmu = 1 + x / 2\nlambda = 2\n"
                            "density = 1\n"
                            "[fibres]\nfibre = (1, y, 0.5)\nsheet = (0, 1, 0)\n"
                            "[load]\nbody-force = (0, 0.01 * x, 0)\ngravity = (0, 0, 0.01)\n"
                            "active-tension = 0.05\n"
                            "[boundary xmin]\ndisplacement = (0.05 * y, 0, 0.02)\n"
                            "[boundary xmax]\ntraction = (0.1, 0, 0)\n"
                            "true-traction = (0, 0.01, 0)\n"
                            "[boundary ymax]\npressure = 0.03\n"
                            "[boundary ymin]\nspring-normal = 0.2\nspring-tangent = 0.1\n"
                            "[probe tip]\nat = (2, 1, 1)\n";

static SolidRun *solve_block(Test *t, Solved *s, int degree)
{
    const char *degrees[] = {"1", "2", "3"};
    solved_create(t, s, BLOCK,
                  (const char *[]){"problem.degree", degrees[degree - 1], "problem.check", "none",
                                   "solver.rtol", "1e-11", NULL});
    return (SolidRun *)s->run;
}

/* |J v - the central difference of the residual along v| / |J v| */
static double jacobian_error(Solid *solid, const double *v)
{
    const int n = solid->base.n;
    const double h = 1e-6;
    const Assembler *assembler = &solid->assembler;
    double *difference = NEW(double, n);
    double *r = NEW(double, n);
    for (int sign = -1; sign <= 1; sign += 2) {
        vector_scale(n, sign * h, v, solid->u);
        assemble_residual(assembler, solid->terms.base, solid->terms.count, solid->u, r);
        vector_add(n, sign / (2 * h), r, difference);
    }
    vector_zero(n, solid->u);
    assemble_jacobian(assembler, solid->terms.base, solid->terms.count, solid->u);
    MatrixOperator J = matrix_operator(assembler->jacobian);
    J.base.apply(&J.base, v, r);
    vector_add(n, -1, r, difference);
    const double error = vector_norm(n, difference) / vector_norm(n, r);
    free(difference);
    free(r);
    return error;
}

TEST(unload_moved_mesh_has_the_right_jacobian_and_refuses_inverted_cells)
{
    for (int degree = 1; degree <= MAX_DEGREE; degree++) {
        test_context(t, "P%d", degree);
        Solved s;
        SolidRun *run = solve_block(t, &s, degree);
        Reload *reload = reload_create(&run->problem, &run->base.options);
        NonlinearSystem *system = &reload->solid->base;
        double *v = NEW(double, system->n);
        for (int i = 0; i < system->n; i++)
            v[i] = sin(i * i);
        vector_copy(system->n, run->found.values, reload->motion);
        CHECK_BELOW(jacobian_error(reload->solid, v), 1e-7);
        CHECK(system->residual(system, reload->solid->u, v).admissible);
        for (int node = 0; node < reload->solid->space.nodes; node++) /* a mirror image */
            reload->motion[3 * node] = -2 * reload->solid->space.point[node].x[0];
        CHECK(!system->residual(system, reload->solid->u, v).admissible);
        free(v);
        reload_free(reload);
        solved_free(&s);
    }
}

TEST(unload_round_trip_closes_at_any_degree_and_only_for_the_right_shape)
{
    for (int degree = 1; degree <= MAX_DEGREE; degree++) {
        test_context(t, "P%d", degree);
        Solved s;
        SolidRun *run = solve_block(t, &s, degree);
        CHECK_BELOW(round_trip(&run->problem, &run->base.options, run->found.values, NULL).error,
                    1e-10);
        vector_scale(run->solid->base.n, 0.9, run->solid->u, run->solid->u);
        CHECK(round_trip(&run->problem, &run->base.options, run->found.values, NULL).error > 1e-3);
        solved_free(&s);
    }
}

static double tip_distance(const char *a, const char *b)
{
    double distance = 0;
    for (int j = 0; j < 3; j++)
        distance = hypot(distance, JSON(a, "probes.tip.displacement.%d", j) -
                                       JSON(b, "probes.tip.displacement.%d", j));
    return distance;
}

SLOW_TEST(unload_methods_find_one_shape_under_every_ramp)
{
    static const char *const methods[] = {"sellier", "sellier-aitken", "sellier-anderson"};
    static const char *const ramps[] = {"auto", "3", "adaptive"};
    const char *path = test_write(t, "block.ini", BLOCK);
    const Outcome cauchy = corfem(t, "run %s problem.degree=2 --json", path);
    CHECK_BELOW(JSON(cauchy.out, "round_trip_error"), 1e-6);
    for (int k = 0; k < LENGTH(methods) * LENGTH(ramps); k++) {
        test_context(t, "%s, steps %s", methods[k / 3], ramps[k % 3]);
        const Outcome run =
            corfem(t, "run %s problem.degree=2 problem.method=%s solver.steps=%s --json", path,
                   methods[k / 3], ramps[k % 3]);
        CHECK(run.status == 0 && JSON(run.out, "fixed_point_iterations") > 2);
        CHECK_BELOW(tip_distance(run.out, cauchy.out), 1e-6);
        CHECK_BELOW(JSON(run.out, "round_trip_error"), 1e-6);
    }
}

TEST(unload_sellier_defaults_do_not_depend_on_units)
{
    const char *keys = "problem.method=sellier 'mesh.cells=(6,2,2)' --json";
    const Outcome small = corfem(t, "run slab %s", keys);
    const Outcome large = corfem(t,
                                 "run slab 'mesh.size=(10,3,3)' 'load.body-force=(0,0,10)' "
                                 "'probe.tip.at=(10,1.5,1.5)' %s",
                                 keys);
    CHECK(JSON(small.out, "fixed_point_iterations") == JSON(large.out, "fixed_point_iterations"));
    CHECK_NEAR(1e3 * JSON(small.out, "probes.tip.displacement.2"),
               JSON(large.out, "probes.tip.displacement.2"), 1e-8);
}

/* The first two rows of the paper's Table 4, at load 10. */
SLOW_TEST(unload_sellier_takes_the_papers_counts)
{
    static const struct {
        const char *method;
        int k;
        double iterations;
        double inner;
    } cells[] = {{"sellier", 2, 5, 3.0},          {"sellier", 4, 6, 3.1},
                 {"sellier-aitken", 2, 5, 3.0},   {"sellier-aitken", 4, 7, 2.9},
                 {"sellier-anderson", 2, 3, 3.5}, {"sellier-anderson", 4, 4, 3.4}};
    for (int c = 0; c < LENGTH(cells); c++) {
        test_context(t, "%s, k = %d", cells[c].method, cells[c].k);
        const Outcome run =
            corfem(t,
                   "run slab problem.method=%s 'mesh.cells=(%d,%d,%d)' "
                   "problem.mismatch=1e-6 problem.mismatch-rtol=1e-6 "
                   "solver.linear=direct solver.line-search=none solver.steps=1 --json",
                   cells[c].method, 3 * cells[c].k, cells[c].k, cells[c].k);
        CHECK(JSON(run.out, "fixed_point_per_step") == cells[c].iterations);
        CHECK_NEAR(JSON(run.out, "newton_per_solve"), cells[c].inner, 0.3);
        CHECK(JSON(run.out, "round_trip.passed") == 1);
    }
}

TEST(unload_sellier_says_why_it_stops)
{
    static const char *const bad[] = {"mismatch=-1",  "mismatch-rtol=2", "depth=0",
                                      "relaxation=0", "max-solves=0",    "least-relaxation=-1",
                                      "check=yes"};
    const char *slab = "run slab 'mesh.cells=(6,2,2)' problem.method=sellier solver.steps=1 "
                       "solver.line-search=none";
    Outcome run = corfem(t, "%s problem.max-solves=2 --json", slab);
    CHECK(run.status == 1 && JSON(run.out, "converged") == 0);
    CHECK_CONTAINS(run.out, "\"max-solves\"");
    run = corfem(t, "%s 'load.body-force=(0,0,75e3)'", slab);
    CHECK(run.status == 1);
    CHECK_CONTAINS(run.err, "problem.method=cauchy");
    for (int k = 0; k < LENGTH(bad); k++)
        CHECK(corfem(t, "%s problem.%s", slab, bad[k]).status == 2);
}

/* Armijo's search tries a shape whose forward solve runs away, and there GMRES fails too. */
TEST(unload_sellier_returns_to_multigrid_after_a_vain_lu)
{
    const Outcome run =
        corfem(t, "run slab 'mesh.cells=(15,5,5)' 'load.body-force=(0,0,25e3)' solver.steps=1 "
                  "problem.method=sellier-aitken problem.max-solves=8 solver.line-search=none "
                  "solver.nonlinear=newton solver.linear-max-iterations=150 --verbose --json");
    CHECK_CONTAINS(run.err, "going on with LU");
    CHECK_CONTAINS(json_at(run.out, "linear_solver"), "\"gmres\"");
}

TEST(unload_check_stays_out_of_the_counts_and_of_large_runs)
{
    const char *small = "run slab 'mesh.cells=(6,2,2)' --json";
    const char *large = "run slab 'mesh.cells=(27,9,9)' 'load.body-force=(0,0,1)' --json";
    const Outcome checked = corfem(t, "%s", small);
    const Outcome unchecked = corfem(t, "%s problem.check=none", small);
    CHECK(json_at(checked.out, "round_trip_error") && !json_at(unchecked.out, "round_trip_error"));
    CHECK(JSON(checked.out, "linear_iterations") == JSON(unchecked.out, "linear_iterations"));
    CHECK(!json_at(corfem(t, "%s", large).out, "round_trip"));
    CHECK_BELOW(JSON(corfem(t, "%s problem.check=round-trip", large).out, "round_trip_error"),
                1e-6);
}

/* Full Newton steps bear this load at once in the inverse problem, but not in the forward one. */
TEST(unload_check_fails_the_run_only_if_it_was_asked_for)
{
    const char *slab = "run slab 'mesh.cells=(6,2,2)' 'load.body-force=(0,0,100e3)' solver.steps=1 "
                       "solver.line-search=none "
                       "solver.linear=direct solver.line-search=none";
    const Outcome by_default = corfem(t, "%s", slab);
    CHECK(by_default.status == 0 && !strstr(by_default.out, "nan"));
    CHECK_CONTAINS(by_default.out, "NOT CLOSED: the reload did not converge");
    const Outcome asked = corfem(t, "%s problem.check=round-trip --json", slab);
    CHECK(asked.status == 1 && JSON(asked.out, "converged") == 1);
    CHECK(JSON(asked.out, "round_trip.passed") == 0);
    CHECK_BELOW(JSON(asked.out, "round_trip.equilibrium_error"), 1e-6);
    CHECK_CONTAINS(asked.err, "the round trip did not close");
}

TEST(unload_methods_agree_with_fibres_of_the_loaded_body)
{
    const char *path = test_write(t, "block.ini", BLOCK);
    const Outcome cauchy = corfem(t, "run %s fibres.frame=loaded --json", path);
    const Outcome sellier =
        corfem(t, "run %s fibres.frame=loaded problem.method=sellier --json", path);
    CHECK_BELOW(JSON(cauchy.out, "round_trip_error"), 1e-6);
    CHECK_BELOW(tip_distance(sellier.out, cauchy.out), 1e-6);
    CHECK(tip_distance(corfem(t, "run %s --json", path).out, cauchy.out) > 1e-4);
}

/* A straight strip that a couple holds uncurled: unloaded, it winds through more than a turn. */
SLOW_TEST(unload_round_trip_closes_from_a_shape_that_overlaps_itself)
{
    const char *path = test_write(t, "curl.ini",
                                  "[problem]\ndirection = inverse\ndegree = 2\ncheck = round-trip\n"
                                  "[mesh]\nshape = square\nsize = (20, 1)\ncells = (20, 1)\n"
                                  "[material]\nlaw = neo-hookean\nmu = 1\nlambda = 0\n"
                                  "[boundary xmin]\ndisplacement = (0, 0)\n"
                                  "[boundary xmax]\npressure = 0.75 * (y - 0.5)\n");
    const Outcome run = corfem(t, "run %s --json", path);
    CHECK(run.status == 0 && JSON(run.out, "overlaps") == 1);
    CHECK_BELOW(JSON(run.out, "round_trip_error"), 1e-6);
}

/* This slab curls so far that the load leads it to another equilibrium, even in 200 steps. */
TEST(unload_check_notices_a_second_equilibrium)
{
    const Outcome run = corfem(
        t, "run slab 'mesh.cells=(12,4,4)' 'load.body-force=(0,0,100e3)' solver.steps=20 --json");
    CHECK(run.status == 0 && JSON(run.out, "round_trip.passed") == 0);
    CHECK(JSON(run.out, "round_trip_error") > 0.1);
    CHECK_CONTAINS(run.out, "second equilibrium");
}

/* The last forward solves start so close to their solutions that the residual can hardly fall. */
TEST(unload_sellier_meets_a_tolerance_near_round_off)
{
    const Outcome run = corfem(t, "run slab 'mesh.cells=(6,2,2)' problem.method=sellier "
                                  "problem.mismatch=1e-16 solver.steps=2 --json");
    CHECK(run.status == 0);
    CHECK_BELOW(JSON(run.out, "round_trip_error"), 1e-12);
}
