/* Laws that a case types as a formula. */
#include "verify/tests/test.h"

#include "fem/io/text.h"
#include "physics/solid/law.h"

static const char BODY[] =
    "[problem]\ncheck = none\n[mesh]\nshape = slab\nsize = (2, 1, 1)\ncells = (2, 1, 1)\n"
    "[fibres]\nfibre = (cos(x + y), sin(x + y), 0.3)\nsheet = (-1, 0.4 + x, 1)\n"
    "[boundary xmin]\ndisplacement = 0\n[boundary ymax]\npressure = 0.005\n"
    "[load]\nbody-force = (0.03 * y, 0.005, -0.003)\n[solver]\nrtol = 1e-12\n[probe tip]\nat = (2, "
    "1, "
    "1)\n"
    "[material]\ndensity = 0.3\n";

static const char *write_body(Test *t, const char *material)
{
    char *text = text_format("%s%s", BODY, material);
    const char *path = test_write(t, "body.ini", text);
    free(text);
    return path;
}

static void check_same_tip(Test *t, Outcome a, Outcome b, double tolerance)
{
    double size = 0;
    for (int j = 0; j < 3; j++)
        size = hypot(size, JSON(a.out, "probes.tip.displacement.%d", j));
    for (int j = 0; j < 3; j++)
        CHECK_NEAR(JSON(b.out, "probes.tip.displacement.%d", j) / size,
                   JSON(a.out, "probes.tip.displacement.%d", j) / size, tolerance);
}

static void check_law_as_formula(Test *t, const Law *law, const char *keys)
{
    Error material = {0};
    error_set(&material, "law = %s\n", law->name);
    for (int p = 0; p < law_parameter_count(law); p++)
        error_append(&material, "%s = %g + 0.3 * x * y^%d\n", law->parameter[p].name,
                     1.4 + 0.37 * p, 1 + p % 2);
    const char *path = write_body(t, material.message);
    const Outcome built_in = corfem(t, "run %s %s --json", path, keys);
    const Outcome typed = corfem(t, "run %s %s 'material.energy=%s' --check-jacobian --json", path,
                                 keys, law->energy);
    test_context(t, "%s %s: %s", law->name, keys, typed.err);
    check_same_tip(t, built_in, typed, 1e-9);
    CHECK_BELOW(JSON(typed.out, "jacobian.error"), 1e-7);
}

SLOW_TEST(energy_of_each_built_in_law_gives_its_result_and_an_exact_jacobian)
{
    for (int k = 0; law_at(k); k++)
        check_law_as_formula(t, law_at(k),
                             k % 2 ? "problem.degree=2" : "problem.direction=inverse");
}

SLOW_TEST(energy_of_each_built_in_law_gives_its_result_in_every_form)
{
    static const char *const forms[] = {
        "",
        "problem.method=cauchy fibres.frame=loaded",
        "problem.method=eshelby",
        "problem.method=sellier-anderson",
        "time.step=0.2 time.end=0.6 time.scheme=newmark",
        "problem.formulation=mixed problem.degree=2 material.incompressible=yes",
        "problem.formulation=mixed problem.direction=inverse"};
    for (int k = 0; law_at(k); k++)
        for (int form = k % 2; form < LENGTH(forms); form += 2)
            if (law_at(k)->bulk[0].shape != BULK_TRACE || !strstr(forms[form], "mixed"))
                check_law_as_formula(t, law_at(k), forms[form]);
}

/* No built-in law has any of these terms, and together they hold every kind of invariant. */
static const char NEW_LAW[] =
    "energy = matrix + fibres + 4 * (cosh(J - 1) - 1) + (I3 - 1)^2 / 9\n"
    "matrix = -(2 + x) * ln(1 - (J^(-2/3) * I1 - 3) / 5) + 0.3 * (sqrt(J^(-4/3) * I2) - sqrt(3))\n"
    "fibres = k * ((I5f - 1)^2 + (I4s^1.5 - 1)^2 + I8fs^2 + sin(I8sn) * I8fn / 3 + Enn^4 + (I4n - "
    "I5s)^2)\n"
    "k = 0.2\n";

