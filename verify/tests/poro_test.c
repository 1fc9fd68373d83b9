/* The porous solid: its Jacobian, its orders, and closed forms. Its solvers are in
 * poro_solver_test.c. */
#include "verify/tests/test.h"

#include "fem/io/text.h"

static const char CUBE[] =
    "mesh.shape=slab mesh.size=1 mesh.cells=1 'material.permeability=(0.2,0.07,0.12)' "
    "'fibres.fibre=(cos(x),sin(x),z)' 'fibres.sheet=(0,0.2,1)' boundary.xmin.displacement=0";

/* The manufactured study's case, which has each kind of wall. */
static const char *awkward_case(Test *t)
{
    return test_write(t, "awkward.ini", corfem(t, "show poro").out);
}

TEST(poro_jacobian_matches_finite_differences)
{
    const char *const meshes[] = {"mesh.cells=2", "mesh.cells=1 problem.degree=3",
                                  "mesh.cells=2 mesh.element=quad time.scheme=bdf2", CUBE};
    const char *path = awkward_case(t);
    for (int k = 0; k < LENGTH(meshes); k++) {
        const Outcome run = corfem(
            t, "run %s %s time.end=0.2 boundary.ymax.plate-stiffness=0.7 --check-jacobian --json",
            path, meshes[k]);
        test_context(t, "%s %s", meshes[k], run.err);
        CHECK_BELOW(JSON(run.out, "jacobian.error"), 1e-6);
        CHECK(json_at(run.out, "jacobian.blocks.9"));
    }
}

static void check_orders(Test *t, const char *keys, double of_motion, double of_pressure)
{
    const Outcome study = corfem(t, "mms poro %s --json", keys);
    test_context(t, "%s %s", keys, study.err);
    CHECK(study.status == 0);
    for (int field = 0; field < 3; field++) {
        int last = 0;
        while (json_at(study.out, "series.%d.rows.%d", field, last + 1))
            last++;
        CHECK_NEAR(JSON(study.out, "series.%d.rows.%d.l2_order", field, last),
                   field < 2 ? of_motion : of_pressure, 0.25);
    }
}

TEST(poro_manufactured_orders_hold_in_space)
{
    check_orders(t, "mms.refine=space mesh.shape=square mms.levels=2 time.end=0.1", 3, 2);
}

SLOW_TEST(poro_manufactured_orders_hold_on_other_elements_and_in_time)
{
    check_orders(t, "mms.refine=space mesh.shape=square mms.levels=2 problem.degree=3", 4, 3);
    check_orders(t, "mms.refine=space mesh.shape=square mms.levels=2 mesh.element=quad", 3, 2);
    check_orders(t, "mms.refine=time time.scheme=backward-euler mesh.cells=2", 1, 1);
    check_orders(t, "mms.refine=time time.scheme=bdf2 mesh.cells=2", 2, 2);
}

SLOW_TEST(poro_manufactured_orders_hold_on_tetrahedra)
{
    const char *text = corfem(t, "show poro").out;
    char *one_series = text_format("%.*s", (int)(strstr(text, "[series") - text), text);
    const Outcome study = corfem(
        t,
        "mms %s %s mesh.cells=2 mms.levels=2 time.end=0.1 --json "
        "'exact.displacement=0.03*(sin(x+y),cos(x-z),sin(y*z))*(1+t)' "
        "'exact.velocity=0.2*(cos(y+z),sin(x-y),exp(x*z))*(1-t)' 'exact.pressure=sin(x-y+z)*t'",
        test_write(t, "cube.ini", one_series), CUBE);
    test_context(t, "%s", study.err);
    CHECK_NEAR(JSON(study.out, "series.0.rows.1.h1_order"), 2, 0.2);
    CHECK_NEAR(JSON(study.out, "series.1.rows.1.h1_order"), 2, 0.2);
    CHECK_NEAR(JSON(study.out, "series.2.rows.1.l2_order"), 2, 0.2);
    free(one_series);
}

