/* The [mesh] and [probe] sections of a case. */
#ifndef PHYSICS_CASE_MESH_H
#define PHYSICS_CASE_MESH_H

#include "fem/mesh/mesh.h"
#include "physics/case/shapes/shapes.h"

/* Makes or reads the mesh, with the regions and boundaries that the case chooses, and with its
 * cells halved so many more times than the case says. Returns the number n by which a convergence
 * study lists it, or 0 if the case failed. Free the mesh in either event. */
int case_mesh(Case *c, int refinements, Mesh *mesh);

/* Flags the cells of the regions that a key lists with commas; to be freed. The key must be set. */
bool *case_region_cells(Case *c, const Section *section, const char *key, const Mesh *mesh);

/* A rough bound on a Jacobian with so many unknowns at each node, which lets a hopeless job end at
 * once rather than when memory runs out. */
void case_check_size(Case *c, const Mesh *mesh, int degree, int components);

/* In heights of a cell: a point on a curved wall lies a little outside its flat cells. */
#define PROBE_SLACK 0.25

typedef struct {
    const char *name; /* the case's */
    Point at;
    Location location;
} Probe;

/* Returns the number of probes; free the array. */
int case_probes(Case *c, const Mesh *mesh, Probe **probes);

#endif
