/* A draft's items of the highest dimension become cells of one shape and degree. */
#include "fem/io/mesh/draft.h"

#include "fem/point.h"
#include "fem/tuples.h"
#include "linalg/memory.h"

#include <string.h>

/* The type of all cells; among straight triangles, quadrilaterals will be cut in two. */
static const CellType *common_type(const Draft *draft, const int *cell_of, Error *error)
{
    const Item *first = NULL;
    const CellType *common = NULL;
    for (int i = 0; i < draft->items; i++) {
        const Item *item = &draft->item[i];
        if (cell_of[i] < 0 || item->type == common)
            continue;
        if (!first) {
            first = item;
            common = item->type;
        } else if (common->dim == 2 && common->degree == 1 && item->type->degree == 1) {
            common = cell_type(2, 3);
        } else {
            error_set(error,
                      "the cells are of mixed order or shape: cell %ld has %d nodes and cell %ld "
                      "has %d; give the whole mesh one of each",
                      first->label, first->type->nodes, item->label, item->type->nodes);
            return NULL;
        }
    }
    if (common && common->dim >= 2)
        return common;
    error_set(error, "it has no triangles, quadrilaterals, tetrahedra or hexahedra; mesh the body "
                     "(gmsh -2 or -3) and put it in a physical group");
    return NULL;
}

static int *add_cell(Mesh *mesh, const Item *item, int origin)
{
    mesh->cell_label[mesh->cells] = item->label;
    mesh->origin.of_cell[mesh->cells] = origin;
    return mesh->cell_points + (size_t)mesh->cells++ * mesh->geometry.nodes;
}

static double turn_at(const Mesh *mesh, const int *quad, int v)
{
    const Point here = mesh->point[quad[v]];
    return point_cross(point_minus(mesh->point[quad[(v + 1) % 4]], here),
                       point_minus(mesh->point[quad[(v + 3) % 4]], here))
        .x[2];
}

/* Along the diagonal that leaves the smaller triangle larger. A concave corner lies on it. */
static void split_quadrilateral(Mesh *mesh, const Item *item, int origin, const int *quad)
{
    double turn[4];
    for (int v = 0; v < 4; v++)
        turn[v] = turn_at(mesh, quad, v);
    const int start = turn[0] * turn[2] > turn[1] * turn[3];
    for (int half = 0; half < 2; half++) {
        int *triangle = add_cell(mesh, item, origin);
        for (int v = 0; v < 3; v++)
            triangle[v] = quad[(start + 2 * half + v) % 4];
    }
    mesh->origin.mended[MENDED_SPLIT_CELLS]++;
}

static void copy_cells(const Draft *draft, const int *cell_of, const CellType *type, Mesh *mesh)
{
    const size_t most = (size_t)mesh->origin.cells * (type->nodes == 3 ? 2 : 1);
    mesh->cell_points = NEW(int, most * mesh->geometry.nodes);
    mesh->cell_label = NEW(long, most);
    mesh->origin.of_cell = NEW(int, most);
    for (int i = 0, next = 0; i < draft->items; i++) {
        const Item *item = &draft->item[i];
        if (cell_of[i] != next) {
            mesh->origin.mended[MENDED_REPEATED_CELLS] += cell_of[i] >= 0;
            continue;
        }
        if (item->type == type)
            memcpy(add_cell(mesh, item, next), draft_nodes(draft, i), type->nodes * sizeof(int));
        else
            split_quadrilateral(mesh, item, next, draft_nodes(draft, i));
        next++;
    }
}

/* How far the point is from the middle of the edge that node a of the cell belongs on. */
static double off_edge(const Mesh *mesh, const int *node, int a, int point)
{
    const int *end = mesh->geometry.parent[a];
    const Point twice_middle = point_add(mesh->point[node[end[0]]], 1, mesh->point[node[end[1]]]);
    return point_length(point_add(mesh->point[point], -0.5, twice_middle));
}

/* Gmsh and VTK differ in the last two mid-edge nodes of a tetrahedron, and VTK's own versions in
 * those of a Lagrange hexahedron. Converters forget this; the geometry tells which was meant. */
