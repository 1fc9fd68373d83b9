/* CSV files as spreadsheets and scripts save them, and table() in formulas. */
#include "verify/tests/test.h"

#include "fem/formula/parse.h"
#include "fem/formula/program.h"
#include "fem/io/text.h"

typedef struct {
    double value; /* NaN after an error */
    double slope;
    Error error;
} LookUp;

/* The formula, beside a file "p 1.csv" with this text, at t = x. */
static LookUp look_up(Test *t, const char *csv, const char *formula, double x)
{
    LookUp found = {.value = NAN};
    Formulas *f = formulas_create();
    Scope scope = {.formulas = f, .origin = test_write(t, "p 1.csv", csv)};
    scope_bind(&scope, "t", value_scalar(expr_variable(f, VARIABLE_X)));
    Value value;
    if (formula_parse(&scope, formula, &value, &found.error)) {
        const Expr e = value.vector.a[0];
        const Expr at = expr_number(f, x);
        found.value = expr_value(f, expr_substitute(f, e, VARIABLE_X, 1, &at));
        const Expr slope = expr_derivative(f, e, VARIABLE_X);
        Program program = program_compile(f, &slope, 1);
        program_at(&program, (Point){{x}}, WHOLE_LOAD_AT(0), &found.slope);
        program_free(&program);
    }
    test_context(t, "%.80s | %s | %s", csv, formula, found.error.message);
    scope_free(&scope);
    formulas_free(f);
    return found;
}

TEST(csv_files_give_one_table_however_they_were_saved)
{
    static const char *const files[] = {
        "0,-500\n0.5,1500.5\n",
        "p\uff08kPa\uff09,Time\n-0.5,0\n1.5005,0.5\n",
        "t,p\n,kPa\n0,-0.5\n0.5,1.5005\n",
        "t,p (kPa)\nms,-\n0,-0.5\n500,1.5005\n",
        "t,p\n0, -5e2\n.5, 1.5005D3",
        "\xEF\xBB\xBF\"time (ms)\",\"p, left [kPa]\"\r\n0,-0.5\r\n500,1.5005\r\n",
        "Pressure of patient 7;;\n;;\nZeit (s);Druck (kPa);\n0;-0,5;\n;;\n0,5;1,5005;\n\n",
        "sep=;\nt;p\n0;\u2212500\n0,500;1.500,5\n",
        "t\tp\n0\t-500\n0,5\t1\240500,5\n",
        "t,p\n\"0\",\"-500\"\n\"0.5\",\"1,500.5\"\n",
        "t,p\n0,-500\n\"0,5\",\"1500,5\"\n",
        "# made by a script\n# t (ms)  p (hPa)\n  0   -5\n# half way\n500   15.005\n",
        ",time_ms,p_kPa\n0,0,-0.5\n1,500,1.5005\n",
        ",,\n,time,p\n,\xB5s,kPa\n,0,-0.5\n,5e5,1.5005\n",
        "By,Anna\nt/ms,P,note\n0,-500,start\n100,,\n500,1500.5,\"an \"\"end\"\",\nso\"\n"};
    for (int k = 0; k < LENGTH(files); k++) {
        const LookUp found = look_up(t, files[k], "table(\"p 1.csv\")", 0.125);
        CHECK_NEAR(found.value, 0.125, 1e-10);
        CHECK_NEAR(found.slope, 4001, 1e-9);
    }
}

TEST(csv_faults_are_named_with_their_line)
{
    static const char *const cases[][2] = {
        {"t,p\n0,1\n0,5,2,5\n", "csv:3: this row has 4 cells"},
        {"t,p\n0,1\n1,\"1,234\"\n", "csv:3: '1,234' may be 1.234 or 1234"},
        {"t;p\n0,5;1\n1;1.234\n", "'1.234' may be"},
        {"t,p\n0,n/a\n1,2\n2,3\n", "csv:2: 'n/a' is not a number"},
        {"t,p\n0,1\n1,nan\n", "'nan' is not"},
        {"t,p\n0,1\n1,1e999\n", "'1e999' is not"},
        {"t,p\r\n0,1\r\n\r\n2,1\r\n1,1\r\n", "csv:5: column 1, the argument, falls"},
        {"t,p\n0,1\n,2\n", "csv:3: the argument's cell is empty"},
        {"t,p (torrs)\n0,1\n1,2\n", "csv:1: 'torrs' is not a unit"},
        {"x (mm),p\n0,1\n1,2\n", "first column is a length"},
        {"t,lv,rv\n0,1,2\n1,2,3\n", "2 lv, 3 rv"},
        {"t,p\n0,1\n", "two rows"},
        {"1\n2\n", "no two columns"},
        {"", "no two columns"}};
    for (int k = 0; k < LENGTH(cases); k++)
        CHECK_CONTAINS(look_up(t, cases[k][0], "table(\"p 1.csv\")", 0).error.message, cases[k][1]);
    CHECK_CONTAINS(look_up(t, "", "table(\"none.csv\")", 0).error.message, "cannot read the table");
    CHECK_CONTAINS(look_up(t, "", "table(p.csv)", 0).error.message, "in quotes");
}