/* With the top open to a reservoir and the bottom sealed, the fluid comes to rest. */
TEST(poro_gravity_and_a_reservoir_give_the_hydrostatic_state)
{
    const double height = 0.01;
    const double confined = 7e3 + 4 * 4e3 / 3;
    const Outcome run =
        corfem(t, "run terzaghi-column 'mesh.cells=(1,4)' constants.duration=1e7 time.step=1e7 "
                  "time.end=3e7 material.density=1700 fluid.density=1100 'load.gravity=(0,-0.01)' "
                  "boundary.ymax.pore-pressure=0.5 --json");
    CHECK_NEAR(JSON(run.out, "probes.bottom.pressure"), 0.5 + 1100 * 0.01 * height, 1e-7);
    const double buoyant_weight =
        (1 - 0.3) * (1700 - 1100) * 0.01; /* the load is all in the fluid */
    const double settlement = buoyant_weight * height * height / (2 * confined);
    CHECK_NEAR(JSON(run.out, "probes.top.displacement.1") / -settlement, 1, 1e-4);
}

/* Radial flow through two layers in series:  Q = 2 pi dp / sum of ln(r_out / r_in) / kappa_f */
TEST(poro_steady_flow_crosses_a_jump_of_the_porosity)
{
    const char *path = test_write(
        t, "layers.ini",
        "[problem]\nphysics = poro\n[mesh]\nshape = ring\nradius = 1\nthickness = (0.4, 0.6)\n"
        "sector = 90 deg\ncells = (64, 10)\n"
        "[material]\nlaw = svk\nyoung = 1e6\npoisson = 0.3\ndensity = 0\nbulk-modulus = 1e6\n"
        "porosity = 0.2\npermeability = 0.3\n"
        "[material adventitia]\nlaw = neo-hookean\nyoung = 2e6\npoisson = 0.2\ndensity = 0\n"
        "bulk-modulus = 1e6\nporosity = 0.5\npermeability = 0.8\n"
        "[fluid]\ndensity = 0\nviscosity = 0\n"
        "[boundary inner]\nflux = -0.7\n[boundary outer]\npore-pressure = 2\ndisplacement = 0\n"
        "[boundary xmin]\nfluid = slip\n[boundary ymin]\nfluid = slip\n"
        "[time]\nstep = 1\nend = 2\n[probe inner]\nat = (cos(0.7), sin(0.7))\n");
    const Outcome run = corfem(t, "run %s --json", path);
    test_context(t, "%s", run.err);
    const double drop = 0.7 * (log(1.4) / 0.3 + log(2 / 1.4) / 0.8);
    const double flow = 0.7 * acos(0);
    CHECK_NEAR((JSON(run.out, "probes.inner.pressure") - 2) / drop, 1, 0.01);
    CHECK_NEAR(JSON(run.out, "boundaries.inner.flow_rate") / flow, -1, 1e-3);
    CHECK_NEAR(JSON(run.out, "boundaries.outer.flow_rate") / flow, 1, 1e-3);
    CHECK(JSON(run.out, "boundaries.xmin.flow_rate") == 0);
}

TEST(poro_sealed_body_keeps_what_its_source_gives)
{
    const Outcome run =
        corfem(t, "run terzaghi-column 'mesh.cells=(1,2)' boundary.ymax.fluid=no-slip "
                  "fluid.source=1e-5 initial.pressure=3 time.step=1 time.end=2 "
                  "solver.rtol=1e-10 --json");
    const double volume = 0.01 * 0.01 / 40;
    CHECK_NEAR(JSON(run.out, "balance.source") / volume, 1e-5, 1e-14);
    CHECK_NEAR(JSON(run.out, "fluid_content") / volume, 3 / 30e3 + 2e-5, 1e-12);
    CHECK(JSON(run.out, "balance.outflow") == 0);
}

TEST(poro_free_body_keeps_its_momentum_while_the_drag_stops_the_fluid)
{
    const Outcome run = corfem(
        t, "run %s --json",
        test_write(t, "free.ini",
                   "[problem]\nphysics = poro\n[mesh]\nshape = square\ncells = 1\n"
                   "[material]\nlaw = svk\nyoung = 10\npoisson = 0.3\ndensity = 3\nporosity = 0.4\n"
                   "permeability = 1e-9\nbulk-modulus = 5\n[fluid]\ndensity = 2\nviscosity = 0.1\n"
                   "[initial]\nvelocity = (1, 0)\nfluid-velocity = (4, 0)\n"
                   "[time]\nstep = 0.1\nend = 0.2\n[probe p]\nat = (0.3, 0.4)\n"));
    const double velocity = (0.6 * 3 * 1 + 0.4 * 2 * 4) / (0.6 * 3 + 0.4 * 2);
    CHECK_NEAR(JSON(run.out, "probes.p.velocity.0"), velocity, 1e-5);
    CHECK_BELOW(JSON(run.out, "probes.p.relative_velocity.0"), 1e-5);
}

