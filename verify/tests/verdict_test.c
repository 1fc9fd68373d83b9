/* Convergence studies of the cases that users bring, and each verdict on a lost order. */
#include "verify/tests/test.h"

static const char SQUARE[] =
    "[problem]\ndegree = 2\n[mesh]\nshape = square\nsize = (1, 1)\ncells = 2\n"
    "[material]\nlaw = neo-hookean\nmu = 1\nlambda = 2\ndensity = 1\n"
    "[boundary xmin]\ndisplacement = 0\n"
    "[exact]\ndisplacement = 0.02 * (sin(2*x + y), cos(x - 2*y))\n";

#define MOVING                                                                                     \
    "'exact.displacement=0.02 * (sin(2*x + y) * cos(3*t), cos(x - 2*y) * sin(4*t + 1))' "          \
    "time.step=0.05 time.end=0.3 "

static Outcome study_square(Test *t, const char *keys)
{
    return corfem(t, "mms %s %s --json", test_write(t, "square.ini", SQUARE), keys);
}

static void check_word(Test *t, Outcome study, const char *key, const char *word)
{
    const char *found = json_at(study.out, "series.0.%s", key);
    test_check(t, found && strncmp(found + 1, word, strlen(word)) == 0, __FILE__, __LINE__,
               "%s is not %s: %s", key, word, study.err);
}

SLOW_TEST(mms_verdict_names_the_cause_of_a_lost_order)
{
    static const struct {
        const char *cause;
        int status;
        const char *keys;
    } studies[] = {
        {"none", 0, ""},
        {"exact", 0, "'exact.displacement=0.1 * (x * y, x^2)'"},
        {"round-off", 0, "'exact.displacement=0.01 * (x * y, x^2) + 1e-11 * (sin(x), 0)'"},
        {"tolerance", 1, "solver.rtol=1e-3"},
        {"quadrature", 1, "mesh.element=quad solver.quadrature=2"},
        {"quadrature", 1, "solver.quadrature=1 mms.levels=2"},
        {"too-coarse", 1, "'exact.displacement=0.001 * (sin(40 * x), 0)' mms.levels=3"},
        {"not-smooth", 1, "'exact.displacement=0.05 * (abs(x - 1/3)^1.5, 0)'"},
        {"locking", 1,
         "problem.degree=1 material.lambda=1e4 boundary.xmax.displacement=0 "
         "boundary.ymin.displacement=0 "
         "boundary.ymax.displacement=0 'exact.displacement=1e-4 * (sin(3*x) * cos(3*y), -cos(3*x) "
         "* sin(3*y))'"},
        {"inversion", 1, "'exact.displacement=(-0.158 * sin(6 * x), 0)' mms.levels=3"},
        {"unstable", 1,
         "'mesh.size=(1, 0.1)' 'mesh.cells=(2, 1)' material.lambda=0 mms.levels=3 "
         "'exact.displacement=(1e-3 * y * sin(3 * x) - 0.05 * x, 1e-3 * cos(2 * x))'"},
        {"not-solved", 1, "solver.max-iterations=1 solver.steps=1 solver.line-search=none"}};
    for (int k = 0; k < LENGTH(studies); k++) {
        const Outcome study = study_square(t, studies[k].keys);
        CHECK(study.status == studies[k].status);
        check_word(t, study, "cause", studies[k].cause);
    }
    const Outcome later =
        study_square(t, "'exact.displacement=(-4 * t * x, 0)' time.step=0.1 time.end=0.3");
    CHECK(later.status == 2);
    CHECK_CONTAINS(later.err, "inverts cells");
}

SLOW_TEST(mms_order_in_space_is_not_spoiled_by_the_error_in_time)
{
    const Outcome study = study_square(t, MOVING "mms.levels=3 time.scheme=backward-euler");
    check_word(t, study, "isolation", "extrapolated");
    const Outcome fine = study_square(t, MOVING "mms.levels=3 time.scheme=newmark time.step=0.002");
    check_word(t, fine, "isolation", "none");
    CHECK(study.status == 0 && fine.status == 0);
    CHECK_NEAR(JSON(study.out, "series.0.rows.2.l2") / JSON(fine.out, "series.0.rows.2.l2"), 1,
               0.1);
}

TEST(mms_order_in_time_is_not_spoiled_by_the_error_in_space)
{
    const Outcome study =
        study_square(t, MOVING "mms.refine=time problem.degree=1 time.scheme=newmark");
    check_word(t, study, "isolation", "linear-field");
    CHECK_NEAR(JSON(study.out, "series.0.rows.3.l2_order"), 2, 0.05);
    CHECK_NEAR(JSON(study.out, "series.0.rows.3.h1_order"), 2, 0.05);
}

