#include "fem/skin.h"

#include "linalg/memory.h"

enum { WHOLE_CELL = -1 }; /* for a side: the plane cell itself */

/* The node i steps towards the side's second vertex and j towards its last; -1 beyond the side. */
static int lattice_node(const Element *element, int side, int i, int j)
{
    const Point xi = {{(double)i / element->degree, (double)j / element->degree}};
    return element_node_at(element,
                           side == WHOLE_CELL ? xi : shape_side_point(element->shape, side, xi));
}

/* The pieces of one side, by the element's nodes. */
typedef struct {
    int count;
    SkinPiece piece[2 * MAX_DEGREE * MAX_DEGREE];
} Pattern;

static Pattern cut_side(const Element *e, int side)
{
    const bool is_line = e->shape->dim == 2 && side != WHOLE_CELL;
    Pattern pattern = {0};
    for (int i = 0; i < e->degree && is_line; i++)
        pattern.piece[pattern.count++] =
            (SkinPiece){.point = {lattice_node(e, side, i, 0), lattice_node(e, side, i + 1, 0)}};
    for (int j = 0; j < e->degree && !is_line; j++)
        for (int i = 0; lattice_node(e, side, i + 1, j) >= 0; i++) {
            const int right = lattice_node(e, side, i + 1, j);
            const int above = lattice_node(e, side, i, j + 1);
            const int opposite = lattice_node(e, side, i + 1, j + 1);
            pattern.piece[pattern.count++] =
                (SkinPiece){.point = {lattice_node(e, side, i, j), right, above}};
            if (opposite >= 0)
                pattern.piece[pattern.count++] = (SkinPiece){.point = {right, opposite, above}};
        }
    return pattern;
}

static void add_pieces(Skin *skin, const Pattern *pattern, Facet facet, const int *nodes)
{
    for (int k = 0; k < pattern->count; k++) {
        SkinPiece *piece = &skin->piece[skin->count++];
        piece->facet = facet;
        for (int v = 0; v < 3; v++)
            piece->point[v] = nodes[pattern->piece[k].point[v]];
    }
}

Skin skin_of_facets(const Element *element, const int *cell_nodes, const Boundary *facets)
{
    Pattern pattern[MAX_SIDES] = {0};
    for (int side = 0; side < element->shape->sides; side++)
        pattern[side] = cut_side(element, side);
    Skin skin = {0, NEW(SkinPiece, (size_t)facets->count * pattern[0].count)};
    for (int f = 0; f < facets->count; f++) {
        const Facet facet = facets->facet[f];
        add_pieces(&skin, &pattern[facet.side], facet,
                   cell_nodes + (size_t)facet.cell * element->nodes);
    }
    return skin;
}

Skin skin_of_plane(const Element *element, const int *cell_nodes, int cells)
{
    const Pattern pattern = cut_side(element, WHOLE_CELL);
    Skin skin = {0, NEW(SkinPiece, (size_t)cells * pattern.count)};
    for (int cell = 0; cell < cells; cell++)
        add_pieces(&skin, &pattern, (Facet){cell, 0}, cell_nodes + (size_t)cell * element->nodes);
    return skin;
}

Skin skin_create(const Mesh *mesh)
{
    return skin_of_facets(&mesh->geometry, mesh->cell_points, &mesh->surface);
}
