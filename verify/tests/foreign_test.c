/* What corfem offers other codes: sources as code, and verdicts on their errors. */
#include "verify/tests/test.h"

#include "fem/formula/parse.h"
#include "fem/formula/program.h"
#include "fem/io/text.h"

/* Emits the study's C, and prints the numbers that these statements give to show(), as JSON. */
static const char *run_emitted(Test *t, const char *keys, const char *statements)
{
    const Outcome code = corfem(t, "mms %s --emit c", keys);
    char *text = text_format(
        "%s#include <stdio.h>\n"
        "static void show(double a) { printf(\"%%.17g,\", a); }\n"
        "int main(void) { double v[2], T[2][2]; (void)T; printf(\"[\"); %s puts(\"0]\"); }\n",
        code.out, statements);
    test_write(t, "main.c", text);
    free(text);
    return test_shell(t, "${CC:-cc} -std=c11 -Wall -Wextra -Werror main.c -lm && ./a.out").out;
}

/* The shear u = (0, A sin 2 pi x) keeps J = 1, so with s = du/dx the neo-Hookean P is mu s (ex ey +
 * ey ex), and the Cauchy stress of its inverse is mu (s^2 ey ey - s (ex ey + ey ex)). */
TEST(emitted_c_compiles_and_gives_the_closed_form_sources)
{
    const char *statements = "body_force(0.1, 0.7, 0, 0, v); show(v[0]); show(v[1]);"
                             "traction(0.1, 0.7, 0, 0, 0.6, 0.8, 0, v); show(v[0]); show(v[1]);"
                             "grad_displacement(0.1, 0.7, 0, 0, T); show(T[1][0]); show(T[0][1]);";
    const double k = 2 * acos(-1);
    const double s = 0.2 * k * cos(0.1 * k);
    const double b = 3 * 0.2 * k * k * sin(0.1 * k);
    const double expected[2][6] = {{0, b, 3 * s * 0.8, 3 * s * 0.6, s, 0},
                                   {0, -b, -3 * s * 0.8, 3 * (s * s * 0.8 - s * 0.6), s, 0}};
    for (int inverse = 0; inverse < 2; inverse++) {
        const char *path = test_write(t, "shear.ini",
                                      "[mesh]\nshape = square\n[boundary xmin]\ndisplacement = 0\n"
                                      "[material]\nlaw = neo-hookean\nmu = 3\nlambda = 7\n"
                                      "[exact]\ndisplacement = (0, 0.2 * sin(2 * pi * x))\n");
        char *keys = text_format("%s problem.direction=%s", path, inverse ? "inverse" : "forward");
        const char *numbers = run_emitted(t, keys, statements);
        for (int i = 0; i < 6; i++)
            CHECK_NEAR(JSON(numbers, "%d", i), expected[inverse][i], 1e-12);
        free(keys);
    }
}

TEST(emitted_c_keeps_the_meaning_of_every_operation)
{
    static const char formula[] =
        "1e-3 * (-x - (y - x) / (2 * y / x) / -(x * y) + (-x)^3 - (x + y)^-2 - -y * x^(y / 2) + "
        "2^-x"
        " + (x < y) / ((x < 1) + (y < 2)) + max(x, y) * min(x, -y) + abs(x - y) + floor(7 * y) + "
        "atan2(-x, y)"
        " + sqrt(x) * exp(-y) / ln(y) - tan(x) * asin(x) * acos(y) + atan(y) / (sinh(x) * cosh(y))"
        " - (tanh(x) - (cos(y) + -2.5e-7 * sin(x))) + x / (y * y) + (x^y)^0.5) * (x > -1)";
    Scope scope = {.formulas = formulas_create()};
    scope_bind(&scope, "x", value_scalar(expr_variable(scope.formulas, VARIABLE_X)));
    scope_bind(&scope, "y", value_scalar(expr_variable(scope.formulas, VARIABLE_Y)));
    Value value;
    CHECK(formula_parse(&scope, formula, &value, &(Error){0}));
    Program program = program_compile(scope.formulas, value.vector.a, 1);
    double expected = NAN;
    program_at(&program, (Point){{0.3, 0.6}}, WHOLE_LOAD_AT(0), &expected);
    char *keys = text_format(
        "'mesh.origin=(0.25,0.55)' 'mesh.size=(0.1,0.1)' 'exact.displacement=(0, %s)'", formula);
    const char *numbers =
        run_emitted(t, keys, "exact_displacement(0.3, 0.6, 0, 0, v); show(v[1]);");
    CHECK_NEAR(JSON(numbers, "0"), expected, 1e-15);
    free(keys);
    program_free(&program);
    formulas_free(scope.formulas);
    scope_free(&scope);
}

