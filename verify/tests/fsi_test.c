/* Fluid-structure interaction: orders, balances, the coupling's methods, and how it fails. */
#include "verify/tests/test.h"

#include "fem/io/text.h"

/* Half of a plane vessel, whose wall is far lighter than the fluid that it has to move. */
static const char VESSEL[] =
    "[problem]\nphysics = fsi\n"
    "[mesh]\nshape = square\nsize = (3, 0.6) cm\ncells = (12, 6)\n"
    "[fluid]\nwhere = y < 0.5 cm\ndensity = 1000\nviscosity = 3.5 mPa s\n"
    "[material]\nlaw = svk\nyoung = 0.3 MPa\npoisson = 0.3\ndensity = 1100\n"
    "[boundary xmin]\ndisplacement = 0\npressure = 1 kPa * sin(pi * t / 4 ms)\n"
    "[boundary xmax]\ndisplacement = 0\n"
    "[boundary ymin]\nvelocity-y = 0\n"
    "[boundary ymax]\nspring-normal = 1e7\n"
    "[time]\nstep = 0.25 ms\nend = 3 ms\ncheckpoint-every = 4\n"
    "[probe wall]\nat = (0.75, 0.5) cm\n";

static Outcome run_vessel(Test *t, const char *keys)
{
    return corfem(t, "run %s --json %s", test_write(t, "vessel.ini", VESSEL), keys);
}

#define SWELLING "probes.wall.displacement.1"

SLOW_TEST(fsi_all_methods_agree_and_secants_save_iterations)
{
    static const char *const methods[] = {"", "coupling.reuse=0", "coupling.method=aitken"};
    double swelling[LENGTH(methods)];
    double iterations[LENGTH(methods)];
    for (int k = 0; k < LENGTH(methods); k++) {
        const Outcome run = run_vessel(t, methods[k]);
        swelling[k] = JSON(run.out, SWELLING);
        iterations[k] = JSON(run.out, "coupling_iterations");
        CHECK_NEAR(swelling[k] / swelling[0], 1, 1e-5);
    }
    CHECK(swelling[0] > 1e-5);
    CHECK(iterations[0] < 0.7 * iterations[1] && iterations[1] < 0.7 * iterations[2]);
}

/* The largest rise of the mismatch in the first iteration of any step but the first. */
static double first_overshoot(const char *log)
{
    static const char *const marks[] = {"fixed point  0  mismatch", "fixed point  1  mismatch"};
    double worst = 0;
    for (const char *at = strstr(log, "step 1 of"); at && (at = strstr(at, marks[0])); at++) {
        const char *next = strstr(at, marks[1]);
        if (next)
            worst = fmax(worst, strtod(next + strlen(marks[1]), NULL) /
                                    strtod(at + strlen(marks[0]), NULL));
    }
    return worst;
}

TEST(fsi_aitken_starts_a_step_with_a_factor_that_does_not_overshoot)
{
    const Outcome run =
        corfem(t, "run %s --verbose coupling.method=aitken coupling.relaxation=0.5 time.end=1ms",
               test_write(t, "vessel.ini", VESSEL));
    const double overshoot = first_overshoot(run.err);
    CHECK(run.status == 0);
    CHECK(overshoot > 0 && overshoot < 1);
}

SLOW_TEST(fsi_forces_balance_and_the_lumen_gains_what_flows_in)
{
    static const char *const schemes[] = {"", "time.scheme=bdf2 problem.degree=2"};
    const double at_rest = 3e-2 * 0.5e-2;
    for (int k = 0; k < LENGTH(schemes); k++) {
        const char *out = run_vessel(t, schemes[k]).out;
        const double force = JSON(out, "interface.fluid_force.1");
        CHECK(force > 1);
        CHECK_NEAR(JSON(out, "interface.wall_force.1") / force, -1, 1e-6);
        CHECK_NEAR((JSON(out, "volume.fluid") - at_rest) / JSON(out, "volume.inflow"), 1,
                   k == 0 ? 1e-3 : 1e-2);
    }
}

/* A fluid at rest is a pressure that follows the wall. */
TEST(fsi_a_resting_fluid_inflates_its_wall_as_a_pressure_does)
{
    const char *path = test_write(t, "tube.ini",
                                  "[mesh]\nshape = tube\ncells = (8, 4, 1)\nlength = 10 mm\n"
                                  "[material]\nlaw = mooney-rivlin\nc10 = 3 kPa\nc01 = 0.3 kPa\n"
                                  "kappa = 1 MPa\n[problem]\nformulation = mixed\n"
                                  "[boundary ends]\ndisplacement = 0\n"
                                  "[probe wall]\nat = (0, 3, 5) mm\n");
    const Outcome solid = corfem(t, "run %s --json boundary.inner.pressure=300", path);
    const Outcome coupled =
        corfem(t,
               "run %s --json problem.physics=fsi mesh.lumen=yes "
               "fluid.density=1000 fluid.viscosity=1 boundary.inlet.pressure=300 "
               "boundary.outlet.velocity=0",
               path);
    CHECK(JSON(solid.out, SWELLING) > 1e-4);
    CHECK_NEAR(JSON(coupled.out, SWELLING) / JSON(solid.out, SWELLING), 1, 1e-5);
    CHECK_NEAR(JSON(coupled.out, "probes.wall.wall_pressure"),
               JSON(solid.out, "probes.wall.pressure"), 0.01);
}

