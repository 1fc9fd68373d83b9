/* Incompressible flow: closed forms, orders, the Jacobian, its solvers, and its faults. */
#include "verify/tests/test.h"

/* A channel of length 2 and height 1, whose ends each test sets. With the flow rate Q, its pressure
 * falls by 12 mu Q a metre, and its walls feel the shear stress 6 mu Q. */
static const char CHANNEL[] = "[problem]\nphysics = flow\ndegree = 2\n"
                              "[mesh]\nshape = square\nsize = (2, 1)\ncells = (4, 4)\n"
                              "[fluid]\ndensity = 1.3\nviscosity = 0.05\n"
                              "[boundary ymin]\nvelocity = 0\n"
                              "[boundary ymax]\nvelocity = no-slip\n"
                              "[probe mid]\nat = (1, 0.5)\n[probe end]\nat = (2, 0.25)\n";

#define DEVELOPED "boundary.xmin.flow-rate=0.4 boundary.xmax.pressure=0 "
#define IN_TIME "time.step=0.05 time.end=0.6 "
#define SWAYING "'fluid.mesh-displacement=0.08*sin(5*t)*(sin(3*x+y),cos(2*x-y))' "
#define BULGING "'boundary.ymax.mesh-displacement=(0,0.1*x*(2-x)*(1-cos(3*t)))' "

static Outcome run_channel(Test *t, const char *keys)
{
    return corfem(t, "run %s --json %s", test_write(t, "channel.ini", CHANNEL), keys);
}

TEST(flow_poiseuille_is_exact_from_a_flow_rate_or_from_pressures)
{
    static const char *const drives[] = {
        DEVELOPED, "boundary.xmin.pressure=0.48 boundary.xmax.pressure=0",
        DEVELOPED "mesh.element=quad", DEVELOPED "problem.degree=3"};
    for (int k = 0; k < LENGTH(drives); k++) {
        test_context(t, "%s", drives[k]);
        const char *out = run_channel(t, drives[k]).out;
        CHECK_NEAR(JSON(out, "probes.mid.velocity.0"), 0.6, 1e-9);
        CHECK_NEAR(JSON(out, "probes.end.velocity.1"), 0, 1e-9);
        CHECK_NEAR(JSON(out, "boundaries.xmax.flow_rate"), 0.4, 1e-9);
        CHECK_NEAR(JSON(out, "boundaries.xmin.pressure"), 0.48, 1e-9);
        CHECK_NEAR(JSON(out, "boundaries.ymin.wall_shear_stress"), 0.12, 1e-9);
        CHECK_NEAR(JSON(out, "boundaries.ymax.drag"), 0.24, 1e-9);
        CHECK_NEAR(JSON(out, "boundaries.ymax.lift"), 0.48, 1e-9);
    }
    const Outcome stress_free = run_channel(t, "boundary.xmin.flow-rate=0.4");
    CHECK(JSON(stress_free.out, "probes.end.velocity.1") < -1e-3); /* the jet spreads */
}

/* A gradient of P1 would be an eighth too low on these cells. */
TEST(flow_linear_elements_take_their_wall_shear_from_the_residual)
{
    const char *out = run_channel(t, "problem.degree=1 'mesh.cells=(16,8)' "
                                     "boundary.xmin.pressure=0.48 boundary.xmax.pressure=0")
                          .out;
    CHECK_NEAR(JSON(out, "boundaries.ymin.wall_shear_stress") / 0.12, 1, 0.01);
    CHECK_NEAR(JSON(out, "boundaries.xmin.flow_rate"), -JSON(out, "boundaries.xmax.flow_rate"),
               1e-9);
}

TEST(flow_jacobian_matches_finite_differences)
{
    static const char *const meshes[] = {
        "", "mesh.element=quad",
        ("mesh.shape=slab 'mesh.size=(2,1,1)' mesh.cells=2 'probe.mid.at=(1,0.5,0)' "
         "'probe.end.at=(1,1,1)' 'fluid.mesh-displacement=0.1*t*(y*z,x*x,x*y)'")};
    for (int degree = 1; degree <= 2; degree++)
        for (int k = 0; k < LENGTH(meshes); k++) {
            test_context(t, "degree %d %s", degree, meshes[k]);
            const Outcome run =
                corfem(t,
                       "run %s --json --check-jacobian time.step=0.3 time.end=0.3 " SWAYING
                       "boundary.xmin.pressure=3 boundary.xmin.backflow=0.5 problem.degree=%d %s",
                       test_write(t, "channel.ini", CHANNEL), degree, meshes[k]);
            CHECK_BELOW(JSON(run.out, "jacobian.error"), 1e-6);
        }
}