TEST(emit_writes_each_language_and_refuses_what_has_no_formula)
{
    static const char *const parts[][2] = {
        {"python", "def body_force(x, y, z=0.0, t=0.0):"},
        {"fortran", "pure function traction(x, y, z, t, nx, ny, nz)"},
        {"latex", "\\begin{align*}\n  s_{1} &="}};
    for (int k = 0; k < LENGTH(parts); k++)
        CHECK_CONTAINS(corfem(t, "mms elastodynamics --emit %s", parts[k][0]).out, parts[k][1]);
    const Outcome written = corfem(t, "mms --emit c --json --out %s", test_path(t, "out"));
    CHECK_CONTAINS(json_at(written.out, "code"), "void stress(");
    CHECK_CONTAINS(test_read(t, test_path(t, "out/cauchy-eshelby-sources.c")), "void stress(");
    CHECK_CONTAINS(corfem(t, "mms --emit pyton").err, "python");
    const Outcome table = corfem(t, "mms --emit c 'material.mu=table(\"%s\", x)'",
                                 test_write(t, "mu.csv", "0,1\n1,2\n"));
    CHECK(table.status == 2 && !*table.out);
    CHECK_CONTAINS(table.err, "no formula");
}

TEST(foreign_errors_get_orders_and_a_verdict)
{
    static const struct {
        const char *table;
        const char *keys;
        int status;
        double order; /* in the last row, of the first norm */
        const char *cause;
    } cases[] = {
        {"h,l2,h1\n0.5,0.4,1\n0.25,0.1,0.5\n0.125,0.025,0.25\n", "", 0, 2, "none"},
        {"h,l2,h1\n0.5,0.4,1\n0.25,0.1,0.5\n0.125,0.025,0.25\n", "problem.degree=2", 1, 2,
         "unknown"},
        {"h,l2,h1\n0.5,0.4,1\n0.25,0.1,1\n0.125,0.025,1\n", "", 1, 2, "unknown"},
        {"N;L2 error;rate\n90;0,001;3\n30;0,027;3\n10;0,729;\n", "problem.degree=2", 0, 3, "none"},
        {"dofs u_l2 u_h1\n1000 8e-2 4\n8000 1e-2 1\n64000 1.25e-3 0.25\n", "mms.dimension=3", 0, 3,
         "none"},
        {"h,dt,error\n1,0.2,4\n1,0.1,1\n1,0.05,0.25\n", "mms.order=2", 0, 2, "none"},
        {"n,l2\n4,1\n8,0.25\n16,0.25\n", "", 1, 0, "stalled"},
        {"n,l2\n4,1e-9\n8,1e-14\n16,1e-14\n", "", 1, 0, "round-off"},
        {"n,l2\n4,1\n8,0.5\n16,0.125\n", "mms.order=3", 1, 2, "too-coarse"}};
    for (int k = 0; k < LENGTH(cases); k++) {
        const Outcome run = corfem(t, "mms --errors %s %s --json",
                                   test_write(t, "e.csv", cases[k].table), cases[k].keys);
        test_context(t, "%s", cases[k].table);
        CHECK(run.status == cases[k].status && JSON(run.out, "passed") == !cases[k].status);
        CHECK_NEAR(JSON(run.out, "series.0.rows.2.l2_order"), cases[k].order, 1e-9);
        CHECK(!json_at(run.out, "series.1"));
        const char *cause = json_at(run.out, "series.0.cause");
        CHECK(cause && strncmp(cause + 1, cases[k].cause, strlen(cases[k].cause)) == 0);
    }
}

TEST(foreign_errors_of_zero_have_no_order)
{
    const char *path = test_write(t, "e.csv", "h,l2\n0.5,0\n0.25,0\n");
    CHECK_CONTAINS(corfem(t, "mms --errors %s", path).out, "an error is 0");
}

TEST(foreign_errors_may_be_our_own_table)
{
    const Outcome own = corfem(t, "mms problem.method=cauchy mms.levels=2 --csv");
    const Outcome read = corfem(t, "mms --errors %s --json --out %s",
                                test_write(t, "own.csv", own.out), test_path(t, "."));
    CHECK(read.status == 0);
    for (int s = 0; s < 3; s++)
        CHECK(JSON(read.out, "series.%d.expected_l2_order", s) == s + 2);
    CHECK_CONTAINS(test_read(t, test_path(t, "own-orders.svg")), "</svg>");
}

TEST(foreign_errors_that_make_no_sense_are_refused)
{
    static const char *const faults[][2] = {{"0.5,1\n0.25,0.2\n", "h,l2,h1"},
                                            {"h,l2\n0.5,1\n", "e.csv:2"},
                                            {"h,l2\n0.5,1\n0.25,-1\n", "e.csv:3"},
                                            {"h,l2\n0.5,1\n0,1\n", "positive"},
                                            {"h,l2\n0.5,1\n0.25,nan\n", "e.csv:3"},
                                            {"h,a,b\n0.5,1,1\n0.25,1,1\n", "no column of errors"},
                                            {"dofs,l2\n10,1\n40,1\n", "mms.dimension"}};
    for (int k = 0; k < LENGTH(faults); k++) {
        const Outcome run = corfem(t, "mms --errors %s", test_write(t, "e.csv", faults[k][0]));
        CHECK(run.status == 2);
        CHECK_CONTAINS(run.err, faults[k][1]);
    }
}
