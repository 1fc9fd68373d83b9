#include "fem/io/mesh/vtk_cells.h"

#include "linalg/memory.h"

#include <limits.h>
#include <math.h>

enum { EMPTY = 0, PIXEL = 8, VOXEL = 11, WEDGE = 13, PYRAMID = 14, CUBIC_LINE = 35 };
enum { LAGRANGE_CURVE = 68, LAGRANGE_TRIANGLE, LAGRANGE_QUAD, LAGRANGE_TET, LAGRANGE_HEX };

void vtk_add_points(Draft *draft, Scanner *in, Numbers coordinates)
{
    for (size_t k = 0; k + 2 < coordinates.count && !in->failed; k += 3) {
        const double *x = coordinates.value + k;
        draft_add_point(draft, in, (Point){{x[0], x[1], x[2]}});
    }
}

/* NULL if we have no such cell. Chains of points and lines are of no use, and keep no nodes. */
static const CellType *find_type(int code, int nodes)
{
    static const CellType unused = {0};
    static const int lagrange_vertices[] = {2, 3, 4, 4, 8};
    if (code == EMPTY || code == VTK_POLY_VERTEX)
        return &unused;
    if (code == VTK_POLY_LINE || code == CUBIC_LINE)
        return nodes == 2 || code == CUBIC_LINE ? cell_type(1, nodes) : &unused;
    if (code == VTK_POLYGON || code == PIXEL)
        return nodes == 4 || (nodes == 3 && code == VTK_POLYGON) ? cell_type(2, nodes) : NULL;
    if (code == VOXEL)
        return nodes == 8 ? cell_type(3, 8) : NULL;
    const CellType *type = cell_type_of_vtk(code);
    if (code < LAGRANGE_CURVE || code > LAGRANGE_HEX || (type && type->nodes == nodes))
        return type && type->nodes == nodes ? type : NULL;
    type = cell_type(code == LAGRANGE_CURVE ? 1 : code < LAGRANGE_TET ? 2 : 3, nodes);
    return type && type->vertices == lagrange_vertices[code - LAGRANGE_CURVE] ? type : NULL;
}

static void add_cell(Draft *draft, Scanner *in, const VtkCells *cells, int code, Numbers given)
{
    const CellType *type = find_type(code, given.count < INT_MAX ? (int)given.count : 0);
    if (!type) {
        scan_fail(in,
                  "cell %d has VTK's type %d%s with %zu nodes, which is not "
                  "supported; " CELL_TYPES_REMEDY,
                  draft->items, code,
                  code == WEDGE     ? " (a wedge)"
                  : code == PYRAMID ? " (a pyramid)"
                                    : "",
                  given.count);
        return;
    }
    const bool is_row_by_row = code == PIXEL || code == VOXEL; /* the others go round */
    int nodes[MAX_NODES] = {0};
    for (int a = 0; a < type->nodes; a++) {
        const double point = given.value[is_row_by_row && a % 4 >= 2 ? a ^ 1 : a];
        if (is_index(point, cells->points))
            nodes[a] = cells->first_point + (int)point;
        else
            scan_fail(in, "cell %d uses point %.15g, but there are only %d; the file is damaged",
                      draft->items, point, cells->points);
    }
    draft_add_item(draft, in, type, draft->items, nodes);
}

void vtk_add_cells(Draft *draft, Scanner *in, VtkCells *cells)
{
    if (cells->type == 0 && cells->types.count != cells->ends.count)
        scan_fail(in, "there are %zu cells but %zu cell types; the file is damaged",
                  cells->ends.count, cells->types.count);
    size_t start = 0;
    for (size_t k = 0; k < cells->ends.count && !in->failed; k++) {
        const double end = cells->ends.value[k];
        const double code = cells->type ? cells->type : cells->types.value[k];
        if (!is_index(end, (double)cells->connectivity.count + 1) || (size_t)end < start ||
            !is_index(code, 256)) {
            scan_fail(in, "cell %zu has a bad offset or type; the file is damaged", k);
            break;
        }
        add_cell(draft, in, cells, (int)code,
                 (Numbers){(size_t)end - start, cells->connectivity.value + start});
        start = (size_t)end;
    }
    free(cells->connectivity.value);
    free(cells->ends.value);
    free(cells->types.value);
    *cells = (VtkCells){0};
}

void vtk_name_group(Draft *draft, Scanner *in, const char *name, Numbers numbers)
{
    if (numbers.count == 2 && is_index(fabs(numbers.value[0]), INT_MAX) &&
        is_index(numbers.value[1], 4))
        draft_name_group(draft, in, (int)numbers.value[1], (int)numbers.value[0], name);
}