TEST(flow_a_uniform_flow_stays_uniform_on_a_moving_mesh)
{
    static const char *const schemes[] = {"backward-euler", "bdf2", "generalised-alpha",
                                          "crank-nicolson"};
    for (int k = 0; k < 2 * LENGTH(schemes); k++) {
        test_context(t, "degree %d, %s", 1 + k % 2, schemes[k / 2]);
        const Outcome run = corfem(
            t,
            "run %s --json time.step=0.1 time.end=0.4 " SWAYING "problem.degree=%d time.scheme=%s "
            "'initial.velocity=(0.7,-0.2)' 'boundary.ymin.velocity=(0.7,-0.2)' "
            "'boundary.ymax.velocity=(0.7,-0.2)' 'boundary.xmin.velocity=(0.7,-0.2)'",
            test_write(t, "channel.ini", CHANNEL), 1 + k % 2, schemes[k / 2]);
        CHECK(fabs(JSON(run.out, "probes.mid.displacement.0")) > 0.01);
        CHECK_NEAR(JSON(run.out, "probes.mid.velocity.0"), 0.7, 1e-12);
        CHECK_NEAR(JSON(run.out, "probes.end.velocity.1"), -0.2, 1e-12);
        CHECK_NEAR(JSON(run.out, "probes.mid.pressure"), 0, 1e-11);
    }
}

TEST(flow_a_moving_wall_draws_in_the_volume_that_it_frees)
{
    const double freed = 0.1 * 4 / 3 * (1 - cos(1.8));
    const char *out = run_channel(t, IN_TIME BULGING "time.scheme=bdf2").out;
    CHECK_NEAR(JSON(out, "volume.fluid"), 2 + freed, 1e-12);
    CHECK_NEAR(JSON(out, "volume.inflow") / freed, 1, 0.01);
    CHECK_NEAR(JSON(out, "boundaries.ymax.flow_rate"), 0, 1e-12);
    const Outcome crushed = run_channel(t, IN_TIME "'boundary.ymax.mesh-displacement=(0,-4*t)'");
    CHECK(crushed.status == 1 && JSON(crushed.out, "steps") < 12);
    CHECK_CONTAINS(crushed.err, "mesh is tangled");
}

TEST(flow_an_enclosed_fluid_has_the_mean_pressure_zero_and_no_net_inflow)
{
    static const char *const solvers[] = {"", "problem.degree=1", "solver.linear=gcr"};
    for (int k = 0; k < LENGTH(solvers); k++) {
        test_context(t, "%s", solvers[k]);
        const Outcome run =
            corfem(t,
                   "run %s --json boundary.xmin.velocity=0 boundary.xmax.velocity-x=0 "
                   "'load.gravity=(0,-10)' solver.rtol=1e-10 %s",
                   test_write(t, "channel.ini", CHANNEL), solvers[k]);
        CHECK_NEAR(JSON(run.out, "probes.end.pressure"), 13 * 0.25, 1e-7);
        CHECK_NEAR(JSON(run.out, "probes.mid.velocity.1"), 0, 1e-7);
        CHECK_NEAR(JSON(run.out, "boundaries.ymin.lift"), -13, 1e-7);
    }
    const Outcome shut = run_channel(t, "boundary.xmin.flow-rate=0.4 boundary.xmax.velocity=0");
    CHECK(shut.status == 1);
    CHECK_CONTAINS(shut.err, "bring in 0.4 m^2/s");
}

TEST(flow_faults_are_named)
{
    static const char *const faults[][2] = {
        {"fluid.viscosity=0", "must be positive"},
        {"fluid.density=", "'density' is missing"},
        {"material.density=1", "[fluid] says the same"},
        {"boundary.ymin.pressure=1", "would have no effect"},
        {"boundary.ymin.velocity-x=1", "gives this component already"},
        {"boundary.xmin.velocity-z=1", "no z component"},
        {"boundary.xmin.flow-rate=y", "not on x, y or z"},
        {"boundary.xmin.backflow=2", "between 0 and 1"},
        {"boundary.xmin.displacement=0", "unknown key"},
        {"boundary.ymin.velocity= boundary.ymax.velocity=", "no boundary sets the velocity"},
        {"initial.velocity=0", "add a [time] section"},
        {"solver.linear=cg", "positive definite"},
        {"solver.nonlinear=lbfgs", "minimises an energy"},
        {"solver.preconditioner=coupled-amg", "degree 1"}};
    for (int k = 0; k < LENGTH(faults); k++) {
        test_context(t, "%s", faults[k][0]);
        const Outcome run = run_channel(t, faults[k][0]);
        CHECK(run.status == 2);
        CHECK_CONTAINS(run.err, faults[k][1]);
    }
}

