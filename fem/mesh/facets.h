/* The sides of cells: where they are, and what lies across them. */
#ifndef FEM_MESH_FACETS_H
#define FEM_MESH_FACETS_H

#include "fem/mesh/mesh.h"

/* Lists the facet's vertices, anticlockwise seen from outside its cell, and returns how many. */
int facet_corners(const Mesh *mesh, Facet facet, int *corner);

/* Both of the straight facet between the vertices. The vector points out of the cell, and its
 * length is the area. */
Point facet_centre(const Mesh *mesh, Facet facet);
Point facet_area_vector(const Mesh *mesh, Facet facet);
Point facet_normal(const Mesh *mesh, Facet facet); /* of unit length */

/* The element that a side is, and for each side, which of the cell's nodes its nodes are. */
typedef struct {
    Element element;
    int node[MAX_SIDES][MAX_NODES];
} SideNodes;

SideNodes side_nodes(const Element *element);

/* Of all boundaries together; a face counts once for each that has it. */
long mesh_boundary_faces(const Mesh *mesh);

static inline size_t facet_index(const Mesh *mesh, Facet facet)
{
    return (size_t)facet.cell * mesh->geometry.shape->sides + facet.side;
}

/* At each facet_index, the same face as a side of the cell across it; that cell is -1 on the
 * surface. To be freed. */
Facet *mesh_neighbours(const Mesh *mesh);

/* Cuts a surface along the edges where its normal turns by more than the angle, in radians. Numbers
 * each facet by its patch, the largest patch 0, and returns the number of patches. */
int surface_patches(const Mesh *mesh, const Boundary *surface, double angle, int *patch_of);

#endif
