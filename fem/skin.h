/* The surface of a mesh as flat pieces: segments in two dimensions and triangles in three. A curved
 * or four-sided facet is cut into several, along its nodes. */
#ifndef FEM_SKIN_H
#define FEM_SKIN_H

#include "fem/mesh/mesh.h"

typedef struct {
    int point[3]; /* of the mesh; anticlockwise, seen from outside */
    Facet facet;
} SkinPiece;

typedef struct {
    int count;
    SkinPiece *piece; /* to be freed */
} Skin;

Skin skin_create(const Mesh *mesh);
/* The same for any facets, by the nodes of any element; and the triangles that cover a
 * plane mesh. */
Skin skin_of_facets(const Element *element, const int *cell_nodes, const Boundary *facets);
Skin skin_of_plane(const Element *element, const int *cell_nodes, int cells);

#endif
