/* Harmonic functions on a mesh. */
#ifndef FEM_LAPLACE_H
#define FEM_LAPLACE_H

#include "fem/space.h"
#include "linalg/krylov.h"

/* Solves div grad u = 0 with no flux through the surface, except that u keeps its values at the
 * fixed nodes. */
LinearResult laplace_solve(const Space *space, const bool *fixed, double *u);

#endif