TEST(csv_tables_interpolate_jump_and_hold_their_ends)
{
    static const char csv[] = "t (s),LV (kPa),flow\n1,2,5\n2,4,6\n2,10,7\n4,0,8\n";
    static const struct {
        const char *formula;
        double at;
        double value;
        double slope;
    } cases[] = {{"table('p 1.csv', 'lv')", 1.5, 3000, 2000},
                 {"table('p 1.csv', 'LV (kPa)')", 2, 10000, -5000},
                 {"table('p 1.csv', '2')", -7, 2000, 0},
                 {"table('p 1.csv', 'flow') mL/s", 9, 8e-6, 0},
                 {"table('p 1.csv', 'flow', t^2) + table('p 1.csv', 'flow', 3 s)", 1.2, 12.94, 2.4},
                 {"table('.\\p 1.csv', 'flow', mod(t, 4 s))", 11, 7.5, 0.5}};
    for (int k = 0; k < LENGTH(cases); k++) {
        const LookUp found = look_up(t, csv, cases[k].formula, cases[k].at);
        CHECK_NEAR(found.value, cases[k].value, 1e-12 * cases[k].value);
        CHECK_NEAR(found.slope, cases[k].slope, 1e-9);
    }
    CHECK_CONTAINS(look_up(t, csv, "table('p 1.csv', 'lv') + 1 mm", 0).error.message, "a pressure");
    CHECK_CONTAINS(look_up(t, csv, "table('p 1.csv', 'rv')", 0).error.message, "no column 'rv'");
}

TEST(csv_table_of_many_rows_loads_a_body_as_its_formula_does)
{
    static const char run[] = "run slab mesh.cells=2 --json --quiet 'load.body-force=(0, 0, %s)'";
    FILE *file = fopen(test_path(t, "f.csv"), "w");
    fputs("x (mm);f (kN/m^3)\n", file);
    for (int r = 0; r <= 20000; r++)
        fprintf(file, "%.4f;%.12g\n", r / 2000.0, 5 * sin(r / 4000.0));
    fclose(file);
    char *table = text_format("table(\"%s\", x)", test_path(t, "f.csv"));
    const double exact =
        JSON(corfem(t, run, "5e3 * sin(x / 2 mm)").out, "probes.tip.displacement.2");
    CHECK_NEAR(JSON(corfem(t, run, table).out, "probes.tip.displacement.2") / exact, 1, 1e-6);
    free(table);
}

TEST(csv_table_beside_a_case_is_a_load_in_time)
{
    static const char run[] = "run %s 'boundary.xmax.pressure=%s' --json --quiet";
    test_write(t, "p.csv", "time (ms);p (Pa)\n0;0\n20;10\n");
    const char *path = test_write(
        t, "bar.ini",
        "[mesh]\nshape = square\nsize = 1 cm\ncells = 2\n[time]\nstep = 5 ms\nend = 30 ms\n"
        "[material]\nlaw = svk\nyoung = 1 kPa\npoisson = 0.3\ndensity = 1 g/mL\n"
        "[boundary xmin]\ndisplacement = 0\n[probe tip]\nat = (1, 1) cm\n");
    const double exact =
        JSON(corfem(t, run, path, "min(500 t, 10)").out, "probes.tip.displacement.0");
    CHECK_NEAR(JSON(corfem(t, run, path, "table(\"p.csv\")").out, "probes.tip.displacement.0") /
                   exact,
               1, 1e-9);
}
