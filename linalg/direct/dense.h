/* Dense kernels on parts of one column-major array: entry (i, j) is a[i + stride j]. */
#ifndef LINALG_DIRECT_DENSE_H
#define LINALG_DIRECT_DENSE_H

#include <stddef.h>

/* C -= A B, where A is m by k and B is k by n. */
void dense_subtract_product(int m, int n, int k, const double *A, const double *B, double *C,
                            size_t stride);

/* B = L^-1 B, where L is k by k and lower triangular with a unit diagonal, and B is k by n. */
void dense_solve_lower(int k, int n, const double *L, double *B, size_t stride);

/* A square matrix of which the leading rows and columns may be eliminated. */
typedef struct {
    int size;
    int candidates;
    double *a;   /* with a stride of size */
    int *row;    /* labels, which move with the rows ... */
    int *column; /* ... and the columns */
} DenseFront;

/* Eliminates as many candidates as have a safe pivot, moves them to the front, and returns their
 * number. Their L and U, and the Schur complement of the rest, overwrite the matrix. */
int dense_factorise(const DenseFront *front);

#endif
