/* Sparse LU by the multifrontal method, for any square matrix with square blocks. */
#ifndef LINALG_DIRECT_DIRECT_H
#define LINALG_DIRECT_DIRECT_H

#include "linalg/preconditioner.h"

/* As a preconditioner it is exact: update factorises, and apply substitutes. Returns NULL if the
 * factors would take more than max_bytes. */
Preconditioner *direct_create(const Matrix *A, double max_bytes);

#endif
