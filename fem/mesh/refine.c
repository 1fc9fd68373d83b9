/* Halves every edge: a plane cell becomes 4 and a solid one 8 (tetrahedra: Bey 1995). The
 * children's vertices are their parent's nodes of degree 2, and all their nodes are placed by the
 * parent's map, so they fill it exactly even if it is curved. */
#include "fem/mesh/mesh.h"

#include "fem/space.h"
#include "linalg/memory.h"

#include <math.h>

enum { MAX_CHILDREN = 8, DIAGONALS = 3 };

/* Each child's vertices as nodes of the parent's element of degree 2, positively oriented. */
typedef struct {
    int child[MAX_CHILDREN][MAX_VERTICES];
} Split;

static const Split TRIANGLE = {{{0, 3, 5}, {3, 1, 4}, {5, 4, 2}, {3, 4, 5}}};

/* Four corners, then the octahedron between them, cut around one of its three diagonals. */
static const Split TETRAHEDRON[DIAGONALS] = {{{{0, 4, 6, 7},
                                               {4, 1, 5, 8},
                                               {6, 5, 2, 9},
                                               {7, 8, 9, 3},
                                               {4, 9, 5, 6},
                                               {4, 9, 6, 7},
                                               {4, 9, 7, 8},
                                               {4, 9, 8, 5}}},
                                             {{{0, 4, 6, 7},
                                               {4, 1, 5, 8},
                                               {6, 5, 2, 9},
                                               {7, 8, 9, 3},
                                               {5, 7, 6, 4},
                                               {5, 7, 9, 6},
                                               {5, 7, 8, 9},
                                               {5, 7, 4, 8}}},
                                             {{{0, 4, 6, 7},
                                               {4, 1, 5, 8},
                                               {6, 5, 2, 9},
                                               {7, 8, 9, 3},
                                               {6, 8, 4, 5},
                                               {6, 8, 5, 9},
                                               {6, 8, 9, 7},
                                               {6, 8, 7, 4}}}};

typedef struct {
    const Mesh *coarse;
    Space halves; /* of degree 2 on the coarse mesh */
    int children; /* of each cell: those of cell c are numbered from c * children */
    Split cube;   /* if the cells are quadrilaterals or hexahedra */
} Refinement;

/* Child k is the cube shrunk by half towards its vertex k. */
static Split split_cube(const Element *halves)
{
    Split split = {0};
    for (int k = 0; k < halves->shape->vertices; k++)
        for (int v = 0; v < halves->shape->vertices; v++)
            split.child[k][v] = element_find_node(halves, (const int[MAX_DEGREE]){k, v});
    return split;
}

/* The shortest diagonal keeps the cells from growing thinner level by level. */
static const Split *choose_split(const Refinement *r, int cell)
{
    if (r->coarse->geometry.shape->is_cube)
        return &r->cube;
    if (r->coarse->dim == 2)
        return &TRIANGLE;
    const int *node = space_cell(&r->halves, cell);
    const Split *best = TETRAHEDRON;
    double shortest = INFINITY;
    for (const Split *split = TETRAHEDRON; split < TETRAHEDRON + DIAGONALS; split++) {
        const double *a = r->halves.point[node[split->child[4][0]]].x;
        const double *b = r->halves.point[node[split->child[4][1]]].x;
        const double length = hypot(hypot(a[0] - b[0], a[1] - b[1]), a[2] - b[2]);
        if (length < shortest * (1 - 1e-9)) { /* so that rounding decides no tie */
            shortest = length;
            best = split;
        }
    }
    return best;
}

static void split_cells(const Refinement *r, Mesh *fine)
{
    const int vertices = fine->geometry.nodes;
    fine->cell_points = NEW_TABLE(int, fine->cells, vertices);
    int *vertex = fine->cell_points;
    for (int cell = 0; cell < r->coarse->cells; cell++) {
        const Split *split = choose_split(r, cell);
        for (int k = 0; k < r->children; k++)
            for (int v = 0; v < vertices; v++)
                *vertex++ = space_cell(&r->halves, cell)[split->child[k][v]];
    }
}

