/* Meshes that corfem makes itself. */
#ifndef FEM_MESH_GENERATE_H
#define FEM_MESH_GENERATE_H

#include "fem/mesh/mesh.h"

/* A rectangle or a cuboid with a corner at the origin, and boundaries xmin, xmax, ymin, ... (1, 2,
 * 3, ...). Each box is cut into 2 triangles or 6 tetrahedra around its rising diagonal. */
bool mesh_box(int dim, Point size, const int boxes[3], Mesh *mesh, Error *error);

#endif
