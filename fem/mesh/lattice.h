/* The flat mesh behind the structured shapes: a lattice of boxes with coordinates u in the unit
 * square or cube. */
#ifndef FEM_MESH_LATTICE_H
#define FEM_MESH_LATTICE_H

#include "fem/mesh/mesh.h"

typedef struct {
    const Shape *shape; /* of the cells */
    int boxes[3];
    bool is_closed; /* the sides u0 = 0 and u0 = 1 are one; it then needs 3 boxes along u0 */
} Lattice;

/* Bare points and cells, for chart_apply. An open lattice lies at p = u. */
bool lattice_mesh(const Lattice *lattice, Mesh *mesh, Error *error);

Point lattice_coordinates(const Lattice *lattice, Point p);

/* The side that holds p: bit 2 j for u_j = 0, and bit 2 j + 1 for u_j = 1. */
unsigned lattice_side(const Lattice *lattice, Point p);

#endif
