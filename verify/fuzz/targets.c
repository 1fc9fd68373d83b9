/* The parsers, each with the good files that it is fed from. A new parser is one more row. */
#include "verify/fuzz/fuzz.h"

#include "fem/formula/table.h"
#include "fem/io/gmsh.h"
#include "fem/io/inflate.h"
#include "fem/io/json_read.h"
#include "fem/io/mesh/mesh_file.h"
#include "fem/io/text.h"
#include "fem/io/vtu.h"
#include "fem/mesh/generate.h"
#include "fem/mesh/quality.h"
#include "linalg/memory.h"
#include "physics/checkpoint.h"
#include "verify/data.h"
#include "verify/tests/mesh_samples.h"

#include <string.h>

static void add_seed(Seeds *seeds, const char *file, const char *path)
{
    GROW(Seed, seeds->seed, seeds->count);
    seeds->seed[seeds->count++] = (Seed){text_copy(file), text_copy(path ? path : file)};
}

static void add_text(Seeds *seeds, const char *file, const char *text)
{
    write_bytes(file, text, strlen(text));
    add_seed(seeds, file, NULL);
}

static char *read_all(const char *path, size_t *size)
{
    return text_read_file(path, "input", 1 << 24, size, &(Error){0});
}

/* The samples, and curved cells of each shape as corfem writes them. */
static void mesh_seeds(Seeds *seeds)
{
    mesh_samples_write(".");
    for (const MeshSample *sample = MESH_SAMPLES; sample->file; sample++)
        add_seed(seeds, sample->file, sample->mesh);
    for (int k = 0; k < 4; k++) {
        const Shape *shape = (k % 2 ? shape_cube : shape_simplex)(2 + k / 2);
        Mesh mesh;
        mesh_block(shape, (Point){{0}}, (Point){{1, 1, 1}}, (const int[]){1, 1, 1}, &mesh,
                   &(Error){0});
        mesh_set_degree(&mesh, 2);
        char *name = text_format("%s.%s", shape->plural, k == 0 ? "vtu" : "msh");
        FILE *file = fopen(name, "wb");
        (k == 0 ? vtu_write_mesh : gmsh_write)(file, &mesh);
        fclose(file);
        add_seed(seeds, name, NULL);
        free(name);
        mesh_free(&mesh);
    }
}

/* With and without its fields; a mesh that is accepted must bear being used. */
static bool parse_mesh(const char *path, Error *error)
{
    Draft draft = {.wants_fields = true};
    draft_read(path, NULL, &draft, &(Error){0});
    draft_free(&draft);
    Mesh mesh;
    const bool ok = mesh_read(path, NULL, &mesh, error) && mesh_refine(&mesh, 1, error);
    if (ok)
        mesh_quality(&mesh);
    mesh_free(&mesh);
    return ok;
}

static void inflate_seeds(Seeds *seeds)
{
    for (int k = 0; k < LENGTH(ZLIB_SAMPLES); k++) {
        const char *name = k ? "dynamic.zlib" : "fixed.zlib";
        write_bytes(name, ZLIB_SAMPLES[k].bytes, ZLIB_SAMPLES[k].size);
        add_seed(seeds, name, NULL);
    }
}

/* Both buffers are exactly as long as it is told, so that the sanitizer sees any step beyond. */
static bool parse_zlib(const char *path, Error *error)
{
    size_t size = 0;
    char *bytes = read_all(path, &size);
    unsigned char *in = COPY(unsigned char, bytes, size);
    const size_t length = strlen(ZLIB_SAMPLES[path[0] == 'd'].text);
    unsigned char *out = NEW(unsigned char, length);
    const bool ok = inflate_zlib(in, size, out, length) || FAIL(error, "damaged");
    free(bytes);
    free(in);
    free(out);
    return ok;
}

static const char SPRING_CASE[] =
    "[constants]\nk = 2 kPa\n[mesh]\nshape = square\ncells = 1\n"
    "[material]\nlaw = svk\nyoung = k\npoisson = 0.3\ndensity = 1000\n[fibres]\nfibre = (1, y)\n"
    "[boundary left]\nwhere = nx < 0 and not y > 2\ndisplacement = 0\n"
    "[boundary xmax]\nnear = (1, 0.5)\npressure = 1 Pa * sin(t / 1 s)\n"
    "[time]\nstep = 1 ms\nend = 2 ms\n[probe tip]\nat = (1, 1)\n";

/* The built-in monodomain case has a stimulus that the few cells of parse_case miss. */
static const char TISSUE_CASE[] =
    "[problem]\nphysics = monodomain\n[mesh]\nshape = square\nsize = (2 mm, 2 mm)\ncells = 2\n"
    "[fibres]\nfibre = (1, 0)\n[tissue]\nchi = 140 / mm\ncapacitance = 1 uF/cm^2\n"
    "sigma-i = (0.17 S/m, 0.019 S/m)\nsigma-e = (0.62 S/m, 0.24 S/m)\n"
    "[cell]\nmodel = ten-tusscher\ntype = epi\n"
    "[stimulus]\nwhere = x < 1 mm\ncurrent = 50 uA/mm^3\nduration = 2 ms\n"
    "[time]\nstep = 0.05 ms\nend = 1 ms\n[electrode ahead]\nat = (4 mm, 1 mm, 0)\n";

