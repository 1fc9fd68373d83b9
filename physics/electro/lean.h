/* A x for a bidomain with lumped mass m. Then u_i meets u_e only at its own node:
 *
 *   (A x)_i = (m / tau + K_i) u_i - m / tau u_e,     (A x)_e = (m / tau + K_e) u_e - m / tau u_i
 *
 * So half of A's numbers are zeros, and by symmetry half of the rest are repeats. A product waits
 * for memory, so a copy without either repays the solvers that take many residuals in a step. */
#ifndef PHYSICS_ELECTRO_LEAN_H
#define PHYSICS_ELECTRO_LEAN_H

#include "linalg/matrix.h"
#include "linalg/schedule.h"

typedef struct {
    Graph upper;       /* the blocks to the right of A's diagonal */
    double *diagonals; /* the two numbers of each */
    double *own;       /* the whole 2 by 2 block of each node */
    Schedule schedule; /* rows that run side by side add to no node in common */
} LeanMatrix;

LeanMatrix lean_create(const Matrix *A);
void lean_free(LeanMatrix *lean);
void lean_multiply(const LeanMatrix *lean, const double *x, double *y); /* y = A x */

#endif
