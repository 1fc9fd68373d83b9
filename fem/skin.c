#include "fem/skin.h"

#include "linalg/memory.h"

/* The node i steps towards the side's second vertex and j towards its last; -1 beyond the side. */
static int lattice_node(const Element *element, int side, int i, int j)
{
    const Point xi = {{(double)i / element->degree, (double)j / element->degree}};
    return element_node_at(element, shape_side_point(element->shape, side, xi));
}

/* The pieces of one side, by the element's nodes. */
typedef struct {
    int count;
    SkinPiece piece[MAX_DEGREE * MAX_DEGREE];
} Pattern;

static Pattern cut_side(const Element *e, int side)
{
    Pattern pattern = {0};
    for (int i = 0; i < e->degree && e->shape->dim == 2; i++)
        pattern.piece[pattern.count++] =
            (SkinPiece){.point = {lattice_node(e, side, i, 0), lattice_node(e, side, i + 1, 0)}};
    for (int j = 0; j < e->degree && e->shape->dim == 3; j++)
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

Skin skin_create(const Mesh *mesh)
{
    Pattern pattern[MAX_SIDES] = {0};
    for (int side = 0; side < mesh->geometry.shape->sides; side++)
        pattern[side] = cut_side(&mesh->geometry, side);
    Skin skin = {0, NEW(SkinPiece, (size_t)mesh->surface.count * pattern[0].count)};
    for (int f = 0; f < mesh->surface.count; f++) {
        const Facet facet = mesh->surface.facet[f];
        for (int k = 0; k < pattern[facet.side].count; k++) {
            SkinPiece *piece = &skin.piece[skin.count++];
            piece->facet = facet;
            for (int v = 0; v < mesh->dim; v++)
                piece->point[v] =
                    mesh_cell(mesh, facet.cell)[pattern[facet.side].piece[k].point[v]];
        }
    }
    return skin;
}
