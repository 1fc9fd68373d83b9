/* A sparse matrix in block compressed rows. With 1 by 1 blocks it is plain CSR. */
#ifndef LINALG_MATRIX_H
#define LINALG_MATRIX_H

#include "linalg/graph.h"
#include "linalg/lanes.h"

typedef struct {
    Graph pattern; /* of the blocks, with sorted rows */
    int height;    /* of a block */
    int width;
    double *value; /* one block for each edge of the pattern, laid out as in block.h */
} Matrix;

static inline double *matrix_block(const Matrix *A, size_t k)
{
    return A->value + k * A->height * A->width;
}

static inline int matrix_rows(const Matrix *A)
{
    return A->pattern.rows * A->height;
}

static inline size_t matrix_entries(const Matrix *A)
{
    return graph_edges(&A->pattern) * A->height * A->width;
}

/* A zero matrix, which takes over the pattern. */
Matrix matrix_create(Graph pattern, int height, int width);
Matrix matrix_copy(const Matrix *A);
void matrix_free(Matrix *A);

Matrix matrix_transpose(const Matrix *A);

/* Takes out of a scalar matrix each a_ij below the tolerance times both a_ii and a_jj. */
void matrix_prune(Matrix *A, double tolerance);

/* The block rows and columns of a square matrix that a sorted list names. */
Matrix matrix_principal(const Matrix *A, const int *nodes, int count);

/* Block (i, j), or NULL if the pattern has none. */
double *matrix_find(const Matrix *A, int i, int j);

void matrix_multiply(const Matrix *A, const double *x, double *y);               /* y = A x */
void matrix_multiply_add(const Matrix *A, double s, const double *x, double *y); /* y += s A x */
void matrix_add(const Matrix *A, double s, const Matrix *B); /* A += s B, within the pattern of A */
Matrix matrix_product(const Matrix *A, const Matrix *B);

/* One thread's workspace for A B, a block row at a time. */
typedef struct {
    const Matrix *A;
    const Matrix *B;
    const float *rounded; /* optional: B's values in single precision, in place of its own */
    const Graph *pattern; /* of the product */
    int *slot;            /* of each column in the present row */
    Lanes *sums;
    double *row;
} RowProduct;

RowProduct row_product_create(const Matrix *A, const Matrix *B, const Graph *pattern);
const double *row_product(const RowProduct *product, int i); /* its blocks, until the next call */
void row_product_free(RowProduct *product);

/* Puts x_i = b_i into A x = b wherever fixed[i], keeping A symmetric if it was. Row and column i
 * are cleared but for the diagonal, b_i becomes 0, and the caller sets x_i after the solve. */
void matrix_eliminate(Matrix *A, const bool *fixed, double *b);

/* Its first half, for any block of a grid: b -= A x over the fixed columns, whose values x holds;
 * then the fixed rows and columns are cleared, but for the diagonal if they are the same flags. */
void matrix_clear_fixed(const Matrix *A, const bool *fixed_row, const bool *fixed_column,
                        const double *x, double *b);

/* Block diagonal matrices are arrays of square blocks, one for each block row. */
bool matrix_invert_diagonal(const Matrix *A, double *inverses); /* false if one is singular */
void matrix_scale_rows(Matrix *A, const double *D);             /* A = D A */
void matrix_scale_columns(Matrix *A, const double *D);          /* A = A D */
void diagonal_multiply(int blocks, int size, const double *D, double *x); /* x = D x */

/* Replaces each zero on the diagonal, whose blocks must be in the pattern. */
void matrix_fill_zero_diagonal(Matrix *A, double value);

/* The mean size of the diagonal entries. */
double matrix_diagonal_scale(const Matrix *A);

#endif
