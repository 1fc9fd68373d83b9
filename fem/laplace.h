/* Harmonic functions on a mesh:  div (k grad u) = 0,  with no flux through the surface, except that
 * u keeps its values at the fixed nodes. */
#ifndef FEM_LAPLACE_H
#define FEM_LAPLACE_H

#include "fem/space.h"
#include "linalg/solver.h"

/* With k = 1. */
LinearResult laplace_solve(const Space *space, const bool *fixed, double *u);

/* For many solves with the same fixed nodes. */
typedef struct {
    bool *fixed;
    Matrix whole;
    Matrix inside; /* without the rows and columns of the fixed nodes */
    LinearSolver solver;
} Harmonic;

/* k = (the cell's volume)^-stiffening, so that u varies less in small cells. */
Harmonic harmonic_create(const Space *space, const bool *fixed, double stiffening,
                         LinearOptions options);
LinearResult harmonic_extend(Harmonic *harmonic, double *u);
void harmonic_free(Harmonic *harmonic);

#endif
