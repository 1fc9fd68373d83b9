/* VTK's legacy files (.vtk), versions 1.0 to 5.1: keywords in any letter case, each followed by its
 * numbers as text or as big-endian bytes. */
#include "fem/io/mesh/formats.h"

#include "fem/io/mesh/vtk_cells.h"
#include "fem/io/text.h"
#include "linalg/memory.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

typedef struct {
    Scanner *in;
    Draft *draft;
    bool is_binary;
    VtkCells cells[5]; /* of a grid, then the four lists of polygonal data */
    int tuples;        /* of the data that are being read; -1 before any */
    bool on_points;
} Reader;

static const char *const LISTS[] = {"CELLS", "VERTICES", "LINES", "POLYGONS", "TRIANGLE_STRIPS"};

/* Moves past the next word only if it is this one. */
static bool take_word(Reader *r, const char *wanted)
{
    const char *before = r->in->at;
    char word[32];
    if (scan_word(r->in, word, sizeof word) && names_equal(word, wanted))
        return true;
    r->in->at = before;
    return false;
}

/* Notes on an array, up to an empty line. */
static void skip_metadata(Reader *r)
{
    if (!take_word(r, "METADATA"))
        return;
    do
        scan_next_line(r->in);
    while (r->in->at[strspn(r->in->at, " \t\r")] > '\n');
}

/* Binary numbers begin on the next line. Free the values. */
static Numbers read_numbers(Reader *r, const char *type_name, double count)
{
    const NumberType type = number_type_named(type_name, true);
    if (type.size == 0)
        scan_fail(r->in,
                  "arrays of the type '%s' are not supported; save the file without them, "
                  "or as .vtu",
                  type_name);
    if (r->is_binary)
        scan_next_line(r->in);
    if (count * (r->is_binary ? type.size : 1) > (double)(r->in->end - r->in->at))
        scan_fail(r->in,
                  "the file claims %.0f numbers but cannot hold them; it is damaged or was "
                  "cut short",
                  count);
    Numbers numbers = {r->in->failed ? 0 : (size_t)count, NULL};
    numbers.value = NEW(double, numbers.count);
    for (size_t k = 0; k < numbers.count && !r->in->failed; k++)
        numbers.value[k] = r->is_binary ? scan_binary(r->in, type) : scan_number(r->in);
    skip_metadata(r);
    return numbers;
}

static Numbers read_typed_numbers(Reader *r, double count)
{
    char type[32];
    scan_word(r->in, type, sizeof type);
    return read_numbers(r, type, count);
}

/* Before version 5, each cell's nodes follow their count. */
static void split_counts(Reader *r, VtkCells *cells, int count)
{
    double *value = cells->connectivity.value;
    const size_t size = cells->connectivity.count;
    cells->ends = (Numbers){0, NEW(double, count)};
    size_t kept = 0;
    for (size_t k = 0; (int)cells->ends.count < count;) {
        if (k >= size || !is_index(value[k], (double)(size - k))) {
            scan_fail(r->in, "the list of cells is shorter than its counts; the file is damaged");
            return;
        }
        for (size_t left = (size_t)value[k++]; left > 0; left--)
            value[kept++] = value[k++];
        cells->ends.value[cells->ends.count++] = (double)kept;
    }
}

static void read_cells(Reader *r, VtkCells *cells)
{
    if (cells->connectivity.value) {
        scan_fail(r->in, "the file lists its cells twice; it is damaged");
        return;
    }
    const int count = scan_count(r->in);
    const int size = scan_count(r->in);
    if (!take_word(r, "OFFSETS")) {
        cells->connectivity = read_numbers(r, "int", size);
        split_counts(r, cells, count);
        return;
    }
    cells->ends = read_typed_numbers(r, count);
    if (cells->ends.count > 0) /* the first offset is the start of all */
        memmove(cells->ends.value, cells->ends.value + 1, --cells->ends.count * sizeof(double));
    if (!take_word(r, "CONNECTIVITY"))
        scan_expect(r->in, "CONNECTIVITY");
    cells->connectivity = read_typed_numbers(r, size);
}

static void add_cells(Reader *r)
{
    static const int types[] = {0, VTK_POLY_VERTEX, VTK_POLY_LINE, VTK_POLYGON, VTK_TRIANGLE_STRIP};
    for (int list = 0; list < LENGTH(LISTS); list++) {
        r->cells[list].type = types[list];
        r->cells[list].points = r->draft->points;
        vtk_add_cells(r->draft, r->in, &r->cells[list]);
    }
}

/* Names have %20 for a space. */
static void read_name(Reader *r, char name[MAX_NAME])
{
    scan_word(r->in, name, MAX_NAME);
    char *to = name;
    for (const char *c = name; *c; c++) {
        const bool is_code =
            c[0] == '%' && isxdigit((unsigned char)c[1]) && isxdigit((unsigned char)c[2]);
        const long code = is_code ? strtol((char[]){c[1], c[2], '\0'}, NULL, 16) : *c;
        c += is_code ? 2 : 0;
        *to++ = (char)code;
    }
    *to = '\0';
}

static void read_array(Reader *r, const char *name, const char *type, int components, int tuples)
{
    const Numbers numbers = read_numbers(r, type, (double)components * tuples);
    const bool is_integer = number_type_named(type, true).kind != NUMBER_REAL;
    if (r->tuples < 0 && is_integer)
        vtk_name_group(r->draft, r->in, name, numbers);
    DataArray *array = tuples == r->tuples && !r->in->failed
                           ? draft_add_array(r->draft, r->in, name, r->on_points, components)
                           : NULL;
    if (array && array->tuples == tuples) {
        memcpy(array->value, numbers.value, numbers.count * sizeof(double));
        array->is_integer = is_integer;
    }
    free(numbers.value);
}

