/* The volume that a boundary encloses. */
#ifndef FEM_CAVITY_H
#define FEM_CAVITY_H

#include "fem/mesh/mesh.h"

/* Each open rim is closed by a cone through its centroid; in two dimensions, each open end is
 * joined to the nearest open start. It is negative if the boundary faces away from what it
 * encloses, as the outside of a body does. */
double cavity_volume(const Mesh *mesh, const Boundary *boundary);

/* An edge at which a boundary ends; in two dimensions, one point twice. */
typedef struct {
    int point[2];
} RimEdge;

/* Returns their number; free the array. */
int boundary_rim(const Mesh *mesh, const Boundary *boundary, RimEdge **rim);

#endif