TEST(fsi_jacobians_of_both_parts_match_finite_differences)
{
    const Outcome run = run_vessel(t, "--check-jacobian time.end=0.5ms problem.formulation=mixed");
    CHECK_BELOW(JSON(run.out, "jacobian.error"), 1e-6);
    CHECK(json_at(run.out, "jacobian.blocks.7") != NULL);
}

TEST(fsi_a_restart_and_more_threads_give_the_same_digits)
{
    const char *folder = test_path(t, "results");
    const char *path = test_write(t, "vessel.ini", VESSEL);
    const Outcome whole = run_vessel(t, "time.scheme=generalised-alpha --threads 1");
    corfem(t, "run %s time.scheme=generalised-alpha time.end=1ms --out %s", path, folder);
    const Outcome again = corfem(
        t, "run %s --json time.scheme=generalised-alpha time.restart=%s --threads 2", path, folder);
    CHECK(JSON(again.out, SWELLING) == JSON(whole.out, SWELLING));
    CHECK(JSON(again.out, "volume.inflow") == JSON(whole.out, "volume.inflow"));
    CHECK(JSON(again.out, "coupling_iterations") == JSON(whole.out, "coupling_iterations"));
}

SLOW_TEST(fsi_failures_name_their_cause_and_keep_the_finished_steps)
{
    static const char *const failures[][3] = {
        {"coupling.method=constant coupling.relaxation=1 'boundary.xmin.pressure=1000*(t>0.6ms)'",
         "coupling-diverged", "coupling of fluid and wall diverged"},
        {"coupling.max-iterations=3 'boundary.xmin.pressure=1000*(t>0.6ms)' "
         "coupling.relaxation=0.01",
         "coupling-stalled", "coupling.max-iterations"},
        {"'boundary.ymax.displacement=(0,-6mm*sin(pi*x/3cm)*(t/3ms)^2)' time.step=0.1ms "
         "material.young=30MPa fluid.density=1",
         "tangled-mesh", "mesh is tangled"}};
    const char *path = test_write(t, "vessel.ini", VESSEL);
    for (int k = 0; k < LENGTH(failures); k++) {
        test_context(t, "%s", failures[k][1]);
        const Outcome run = corfem(t, "run %s --json %s --out %s", path, failures[k][0],
                                   test_path(t, failures[k][1]));
        CHECK(run.status == 1 && JSON(run.out, "steps") >= 2);
        CHECK_CONTAINS(run.out, failures[k][1]);
        CHECK_CONTAINS(run.err, failures[k][2]);
        char *series = text_format("%s/vessel.pvd", test_path(t, failures[k][1]));
        CHECK_CONTAINS(test_read(t, series), "vessel-000002.vtu");
        free(series);
    }
}

/* Two unit squares of fluid under two of wall. On the right the wall has a node that the fluid
 * lacks; the first four cells are on the right. */
static const char MISMATCHED[] =
    "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n10\n1 0 0 0\n2 1 0 0\n3 2 0 0\n4 0 1 0\n5 1 1 "
    "0\n"
    "6 2 1 0\n7 0 2 0\n8 1 2 0\n9 2 2 0\n10 1.5 1 0\n$EndNodes\n$Elements\n9\n"
    "1 2 2 1 1 2 3 6\n2 2 2 1 1 2 6 5\n3 2 2 2 2 5 10 8\n4 2 2 2 2 10 9 8\n5 2 2 2 2 10 6 9\n"
    "6 2 2 3 3 1 2 5\n7 2 2 3 3 1 5 4\n8 2 2 4 4 4 5 8\n9 2 2 4 4 4 8 7\n$EndElements\n";

TEST(fsi_regions_that_do_not_conform_are_refused)
{
    test_write(t, "mismatched.msh", MISMATCHED);
    const char *path = test_write(t, "case.ini",
                                  "[problem]\nphysics = fsi\n[mesh]\nfile = mismatched.msh\n"
                                  "[fluid]\nregion = 1, 3\ndensity = 1\nviscosity = 1\n"
                                  "[material]\nlaw = svk\nmu = 1\nlambda = 1\ndensity = 1\n"
                                  "[time]\nstep = 1\nend = 1\n");
    const Outcome partly = corfem(t, "run %s", path);
    CHECK(partly.status == 2);
    CHECK_CONTAINS(partly.err, "do not conform: at (1.5, 1, 0) m");
    const Outcome wholly = corfem(t, "run %s mesh.regions=1,2 fluid.region=1", path);
    CHECK(wholly.status == 2);
    CHECK_CONTAINS(wholly.err, "they share no face");
}

