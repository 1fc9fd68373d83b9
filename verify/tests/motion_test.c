/* Solids in motion, and the files of a run in time. */
#include "verify/tests/test.h"

#include "fem/io/text.h"
#include "physics/solid/run.h"

/* A bar of wave speed 1 m/s and length 1 m; it has no support until a test gives it one. */
static const char BAR[] = "[problem]\ndegree = 2\n"
                          "[mesh]\nshape = square\nsize = (1, 0.2)\ncells = (8, 2)\n"
                          "[material]\nlaw = svk\nyoung = 2 Pa\npoisson = 0\ndensity = 2\n"
                          "[time]\nstep = 0.05\nend = 2\nscheme = newmark\n"
                          "[probe tip]\nat = (1, 0.1)\n";

#define HELD "'boundary.xmin.displacement=(0,0)' "
#define PLUCKED HELD "'initial.displacement=(1e-4*sin(pi*x/2),0)' "

static Outcome run_bar(Test *t, const char *keys)
{
    return corfem(t, "run %s --json %s", test_write(t, "bar.ini", BAR), keys);
}

TEST(motion_free_fall_is_exact_from_the_first_step)
{
    const Outcome run =
        run_bar(t, "'load.gravity=(0,-3)' 'initial.velocity=(0.5,0)' solver.rtol=1e-10");
    CHECK(run.status == 0 && JSON(run.out, "steps") == 40);
    CHECK_NEAR(JSON(run.out, "probes.tip.displacement.0"), 1, 1e-7);
    CHECK_NEAR(JSON(run.out, "probes.tip.displacement.1"), -6, 1e-6);
    CHECK_NEAR(JSON(run.out, "probes.tip.velocity.1"), -6, 1e-6);
    CHECK_NEAR(JSON(run.out, "energy.kinetic"), 0.4 * 36.25 / 2, 1e-5);
}

/* The lowest mode is u = U sin(pi x / 2) cos(pi t / 2), with the energy E A (U pi / 2)^2 / 4. */
TEST(motion_newmark_keeps_the_energy_of_a_small_vibration_and_euler_loses_it)
{
    const double energy = 2 * 0.2 * pow(1e-4 * acos(0), 2) / 4;
    const double at_first = JSON(run_bar(t, PLUCKED "time.end=0.05").out, "energy.total");
    const Outcome later = run_bar(t, PLUCKED "time.end=9");
    CHECK_NEAR(at_first / energy, 1, 2e-4);
    CHECK_NEAR(JSON(later.out, "energy.total") / at_first, 1, 1e-5);
    CHECK_NEAR(JSON(later.out, "energy.kinetic") / energy, 1, 1e-3);
    const Outcome euler = run_bar(t, PLUCKED "time.scheme=backward-euler");
    CHECK_NEAR(JSON(euler.out, "energy.total") / energy, pow(1 + pow(0.05 * acos(0), 2), -40),
               1e-3);
}

/* With damping eta, the mode decays as exp(-eta t / (2 rho)); a viscosity acts as eta = viscosity
 * (pi / 2)^2 on it. A dashpot of rho c lets a wave leave. */
TEST(motion_damping_viscosity_and_dashpots_take_what_theory_says)
{
    const double decayed = -1e-4 * exp(-0.1 * 2 / 4);
    CHECK_NEAR(JSON(run_bar(t, PLUCKED "material.damping=0.1").out, "probes.tip.displacement.0"),
               decayed, 3e-8);
    CHECK_NEAR(JSON(run_bar(t, PLUCKED "'material.viscosity=0.1/(pi/2)^2'").out,
                    "probes.tip.displacement.0"),
               decayed, 3e-8);
    const Outcome absorbed = run_bar(t, PLUCKED "boundary.xmax.dashpot-normal=2 time.end=3");
    CHECK_BELOW(JSON(absorbed.out, "energy.total"), 1e-4 * 2.5e-9);
}

TEST(motion_a_moving_support_ends_each_step_where_it_is_told)
{
    static const char *const schemes[] = {"backward-euler", "bdf2", "newmark", "generalised-alpha"};
    for (int k = 0; k < LENGTH(schemes); k++) {
        char *keys = text_format("'boundary.xmax.displacement=(1e-3+0.01*sin(3*t),0)' time.end=0.2 "
                                 "time.scheme=%s",
                                 schemes[k]);
        CHECK_NEAR(JSON(run_bar(t, keys).out, "probes.tip.displacement.0"), 1e-3 + 0.01 * sin(0.6),
                   1e-12);
        free(keys);
    }
}

