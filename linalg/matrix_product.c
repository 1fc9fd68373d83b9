/* y = A x, C = A B, and products with block diagonal matrices.
 *
 * A column of a block is loaded as whole Lanes. What is read past its end lands in lanes that
 * are never stored. */
#include "linalg/block.h"
#include "linalg/machine.h"
#include "linalg/matrix.h"
#include "linalg/memory.h"
#include "linalg/schedule.h"

enum { ROWS_A_TURN = 128, MAX_PACKS = MAX_BLOCK / LANES };

/* How many Lanes hold a column. */
INLINE int packs(int height)
{
    return (height + LANES - 1) / LANES;
}

static Range turn_from(const Matrix *A, int row)
{
    return (Range){row, min_int(row + ROWS_A_TURN, A->pattern.rows)};
}

INLINE void multiply_rows(int h, int w, const Matrix *A, Range rows, const double *x, double *y)
{
    for (int i = rows.from; i < rows.to; i++) {
        Lanes sum[MAX_BLOCK][MAX_PACKS]; /* one sum for each column, so that none waits */
        for (int c = 0; c < w; c++)
            for (int p = 0; p < packs(h); p++)
                sum[c][p] = lanes_all(0);
        for (size_t k = A->pattern.start[i]; k < A->pattern.start[i + 1]; k++) {
            const double *a = A->value + k * h * w;
            const double *xj = x + (size_t)A->pattern.column[k] * w;
            for (int c = 0; c < w; c++)
                for (int p = 0; p < packs(h); p++)
                    sum[c][p] += lanes_load(a + h * c + LANES * p) * xj[c];
        }
        for (int c = 1; c < w; c++)
            for (int p = 0; p < packs(h); p++)
                sum[0][p] += sum[c][p];
        for (int r = 0; r < h; r++)
            y[(size_t)i * h + r] = sum[0][r / LANES][r % LANES];
    }
}

void matrix_multiply(const Matrix *A, const double *x, double *y)
{
    OMP(parallel for if (threads_repay((double)matrix_entries(A))))
    for (int i = 0; i < A->pattern.rows; i += ROWS_A_TURN)
        WITH_BLOCK_SHAPE(A->height, A->width, multiply_rows, A, turn_from(A, i), x, y)
}

/* Adds row i of A B to sums; slot[j] says which of its blocks is that of column j. */
INLINE void add_product_row(int h, int w, const Matrix *A, const Matrix *B, int i, const int *slot,
                            Lanes *sums)
{
    const int n = B->width;
    for (size_t k = A->pattern.start[i]; k < A->pattern.start[i + 1]; k++) {
        Lanes a[MAX_BLOCK][MAX_PACKS];
        for (int c = 0; c < w; c++)
            for (int p = 0; p < packs(h); p++)
                a[c][p] = lanes_load(A->value + (k * w + c) * h + LANES * p);
        const int j = A->pattern.column[k];
        for (size_t m = B->pattern.start[j]; m < B->pattern.start[j + 1]; m++) {
            const double *b = B->value + m * w * n;
            Lanes *sum = sums + (size_t)slot[B->pattern.column[m]] * n * packs(h);
            for (int column = 0; column < n; column++, b += w, sum += packs(h))
                for (int p = 0; p < packs(h); p++) {
                    Lanes total = sum[p];
                    for (int c = 0; c < w; c++)
                        total += a[c][p] * b[c];
                    sum[p] = total;
                }
        }
    }
}

INLINE void product_row(int h, int w, const Matrix *A, const Matrix *B, int i, int *slot,
                        Lanes *sums, Matrix *C)
{
    const int blocks = graph_degree(&C->pattern, i);
    const size_t columns = (size_t)blocks * B->width;
    for (int s = 0; s < blocks; s++)
        slot[C->pattern.column[C->pattern.start[i] + s]] = s;
    memset(sums, 0, columns * packs(h) * sizeof *sums);
    add_product_row(h, w, A, B, i, slot, sums);
    double *row = matrix_block(C, C->pattern.start[i]);
    for (size_t c = 0; c < columns; c++)
        memcpy(row + c * h, sums + c * packs(h), h * sizeof *row);
}

Matrix matrix_product(const Matrix *A, const Matrix *B)
{
    Matrix C = matrix_create(graph_product(&A->pattern, &B->pattern), A->height, B->width);
    int longest = 0;
    for (int i = 0; i < C.pattern.rows; i++)
        longest = max_int(longest, graph_degree(&C.pattern, i));
    OMP(parallel if (threads_repay(10 * (double)matrix_entries(A))))
    {
        int *slot = NEW_UNSET(int, C.pattern.columns);
        Lanes *sums = NEW_UNSET(Lanes, (size_t)longest * C.width * packs(C.height));
        OMP(for schedule(dynamic, 32))
        for (int i = 0; i < C.pattern.rows; i++)
            WITH_BLOCK_SHAPE(A->height, A->width, product_row, A, B, i, slot, sums, &C)
        free(slot);
        free(sums);
    }
    return C;
}

INLINE void scale_row(int h, int w, Matrix *A, int i, const double *D)
{
    for (size_t k = A->pattern.start[i]; k < A->pattern.start[i + 1]; k++)
        block_product(h, h, w, D + (size_t)i * h * h, A->value + k * h * w, A->value + k * h * w);
}

void matrix_scale_rows(Matrix *A, const double *D)
{
    OMP(parallel for if (threads_repay((double)matrix_entries(A))))
    for (int i = 0; i < A->pattern.rows; i++)
        WITH_BLOCK_SHAPE(A->height, A->width, scale_row, A, i, D)
}

INLINE void scale_columns_of_row(int h, int w, Matrix *A, int i, const double *D)
{
    for (size_t k = A->pattern.start[i]; k < A->pattern.start[i + 1]; k++) {
        double *a = A->value + k * h * w;
        block_product(h, w, w, a, D + (size_t)A->pattern.column[k] * w * w, a);
    }
}

void matrix_scale_columns(Matrix *A, const double *D)
{
    OMP(parallel for if (threads_repay((double)matrix_entries(A))))
    for (int i = 0; i < A->pattern.rows; i++)
        WITH_BLOCK_SHAPE(A->height, A->width, scale_columns_of_row, A, i, D)
}

void diagonal_multiply(int blocks, int size, const double *D, double *x)
{
    OMP(parallel for if (threads_repay((double)blocks * size * size)))
    for (int i = 0; i < blocks; i++) {
        const size_t first = (size_t)i * size;
        WITH_BLOCK_SHAPE(size, size, block_product, 1, D + first * size, x + first, x + first)
    }
}
