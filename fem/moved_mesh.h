/* The mesh that a displacement makes of another. */
#ifndef FEM_MOVED_MESH_H
#define FEM_MOVED_MESH_H

#include "fem/space.h"

/* The mesh x + factor u, curved if u or its mesh is, with the vertices in their old order. It
 * shares its boundaries and regions with u's mesh, so release it with moved_mesh_free. */
Mesh moved_mesh_create(Field u, double factor);
void moved_mesh_free(Mesh *moved);

#endif
