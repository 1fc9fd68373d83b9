/* A x for a bidomain with lumped mass m. Then u_i meets u_e only at its own node:
 *
 *   (A x)_i = (m / tau + K_i) u_i - m / tau u_e,     (A x)_e = (m / tau + K_e) u_e - m / tau u_i
 *
 * So half of A's numbers are zeros. A product waits for memory, and a copy without them is nearly
 * twice as fast. That repays the solvers that take tens or thousands of residuals in a step. */
#ifndef PHYSICS_ELECTRO_LEAN_H
#define PHYSICS_ELECTRO_LEAN_H

#include "linalg/matrix.h"

typedef struct {
    const Graph *pattern; /* A's own */
    double *diagonals;    /* the two of each block */
    double *coupling;     /* -m / tau at each node */
} LeanMatrix;

LeanMatrix lean_create(const Matrix *A);
void lean_free(LeanMatrix *lean);
void lean_multiply(const LeanMatrix *lean, const double *x, double *y); /* y = A x */

#endif