/* With loads that keep their direction, the free corners would buckle under this
 * field's pressure. */
SLOW_TEST(mms_holds_a_body_whose_volume_is_stiff)
{
    const Outcome study = study_square(t, "material.lambda=40");
    CHECK(study.status == 0);
    CHECK_BELOW(JSON(study.out, "series.0.rows.3.l2"), 2e-6);
    CHECK(JSON(study.out, "series.0.rows.3.nonlinear_iterations") <= 7);
}

SLOW_TEST(mms_takes_several_materials)
{
    static const char *const forms[] = {
        "", "problem.direction=inverse",
        "problem.formulation=mixed 'exact.pressure=0.1 * sin(x + y)'"};
    const char *path = test_write(
        t, "ring.ini",
        "[problem]\ndegree = 2\n[mesh]\nshape = ring\ninner-radius = 1\nthickness = (0.4, "
        "0.3)\ncells = (16, 2)\n"
        "[material media]\nlaw = neo-hookean\nmu = 1\nlambda = 2\n"
        "[material adventitia]\nenergy = 2 * (J^(-2/3) * I1 - 3) + 5 * (J - 1)^2 + (I4f - 1)^2\n"
        "[fibres]\nfibre = circumferential\n[boundary inner]\ndisplacement = 0\n[boundary "
        "outer]\npressure = 0.1\n"
        "[exact]\ndisplacement = 0.02 * (sin(2*x + y), cos(x - 2*y))\n[mms]\nlevels = 3\n");
    for (int form = 0; form < LENGTH(forms); form++) {
        const Outcome study = corfem(t, "mms %s %s --json", path, forms[form]);
        CHECK(study.status == 0);
        CHECK_NEAR(JSON(study.out, "series.0.rows.2.l2_order"), 3, 0.3);
    }
    CHECK_CONTAINS(corfem(t, "mms %s --emit python", path).out, "def stress_adventitia(");
}

SLOW_TEST(mms_takes_fibres_from_a_rule)
{
    const char *path = test_write(
        t, "ventricle.ini",
        "[mesh]\nshape = ellipsoid\ninner = (1, 1.5)\nouter = (1.5, 2)\nbase = 0.3\ncells = (6, 4, "
        "1)\n"
        "[material]\nenergy = I1 - 3 - 2 * ln(J) + (I4f - 1)^2 + I8fs^2\n[load]\nactive-tension = "
        "0.2\n"
        "[fibres]\nrule = ldrb\nendo-angle = 60 deg\nepi-angle = -60 deg\n[boundary "
        "base]\ndisplacement = 0\n"
        "[boundary epi]\ndisplacement = 0\n"
        "[exact]\ndisplacement = 0.02 * (sin(x + y), cos(x - z), sin(y + z))\n[mms]\nlevels = 3\n");
    for (int inverse = 0; inverse < 2; inverse++) {
        const Outcome study =
            corfem(t, "mms %s %s --json", path,
                   inverse ? "problem.direction=inverse fibres.frame=loaded" : "");
        CHECK_NEAR(JSON(study.out, "series.0.rows.2.l2_order"), 2, 0.3);
        CHECK_NEAR(JSON(study.out, "series.0.rows.2.h1_order"), 1, 0.2);
    }
    CHECK_CONTAINS(corfem(t, "mms %s problem.method=eshelby", path).err, "use cauchy");
}

/* Tests run in the top folder. */
TEST(mutants_still_fit_their_files)
{
    const Outcome fit = test_shell(t, "cd \"$OLDPWD\" && sh verify/mutants/run.sh >&2");
    CHECK(fit.status == 0);
}

/* A flow has no ringing, so it keeps the user's field. */
SLOW_TEST(mms_order_in_time_of_a_flow_is_measured_against_short_steps)
{
    const char *path = test_write(
        t, "flow.ini",
        "[problem]\nphysics = flow\ndegree = 2\n[mesh]\nshape = square\nsize = (1, 1)\ncells = 3\n"
        "[fluid]\ndensity = 1\nviscosity = 0.3\n[boundary xmin]\nvelocity = no-slip\n"
        "[boundary xmax]\npressure = 0\n[time]\nstep = 0.1\nend = 0.5\nscheme = bdf2\n"
        "[exact]\nvelocity = (sin(2 * y + t), cos(3 * x) * cos(3 * t))\npressure = sin(x + y - t)\n"
        "[mms]\nrefine = time\nlevels = 3\n");
    const Outcome study = corfem(t, "mms %s --json", path);
    CHECK(study.status == 0);
    check_word(t, study, "isolation", "reference");
    CHECK_NEAR(JSON(study.out, "series.0.rows.2.l2_order"), 2, 0.2);
}
