/* Boundaries that a case makes, by a formula or by the surface's sharp edges. Models then find them
 * by name, like those of the mesh. */
#ifndef PHYSICS_CASE_BOUNDARIES_H
#define PHYSICS_CASE_BOUNDARIES_H

#include "fem/mesh/mesh.h"
#include "physics/case/case.h"

/* Reads feature-angle in [mesh], and where, near, feature-angle and of in each [boundary NAME]. */
void case_boundaries(Case *c, Mesh *mesh);

/* Like mesh_find_boundary, but all of a boundary that the case has narrowed to a part. */
const Boundary *case_whole_boundary(const Mesh *mesh, const char *name, Error *error);

#endif
