/* physics/case/shapes: a reader for each family of generated meshes; reader.h has what they
 * share.
 * May use: all of linalg and fem; physics/case.
 *
 * The shapes that a [mesh] section can name, with their keys: docs/meshes.md. */
#ifndef PHYSICS_CASE_SHAPES_SHAPES_H
#define PHYSICS_CASE_SHAPES_SHAPES_H

#include "fem/mesh/mesh.h"
#include "physics/case/case.h"

/* Makes the section's shape with its counts of cells doubled so many times. Returns the count by
 * which a convergence study lists it. */
int case_shape(Case *c, const Section *section, int refinements, Mesh *mesh);

/* The name of the k-th shape; NULL after the last. */
const char *mesh_shape_name(int k);

#endif
