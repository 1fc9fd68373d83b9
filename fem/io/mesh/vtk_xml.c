/* VTK's XML files of unstructured grids (.vtu) and polygonal data (.vtp). Arrays may come in any
 * order, and their data at the end, so the tags are listed first and the numbers
 * read afterwards. */
#include "fem/io/mesh/formats.h"

#include "fem/io/mesh/vtk_arrays.h"
#include "fem/io/mesh/vtk_cells.h"
#include "linalg/memory.h"

#include <stdio.h>
#include <string.h>

typedef enum {
    CELLS,
    VERTS,
    LINES,
    POLYS,
    STRIPS,
    POINTS,
    POINT_DATA,
    CELL_DATA,
    FIELD_DATA,
    ELSEWHERE
} Parent;

static const char *const PARENTS[] = {"Cells",  "Verts",     "Lines",    "Polys",    "Strips",
                                      "Points", "PointData", "CellData", "FieldData"};

typedef struct {
    XmlTag tag;
    const char *content;
    Parent parent;
} Array;

typedef struct {
    XmlTag tag;
    int first_array; /* its arrays reach to those of the next piece */
    int first_point; /* in the draft */
    int first_item;
} Piece;

typedef struct {
    Scanner *in;
    Draft *draft;
    VtkEncoding encoding;
    int arrays;
    Array *array;
    int pieces;
    Piece *piece; /* and one more, which closes the last */
} Reader;

static bool attribute_is(const XmlTag *tag, const char *name, const char *wanted)
{
    char value[MAX_NAME];
    return xml_attribute(tag, name, value, sizeof value) && strcmp(value, wanted) == 0;
}

static int read_count(Reader *r, const XmlTag *tag, const char *name, int fallback)
{
    char text[64];
    if (!xml_attribute(tag, name, text, sizeof text) || !text[0])
        return fallback;
    char *end = NULL;
    const double count = strtod(text, &end);
    if (end != text && is_index(count, 4.0 * MAX_CELLS))
        return (int)count;
    r->in->at = tag->attributes;
    scan_fail(r->in,
              "%s is '%s', but must be a count, and the limit is %d; the file is damaged "
              "or too large",
              name, text, 4 * MAX_CELLS);
    return 0;
}

static void read_file_tag(Reader *r, const XmlTag *tag)
{
    char text[64];
    xml_attribute(tag, "type", text, sizeof text);
    if (strcmp(text, "UnstructuredGrid") != 0 && strcmp(text, "PolyData") != 0)
        scan_fail(r->in,
                  "this VTK file holds a '%s', not an unstructured grid; in ParaView, apply "
                  "Clean to Grid and save the data as one .vtu file",
                  text);
    r->encoding.is_compressed = xml_attribute(tag, "compressor", text, sizeof text) && text[0];
    if (r->encoding.is_compressed && strcmp(text, "vtkZLibDataCompressor") != 0)
        scan_fail(r->in,
                  "its compressor %s is not supported; save it with ZLib in ParaView, or "
                  "convert it with `meshio convert FILE mesh.vtu`",
                  text);
    r->encoding.header =
        (NumberType){NUMBER_UNSIGNED, attribute_is(tag, "header_type", "UInt64") ? 8 : 4,
                     attribute_is(tag, "byte_order", "BigEndian")};
}

static void note_tag(Reader *r, const XmlTag *tag, Parent *parent)
{
    for (int p = 0; p < LENGTH(PARENTS); p++)
        if (strcmp(tag->name, PARENTS[p]) == 0)
            *parent = tag->is_closing || tag->is_empty ? ELSEWHERE : (Parent)p;
    if (tag->is_closing) {
        Array *last = r->arrays > 0 ? &r->array[r->arrays - 1] : NULL;
        if (last && strcmp(tag->name, "InformationKey") == 0 &&
            strncmp(last->content + strspn(last->content, " \t\r\n"), "<Inf", 4) == 0)
            last->content = r->in->at; /* the numbers come after such notes */
    } else if (strcmp(tag->name, "VTKFile") == 0) {
        read_file_tag(r, tag);
    } else if (strcmp(tag->name, "Piece") == 0) {
        GROW(Piece, r->piece, r->pieces);
        r->piece[r->pieces++] = (Piece){.tag = *tag, .first_array = r->arrays};
    } else if (strcmp(tag->name, "DataArray") == 0) {
        GROW(Array, r->array, r->arrays);
        r->array[r->arrays++] = (Array){*tag, r->in->at, *parent};
    }
}

static void list_tags(Reader *r)
{
    Parent parent = ELSEWHERE;
    bool is_whole = false;
    for (XmlTag tag; !is_whole && xml_next(r->in, &tag);) {
        note_tag(r, &tag, &parent);
        is_whole = tag.is_closing && strcmp(tag.name, "VTKFile") == 0;
        if (strcmp(tag.name, "AppendedData") == 0 && scan_peek(r->in) == '_') {
            r->encoding.appended = r->in->at + 1;
            r->encoding.appended_is_raw = attribute_is(&tag, "encoding", "raw");
            is_whole = true;
        }
    }
    if (r->encoding.header.size == 0)
        scan_fail(r->in,
                  "this XML file is not VTK's; convert it with `meshio convert FILE mesh.vtu`");
    if (!is_whole)
        scan_fail(r->in, "the file ends where </VTKFile> should be; it was cut short");
    GROW(Piece, r->piece, r->pieces)[r->pieces] = (Piece){.first_array = r->arrays};
}

