/* Cases as people type and save them, and the dimensions of their values. */
#include "verify/tests/test.h"

#include "fem/io/text.h"
#include "fem/mesh/mesh.h"
#include "physics/case/dimensions.h"
#include "verify/data.h"

typedef struct {
    double value; /* NaN if the case failed */
    Error error;
} Reading;

static Reading read_key(const char *text, size_t size, const char *kind, const char *key)
{
    Reading reading = {0};
    Case c = case_parse("my.ini", text, size, &reading.error);
    case_begin(&c);
    const Value value = case_value(&c, case_section(&c, kind), key);
    reading.value = c.failed ? NAN : expr_value(c.scope.formulas, value.vector.a[0]);
    case_free(&c);
    return reading;
}

static Reading read_text(const char *text, const char *kind, const char *key)
{
    return read_key(text, strlen(text), kind, key);
}

TEST(case_text_is_read_however_it_was_typed)
{
    static const char *const texts[] = {
        "[mesh]\ninner-radius = -2 um\n",
        "\xEF\xBB\xBF[mesh]\r\ninner-radius = -2 um\r\n\x1A",
        "[MESH]\r\tINNER_RADIUS\t=\t-2 UM\t; Anna's\r",
        "[ mesh ]\n\"inner-radius\" = '-2d-3 mm' # \"\n",
        "[mesh]\ninner\u2013radius\u00a0= \u201c\u22122\u202f\u03bcm\u201d\u200b\n",
        "[mesh]\ninner-radius = \u2018\u20132 \u00b5m\u2019",
        "# caf\xE9\n[mesh]\ninner-radius = \x93\x96 2\xA0\xB5m\x94\n"};
    for (int k = 0; k < LENGTH(texts); k++) {
        const Reading reading = read_text(texts[k], "mesh", "inner-radius");
        test_context(t, "%d %s", k, reading.error.message);
        CHECK_NEAR(reading.value, -2e-6, 1e-20);
    }
}

TEST(case_text_may_be_utf16_or_utf32)
{
    static const char latin[] = "[mesh]\r\nscale = 3 \xB5m\r\n";
    for (int form = 0; form < 8; form++) {
        const size_t width = form & 1 ? 4 : 2;
        const size_t low = form & 2 ? width - 1 : 0;
        const size_t start = form & 4 ? width : 0;
        char bytes[4 * sizeof latin] = {0};
        if (start > 0) {
            bytes[low] = '\xFF';
            bytes[low ? low - 1 : 1] = '\xFE';
        }
        for (size_t i = 0; latin[i]; i++)
            bytes[start + width * i + low] = latin[i];
        test_context(t, "form %d", form);
        CHECK_NEAR(read_key(bytes, start + width * strlen(latin), "mesh", "scale").value, 3e-6,
                   1e-20);
    }
    CHECK_CONTAINS(read_key("PK\3\4\0\0\0\0", 8, "mesh", "scale").error.message,
                   "not a plain text");
}

TEST(case_text_names_a_boundary_that_a_mesh_spells_in_a_code_page)
{
    Mesh mesh = {0};
    Error error;
    mesh_add_boundary(&mesh, 1, "entr\351e");
    CHECK(mesh_find_boundary(&mesh, "entr\u00e9e", &error));
    mesh_free(&mesh);
}

TEST(case_text_that_is_ambiguous_is_named)
{
    CHECK_CONTAINS(
        read_text("[material]\r\n\r\npoisson = 0,3", "material", "poisson").error.message,
        "my.ini:3: [material] poisson: '0,3' has a comma");
    CHECK_CONTAINS(
        read_text("[load]\ngravity=1\n[LOAD]\nGravity=2", "load", "gravity").error.message,
        "twice, here and on line 2");
}

static Reading read_young(const char *formula)
{
    char *text = text_format("[constants]\nL = 10 mm\nrho = 1000\ng = 9.81\nP = 2 kPa\nd = 7\n"
                             "[material]\nyoung = %s\n",
                             formula);
    const Reading reading = read_text(text, "material", "young");
    free(text);
    return reading;
}