TEST(fsi_faults_are_named)
{
    static const char *const faults[][2] = {
        {"fluid.where=", "no region called lumen"},
        {"fluid.where=1", "leaves no wall"},
        {"fluid.where=0", "no cell meets this"},
        {"boundary.ymax.velocity=0", "this is for the fluid"},
        {"boundary.ymin.displacement=0", "unknown key"},
        {"boundary.inlet.pressure=1", "inlet"},
        {"boundary.xmin.pressure= boundary.xmin.velocity=0 boundary.xmax.velocity=0",
         "no open boundary"},
        {"material.young=-1", "must be positive"},
        {"coupling.method=atken", "aitken"},
        {"wall-solver.linear=magic", "magic"},
        {"problem.direction=inverse", "unknown key"},
        {"time.fluid-scheme=newmark", "bdf2"}};
    for (int k = 0; k < LENGTH(faults); k++) {
        test_context(t, "%s", faults[k][0]);
        const Outcome run = run_vessel(t, faults[k][0]);
        CHECK(run.status == 2);
        CHECK_CONTAINS(run.err, faults[k][1]);
    }
}

SLOW_TEST(fsi_mms_shows_the_orders_of_the_coupled_problem)
{
    const Outcome study =
        corfem(t, "mms fsi --json mms.levels=3 mesh.shape=square "
                  "problem.degree=2 time.scheme=bdf2 time.step=0.25 time.end=0.5");
    CHECK(study.status == 0 && JSON(study.out, "passed") == 1);
    CHECK(JSON(study.out, "series.0.expected_l2_order") == 3);
}

SLOW_TEST(fsi_meets_turek_and_hrons_steady_flag)
{
    CHECK(corfem(t, "benchmark turek-fsi1 --row 1").status == 0);
}

SLOW_TEST(fsi_the_adaptive_tolerance_saves_cycles_and_no_newton_steps_are_lost)
{
    const char *out[2];
    for (int k = 0; k < 2; k++)
        out[k] = corfem(t,
                        "run fsi-mooney-rivlin --json 'mesh.cells=(16,16,2)' time.end=0.125ms "
                        "coupling.iterations=2 fluid-solver.linear=richardson "
                        "fluid-solver.preconditioner=coupled-amg coupling.inner-tolerance=%s",
                        k == 0 ? "fixed" : "adaptive")
                     .out;
    CHECK(JSON(out[1], "fluid_newton.all_cycles") < JSON(out[0], "fluid_newton.all_cycles"));
    CHECK(JSON(out[1], "fluid_newton.steps") <= JSON(out[0], "fluid_newton.steps") + 1);
    CHECK(JSON(out[1], "fluid_newton.cycles.1") == 1);
    CHECK_NEAR(JSON(out[1], "probes.axis.pressure") / JSON(out[0], "probes.axis.pressure"), 1,
               1e-6);
    const double first = JSON(out[0], "wall_newton.increment.1");
    const double second = JSON(out[0], "wall_newton.increment.2") / first;
    CHECK(JSON(out[0], "wall_newton.increment.3") / first < pow(second, 2.5));
}

SLOW_TEST(fsi_a_pulse_runs_through_the_aneurysm)
{
    if (!test_has_shared(t))
        return;
    const char *path =
        test_write(t, "aneurysm.ini",
                   "[problem]\nphysics = fsi\n[fluid]\ndensity = 1060\nviscosity = 3.5 mPa s\n"
                   "[material]\nlaw = neo-hookean\nyoung = 1 MPa\npoisson = 0.45\ndensity = 1200\n"
                   "[boundary inlet]\npressure = 10 mmHg * sin(pi * t / 2 ms)^2\n[boundary ends]\n"
                   "displacement = 0\n[time]\nstep = 0.125 ms\nend = 1.25 ms\n");
    const Outcome run =
        corfem(t, "run %s --json mesh.file=../shared/meshes/aneurysm-22-binary.msh", path);
    CHECK(run.status == 0 && JSON(run.out, "steps") == 10);
    CHECK(JSON(run.out, "boundaries.outlet1.flow_rate") > 0);
    CHECK(JSON(run.out, "boundaries.outlet2.flow_rate") > 0);
    CHECK_NEAR((JSON(run.out, "volume.fluid") - 9.7747189e-8) / JSON(run.out, "volume.inflow"), 1,
               0.01);
}
