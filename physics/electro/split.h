/* Multigrid for the bidomain. In the variables v = u_i - u_e and u_e its matrix is
 *
 *   | M / tau + K_i   K_i       |
 *   | K_i             K_i + K_e |
 *
 * and the two blocks on the diagonal precondition it, whatever the mesh and the step.
 * Both are scalar, and the first often needs no more than its own diagonal. */
#ifndef PHYSICS_ELECTRO_SPLIT_H
#define PHYSICS_ELECTRO_SPLIT_H

#include "linalg/preconditioner.h"

#include <stdio.h>

/* For a matrix with u_i and u_e at each node. It is ready for use, and keeps to that matrix. NULL
 * if a block is singular. */
Preconditioner *split_create(const Matrix *A, bool v_needs_multigrid, FILE *monitor);

/* Adds to both potentials of x what makes the sum of the two equations hold, given their residual
 * r. */
void split_correct_u_e(const Preconditioner *self, const Matrix *A, const double *r, double *x);

#endif
