/* The [mesh] and [probe] sections of a case. */
#ifndef PHYSICS_CASE_MESH_H
#define PHYSICS_CASE_MESH_H

#include "fem/mesh/mesh.h"
#include "physics/case_shapes.h"

/* Makes or reads the mesh, with its cells halved so many more times than the case says. Returns
 * the number n by which a convergence study lists it, or 0 if the case failed. Free the mesh in
 * either event. */
int case_mesh(Case *c, int refinements, Mesh *mesh);

typedef struct {
    const char *name; /* the case's */
    Location location;
} Probe;

/* Returns the number of probes; free the array. */
int case_probes(Case *c, const Mesh *mesh, Probe **probes);

#endif