static Numbers read_exactly(Reader *r, const Array *array, double count)
{
    Numbers numbers = vtk_array_read(r->in, &r->encoding, &array->tag, array->content, count);
    char name[MAX_NAME];
    if (!xml_attribute(&array->tag, "Name", name, sizeof name))
        snprintf(name, sizeof name, "%s", PARENTS[array->parent]);
    if ((double)numbers.count != count)
        scan_fail(r->in, "the array '%s' has %zu numbers but should have %.0f; the file is damaged",
                  name, numbers.count, count);
    numbers.count = r->in->failed ? 0 : numbers.count;
    return numbers;
}

/* The piece's first array within that parent and, unless it is NULL, of that name. */
static Numbers read_named(Reader *r, const Piece *piece, Parent parent, const char *name,
                          double count)
{
    for (int a = piece->first_array; a < piece[1].first_array; a++)
        if (r->array[a].parent == parent && (!name || attribute_is(&r->array[a].tag, "Name", name)))
            return read_exactly(r, &r->array[a], count);
    r->in->at = piece->tag.attributes;
    if (count > 0)
        scan_fail(r->in, "<%s> lacks its array '%s'; the file is damaged", PARENTS[parent],
                  name ? name : "Points");
    return (Numbers){0};
}

static void read_geometry(Reader *r, const Piece *piece)
{
    static const char *const counts[] = {"NumberOfCells", "NumberOfVerts", "NumberOfLines",
                                         "NumberOfPolys", "NumberOfStrips"};
    static const int types[] = {0, VTK_POLY_VERTEX, VTK_POLY_LINE, VTK_POLYGON, VTK_TRIANGLE_STRIP};
    const int points = read_count(r, &piece->tag, "NumberOfPoints", 0);
    const Numbers coordinates = read_named(r, piece, POINTS, NULL, 3.0 * points);
    vtk_add_points(r->draft, r->in, coordinates);
    free(coordinates.value);
    for (Parent list = CELLS; list <= STRIPS; list++) {
        const int count = read_count(r, &piece->tag, counts[list], 0);
        VtkCells cells = {.type = types[list], .first_point = piece->first_point, .points = points};
        cells.ends = read_named(r, piece, list, "offsets", count);
        const double length = cells.ends.count > 0 ? cells.ends.value[cells.ends.count - 1] : 0;
        cells.connectivity = read_named(r, piece, list, "connectivity", length);
        if (list == CELLS)
            cells.types = read_named(r, piece, list, "types", count);
        vtk_add_cells(r->draft, r->in, &cells);
    }
}

static NumberType type_of(const Array *array)
{
    char type[32];
    xml_attribute(&array->tag, "type", type, sizeof type);
    return number_type_named(type, false);
}

static void read_data(Reader *r, const Piece *piece, const Array *given)
{
    char name[MAX_NAME];
    xml_attribute(&given->tag, "Name", name, sizeof name);
    const bool on_points = given->parent == POINT_DATA;
    const int n = read_count(r, &given->tag, "NumberOfComponents", 1);
    DataArray *array = draft_add_array(r->draft, r->in, name, on_points, n);
    if (!array)
        return;
    const size_t first = on_points ? piece->first_point : piece->first_item;
    const size_t end = on_points ? piece[1].first_point : piece[1].first_item;
    const Numbers numbers = read_exactly(r, given, (double)((end - first) * n));
    memcpy(array->value + first * n, numbers.value, numbers.count * sizeof(double));
    array->is_integer = type_of(given).kind != NUMBER_REAL;
    free(numbers.value);
}

static void read_group_name(Reader *r, const Array *array)
{
    const double count = (double)read_count(r, &array->tag, "NumberOfTuples", 0) *
                         read_count(r, &array->tag, "NumberOfComponents", 1);
    if (count != 2 || type_of(array).size == 0 || type_of(array).kind == NUMBER_REAL)
        return;
    char name[MAX_NAME];
    xml_attribute(&array->tag, "Name", name, sizeof name);
    const Numbers numbers = read_exactly(r, array, count);
    vtk_name_group(r->draft, r->in, name, numbers);
    free(numbers.value);
}

/* Each piece has its own copy of the points that it shares with another. */
static void join_pieces(Reader *r)
{
    Draft *draft = r->draft;
    Labels positions = {0};
    int *twin = NEW(int, draft->points);
    for (const Piece *piece = r->piece; piece < r->piece + r->pieces; piece++)
        for (int p = piece->first_point; p < piece[1].first_point; p++) {
            const int first = labels_add(&positions, draft_position_label(draft->point[p]), p);
            twin[p] = first < piece->first_point ? first : p;
            draft->origin.mended[MENDED_MERGED_NODES] += twin[p] != p;
        }
    for (size_t k = 0; k < draft->nodes; k++)
        draft->node[k] = twin[draft->node[k]];
    draft->origin.mended[MENDED_UNUSED_NODES] -= draft->origin.mended[MENDED_MERGED_NODES];
    free(twin);
    labels_free(&positions);
}

void vtk_xml_read(Draft *draft, Scanner *in)
{
    Reader r = {.in = in, .draft = draft};
    list_tags(&r);
    for (int p = 0; p < r.pieces && !in->failed; p++) {
        read_geometry(&r, &r.piece[p]);
        r.piece[p + 1].first_point = draft->points;
        r.piece[p + 1].first_item = draft->items;
    }
    for (int a = 0, p = -1; a < r.arrays && !in->failed; a++) {
        const Array *array = &r.array[a];
        while (r.piece[p + 1].first_array <= a)
            p++;
        if (array->parent == FIELD_DATA)
            read_group_name(&r, array);
        else if (p >= 0 && (array->parent == POINT_DATA || array->parent == CELL_DATA) &&
                 type_of(array).size > 0)
            read_data(&r, &r.piece[p], array);
    }
    if (r.pieces > 1 && !in->failed)
        join_pieces(&r);
    free(r.array);
    free(r.piece);
}
