/* linalg/direct: dissection.c orders, analysis.c plans the fronts, front.c factorises each with
 * the kernels of dense.h, and substitute.c solves.
 * May use: linalg, linalg/krylov.
 *
 * Sparse LU by the multifrontal method, for any square matrix with square blocks. */
#ifndef LINALG_DIRECT_DIRECT_H
#define LINALG_DIRECT_DIRECT_H

#include "linalg/preconditioner.h"

/* As a preconditioner it is exact: update factorises, and apply substitutes. Returns NULL if the
 * factors would take more than max_bytes. */
Preconditioner *direct_create(const Matrix *A, double max_bytes);

/* What it holds once it has factorised; and what it would, for a matrix of this pattern. */
double direct_bytes(const Preconditioner *self);
double direct_bytes_needed(const Matrix *A);

bool direct_is_factorised(const Preconditioner *self);

enum { DIRECT_BATCH = 16 };

/* Solves in place for DIRECT_BATCH right-hand sides, of which the c-th is x[DIRECT_BATCH i + c].
 * That reads the factors once, where apply would read them for each. */
void direct_solve_batch(const Preconditioner *self, double *x);

/* The factors of an earlier matrix precondition A well if the two are close. Returns how many
 * iterations with them would cost less than new factors; or 0 if so few cannot reach rtol. */
int direct_reuse_budget(const Preconditioner *self, const Matrix *A, double rtol);

#endif