SLOW_TEST(energy_that_is_new_has_its_manufactured_orders_in_every_form)
{
    static const char *const forms[] = {"", "problem.method=cauchy", "problem.method=eshelby"};
    for (int form = 0; form < LENGTH(forms); form++) {
        const Outcome study = corfem(
            t,
            "mms %s %s problem.degree=2 mms.levels=2 mesh.cells=2 mesh.size=0.5 "
            "'probe.tip.at=(0,0,0)' --json "
            "'exact.displacement=0.02 * (atan(x * y), exp(z - x) * y, cosh(y - z) - sqrt(1 + x))'",
            write_body(t, NEW_LAW), forms[form]);
        CHECK_NEAR(JSON(study.out, "series.0.rows.1.l2_order"), 3, 0.3);
        CHECK_NEAR(JSON(study.out, "series.0.rows.1.h1_order"), 2, 0.2);
    }
}

TEST(energy_converges_at_tiny_loads_and_at_none)
{
    const char *path = write_body(t, "law = neo-hookean-split\nyoung = 1e7\npoisson = 0.3\n");
    const char *energy =
        "'material.energy=mu/2 * (I1 / I3^(1/3) - 3) + lambda/2 * (J - 1) * ln(J)'";
    check_same_tip(t, corfem(t, "run %s --json", path), corfem(t, "run %s %s --json", path, energy),
                   1e-6);
    const Outcome unloaded =
        corfem(t, "run %s %s load.body-force=0 boundary.ymax.pressure=0 --json", path, energy);
    CHECK_BELOW(JSON(unloaded.out, "probes.tip.displacement.0"), 1e-13);
}

TEST(energy_may_vary_in_more_ways_than_a_law_has_parameters)
{
    Error many = {0};
    error_set(&many, "energy = (J - 1)^2");
    for (int k = 1; k <= 2 * MAX_PARAMETERS; k++)
        error_append(&many, " + (%d + x) * (I1 - 3 - 2 * ln(J))", k);
    const Outcome split = corfem(t, "run %s --json", write_body(t, many.message));
    const Outcome whole =
        corfem(t, "run %s --json",
               write_body(t, "energy = (J - 1)^2 + (300 + 24 * x) * (I1 - 3 - 2 * ln(J))"));
    check_same_tip(t, whole, split, 1e-9);
}

TEST(energy_that_is_no_law_is_refused_with_the_reason)
{
    static const char *const faults[][3] = {
        {"energy = (I1 - 3) + (J - 1)^2", "", "stress at rest, with Sff = 2"},
        {"energy = J^(-2/3) * I1 - 3", "", "no stiffness"},
        {"energy = (J - 1)^2", "", "no stiffness"},
        {"energy = 3 kPa", "", "no stiffness"},
        {"energy = (1.5 - x) * (I1 - 3 - 2 * ln(J))", "", ") m, at rest"},
        {"energy = sqrt(I1 - 3)", "", "not finite at rest"},
        {"energy = (I1, J)", "", "not a vector"},
        {"energy = I1 - 3 - 2 * ln(J) + I4x", "", "did you mean"},
        {"energy = a * (I1 - 3 - 2 * ln(J))\na = b\nb = a", "", "unknown name"},
        {"energy = I1 - 3 - 2 * ln(J)\nmu = 1", "", "unknown key 'mu'"},
        {"energy = I1 - 3 - 2 * ln(J)\nlaw = svk", "", "either a law or an energy"},
        {"energy = I1 - 3 - 2 * ln(J) + I8fs^2", "fibres.sheet=", "'sheet' is missing"},
        {"energy = I1 - 3 - 2 * ln(J)", "problem.formulation=mixed", "no volumetric term"}};
    for (int k = 0; k < LENGTH(faults); k++) {
        const Outcome run = corfem(t, "run %s %s", write_body(t, faults[k][0]), faults[k][1]);
        CHECK(run.status == 2);
        CHECK_CONTAINS(run.err, faults[k][2]);
    }
    const char *path = write_body(t, "energy = (I1 - 3) + (I4f - 1)^2\nincompressible = yes");
    CHECK(corfem(t, "run %s fibres.sheet= problem.formulation=mixed", path).status == 0);
}
