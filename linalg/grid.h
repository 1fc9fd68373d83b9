/* The matrix of a problem with several fields: a square grid of block matrices, such as
 *
 *   K = [ A   B1^T ]
 *       [ B2  -C   ]
 *
 * Its vectors hold the fields one after the other. */
#ifndef LINALG_GRID_H
#define LINALG_GRID_H

#include "linalg/krylov/krylov.h"

typedef struct {
    int fields;
    const Matrix *block; /* row by row, like the assembler's Jacobian */
} Grid;

static inline const Matrix *grid_block(Grid K, int f, int g)
{
    return &K.block[f * K.fields + g];
}

/* Where field f begins in a vector; for f = K.fields, the vector's length. */
int grid_offset(Grid K, int f);

typedef struct {
    Operator base;
    Grid K;
} GridOperator;

GridOperator grid_operator(Grid K);
void grid_multiply_row(Grid K, int f, const double *x, double *y_f); /* field f of K x */

/* matrix_eliminate for a grid. The diagonal of a fixed unknown keeps its sign. */
void grid_eliminate(Grid K, const bool *fixed, double *b);

/* A grid as one matrix with square blocks, for LU and the other methods that know no fields.
 * Fields on the same nodes share a block; a block that they do not fill gets spare unknowns. */
typedef struct {
    Matrix A;
    int unknowns; /* of the grid */
    int *place;   /* of each in A */
} Joined;

void joined_update(Joined *joined, Grid K); /* the first time, from a zeroed struct */
void joined_free(Joined *joined);

#endif