static void uncross_last_edges(Mesh *mesh)
{
    const int a = mesh->geometry.shape->is_cube ? 18 : 8;
    for (int cell = 0; cell < mesh->cells; cell++) {
        int *node = mesh->cell_points + (size_t)cell * mesh->geometry.nodes;
        const int p = node[a];
        const int q = node[a + 1];
        if (2 * (off_edge(mesh, node, a, q) + off_edge(mesh, node, a + 1, p)) >=
            off_edge(mesh, node, a, p) + off_edge(mesh, node, a + 1, q))
            continue;
        node[a] = q;
        node[a + 1] = p;
        mesh->origin.mended[MENDED_MID_NODES]++;
    }
}

/* Where the serendipity map puts node a, the centre of a face (d = 2) or of a hexahedron (d = 3):
 *
 *   x = (sum of its mid-edge nodes) / 2^(d - 1) - (sum of its vertices) / 4 */
static Point serendipity_centre(const Mesh *mesh, const int *node, int a, int given)
{
    const Element *element = &mesh->geometry;
    const Point xi = element_node(element, a);
    const double edge_weight = mesh->dim == 3 && a == element->nodes - 1 ? 0.25 : 0.5;
    Point x = {{0}};
    for (int b = 0; b < given; b++) {
        bool is_around = true;
        for (int j = 0; j < mesh->dim; j++)
            is_around &= xi.x[j] == 0.5 || xi.x[j] == element_node(element, b).x[j];
        if (is_around)
            x = point_add(x, b < element->shape->vertices ? -0.25 : edge_weight,
                          mesh->point[node[b]]);
    }
    return x;
}

/* Q2 holds the cells of 8 and 20 nodes exactly, once it has the nodes that they lack. */
static void complete_cells(Mesh *mesh, int given)
{
    const int first = mesh->points;
    Tuples added = tuples_create(2, mesh->points);
    for (int cell = 0; cell < mesh->cells; cell++) {
        int *node = mesh->cell_points + (size_t)cell * mesh->geometry.nodes;
        for (int a = given; a < mesh->geometry.nodes; a++) {
            int parents[MAX_DEGREE] = {0};
            element_node_key(&mesh->geometry, a, node, parents);
            node[a] = first + tuples_add(&added, parents);
            if (node[a] < mesh->points)
                continue;
            const Point x = serendipity_centre(mesh, node, a, given);
            GROW(Point, mesh->point, mesh->points);
            mesh->point[mesh->points++] = x;
        }
    }
    tuples_free(&added);
    mesh->origin.mended[MENDED_COMPLETED_CELLS] = mesh->cells;
}

/* Judged by the nodes that cells use. */
static bool flatten(Mesh *mesh, Error *error)
{
    const Point first = mesh->point[mesh->cell_points[0]];
    double reach = 0;
    double height = 0;
    for (size_t k = 0; k < (size_t)mesh->cells * mesh->geometry.nodes; k++) {
        const Point offset = point_minus(mesh->point[mesh->cell_points[k]], first);
        reach = fmax(reach, point_length(offset));
        height = fmax(height, fabs(offset.x[2]));
    }
    if (height > 2e-9 * reach)
        return FAIL(error,
                    "it has only %s, and they are not in a plane of constant z; mesh the volume "
                    "(gmsh -3) and put it in a physical group",
                    mesh->geometry.shape->plural);
    for (int p = 0; p < mesh->points; p++)
        mesh->point[p].x[2] = 0;
    return true;
}

bool draft_build_cells(Draft *draft, const int *cell_of, Mesh *mesh, Error *error)
{
    const CellType *type = common_type(draft, cell_of, error);
    if (!type || !mesh_can_hold(mesh->origin.cells, error))
        return false;
    mesh->dim = type->dim;
    mesh->geometry = element_create(shape_with(type->dim, type->vertices), type->degree);
    mesh->points = draft->points;
    mesh->point = draft->point;
    draft->point = NULL;
    copy_cells(draft, cell_of, type, mesh);
    if (type->dim == 3 && type->degree == 2)
        uncross_last_edges(mesh);
    if (type->nodes < mesh->geometry.nodes)
        complete_cells(mesh, type->nodes);
    return mesh->dim == 3 || flatten(mesh, error);
}
