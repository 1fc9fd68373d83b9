/* The file's k-th cell gives its directions to the mesh's k-th cell, and to all parts of that. Data
 * on a cell are constant there. Data on points get the linear function that fits them best,
 *
 *   slope = (sum of v_a d_a^T) (sum of d_a d_a^T)^-1,   d_a = x_a - centre,
 *
 * which in a triangle or a tetrahedron interpolates them. */
#include "physics/fibres/file.h"

#include "fem/io/mesh/formats.h"
#include "fem/io/mesh/mesh_file.h"
#include "fem/io/text.h"
#include "fem/point.h"
#include "linalg/memory.h"

static const char *const FIBRE_NAMES[] = {"fibre", "fiber",   "fibres",   "fibers", "f0",
                                          "f",     "FIB_DIR", "FIB_DIR1", NULL};
static const char *const SHEET_NAMES[] = {"sheet", "sheets", "s0", "s", "FIB_DIR2", NULL};

typedef struct {
    Case *c;
    const Section *section;
    const Mesh *mesh;
    Draft draft;
    int *item_of; /* for each cell of the mesh, its item in the draft */
} Source;

/* Some components of an array. */
typedef struct {
    const DataArray *array;
    int first;
} Column;

/* A .lon file has only rows; they stand for the cells of the mesh's own file. */
static bool read_rows(const char *path, int rows, Draft *draft, Error *error)
{
    Scanner in = draft_open(path, error);
    for (int k = 0; k < rows; k++)
        draft_add_item(draft, &in, cell_type(0, 1), k, (const int[]){0});
    carp_read_fibres(draft, &in);
    scanner_free(&in);
    return !in.failed;
}

static int cells_as_given(const Mesh *mesh)
{
    return mesh->origin.of_cell ? mesh->origin.cells : mesh->cells;
}

/* The file has the cells of the mesh's file, or else those that are left of them. */
static void match_cells(Source *s)
{
    const Mesh *mesh = s->mesh;
    const bool has_rows_only = s->draft.points == 0;
    int count = s->draft.items;
    int *cell_of = has_rows_only ? NULL : draft_number_cells(&s->draft, &count);
    int *item = NEW(int, count);
    for (int i = s->draft.items - 1; i >= 0; i--)
        if (!cell_of || cell_of[i] >= 0)
            item[cell_of ? cell_of[i] : i] = i;
    const bool by_origin = mesh->origin.of_cell && count == mesh->origin.cells;
    if (!by_origin && count != mesh->cells)
        case_fail(s->c, s->section, "file",
                  "it has %d cells, but the mesh has %d; save the fibres on this mesh", count,
                  cells_as_given(mesh));
    s->item_of = NEW(int, mesh->cells);
    for (int k = 0; k < mesh->cells && !s->c->failed; k++) {
        const int cell = mesh_listed_cell(mesh, k);
        s->item_of[cell] = item[by_origin ? mesh->origin.of_cell[cell] : k];
    }
    free(item);
    free(cell_of);
}

static Point mean_of(const Point *point, const int *node, int count)
{
    Point mean = {{0}};
    for (int a = 0; a < count; a++)
        mean = point_add(mean, 1.0 / count, point[node[a]]);
    return mean;
}

/* The first cell that reaches out of the ball around its item, or whose item is larger than the
 * whole mesh; -1 if there is none. */
static int find_misplaced(const Source *s, double scale)
{
    const Mesh *mesh = s->mesh;
    const double diameter = mesh_diameter(mesh);
    for (int cell = 0; cell < mesh->cells; cell++) {
        const int *node = draft_nodes(&s->draft, s->item_of[cell]);
        const int count = s->draft.item[s->item_of[cell]].type->nodes;
        const Point centre = mean_of(s->draft.point, node, count);
        double radius = 0;
        for (int a = 0; a < count; a++)
            radius = fmax(radius, point_length(point_minus(s->draft.point[node[a]], centre)));
        for (int v = 0; v < mesh->geometry.shape->vertices; v++) {
            Point offset = point_add(mesh->point[mesh_cell(mesh, cell)[v]], -scale, centre);
            offset.x[2] = mesh->dim == 2 ? 0 : offset.x[2];
            if (point_length(offset) > 1.2 * scale * radius || scale * radius > diameter)
                return cell;
        }
    }
    return -1;
}

/* The file is in the unit of the mesh's file, or else in metres, as corfem's results are. */
static void match_places(Source *s)
{
    double scale = case_positive(s->c, case_section(s->c, "mesh"), "scale", 1);
    const int misplaced = find_misplaced(s, scale);
    if (misplaced >= 0 && find_misplaced(s, 1) >= 0)
        case_fail(s->c, s->section, "file",
                  "it has cell %ld of the mesh in another place; save the fibres on this mesh, "
                  "with the cells in the same order",
                  mesh_cell_label(s->mesh, misplaced));
    scale = misplaced < 0 ? scale : 1;
    for (int p = 0; p < s->draft.points; p++)
        s->draft.point[p] = point_add((Point){{0}}, scale, s->draft.point[p]);
}

static bool is_vector(const Source *s, const DataArray *array)
{
    return array &&
           (array->components == s->mesh->dim || array->components == 3 || array->components == 6);
}

static const DataArray *find_array(const Source *s, const char *key, const char *const *usual)
{
    const Entry *entry = section_entry(s->section, key);
    for (; !entry && *usual; usual++)
        if (is_vector(s, draft_find_array(&s->draft, *usual)))
            return draft_find_array(&s->draft, *usual);
    const DataArray *array = entry ? draft_find_array(&s->draft, entry->value) : NULL;
    return is_vector(s, array) ? array : NULL;
}

