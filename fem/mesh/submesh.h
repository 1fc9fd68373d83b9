/* Some cells of a mesh, as a mesh of their own. */
#ifndef FEM_MESH_SUBMESH_H
#define FEM_MESH_SUBMESH_H

#include "fem/mesh/mesh.h"

/* What each point and each cell of a part is in the mesh that it was taken from. */
typedef struct {
    int *point;
    int *cell;
} ParentMap;

/* The cells whose flag is set; there must be one. They keep their order, their curved shape and the
 * order of their nodes and sides, so a Location or a Facet carries over with its cell.
 *
 * A boundary keeps the faces that a kept cell has, now as sides of that cell, and goes if none is
 * left. The cut towards the other cells becomes the boundary `interface`, unless the part has one
 * of that name. The map may be NULL. */
Mesh mesh_extract(const Mesh *parent, const bool *kept, ParentMap *map);

void parent_map_free(ParentMap *map);

#endif
