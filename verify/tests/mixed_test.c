/* The mixed solid, from the command line: closed forms, unloading, motion, solvers and bad input.
 * Its Jacobians and orders for every law are in solid_test.c. */
#include "verify/tests/test.h"

static const char BLOCK[] =
    "[problem]\nformulation = mixed\ndegree = 2\n[mesh]\nshape = square\nsize = (2, 1)\ncells = 3\n"
    "[material]\nlaw = mooney-rivlin\nincompressible = yes\nc10 = 2\nc01 = 1\n"
    "[boundary xmin]\ndisplacement-x = 0\n[boundary ymin]\ndisplacement-y = 0\n"
    "[solver]\nrtol = 1e-12\n[probe end]\nat = (2, 1)\n";

/* Stretched by 2 in plane strain: sigma_xx = 3 (4 - 1/4), and p is minus the mean stress, which is
 * (sigma_xx + sigma_zz) / 3 with sigma_zz = 2 (1 - 1/4) + (4 - 1). */
TEST(mixed_block_stretches_as_the_closed_form_says)
{
    static const char *const forms[] = {"direction=forward", "method=cauchy",
                                        "method=sellier-anderson"};
    const char *path = test_write(t, "block.ini", BLOCK);
    for (int k = 0; k < 6; k++) {
        const Outcome run = corfem(t, "run %s problem.degree=%d problem.%s %s --json", path,
                                   1 + k % 2, forms[k / 2], "boundary.xmax.pressure=-11.25");
        const double tolerance = k < 4 ? 1e-9 : 1e-4;
        test_context(t, "degree %d, %s %s", 1 + k % 2, forms[k / 2], run.err);
        CHECK_NEAR(JSON(run.out, "probes.end.displacement.0"), k < 2 ? 2 : -1, tolerance);
        CHECK_NEAR(JSON(run.out, "probes.end.pressure"), -(11.25 + 4.5) / 3, 10 * tolerance);
        CHECK_NEAR(JSON(run.out, "volume.found"), 2, tolerance);
    }
}

TEST(mixed_and_displacement_formulations_solve_one_problem)
{
    static const char *const laws[] = {"neo-hookean", "neo-hookean-split", "svk",
                                       "svk material.kappa=1MPa"};
    for (int k = 0; k < LENGTH(laws); k++) {
        double rise[2];
        for (int mixed = 0; mixed < 2; mixed++)
            rise[mixed] =
                JSON(corfem(t,
                            "run cook material.kappa= material.lambda=1.5MPa mesh.cells=8 "
                            "material.law=%s problem.formulation=%s --json",
                            laws[k], mixed ? "mixed" : "displacement")
                         .out,
                     "probes.middle.displacement.1");
        test_context(t, "%s", laws[k]);
        CHECK_NEAR(rise[1] / rise[0], 1, 4e-3);
    }
}

TEST(mixed_elements_do_not_lock)
{
    const char *cook = "run cook problem.formulation=mixed --json";
    const char *rise = "probes.middle.displacement.1";
    const double exact = JSON(corfem(t, "%s material.kappa=inf", cook).out, "%s", rise);
    CHECK_NEAR(JSON(corfem(t, "%s material.kappa=1e6MPa", cook).out, "%s", rise) / exact, 1, 1e-4);
    CHECK_NEAR(JSON(corfem(t, "%s material.kappa=inf problem.degree=1", cook).out, "%s", rise) /
                   exact,
               1, 0.1);
    CHECK(JSON(corfem(t, "run cook material.kappa=1e3MPa problem.degree=1 --json").out, "%s",
               rise) < 0.7 * exact);
}

/* The radius is the integral of the closed form. */
TEST(mixed_pressure_jumps_between_the_layers_of_an_artery)
{
    const Outcome run = corfem(
        t, "run artery 'mesh.cells=(96,12)' boundary.inner.pressure=2.1515807kPa --json --out %s",
        test_path(t, "out"));
    CHECK_NEAR(JSON(run.out, "probes.inner.displacement.0") / 1.43e-3, 0.5, 1e-4);
    const char *vtu = test_read(t, test_path(t, "out/artery-loaded.vtu"));
    CHECK(vtu && strstr(vtu, "Name=\"pressure\""));
}

TEST(mixed_unloading_closes_its_round_trip)
{
    for (int k = 0; k < 4; k++) {
        const Outcome run = corfem(
            t,
            "run artery 'mesh.cells=(16,3)' boundary.inner.pressure=0.3kPa problem.degree=%d "
            "problem.method=%s problem.check=round-trip material.media.incompressible=no "
            "material.media.kappa=50kPa 'load.body-force=(1e4,0)' --json",
            1 + k % 2, k < 2 ? "cauchy" : "sellier-aitken");
        test_context(t, "run %d %s", k, run.err);
        CHECK(run.status == 0);
        CHECK_BELOW(JSON(run.out, "round_trip_error"), 1e-5);
    }
}

/* Under gravity the pressure of a full tank is hydrostatic, and it is given a mean of zero. */
TEST(mixed_body_that_is_held_all_round_has_a_pressure_or_says_why_not)
{
    const char *path = test_write(t, "block.ini", BLOCK);
    const char *tank = "boundary.xmax.displacement-x=0 material.density=3 'load.gravity=(0,-2)'";
    for (int k = 0; k < 4; k++) {
        const Outcome run =
            corfem(t, "run %s %s boundary.ymax.displacement-y=0 problem.degree=%d %s --json", path,
                   tank, 1 + k % 2, k < 2 ? "mesh.cells=20" : "solver.linear=direct");
        CHECK_NEAR(JSON(run.out, "probes.end.pressure"), -3, 1e-7);
        CHECK_BELOW(JSON(run.out, "probes.end.displacement.0"), 1e-12);
    }
    const Outcome run = corfem(t, "run %s %s boundary.ymax.displacement-y=-0.002", path, tank);
    CHECK(run.status == 1);
    CHECK_CONTAINS(run.err, "change the volume of an incompressible body by 0.2 %");
}

