/* Against FEniCS's answers in ../shared, and against the paper's counts. */
#include "verify/tests/test.h"

static void check_case(Test *t, const char *name, const char *keys, const char *const *probes)
{
    const char *expected = test_read(t, "../shared/cases/expected.json");
    const Outcome run =
        corfem(t, "run ../shared/cases/%s.ini solver.rtol=1e-9 %s --json", name, keys);
    const double tolerance = JSON(expected, "%s/ini.relative_tolerance", name);
    CHECK(run.status == 0);
    CHECK(JSON(run.out, "dofs") == JSON(expected, "%s/ini.dofs", name));
    for (; *probes; probes++) {
        double distance = 0;
        double size = 0;
        for (int i = 0; json_at(expected, "%s/ini.displacement.%s.%d", name, *probes, i); i++) {
            const double u = JSON(expected, "%s/ini.displacement.%s.%d", name, *probes, i);
            distance = hypot(distance, JSON(run.out, "probes.%s.displacement.%d", *probes, i) - u);
            size = hypot(size, u);
        }
        CHECK_BELOW(distance / size, tolerance);
    }
    CHECK_NEAR(JSON(run.out, "volume.given") / JSON(expected, "%s/ini.volume.given", name), 1,
               1e-8);
    CHECK_NEAR(JSON(run.out, "volume.found") / JSON(expected, "%s/ini.volume.found", name), 1,
               tolerance / 100);
}

SLOW_TEST(reference_cases_agree_with_fenics)
{
    static const char *const solvers[] = {"", "solver.linear=direct"};
    for (int k = 0; k < LENGTH(solvers) && test_has_shared(t); k++) {
        check_case(t, "slab", solvers[k], (const char *[]){"tip", NULL});
        check_case(t, "twisted-beam", solvers[k], (const char *[]){"tip", NULL});
        check_case(t, "sheared-block", solvers[k], (const char *[]){"corner", NULL});
        check_case(t, "ventricle", solvers[k], (const char *[]){"apex", "wall", NULL});
        check_case(t, "vessel", solvers[k], (const char *[]){"trunk", NULL});
    }
}

SLOW_TEST(reference_study_agrees_with_fenics)
{
    enum { DEGREE, N, DOFS, CAUCHY_NEWTON, CAUCHY_L2, CAUCHY_H1, STEPS, NEWTON, L2, H1, COLUMNS };
    if (!test_has_shared(t))
        return;
    const char *at = strchr(test_read(t, "../shared/reference/cauchy-eshelby.csv"), '\n');
    const Outcome study = corfem(t, "mms --json");
    CHECK(study.status == 0 && JSON(study.out, "passed") == 1);
    for (int line = 0; line < 15; line++) {
        double given[COLUMNS];
        for (int k = 0; k < COLUMNS; k++) {
            char *end = NULL;
            given[k] = strtod(at + 1, &end);
            at = end;
        }
        test_context(t, "P%g, n = %g", given[DEGREE], given[N]);
        for (int form = 0; form < 2; form++) {
            const int s = 3 * form + line / 5;
            const int r = line % 5;
            CHECK(JSON(study.out, "series.%d.rows.%d.dofs", s, r) == given[DOFS]);
            CHECK_NEAR(JSON(study.out, "series.%d.rows.%d.l2", s, r) / given[form ? L2 : CAUCHY_L2],
                       1, 0.02);
            CHECK_NEAR(JSON(study.out, "series.%d.rows.%d.h1", s, r) / given[form ? H1 : CAUCHY_H1],
                       1, 0.02);
            CHECK(JSON(study.out, "series.%d.rows.%d.steps", s, r) == (form ? given[STEPS] : 1));
            CHECK_NEAR(JSON(study.out, "series.%d.rows.%d.newton_per_step", s, r),
                       given[form ? NEWTON : CAUCHY_NEWTON], 0.5);
        }
    }
}

SLOW_TEST(reference_slab_takes_the_papers_newton_counts)
{
    static const int loads[] = {1, 10, 25, 50, 75};
    for (int k = 0; k < LENGTH(loads); k++) {
        const Outcome run = corfem(t,
                                   "run slab 'load.body-force=(0,0,%de3)' solver.linear=direct "
                                   "solver.line-search=none solver.steps=1 --json",
                                   loads[k]);
        CHECK(run.status == 0);
        CHECK_NEAR(JSON(run.out, "nonlinear_iterations"), 3 + k, 0);
    }
}

static double gmres_per_newton(Test *t, int k, const char *keys)
{
    const Outcome run =
        corfem(t,
               "run slab problem.degree=2 'mesh.cells=(%d,%d,%d)' 'load.body-force=(0,0,50e3)' "
               "solver.linear-rtol=1e-6 solver.linear=gmres solver.steps=1 %s --json",
               3 * k, k, k, keys);
    return JSON(run.out, "linear_iterations") / JSON(run.out, "nonlinear_iterations");
}

SLOW_TEST(reference_multigrid_counts_stay_low_on_the_inverse_slab)
{
    for (int k = 2; k <= 8; k *= 2)
        CHECK_BELOW(gmres_per_newton(t, k, ""), 25);
}