TEST(case_dimensions_refuse_what_is_certainly_wrong)
{
    static const char *const wrong[] = {
        "3 mm",      "3*mm",    "-3 mm",    "10^3 N/m^3",    "L",
        "P * L",     "P / L^2", "x + 3 mm", "1 mm * sin(x)", "(x < L) * 1 N",
        "max(L, 1)", "60 deg",  "sqrt(P)",  "2e5 Pa/m",      "(1, 2) s"};
    for (int k = 0; k < LENGTH(wrong); k++) {
        test_context(t, "%s", wrong[k]);
        CHECK_CONTAINS(read_young(wrong[k]).error.message, "but must be a pressure (Pa)");
    }
    CHECK_CONTAINS(read_young("3 mm").error.message,
                   "my.ini:8: [material] young: this is a length");
    CHECK_CONTAINS(read_text("[material]\npoisson = 1 Pa", "material", "poisson").error.message,
                   "a pure number");
    CHECK_CONTAINS(
        read_text("[exact]\ndisplacement_X = 1 Pa", "exact", "displacement-x").error.message,
        "a length");
}

TEST(case_dimensions_leave_bare_numbers_free)
{
    static const char *const right[] = {"3",
                                        "x^2",
                                        "sin(pi * x)",
                                        "1 kPa * sin(x)",
                                        "L * 1000 N/m^3",
                                        "0.01 * 1000 N/m^3",
                                        "rho * g * L",
                                        "9810 * 10 cm",
                                        "1 kPa * x",
                                        "1 kPa * (x - 5 mm)",
                                        "1000 x N/m^3",
                                        "P + 1000",
                                        "P * exp(-L)",
                                        "P * 30 deg",
                                        "1 N/mm^2",
                                        "sqrt(P^2 + 1 kPa^2)",
                                        "P^x",
                                        "if(x < L, P, 0)",
                                        "(L / 1 mm)^2 * P",
                                        "P^(1/3) * P^(2/3)",
                                        "L / 1 mm",
                                        "1 dyn/cm^2",
                                        "1 J/mL"};
    for (int k = 0; k < LENGTH(right); k++) {
        const Reading reading = read_young(right[k]);
        test_context(t, "%s %s", right[k], reading.error.message);
        CHECK(!isnan(reading.value));
    }
}

TEST(case_constants_go_before_units_of_their_name)
{
    CHECK_NEAR(read_young("3 P + 2 p").value, 1e4, 1e-9);
    CHECK_NEAR(read_young("rho g l").value, 98.1, 1e-9);
    CHECK_NEAR(read_young("2d-3").value, 11, 0);
    CHECK_CONTAINS(read_young("1 / 2 L").error.message, "ambiguous");
}

TEST(case_with_units_but_no_size_is_warned)
{
    CHECK_CONTAINS(corfem(t, "run slab mesh.cells=1 mesh.size= load.body-force=0").err, "1 m long");
    CHECK(!strstr(corfem(t, "run slab mesh.cells=1").err, "warning"));
    const char *path = test_write(t, "unit.ini",
                                  "[mesh]\nshape = square\ncells = 1\n[material]\nlaw = svk\nmu = "
                                  "1\nlambda = 1\n[boundary xmin]\ndisplacement = 0");
    const Outcome run = corfem(t, "run %s", path);
    CHECK(run.status == 0 && !strstr(run.err, "warning"));
}

static void check_keys_are_listed(Test *t, const Case *c, const Section *section)
{
    for (int e = 0; e < section->count; e++) {
        const Entry *entry = &section->entry[e];
        Value value;
        Error error = {0};
        const bool is_setting = strchr(entry->key, '.') || names_equal(section->kind, "series");
        if (is_setting || !formula_parse(&c->scope, entry->value, &value, &error))
            continue;
        test_context(t, "%s: add [%s] %s to physics/case/dimensions.c", c->path, section->kind,
                     entry->key);
        CHECK(key_unit(section->kind, entry->key));
        CHECK(key_takes_dimension(section->kind, entry->key, value.dimension, &error));
    }
}

TEST(case_dimensions_know_every_built_in_key)
{
    static const char *const folders[] = {"cases", "studies"};
    for (int k = 0; k < LENGTH(folders); k++)
        for (const DataFile *file = data_next(folders[k], NULL); file;
             file = data_next(folders[k], file)) {
            Error error = {0};
            Case c = case_parse(file->name, file->text, strlen(file->text), &error);
            case_begin(&c);
            for (int s = 0; s < c.count; s++)
                check_keys_are_listed(t, &c, &c.section[s]);
            case_free(&c);
        }
}
