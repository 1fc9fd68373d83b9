/* The formula engine. */
#include "verify/tests/test.h"

#include "fem/formula/parse.h"
#include "fem/formula/program.h"

static Scope make_scope(void)
{
    Scope scope = {.formulas = formulas_create()};
    scope_bind(&scope, "x", value_scalar(expr_variable(scope.formulas, VARIABLE_X)));
    scope_bind(&scope, "y", value_scalar(expr_variable(scope.formulas, VARIABLE_Y)));
    return scope;
}

static void end_scope(Scope *scope)
{
    formulas_free(scope->formulas);
    scope_free(scope);
}

static Expr parse(Test *t, const Scope *scope, const char *text, int component)
{
    Value value;
    Error error = {0};
    const bool ok = formula_parse(scope, text, &value, &error);
    test_context(t, "%s %s", text, error.message);
    CHECK(ok);
    return value.vector.a[component];
}

static double value_at(const Scope *scope, Expr e, double x)
{
    Program program = program_compile(scope->formulas, &e, 1);
    double value = 0;
    program_at(&program, (Point){{x, 0.82}}, WHOLE_LOAD_AT(0), &value);
    program_free(&program);
    return value;
}

TEST(formula_values_follow_the_rules_of_arithmetic_and_units)
{
    static const struct {
        const char *text;
        double value; /* at x = 3 */
    } cases[] = {
        {"1 + 2 * 3 - 4 / 8", 6.5},
        {"-2^2", -4},
        {"2^3^2", 512},
        {"2^-1", 0.5},
        {"2**3", 8},
        {"8 / 4 / 2", 1},
        {"1 - x - 1", -3},
        {"10 mm", 0.01},
        {"10mm", 0.01},
        {"2 mm^2", 2e-6},
        {"10e3 N/m^3", 1e4},
        {"2e5 Pa/m", 2e5},
        {"3 N/mm", 3000},
        {"8 mmHg", 1066.57909932},
        {"cos(60 deg)", 0.5},
        {"x / 10 mm", 300},
        {"1 kPa / 2 mm", 5e5},
        {"(34 mm)^2", 1.156e-3},
        {"10^3 Pa", 1000},
        {"2 x", 6},
        {"(x > 2 mm and 5) + 2 * (x < 1 AND y > 9 or not x < 3) + 4 * (0 or 0) + 8 * (not not x)",
         11},
        {"3 KPA + 1 mmhg - 1 mm Hg", 3000},
        {"1d-3 + 2.5D2", 250.001},
        {"60deg / 2dyn", 52359.8775598299},
        {"\u22125 \u00b5m \u00d7 2", -1e-5},
        {"3 mm\u207b\u00b2", 3e6},
        {"cos(60\u00b0)", 0.5},
        {"6 L/min", 1e-4},
        {"4 cP / (1 mPa s)", 4},
        {"0.04 P", 4e-3},
        {"1 uF/cm^2 * 140/mm * 1 mV/ms + 1 uA/mm^3", 2400},
        {"2 mS/cm + 1/(Ohm m)", 1.2},
        {"mod(-x, 0.8)", 0.2},
        {"-.5e1", -5},
        {"min(x, 2) + max(x, 2)", 5},
        {"if(x >= 3, 7, 9) + (x < 3) + (x <= 3) + (x > 2)", 9},
        {"SQRT(X^2 + 16)", 5},
        {"atan2(x, x) / pi", 0.25},
        {"abs(-x) + floor(x / 2)", 4}};
    Scope scope = make_scope();
    for (int k = 0; k < LENGTH(cases); k++)
        CHECK_NEAR(value_at(&scope, parse(t, &scope, cases[k].text, 0), 3) / cases[k].value, 1,
                   1e-12);
    CHECK_NEAR(value_at(&scope, parse(t, &scope, "2 * (1, x, 5) mm - (0, 1 mm, 0)", 1), 3), 5e-3,
               1e-15);
    end_scope(&scope);
}

TEST(formula_faults_are_named)
{
    static const char *const cases[][2] = {
        {"3 kPs", "'kPa'"},
        {"3 mpa", "mega"},
        {"1000 * g", "constants"},
        {"x / 2 pi", "ambiguous"},
        {"1 mm + 1 kPa", "a length (m) and a pressure (Pa)"},
        {"(1 mm, 2 s)", "a time"},
        {"x + 1 mm < 2 mV", "a voltage"},
        {"max(1 mL/s, sqrt(4 mm^2))", "a flow rate (m^3/s) and a length"},
        {"if(x < 1, 2 N, 3 kg m)", "in m kg"},
        {"sine(x)", "'sin'"},
        {"0,3", "0.3"},
        {"0 < x < 1", "'and'"},
        {"1 and (1, 2)", "vector"},
        {"(1, 2", "')'"},
        {"1 +", "ends"},
        {"1 2", "operator"},
        {"1/2 mm", "ambiguous"},
        {"x / 2 y", "ambiguous"},
        {"sin(1, 2)", "1 argument"},
        {"(1, 2) + 1", "vector"},
        {"(1, 2, 3, 4)", "three"},
        {"sin((1, 2))", "vector"},
        {"0x10", "x10"},
        {"t", "time"},
        {"nan", "unknown"},
        {"", "ends"}};
    Scope scope = make_scope();
    Value value;
    Error error;
    for (int k = 0; k < LENGTH(cases); k++) {
        test_context(t, "%s", cases[k][0]);
        if (CHECK(!formula_parse(&scope, cases[k][0], &value, &error)))
            CHECK_CONTAINS(error.message, cases[k][1]);
    }
    char *deep = NEW(char, 100001);
    memset(deep, '(', 100000);
    CHECK(!formula_parse(&scope, deep, &value, &error));
    CHECK_CONTAINS(error.message, "nested");
    free(deep);
    end_scope(&scope);
}

TEST(formula_derivatives_match_differences)
{
    static const char *const texts[] = {"x^3 / (1 + x * y) - x",
                                        "sqrt(x) * exp(-x) + ln(x)",
                                        "x^x + 2^x",
                                        "sin(x^2) * cos(y * x) + tan(x)",
                                        "asin(x) + 2 * acos(x / 2) + atan(3 * x)",
                                        "sinh(x) * cosh(2 * x) / tanh(x)",
                                        "atan2(x, 1 - x^2) + abs(x - 1) + floor(x)",
                                        "max(x, y) * min(x^2, y) + if(x < 1, x^4, x)"};
    const double h = 1e-6;
    Scope scope = make_scope();
    for (int k = 0; k < LENGTH(texts); k++) {
        Expr e = parse(t, &scope, texts[k], 0);
        for (int order = 1; order <= 2; order++) {
            const double difference =
                (value_at(&scope, e, 0.4 + h) - value_at(&scope, e, 0.4 - h)) / (2 * h);
            e = expr_derivative(scope.formulas, e, VARIABLE_X);
            CHECK_NEAR(value_at(&scope, e, 0.4), difference, 1e-7);
        }
    }
    end_scope(&scope);
}

TEST(formula_subexpressions_are_shared_and_substituted)
{
    Scope scope = make_scope();
    const Expr e = parse(t, &scope, "sin(x * y) + 1", 0);
    CHECK(e.id == parse(t, &scope, "(3 - 2) + sin(y * x)", 0).id);
    const Expr square = parse(t, &scope, "y^2", 0);
    CHECK(expr_substitute(scope.formulas, e, VARIABLE_X, 1, &square).id ==
          parse(t, &scope, "sin(y^2 * y) + 1", 0).id);
    end_scope(&scope);
}
