/* The solvers of the porous solid: one solution, the balance of the fluid, and how they fail. */
#include "verify/tests/test.h"

#define VENTRICLE "run perfusion 'mesh.cells=(12,4,1)' time.end=0.002 --json --threads 1 "

/* A block that is pulled aside, so that its fixed displacements move. */
#define PULLED                                                                                     \
    "run terzaghi-column constants.width=0.01 mesh.cells=4 time.step=0.01 time.end=0.03 "          \
    "material.density=1e3 fluid.density=1e3 fluid.viscosity=0.03 material.permeability=1e-7 "      \
    "boundary.xmax.displacement-x=0.1*y*t --json "

static const char *const NUMBERS[] = {"probes.middle.displacement.1", "probes.middle.velocity.1",
                                      "probes.middle.pressure", "balance.outflow"};

TEST(poro_solvers_reach_one_solution_and_balance_the_fluid)
{
    static const char *const solvers[] = {
        "",
        "solver.preconditioner=ilu",
        "solver.splitting=two-way",
        "solver.splitting=two-way solver.linear=direct solver.depth=0",
        "solver.splitting=three-way solver.linear=cg",
        "solver.splitting=three-way solver.preconditioner=ilu solver.gamma=0.5 solver.beta-p=0.02",
        "solver.splitting=three-way solver.beta-cc-mass=9 solver.beta-cc-diff=2e-7"};
    const Outcome newton = corfem(t, PULLED "solver.rtol=1e-11 solver.linear=direct");
    CHECK(JSON(newton.out, "nonlinear_iterations") <= 3 * 3);
    /* In the paper's unknowns it is still Newton's method. */
    const Outcome absolute =
        corfem(t, PULLED "solver.rtol=1e-8 solver.preconditioner=ilu solver.linear-rtol=1e-10");
    CHECK(JSON(absolute.out, "nonlinear_iterations") <= 3 * 2);
    for (int k = 0; k < LENGTH(solvers); k++) {
        const Outcome run = corfem(t, PULLED "solver.rtol=1e-11 %s", solvers[k]);
        test_context(t, "%s %s", solvers[k], run.err);
        for (int j = 0; j < LENGTH(NUMBERS); j++)
            CHECK_NEAR(JSON(run.out, "%s", NUMBERS[j]) / JSON(newton.out, "%s", NUMBERS[j]), 1,
                       1e-7);
        CHECK_BELOW(JSON(run.out, "balance.error") / JSON(run.out, "balance.outflow"), 1e-8);
    }
    const Outcome loose = corfem(t, PULLED "solver.splitting=two-way solver.rtol=0.1");
    CHECK(fabs(JSON(loose.out, "balance.error") / JSON(loose.out, "balance.outflow")) > 1e-6);
}

TEST(poro_splitting_that_fails_says_what_to_try)
{
    const Outcome bold = corfem(t, PULLED "solver.splitting=two-way solver.depth=0 solver.beta-p=0 "
                                          "material.permeability=1e-9 material.bulk-modulus=1e9");
    CHECK(bold.status == 1 && JSON(bold.out, "converged") == 0);
    CHECK_CONTAINS(bold.err, "the two-way splitting diverged");
    CHECK_CONTAINS(bold.err, "larger solver.depth than 0, or a larger solver.beta-p");
    const Outcome timid = corfem(t, PULLED "solver.splitting=three-way solver.depth=0 "
                                           "solver.beta-p=10 solver.max-iterations=20");
    CHECK(timid.status == 1);
    CHECK_CONTAINS(timid.err, "smaller solver.beta-p than 10");
}

TEST(poro_beta_p_follows_the_material)
{
    const Outcome run = corfem(t, PULLED "solver.splitting=two-way material.density=0");
    const double K = 7e3 + 4e3 / 3; /* lambda + mu, in plane strain */
    CHECK_NEAR(JSON(run.out, "derived_beta_p") * 0.01 * K, 0.7 * 0.7, 1e-10);
}

TEST(poro_restart_gives_the_digits_of_an_unbroken_run)
{
    static const char *const solvers[] = {"time.scheme=bdf2", "solver.splitting=two-way"};
    for (int k = 0; k < LENGTH(solvers); k++) {
        const char *folder = test_path(t, k ? "split" : "whole");
        corfem(t, PULLED "%s time.checkpoint-every=2 --out %s", solvers[k], folder);
        const Outcome whole =
            corfem(t, PULLED "%s time.checkpoint-every=2 time.end=0.05", solvers[k]);
        const Outcome rest =
            corfem(t, PULLED "%s time.checkpoint-every=2 time.end=0.05 time.restart=%s", solvers[k],
                   folder);
        for (int j = 0; j < LENGTH(NUMBERS); j++)
            CHECK(JSON(rest.out, "%s", NUMBERS[j]) == JSON(whole.out, "%s", NUMBERS[j]));
    }
}

/* A tight medium, or a very short step, must not hide an equation in the residual's norm. */
SLOW_TEST(poro_default_solver_is_robust_in_the_parameters)
{
    static const char *const regimes[] = {"",
                                          "material.permeability=1e-16",
                                          "material.permeability=1e-2 fluid.viscosity=100",
                                          "fluid.viscosity=0 material.porosity=0.9",
                                          "time.step=1e-7 time.end=2e-7",
                                          "boundary.base.fluid=no-slip material.bulk-modulus=1e20"};
    for (int k = 0; k < LENGTH(regimes); k++) {
        const Outcome run = corfem(t, VENTRICLE "%s", regimes[k]);
        const Outcome tight = corfem(t, VENTRICLE "%s solver.rtol=0", regimes[k]);
        test_context(t, "%s", regimes[k]);
        CHECK(JSON(run.out, "linear_iterations") <= 2 * 30);
        CHECK_NEAR(JSON(run.out, "pressure.highest") / JSON(tight.out, "pressure.highest"), 1,
                   1e-3);
    }
}

SLOW_TEST(poro_ventricle_gives_the_same_digits_on_two_threads)
{
    const char *keys = "run perfusion time.end=0.001 --json";
    const Outcome one = corfem(t, "%s --threads 1", keys);
    const Outcome two = corfem(t, "%s --threads 2", keys);
    CHECK(JSON(one.out, "boundaries.base.flow_rate") > 0);
    CHECK(JSON(one.out, "boundaries.base.flow_rate") == JSON(two.out, "boundaries.base.flow_rate"));
    CHECK(JSON(one.out, "balance.error") == JSON(two.out, "balance.error"));
}
