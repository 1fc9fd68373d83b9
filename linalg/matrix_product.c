/* y = A x, C = A B, and products with block diagonal matrices. */
#include "linalg/block.h"
#include "linalg/machine.h"
#include "linalg/matrix.h"
#include "linalg/memory.h"
#include "linalg/schedule.h"

enum { ROWS_A_TURN = 128 };

static Range turn_from(const Matrix *A, int row)
{
    return (Range){row, min_int(row + ROWS_A_TURN, A->pattern.rows)};
}

/* Row i of A x for blocks of size 1, and below of size 2, which would leave Lanes half empty. */
INLINE double scalar_row(const Matrix *A, int i, const double *x)
{
    const int *j = A->pattern.column;
    const double *a = A->value;
    const size_t end = A->pattern.start[i + 1];
    size_t k = A->pattern.start[i];
    Twin sum[2] = {0}; /* two, so that neither waits */
    read_ahead(j + k, sizeof *j, DOWNWARDS);
    for (; k + 4 <= end; k += 4) {
        read_ahead(a + k, 4 * sizeof *a, DOWNWARDS);
        sum[0] += *(const Twin *)(a + k) * (Twin){x[j[k]], x[j[k + 1]]};
        sum[1] += *(const Twin *)(a + k + 2) * (Twin){x[j[k + 2]], x[j[k + 3]]};
    }
    if (k + 2 <= end) {
        sum[0] += *(const Twin *)(a + k) * (Twin){x[j[k]], x[j[k + 1]]};
        k += 2;
    }
    const Twin total = sum[0] + sum[1];
    return total[0] + total[1] + (k < end ? a[k] * x[j[k]] : 0);
}

INLINE Lanes twin_row(const Matrix *A, int i, const double *x)
{
    const int *j = A->pattern.column;
    const Twin *column = (const Twin *)A->value;
    const size_t end = A->pattern.start[i + 1];
    Twin sum[2] = {0};
    read_ahead(j + end, sizeof *j, DOWNWARDS);
    for (size_t k = A->pattern.start[i]; k < end; k++) {
        read_ahead(column + 2 * k, 2 * sizeof *column, DOWNWARDS);
        sum[0] += column[2 * k] * x[2 * (size_t)j[k]];
        sum[1] += column[2 * k + 1] * x[2 * (size_t)j[k] + 1];
    }
    const Twin total = sum[0] + sum[1];
    return (Lanes){total[0], total[1]};
}

/* y = s A x, or y += s A x. A comes as a copy, which no store to y can change. */
INLINE void multiply_rows(int h, int w, Matrix A, Range rows, bool add, double s, const double *x,
                          double *y)
{
    for (int i = rows.from; i < rows.to; i++) {
        const size_t first = A.pattern.start[i];
        Lanes sum[MAX_PACKS];
        if (h == 1 && w == 1)
            sum[0] = lanes_all(scalar_row(&A, i, x));
        else if (h == 2 && w == 2)
            sum[0] = twin_row(&A, i, x);
        else
            blocks_times_vector(h, w, A.value + first * h * w, A.pattern.column + first,
                                A.pattern.start[i + 1] - first, DOWNWARDS, x, sum);
        double *yi = y + (size_t)i * h;
        for (int r = 0; r < h; r++)
            yi[r] = (add ? yi[r] : 0) + s * sum[r / LANES][r % LANES];
    }
}

static void multiply(const Matrix *A, bool add, double s, const double *x, double *y)
{
    OMP(parallel for if (threads_repay((double)matrix_entries(A))))
    for (int i = 0; i < A->pattern.rows; i += ROWS_A_TURN)
        WITH_BLOCK_SHAPE(A->height, A->width, multiply_rows, *A, turn_from(A, i), add, s, x, y)
}

void matrix_multiply(const Matrix *A, const double *x, double *y)
{
    multiply(A, false, 1, x, y);
}

void matrix_multiply_add(const Matrix *A, double s, const double *x, double *y)
{
    multiply(A, true, s, x, y);
}

/* Block m of B, which may be put into the buffer. */
INLINE const double *right_block(const RowProduct *p, size_t m, int entries, double *buffer)
{
    if (!p->rounded)
        return p->B->value + m * entries;
    for (int e = 0; e < entries; e++)
        buffer[e] = p->rounded[m * entries + e];
    return buffer;
}

/* Adds row i of A B to the sums. A's blocks are h by w, and B's w by n. */
INLINE void add_product_row(int h, int w, int n, const RowProduct *p, int i)
{
    const Matrix *A = p->A;
    const Graph *B = &p->B->pattern;
    const int *slot = p->slot;
    Lanes *sums = p->sums;
    for (size_t k = A->pattern.start[i]; k < A->pattern.start[i + 1]; k++) {
        Lanes a[MAX_BLOCK * MAX_PACKS];
        block_pack(h, w, A->value + k * h * w, a);
        const int j = A->pattern.column[k];
        const size_t end = B->start[j + 1];
        for (size_t m = B->start[j]; m < end; m++) {
            double buffer[MAX_BLOCK * MAX_BLOCK];
            packed_add_product(h, w, n, a, right_block(p, m, w * n, buffer),
                               sums + (size_t)slot[B->column[m]] * n * packs(h));
        }
    }
}

INLINE void add_row_of_square(int w, int n, const RowProduct *p, int i)
{
    add_product_row(w, w, n, p, i);
}

RowProduct row_product_create(const Matrix *A, const Matrix *B, const Graph *pattern)
{
    size_t columns = 0;
    for (int i = 0; i < pattern->rows; i++)
        columns = max_int((int)columns, graph_degree(pattern, i) * B->width);
    return (RowProduct){.A = A,
                        .B = B,
                        .pattern = pattern,
                        .slot = NEW_UNSET(int, pattern->columns),
                        .sums = NEW_UNSET(Lanes, columns * packs(A->height)),
                        .row = NEW_UNSET(double, columns * A->height + MAX_BLOCK)};
}

void row_product_free(RowProduct *product)
{
    free(product->slot);
    free(product->sums);
    free(product->row);
}

const double *row_product(const RowProduct *p, int i)
{
    const int h = p->A->height;
    const int blocks = graph_degree(p->pattern, i);
    const size_t columns = (size_t)blocks * p->B->width;
    for (int s = 0; s < blocks; s++)
        p->slot[p->pattern->column[p->pattern->start[i] + s]] = s;
    memset(p->sums, 0, columns * packs(h) * sizeof(Lanes));
    if (h == p->A->width)
        WITH_BLOCK_SHAPE(h, p->B->width, add_row_of_square, p, i)
    else
        add_product_row(h, p->A->width, p->B->width, p, i);
    for (size_t c = 0; c < columns; c++) /* each column overwrites the padding of the last */
        for (int k = 0; k < packs(h); k++)
            lanes_store(p->row + c * h + (size_t)LANES * k, p->sums[c * packs(h) + k]);
    return p->row;
}

Matrix matrix_product(const Matrix *A, const Matrix *B)
{
    const Matrix C = matrix_create(graph_product(&A->pattern, &B->pattern), A->height, B->width);
    OMP(parallel if (threads_repay(10 * (double)matrix_entries(A))))
    {
        RowProduct product = row_product_create(A, B, &C.pattern);
        OMP(for schedule(dynamic, 32))
        for (int i = 0; i < C.pattern.rows; i++)
            memcpy(matrix_block(&C, C.pattern.start[i]), row_product(&product, i),
                   sizeof(double) * graph_degree(&C.pattern, i) * C.height * C.width);
        row_product_free(&product);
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