SLOW_TEST(poro_benchmarks_follow_the_series_and_can_fail)
{
    CHECK(corfem(t, "benchmark terzaghi --row 2").status == 0);
    const Outcome sudden = corfem(t, "benchmark terzaghi --row 6 --json");
    CHECK(sudden.status == 0 && JSON(sudden.out, "studies.0.differs") == 1);
    const Outcome mandel = corfem(t, "benchmark mandel --row 6 --json");
    CHECK(mandel.status == 0 && JSON(mandel.out, "studies.0.agrees") == 6);
    CHECK(corfem(t, "benchmark mandel --row 6 'mesh.cells=(8,2)' boundary.ymax.plate-stiffness=0")
              .status == 1);
}

TEST(poro_refuses_bad_cases)
{
    static const char *const faults[][2] = {
        {"material.porosity=1", "below 1"},
        {"material.porosity=0", "must be positive"},
        {"material.porosity=0.3+t", "not in time"},
        {"material.permeability=", "permeability"},
        {"'material.permeability=(1,2,3)'", "permeability"},
        {"'material.permeability=1e-12 m^2'", "m^2/Pa/s"},
        {"material.bulk-modulus=-1", "must be positive"},
        {"material.incompressible=yes", "raise bulk-modulus"},
        {"fluid.viscosity=-1", "must not be negative"},
        {"fluid.density= fluid.viscosity=", "needs a [fluid]"},
        {"boundary.ymax.flux=1", "takes a pore-pressure"},
        {"boundary.xmin.pore-pressure=1", "takes a pore-pressure"},
        {"boundary.xmin.fluid=sealed", "no-slip"},
        {"problem.degree=1", "use 2 or 3"},
        {"problem.direction=inverse", "direction"},
        {"time.scheme=newmark", "backward-euler or bdf2"},
        {"time.step= time.end=", "needs a [time]"},
        {"solver.gamma=2", "between 0 and 1"},
        {"solver.beta-p=-1", "must not be negative"},
        {"solver.splitting=two-way solver.nonlinear=newton", "solver.depth=0"},
        {"solver.splitting=two-way solver.depth=-1", "depth"},
        {"solver.nonlinear=lbfgs", "has none"},
        {"solver.nonlinear=ngmres", "no preconditioner"},
        {"solver.linear=cg", "use gmres"}};
    for (int k = 0; k < LENGTH(faults); k++) {
        const Outcome run = corfem(t, "run terzaghi-column mesh.cells=1 %s", faults[k][0]);
        test_context(t, "%s", faults[k][0]);
        CHECK(run.status == 2);
        CHECK_CONTAINS(run.err, faults[k][1]);
    }
}

/* A manufactured solution gives a wall the traction that it needs, so it cannot tell one that holds
 * the fluid from one that lets it slip. In a channel, Brinkman's profile does:
 *
 *   v ~ cosh(1 / (2 delta)) - cosh(y / delta),   delta^2 = mu_f kappa_f / phi */
TEST(poro_fluid_sticks_to_a_wall_in_brinkmans_layer)
{
    const char *path = test_write(
        t, "channel.ini",
        "[problem]\nphysics = poro\n[mesh]\nshape = square\norigin = (0, -0.5)\nsize = (4, "
        "1)\ncells = (8, 10)\n"
        "[material]\nlaw = svk\nyoung = 1e9\npoisson = 0.3\ndensity = 0\nbulk-modulus = 1e9\n"
        "porosity = 0.4\npermeability = 0.08\n[fluid]\ndensity = 0\nviscosity = 0.2\n"
        "[boundary xmin]\npore-pressure = 1\n[boundary xmax]\npore-pressure = 0\n"
        "[boundary ymin]\nfluid = no-slip\ndisplacement = 0\n[boundary ymax]\nfluid = no-slip\n"
        "[time]\nstep = 1\nend = 2\n[probe middle]\nat = (2, 0)\n[probe near]\nat = (2, 0.4)\n");
    const Outcome run = corfem(t, "run %s --json", path);
    const double delta = sqrt(0.2 * 0.08 / 0.4);
    CHECK_NEAR(JSON(run.out, "probes.near.velocity.0") / JSON(run.out, "probes.middle.velocity.0"),
               (cosh(0.5 / delta) - cosh(0.4 / delta)) / (cosh(0.5 / delta) - 1), 0.005);
}