TEST(motion_a_signal_follows_its_equation)
{
    const Outcome run = run_bar(t, "'signal.d.rate=0.01*cos(t)-2*d' signal.d.initial=0.001 "
                                   "'boundary.xmax.displacement=(d,0)' time.end=1");
    CHECK_NEAR(JSON(run.out, "probes.tip.displacement.0"),
               0.002 * (2 * cos(1) + sin(1)) - 0.003 * exp(-2), 1e-12);
}

TEST(motion_without_inertia_follows_the_static_solution)
{
    const Outcome slow =
        run_bar(t, HELD "material.density=0 'boundary.ymax.pressure=1e-3*t' time.step=1");
    const Outcome still =
        run_bar(t, HELD "boundary.ymax.pressure=2e-3 time.step= time.end= time.scheme=");
    CHECK_NEAR(JSON(slow.out, "probes.tip.displacement.1") /
                   JSON(still.out, "probes.tip.displacement.1"),
               1, 1e-5);
}

TEST(motion_bad_input_is_named)
{
    static const char *const cases[][2] = {
        {"material.density=", "needs a density"},
        {"material.density=0", "nothing holds the body"},
        {"time.step=3", "longer than the run"},
        {"time.end=1e9", "check the units"},
        {"time.end=", "'end' is missing"},
        {"time.scheme=newmrk", "did you mean 'newmark'"},
        {"time.gamma=0.4", "stable"},
        {"problem.direction=inverse", "at rest"},
        {"mesh.cells=t", "cannot depend"},
        {"signal.p.rate=1-1e4*p", "too fast"},
        {"signal.p.rate=x", "same everywhere"},
        {"signal.t.rate=1", "new name"},
        {"time.restart=nowhere", "cannot restart"},
        {"boundary.xmax.dashpot-normal=-1", "negative"},
    };
    for (int k = 0; k < LENGTH(cases); k++) {
        const Outcome run = run_bar(t, cases[k][0]);
        CHECK(run.status == 2);
        CHECK_CONTAINS(run.err, cases[k][1]);
    }
}

#define SWUNG                                                                                      \
    HELD "'boundary.ymax.pressure=0.01*sin(3*t)' 'mesh.cells=(40,8)' "                             \
         "time.scheme=generalised-alpha "

static Outcome run_into(Test *t, const char *folder, const char *keys)
{
    return corfem(t, "run %s --json --out %s " SWUNG "%s", test_write(t, "bar.ini", BAR),
                  test_path(t, folder), keys);
}

static bool are_equal(Test *t, const char *first, const char *second)
{
    const char *a = test_read(t, test_path(t, first));
    const char *b = test_read(t, test_path(t, second));
    return a && b && strcmp(a, b) == 0;
}

TEST(motion_restart_gives_the_digits_of_an_unbroken_run)
{
    const Outcome whole = run_into(t, "whole", "time.checkpoint-every=3 time.end=0.5 --threads 1");
    CHECK(run_into(t, "parts", "time.checkpoint-every=3 time.end=0.25").status == 0);
    const Outcome rest =
        run_into(t, "parts", "time.checkpoint-every=3 time.end=0.5 time.restart=parts");
    CHECK(!strstr(rest.err, "step 3 of") && strstr(rest.err, "step 4 of"));
    CHECK(JSON(rest.out, "probes.tip.velocity.1") == JSON(whole.out, "probes.tip.velocity.1"));
    CHECK(JSON(rest.out, "linear_iterations") == JSON(whole.out, "linear_iterations"));
    CHECK(are_equal(t, "whole/bar.csv", "parts/bar.csv"));
    CHECK(are_equal(t, "whole/bar.pvd", "parts/bar.pvd"));
    CHECK_CONTAINS(run_into(t, "x", "time.restart=parts time.step=0.1").err, "another time.step");
    CHECK_CONTAINS(run_into(t, "x", "time.restart=parts problem.degree=1").err, "another model");
    CHECK_CONTAINS(run_into(t, "x", "time.restart=parts time.end=0.1").err, "after the end");
    FILE *file = fopen(test_path(t, "parts/bar.checkpoint"), "r+b");
    CHECK(file && fseek(file, 9000, SEEK_SET) == 0 && fputs("flaw", file) >= 0 &&
          fclose(file) == 0);
    CHECK_CONTAINS(run_into(t, "x", "time.restart=parts").err, "damaged");
}

