/* Block matrices in single precision. A preconditioner waits for memory and needs few digits, so
 * half the bytes make it nearly twice as fast; the Krylov method outside it restores the digits. */
#ifndef LINALG_SINGLE_H
#define LINALG_SINGLE_H

#include "linalg/block.h"
#include "linalg/matrix.h"
#include "linalg/schedule.h"

typedef struct {
    Graph pattern;
    int height;
    int width;
    float *value;
} SingleMatrix;

enum { QUAD = 4, MAX_QUADS = MAX_BLOCK / QUAD };

typedef float Quad __attribute__((vector_size(QUAD * sizeof(float))));

/* One column of a block. Entries past the block's height hold nothing of use. */
typedef struct {
    Quad quad[MAX_QUADS];
} Column;

INLINE int quads(int height)
{
    return (height + QUAD - 1) / QUAD;
}

INLINE size_t single_entries(const SingleMatrix *S)
{
    return graph_edges(&S->pattern) * S->height * S->width;
}

/* An array of floats from whose end whole Quads may be read. */
float *single_array(size_t count);

SingleMatrix single_allocate(Graph pattern, int height, int width); /* takes over the pattern */
SingleMatrix single_from(const Matrix *A);
void single_free(SingleMatrix *S);

void single_multiply_add(const SingleMatrix *S, float sign, const float *x,
                         float *y); /* y += s S x */

/* y += S^T x. Rows that the schedule runs side by side must share no column. */
void single_add_transposed(const SingleMatrix *S, const Schedule *rows, const float *x, float *y);

INLINE Quad quad_load(const float *from)
{
    Quad q;
    memcpy(&q, from, sizeof q);
    return q;
}

/* Row i of S x for blocks of one entry, in two sums so that neither waits. */
INLINE float scalar_row_product(const SingleMatrix *S, int i, RowOrder order, const float *x)
{
    const float *a = S->value;
    const int *j = S->pattern.column;
    const size_t end = S->pattern.start[i + 1];
    size_t k = S->pattern.start[i];
    float even = 0;
    float odd = 0;
    read_ahead(a + k, sizeof *a, order);
    read_ahead(j + k, sizeof *j, order);
    for (; k + 2 <= end; k += 2) {
        even += a[k] * x[j[k]];
        odd += a[k + 1] * x[j[k + 1]];
    }
    return k < end ? even + odd + a[k] * x[j[k]] : even + odd;
}

/* Block row i of S x. */
INLINE Column single_row_product(int h, int w, const SingleMatrix *S, int i, RowOrder order,
                                 const float *x)
{
    if (h == 1 && w == 1)
        return (Column){{{scalar_row_product(S, i, order, x)}}};
    Column sum[MAX_BLOCK]; /* one for each column, so that none waits */
    sum[0] = (Column){0};
    for (int c = 1; c < w; c++)
        sum[c] = sum[0];
    for (size_t k = S->pattern.start[i]; k < S->pattern.start[i + 1]; k++) {
        const float *a = S->value + k * h * w;
        const float *xj = x + (size_t)S->pattern.column[k] * w;
        read_ahead(a, sizeof *a * h * w, order);
        for (int c = 0; c < w; c++)
            for (int q = 0; q < quads(h); q++)
                sum[c].quad[q] += quad_load(a + h * c + QUAD * q) * xj[c];
    }
    for (int c = 1; c < w; c++)
        for (int q = 0; q < quads(h); q++)
            sum[0].quad[q] += sum[c].quad[q];
    return sum[0];
}

INLINE float column_entry(const Column *column, int r)
{
    return column->quad[r / QUAD][r % QUAD];
}

#endif