/* Where a node of a child lies in its parent's reference cell. */
static Point in_parent(const Refinement *r, const int *child, int node)
{
    const Element *geometry = &r->coarse->geometry;
    Point xi = {{0}};
    for (int p = 0; p < geometry->degree; p++) {
        const Point vertex = element_node(&r->halves.element, child[geometry->parent[node][p]]);
        for (int j = 0; j < 3; j++)
            xi.x[j] += vertex.x[j] / geometry->degree;
    }
    return xi;
}

static void curve_cells(const Refinement *r, Mesh *fine)
{
    mesh_set_degree(fine, r->coarse->geometry.degree);
    bool *placed = NEW(bool, fine->points);
    for (int cell = 0; cell < r->coarse->cells; cell++) {
        const Split *split = choose_split(r, cell);
        for (int k = 0; k < r->children; k++)
            for (int a = fine->geometry.shape->vertices; a < fine->geometry.nodes; a++) {
                const int point = mesh_cell(fine, cell * r->children + k)[a];
                if (placed[point])
                    continue;
                const Basis basis =
                    element_basis(&fine->geometry, in_parent(r, split->child[k], a));
                fine->point[point] = mesh_map(r->coarse, cell, &basis);
                placed[point] = true;
            }
    }
    free(placed);
}

/* Adds the sides of children that lie on a side of their parent. */
static void split_facet(const Refinement *r, Facet facet, Boundary *fine)
{
    const Element *element = &r->halves.element;
    const Shape *shape = element->shape;
    const Split *split = choose_split(r, facet.cell);
    for (int k = 0; k < r->children; k++)
        for (int side = 0; side < shape->sides; side++) {
            bool on_side = true;
            for (int v = 0; v < shape->side_vertices && on_side; v++)
                on_side = element_node_on_side(element, split->child[k][shape->side[side][v]],
                                               facet.side);
            if (on_side)
                boundary_add_facet(fine, (Facet){facet.cell * r->children + k, side});
        }
}

static void split_boundary(const Refinement *r, const Boundary *coarse, Boundary *fine)
{
    fine->interior = coarse->interior;
    for (int k = 0; k < coarse->count; k++)
        split_facet(r, coarse->facet[k], fine);
}

static void inherit_names(const Refinement *r, Mesh *fine)
{
    const Mesh *coarse = r->coarse;
    split_boundary(r, &coarse->surface, &fine->surface);
    for (int b = 0; b < coarse->boundaries; b++) {
        mesh_add_boundary(fine, coarse->boundary[b].tag.number, coarse->boundary[b].tag.name);
        split_boundary(r, &coarse->boundary[b], &fine->boundary[b]);
    }
    int *parent_of = NEW_UNSET(int, fine->cells);
    for (int cell = 0; cell < fine->cells; cell++)
        parent_of[cell] = cell / r->children;
    mesh_inherit_cells(fine, coarse, parent_of);
    free(parent_of);
}

static Mesh halve(const Mesh *coarse)
{
    Refinement r = {coarse, space_create(coarse, 2), .children = 1 << coarse->dim};
    r.cube = split_cube(&r.halves.element);
    Mesh fine = {.dim = coarse->dim,
                 .geometry = element_create(coarse->geometry.shape, 1),
                 .points = r.halves.nodes,
                 .vertices = r.halves.nodes,
                 .point = COPY(Point, r.halves.point, r.halves.nodes),
                 .cells = coarse->cells * r.children};
    split_cells(&r, &fine);
    if (coarse->geometry.degree > 1)
        curve_cells(&r, &fine);
    inherit_names(&r, &fine);
    space_free(&r.halves);
    return fine;
}

bool mesh_refine(Mesh *mesh, int times, Error *error)
{
    if (!mesh_can_hold(ldexp(mesh->cells, mesh->dim * times), error))
        return false;
    for (int k = 0; k < times; k++) {
        const Mesh fine = halve(mesh);
        mesh_free(mesh);
        *mesh = fine;
    }
    return true;
}
