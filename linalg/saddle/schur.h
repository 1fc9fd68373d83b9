/* The approximations of the Schur complement, among which schur_create chooses. */
#ifndef LINALG_SADDLE_SCHUR_H
#define LINALG_SADDLE_SCHUR_H

#include "linalg/saddle/saddle.h"

Preconditioner *pcd_create(Grid K, const SchurHints *hints);

/* C + B2 (factor diag A)^-1 B1^T. It is empty if a diagonal block of A is singular. */
Matrix schur_of_diagonal(Grid K, double factor);

#endif