static void fail_for_array(const Source *s, const char *key)
{
    Error names = {0};
    for (int a = 0; a < s->draft.arrays; a++)
        if (is_vector(s, &s->draft.array[a]))
            error_append(&names, "%s%s", names.message[0] ? ", " : "", s->draft.array[a].name);
    case_fail(s->c, s->section, section_entry(s->section, key) ? key : "file",
              "the %s is needed, but no such array was found; name it with %s = ARRAY. The "
              "file's vectors: %s",
              key, key, names.message[0] ? names.message : "none");
}

/* NaN if it has no direction. */
static Point unit_vector(Column column, int tuple)
{
    const DataArray *array = column.array;
    Point v = {{0}};
    for (int j = 0; j < 3 && j < array->components; j++)
        v.x[j] = tuple < array->tuples
                     ? array->value[(size_t)tuple * array->components + column.first + j]
                     : NAN;
    return point_add((Point){{0}}, 1 / point_length(v), v);
}

static LinearVector fit_to_nodes(const Source *s, Column column, int item)
{
    const int *node = draft_nodes(&s->draft, item);
    const int count = s->draft.item[item].type->nodes;
    LinearVector fit = {.centre = mean_of(s->draft.point, node, count)};
    Point spread[3] = {{{0}}, {{0}}, {{0, 0, s->mesh->dim == 2}}}; /* sum of d d^T */
    Point moment[3] = {0};                                         /* sum of d v^T */
    const Point first = unit_vector(column, node[0]);
    for (int a = 0; a < count; a++) {
        const Point d = point_minus(s->draft.point[node[a]], fit.centre);
        const Point v = unit_vector(column, node[a]);
        const double sign = point_dot(v, first) < 0 ? -1 : 1; /* v and -v are the same fibre */
        fit.value = point_add(fit.value, sign / count, v);
        for (int j = 0; j < s->mesh->dim; j++) {
            spread[j] = point_add(spread[j], d.x[j], d);
            moment[j] = point_add(moment[j], sign * d.x[j], v);
        }
    }
    for (int j = 0; j < 3; j++) {
        const Point cofactors = point_cross(spread[(j + 1) % 3], spread[(j + 2) % 3]);
        for (int k = 0; k < 3; k++)
            fit.slope[j] = point_add(fit.slope[j], cofactors.x[k] / point_dot(cofactors, spread[j]),
                                     moment[k]);
    }
    return fit;
}

/* NULL if some cell has no direction, or the same as `across`; if they are needed, that fails. */
static LinearVector *read_vectors(const Source *s, Column column, const LinearVector *across,
                                  bool are_needed)
{
    LinearVector *vectors = NEW(LinearVector, s->mesh->cells);
    for (int cell = 0; cell < s->mesh->cells; cell++) {
        LinearVector *v = &vectors[cell];
        if (column.array->on_points)
            *v = fit_to_nodes(s, column, s->item_of[cell]);
        else
            v->value = unit_vector(column, s->item_of[cell]);
        const bool is_finite = isfinite(point_length(v->value) + point_length(v->slope[0]));
        if (is_finite &&
            (!across || point_length(point_cross(across[cell].value, v->value)) > 1e-6))
            continue;
        if (are_needed)
            case_fail(s->c, s->section, "file",
                      "the %s is %s in cell %ld; mend the array '%s', or leave such cells out with "
                      "[mesh] region",
                      across ? "sheet" : "fibre",
                      is_finite ? "parallel to the fibre" : "zero, missing or not finite",
                      mesh_cell_label(s->mesh, cell), column.array->name);
        free(vectors);
        return NULL;
    }
    return vectors;
}

static FibreFile read_directions(const Source *s, bool needs_sheet)
{
    const Column fibre = {find_array(s, "fibre", FIBRE_NAMES), 0};
    Column sheet = {find_array(s, "sheet", SHEET_NAMES), 0};
    const bool names_sheet = section_entry(s->section, "sheet");
    if (!sheet.array && !names_sheet && fibre.array && fibre.array->components == 6)
        sheet = (Column){fibre.array, 3};
    if (!fibre.array || (!sheet.array && (needs_sheet || names_sheet))) {
        fail_for_array(s, fibre.array ? "sheet" : "fibre");
        return (FibreFile){0};
    }
    FibreFile file = {read_vectors(s, fibre, NULL, true), NULL};
    if (file.fibre && sheet.array)
        file.sheet = read_vectors(s, sheet, file.fibre, needs_sheet);
    return file;
}

FibreFile fibre_file_read(Case *c, const Section *section, const Mesh *mesh, bool needs_sheet)
{
    Source s = {.c = c, .section = section, .mesh = mesh, .draft.wants_fields = true};
    FibreFile file = {0};
    char *path = case_path(c, section, "file");
    if (!c->failed &&
        !(text_ends_with(path, ".lon") ? read_rows(path, cells_as_given(mesh), &s.draft, c->error)
                                       : draft_read(path, "none", &s.draft, c->error)))
        case_blame(c, section, "file");
    if (!c->failed)
        match_cells(&s);
    if (!c->failed && s.draft.points > 0)
        match_places(&s);
    if (!c->failed)
        file = read_directions(&s, needs_sheet);
    free(path);
    free(s.item_of);
    draft_free(&s.draft);
    return file;
}

void fibre_file_free(FibreFile *file)
{
    free(file->fibre);
    free(file->sheet);
    *file = (FibreFile){0};
}