/* A line each; in a binary file each follows its length, whose top two bits give its own size. */
static void skip_strings(Reader *r, double count)
{
    scan_next_line(r->in);
    for (long k = 0; (double)k < count && r->in->at < r->in->end && !r->in->failed; k++) {
        if (!r->is_binary) {
            scan_next_line(r->in);
            continue;
        }
        const int size = 8 >> ((unsigned char)*r->in->at >> 6);
        const double bits = scan_binary(r->in, (NumberType){NUMBER_UNSIGNED, size, true});
        scan_bytes(r->in, (size_t)fmod(bits, ldexp(1, 8 * size - 2)));
    }
    skip_metadata(r);
}

static void read_field(Reader *r)
{
    char name[MAX_NAME];
    char type[32];
    read_name(r, name);
    for (int left = scan_count(r->in); left > 0 && !r->in->failed; left--) {
        read_name(r, name);
        if (strcmp(name, "NULL_ARRAY") == 0)
            continue;
        const int components = scan_count(r->in);
        const int tuples = scan_check_count(r->in, (double)scan_integer(r->in));
        scan_word(r->in, type, sizeof type);
        if (text_ends_with(type, "string"))
            skip_strings(r, (double)components * tuples);
        else
            read_array(r, name, type, components, tuples);
    }
}

/* False if the keyword is not that of data on the points or cells. */
static bool read_attribute(Reader *r, const char *keyword)
{
    enum { SCALARS, TEXTURE, COLOURS, TABLE };
    static const char *const keywords[] = {"SCALARS",
                                           "TEXTURE_COORDINATES",
                                           "COLOR_SCALARS",
                                           "LOOKUP_TABLE",
                                           "VECTORS",
                                           "NORMALS",
                                           "TENSORS",
                                           "TENSORS6",
                                           "GLOBAL_IDS",
                                           "PEDIGREE_IDS",
                                           NULL};
    static const int widths[] = {1, 0, 0, 4, 3, 3, 9, 6, 1, 1};
    const int k = names_find(keywords, keyword, "keyword", &(Error){0});
    if (k < 0 || r->tuples < 0)
        return false;
    char name[MAX_NAME];
    char type[32];
    read_name(r, name);
    int components = widths[k] ? widths[k] : scan_count(r->in);
    if (k == COLOURS || k == TABLE) {
        const double count = (double)components * (k == TABLE ? scan_count(r->in) : r->tuples);
        free(read_numbers(r, "unsigned_char", count).value);
        return true;
    }
    scan_word(r->in, type, sizeof type);
    if (k == SCALARS && isdigit((unsigned char)r->in->at[strspn(r->in->at, " \t")]))
        components = scan_count(r->in);
    if (k == SCALARS && take_word(r, "LOOKUP_TABLE"))
        scan_skip_line(r->in);
    read_array(r, name, type, components, r->tuples);
    return true;
}

static void begin_data(Reader *r, bool on_points)
{
    add_cells(r);
    r->on_points = on_points;
    r->tuples = scan_int(r->in);
    const int expected = on_points ? r->draft->points : r->draft->items;
    if (r->tuples != expected)
        scan_fail(r->in, "data are given for %d %s, but there are %d; the file is damaged",
                  r->tuples, on_points ? "points" : "cells", expected);
}

static void read_keyword(Reader *r, const char *keyword)
{
    for (int list = 0; list < LENGTH(LISTS); list++)
        if (names_equal(keyword, LISTS[list])) {
            read_cells(r, &r->cells[list]);
            return;
        }
    if (names_equal(keyword, "POINTS")) {
        const Numbers coordinates = read_typed_numbers(r, 3.0 * scan_count(r->in));
        vtk_add_points(r->draft, r->in, coordinates);
        free(coordinates.value);
    } else if (names_equal(keyword, "CELL_TYPES") && !r->cells[0].types.value) {
        r->cells[0].types = read_numbers(r, "int", scan_count(r->in));
    } else if (names_equal(keyword, "POINT_DATA") || names_equal(keyword, "CELL_DATA")) {
        begin_data(r, names_equal(keyword, "POINT_DATA"));
    } else if (names_equal(keyword, "FIELD")) {
        read_field(r);
    } else if (!read_attribute(r, keyword)) {
        scan_fail(r->in, "expected a keyword such as POINTS but found '%s'; the file is damaged",
                  keyword);
    }
}

void vtk_legacy_read(Draft *draft, Scanner *in)
{
    Reader r = {.in = in, .draft = draft, .tuples = -1};
    scan_next_line(in); /* the version */
    scan_next_line(in); /* the title */
    r.is_binary = take_word(&r, "BINARY");
    if (!r.is_binary && !take_word(&r, "ASCII"))
        scan_expect(in, "ASCII or BINARY");
    if (!take_word(&r, "DATASET") ||
        (!take_word(&r, "UNSTRUCTURED_GRID") && !take_word(&r, "POLYDATA")))
        scan_fail(in, "this VTK file holds no unstructured grid; convert it with "
                      "`meshio convert FILE mesh.vtu`");
    for (char keyword[32]; scan_word(in, keyword, sizeof keyword);)
        read_keyword(&r, keyword);
    add_cells(&r);
}
