/* M ~ A^-1, made in two stages so that it can follow a matrix through Newton's iteration: its
 * constructor sees the pattern, and update sees each new set of values. */
#ifndef LINALG_PRECONDITIONER_H
#define LINALG_PRECONDITIONER_H

#include "linalg/krylov/krylov.h"

typedef struct Preconditioner Preconditioner;
struct Preconditioner {
    Operator base;
    bool (*update)(Preconditioner *self, const Matrix *A); /* false at a singular pivot */
    void (*destroy)(Preconditioner *self);
};

/* The inverse of the diagonal blocks. */
Preconditioner *jacobi_create(const Matrix *A);

/* Block incomplete LU that keeps fill up to the given level. */
Preconditioner *ilu_create(const Matrix *A, int level);

/* The same, but NULL if it would take more than max_bytes. */
Preconditioner *ilu_create_within(const Matrix *A, int level, double max_bytes);
double ilu_bytes(const Preconditioner *self);

#endif