/* The stabilisation must weigh the acceleration against gravity for this. */
TEST(mixed_body_in_free_fall_has_no_pressure)
{
    const char *path = test_write(t, "block.ini", BLOCK);
    for (int degree = 1; degree <= 2; degree++) {
        const Outcome run =
            corfem(t,
                   "run %s problem.degree=%d boundary.ymin.displacement-y= material.density=3 "
                   "'load.gravity=(0,-2)' time.step=0.1 time.end=0.3 time.scheme=newmark --json",
                   path, degree);
        test_context(t, "degree %d %s", degree, run.err);
        CHECK_NEAR(JSON(run.out, "probes.end.displacement.1"), -0.09, 1e-9);
        CHECK_BELOW(JSON(run.out, "probes.end.pressure"), 1e-6);
    }
}

/* The initial fields miss J = 1 by their interpolation, which must not pass for an acceleration. */
SLOW_TEST(mixed_manufactured_orders_hold_in_motion)
{
    const Outcome study = corfem(
        t, "mms elastodynamics problem.formulation=mixed material.poisson=0.5 mms.refine=space "
           "'exact.pressure=0.3*sin(x+2*y)*(1+t)' mms.levels=3 time.end=0.2 --json");
    CHECK_BELOW(JSON(study.out, "series.1.rows.2.l2"), 0.05); /* the pressure, of size 0.3 */
    CHECK_NEAR(JSON(study.out, "series.0.rows.2.l2_order"), 2, 0.2);
    CHECK_NEAR(JSON(study.out, "series.2.rows.2.l2_order"), 3, 0.2);
}

SLOW_TEST(mixed_every_solver_finds_the_same_wall_on_any_threads)
{
    static const char *const solvers[] = {
        "solver.preconditioner=block", "solver.preconditioner=ras solver.linear=gcr",
        "solver.linear=bicgstab solver.triangle=lower solver.schur=diagonal-mass",
        "solver.preconditioner=coupled-amg solver.linear=richardson"};
    const char *wall = "run vessel-wall 'mesh.cells=(16,31,3)' solver.rtol=1e-8 --json";
    const char *swelling = "probes.wall.displacement.0";
    const double expected = JSON(corfem(t, "%s", wall).out, "%s", swelling);
    double found = 0;
    for (int k = 0; k < LENGTH(solvers); k++) {
        found = JSON(corfem(t, "%s %s --threads 1", wall, solvers[k]).out, "%s", swelling);
        CHECK_NEAR(found / expected, 1, 1e-6);
    }
    CHECK(JSON(corfem(t, "%s %s --threads 3", wall, solvers[3]).out, "%s", swelling) == found);
}

/* Without a penalty, Newton's method stalls at a quarter of this load. */
SLOW_TEST(mixed_default_penalty_carries_lands_ventricle_through)
{
    const Outcome run = corfem(t, "run land-ventricle 'mesh.cells=(12,8,1)' material.c=10kPa "
                                  "constants.b_fibre=1 constants.b_across=1 constants.b_shear=1 "
                                  "load.active-stress= boundary.endo.pressure=10kPa --json");
    CHECK_NEAR(JSON(run.out, "probes.endo.displacement.2"), -9.61e-3, 0.15e-3);
}

TEST(mixed_results_and_counts_do_not_depend_on_units)
{
    static const double scales[][2] = {{1, 1}, {1e-6, 1e9}, {1e3, 1e-7}};
    const char *path = test_write(t, "block.ini", BLOCK);
    Outcome run[3];
    for (int k = 0; k < 3; k++) {
        const double L = scales[k][0];
        const double S = scales[k][1];
        run[k] = corfem(t,
                        "run %s 'mesh.size=(2,1)*%g' 'probe.end.at=(2,1)*%g' material.c10=%g "
                        "material.c01=%g boundary.ymax.pressure=%g*x mesh.cells=10 solver.rtol= "
                        "--json",
                        path, L, L, S, S, 0.2 * S / L);
        CHECK_NEAR(JSON(run[k].out, "probes.end.pressure") / S,
                   JSON(run[0].out, "probes.end.pressure"), 1e-6);
        CHECK_NEAR(JSON(run[k].out, "linear_iterations"), JSON(run[0].out, "linear_iterations"), 1);
    }
}

TEST(mixed_bad_input_is_named)
{
    static const char *const faults[][2] = {
        {"problem.formulation=displacement", "set problem.formulation = mixed"},
        {"problem.method=eshelby", "no pressure field"},
        {"solver.preconditioner=coupled-amg", "of degree 1"},
        {"solver.nonlinear=ncg", "saddle point"},
        {"material.incompressible=no", "kappa"},
        {"material.penalty=-1", "must not be negative"},
        {"material.stabilisation-modulus=0", "must be positive"},
        {"material.c10= material.c01= material.incompressible= material.law=neo-hookean "
         "material.young=1 material.poisson=0",
         "divides by lambda"}};
    const char *path = test_write(t, "block.ini", BLOCK);
    for (int k = 0; k < LENGTH(faults); k++) {
        const Outcome run = corfem(t, "run %s %s", path, faults[k][0]);
        test_context(t, "%s", faults[k][0]);
        CHECK(run.status == 2);
        CHECK_CONTAINS(run.err, faults[k][1]);
    }
}