/* Each row of the history has its frame, and the series lists it. Returns their number. */
static int check_finished_steps(Test *t)
{
    const char *csv = test_read(t, test_path(t, "out/bar.csv"));
    const char *pvd = test_read(t, test_path(t, "out/bar.pvd"));
    CHECK(csv && pvd);
    if (!csv || !pvd)
        return 0;
    CHECK_CONTAINS(pvd, "</VTKFile>");
    CHECK(csv[strlen(csv) - 1] == '\n' && !strstr(csv, "nan"));
    CHECK(!test_read(t, test_path(t, "out/bar.json")));
    int rows = 0;
    for (const char *at = strchr(csv, '\n'); at && at[1]; at = strchr(at + 1, '\n'), rows++) {
        char *name = text_format("out/bar-%06d.vtu", rows);
        CHECK_CONTAINS(pvd, name + strlen("out/"));
        CHECK_CONTAINS(test_read(t, test_path(t, name)), "</VTKFile>");
        free(name);
    }
    return rows;
}

TEST(motion_a_run_that_fails_says_when_and_keeps_its_finished_steps)
{
    const Outcome run =
        corfem(t, "run %s --json --out %s " HELD "'boundary.xmax.pressure=1e3*(t>0.21)'",
               test_write(t, "bar.ini", BAR), test_path(t, "out"));
    CHECK(run.status == 1 && JSON(run.out, "converged") == 0);
    CHECK_CONTAINS(run.err, "step 5 of 40, from t = 0.2 s");
    CHECK(!json_at(run.out, "probes.tip"));
    CHECK(check_finished_steps(t) == 5);
}

TEST(motion_a_run_that_is_killed_keeps_its_finished_steps)
{
    corfem(t,
           "run %s --out %s " PLUCKED "time.end=1e4 time.output-every=1 & "
           "while [ ! -f %s ] && kill -0 $!; do sleep 0.01; done; kill -9 $!; wait; true",
           test_write(t, "bar.ini", BAR), test_path(t, "out"), test_path(t, "out/bar-000012.vtu"));
    CHECK(check_finished_steps(t) >= 12);
    const Outcome rest = corfem(t, "run %s " PLUCKED "time.end=1e4 time.restart=%s time.step=1",
                                test_path(t, "bar.ini"), test_path(t, "out"));
    CHECK_CONTAINS(rest.err, "another time.step"); /* so it was read */
}

SLOW_TEST(motion_manufactured_orders_hold_in_space_and_for_each_scheme)
{
    static const int orders[] = {2, 3, 1, 2, 2, 2};
    const Outcome study = corfem(t, "mms elastodynamics --json");
    CHECK(study.status == 0);
    for (int s = 0; s < LENGTH(orders); s++)
        CHECK_NEAR(JSON(study.out, "series.%d.rows.3.l2_order", s), orders[s], 0.1);
}

/* A wrong first acceleration of the supports would ring on in the pressure for ever. */
SLOW_TEST(motion_manufactured_pressure_converges_under_undamped_newmark)
{
    const Outcome study = corfem(t, "mms elastodynamics problem.formulation=mixed problem.degree=2 "
                                    "material.poisson=0.5 'exact.pressure=0.3*sin(x+y)*(1+t)' "
                                    "mms.refine=space mms.levels=3 --json");
    CHECK_NEAR(JSON(study.out, "series.1.rows.2.l2_order"), 2, 0.1);
}

/* A fluid's force, where a time step has to be taken in parts. */
TEST(motion_ramps_a_nodal_force_from_that_of_the_step_before)
{
    static const char text[] = "[mesh]\nshape = square\ncells = (2, 2)\n"
                               "[material]\nlaw = svk\nmu = 1\nlambda = 1\ndensity = 1\n"
                               "[time]\nstep = 1\nend = 2\n";
    enum { N = 18, LOADED = 7 };
    const double earlier[N] = {[LOADED] = 2};
    const double force[N] = {[LOADED] = 6};
    Error error = {0};
    Case c = case_parse("square", text, sizeof text - 1, &error);
    case_begin(&c);
    Run *run = run_read(&c, (Refinement){0}, NULL, MONITOR_QUIET);
    run_start(run);
    Solid *solid = ((SolidRun *)run)->solid;
    solid->earlier_force = earlier;
    solid->nodal_force = force;
    solid_begin_step(solid, 2);
    for (int quarters = 0; quarters <= 4 && CHECK(solid->base.n == N); quarters++) {
        double r[N];
        solid->base.set_load(&solid->base, quarters / 4.0);
        solid->base.residual(&solid->base, solid->u, r);
        CHECK_NEAR(r[LOADED], -2 - quarters, 1e-12);
    }
    run_free(run);
    case_free(&c);
}