static void case_seeds(Seeds *seeds)
{
    add_text(seeds, "tissue.ini", TISSUE_CASE);
    add_text(seeds, "spring.ini", SPRING_CASE);
    for (const DataFile *file = data_next("cases", NULL); file; file = data_next("cases", file)) {
        char *name = text_format("%s.ini", file->name);
        add_text(seeds, name, file->text);
        free(name);
    }
}

/* The model reads it too where the mesh can be kept small, which is on a box. */
static bool parse_case(const char *path, Error *error)
{
    Case c = data_open("cases", path, error);
    const Entry *shape = case_lookup(&c, "mesh.shape");
    const bool is_box = shape && (!strcmp(shape->value, "square") || !strcmp(shape->value, "slab"));
    if (is_box) {
        case_set(&c, "mesh.cells", "2");
        case_set(&c, "mesh.refine", "");
    }
    case_begin(&c);
    if (!c.failed && (is_box || !shape))
        run_free(run_read(&c, (Refinement){0}, NULL, 0));
    const bool ok = !c.failed;
    case_free(&c);
    return ok;
}

static void formula_seeds(Seeds *seeds)
{
    add_text(seeds, "units.txt", "-1.5d-3 kPa * 2 pi / (10 mm)^2 + 8 mmHg / 1 \xC2\xB5m**2");
    add_text(seeds, "functions.txt",
             "if(x < 1 and not x >= 2, atan2(x, 1), 0) * (min(x, 2), sqrt(abs(x)), 3) / 2");
}

static bool parse_formula(const char *path, Error *error)
{
    size_t size = 0;
    char *text = read_all(path, &size);
    Scope scope = {.formulas = formulas_create()};
    scope_bind(&scope, "x", value_scalar(expr_variable(scope.formulas, VARIABLE_X)));
    Value value;
    const bool ok = formula_parse(&scope, text, &value, error);
    if (ok)
        expr_derivative(scope.formulas, value.vector.a[0], VARIABLE_X);
    formulas_free(scope.formulas);
    scope_free(&scope);
    free(text);
    return ok;
}

static void csv_seeds(Seeds *seeds)
{
    add_text(seeds, "plain.csv", "t (ms),p [kPa]\n0,0\n10,1.5\n20,2e0\n");
    add_text(seeds, "sheet.csv",
             "\xEF\xBB\xBFPressure;;\r\n;;\r\n\"t\";\"p\";\r\ns;mmHg;\r\n0;0,5;\r\n0,25;12,5;\r\n");
}

static bool parse_csv(const char *path, Error *error)
{
    Csv csv;
    Polyline line = {0};
    const bool ok = csv_read(path, &csv, error) && table_polyline(&csv, NULL, true, &line, error);
    free(line.x);
    free(line.y);
    csv_free(&csv);
    return ok;
}

static Run *start_spring(Case *c, Error *error)
{
    *c = case_parse("spring", SPRING_CASE, strlen(SPRING_CASE), error);
    case_begin(c);
    Run *run = run_read(c, (Refinement){0}, NULL, 0);
    run_start(run);
    return run;
}

static void checkpoint_seeds(Seeds *seeds)
{
    Case c;
    Error error = {0};
    Run *run = start_spring(&c, &error);
    run_step(run);
    FILE *file = fopen("spring.checkpoint", "wb");
    checkpoint_write(file, run);
    fclose(file);
    add_seed(seeds, "spring.checkpoint", NULL);
    run_free(run);
    case_free(&c);
}

static bool parse_checkpoint(const char *path, Error *error)
{
    Case c;
    Run *run = start_spring(&c, error);
    const bool ok = checkpoint_read(path, run, error);
    run_free(run);
    case_free(&c);
    return ok;
}

static void json_seeds(Seeds *seeds)
{
    add_text(
        seeds, "row.json",
        "{\"cells\": [{\"row\": \"\\u00b5\\n\", \"computed\": -1.5e-3}, null, true], \"a\": {}}");
}

static bool parse_json(const char *path, Error *error)
{
    size_t size = 0;
    char *text = read_all(path, &size);
    JsonNode root;
    const bool ok = json_parse(text, size, &root, error);
    json_node_free(&root);
    free(text);
    return ok;
}

const Target TARGETS[] = {
    {"mesh", mesh_seeds, parse_mesh, false},
    {"inflate", inflate_seeds, parse_zlib, false},
    {"case", case_seeds, parse_case, true}, /* some need a finer mesh than they get here */
    {"formula", formula_seeds, parse_formula, false},
    {"csv", csv_seeds, parse_csv, false},
    {"checkpoint", checkpoint_seeds, parse_checkpoint, false},
    {"json", json_seeds, parse_json, false},
    {0}};