SLOW_TEST(flow_mms_shows_the_orders_in_space_and_time)
{
    static const char *const series[] = {
        "problem.degree=1 mesh.cells=4 'mesh.size=(1, 1)' mesh.shape=square",
        "problem.degree=2 mesh.shape=square mms.levels=3"};
    for (int k = 0; k < LENGTH(series); k++) {
        test_context(t, "%s", series[k]);
        const Outcome study = corfem(t, "mms navier-stokes --json %s", series[k]);
        CHECK(study.status == 0 && JSON(study.out, "passed") == 1);
        CHECK_NEAR(
            log2(JSON(study.out, "series.0.rows.1.l2") / JSON(study.out, "series.0.rows.2.l2")),
            2 + k, 0.3);
    }
}

/* The paper's pulse in a rigid pipe, on two meshes. */
SLOW_TEST(flow_the_papers_solvers_agree_and_hardly_feel_the_mesh)
{
    static const char *const solvers[] = {
        "solver.linear=direct", "solver.linear=gcr solver.schur=pcd",
        "solver.linear=richardson solver.preconditioner=coupled-amg solver.smoothing-steps=4"};
    double iterations[2][LENGTH(solvers)];
    for (int fine = 0; fine < 2; fine++) {
        double pressure[LENGTH(solvers)];
        for (int k = 0; k < LENGTH(solvers); k++) {
            const Outcome run = corfem(
                t,
                "run pipe-flow --json problem.degree=1 'mesh.cells=(16,16)' mesh.refine=%d "
                "boundary.inlet.flow-rate= 'boundary.inlet.traction=(0,0,1332)' time.step=0.125ms "
                "time.end=0.125ms solver.nonlinear=newton %s",
                fine, solvers[k]);
            pressure[k] = JSON(run.out, "probes.centre.pressure");
            iterations[fine][k] = JSON(run.out, "linear_iterations");
            CHECK_NEAR(pressure[k] / pressure[0], 1, 1e-6);
        }
    }
    CHECK(iterations[1][1] < 1.3 * iterations[0][1] && iterations[1][1] < 50);
    CHECK(iterations[1][2] < 1.5 * iterations[0][2] && iterations[1][2] < iterations[1][1] / 2);
}

SLOW_TEST(flow_meets_the_benchmarks_of_the_cylinder)
{
    CHECK(corfem(t, "benchmark schafer-turek --row 1").status == 0);
    CHECK(corfem(t, "benchmark kovasznay --row 2").status == 0);
}

/* The flow rate swings four times as far for a while in the second half, as a flag does that
 * starts to flutter. */
TEST(flow_an_overshoot_does_not_hide_the_last_period)
{
    test_write(t, "channel.ini", CHANNEL);
    const char *study = test_write(
        t, "study.ini",
        "[study]\ncase = channel.ini\nmesh.cells = 2\ntime.step = 0.125\ntime.end = 12\n"
        "boundary.xmin.flow-rate = 0.01 * sin(2 * pi * t) * (1 + 3 * (t > 6) * (t < 8))\n[row 1]\n"
        "[column swing]\nmeasure = boundaries.xmax.flow_rate.amplitude\nleast = 0\n");
    CHECK_NEAR(JSON(corfem(t, "table %s --json", study).out, "cells.0.computed"), 0.01, 1e-8);
}

TEST(flow_takes_the_schur_complement_that_suits_its_time_step)
{
    static const char *const schurs[] = {"", "simple", "pcd"};
    for (int is_viscous = 0; is_viscous < 2; is_viscous++) {
        double counts[LENGTH(schurs)];
        for (int k = 0; k < LENGTH(schurs); k++) {
            const Outcome run = corfem(
                t,
                "run %s --json " DEVELOPED "time.step=0.01 time.end=0.02 'mesh.cells=(24,12)' "
                "solver.linear=gmres fluid.viscosity=%g solver.schur=%s",
                test_write(t, "channel.ini", CHANNEL), is_viscous ? 20 : 0.005, schurs[k]);
            counts[k] = JSON(run.out, "linear_iterations");
        }
        CHECK(counts[0] == counts[is_viscous ? 2 : 1]);
        CHECK_BELOW(counts[0], counts[is_viscous ? 1 : 2]);
    }
}
