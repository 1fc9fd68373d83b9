#include "linalg/amg/single.h"

#include "linalg/machine.h"
#include "linalg/memory.h"

float *single_array(size_t count)
{
    return NEW(float, count + QUAD);
}

SingleMatrix single_allocate(Graph pattern, int height, int width)
{
    return (SingleMatrix){pattern, height, width,
                          single_array(graph_edges(&pattern) * height * width)};
}

SingleMatrix single_from(const Matrix *A)
{
    const SingleMatrix S = single_allocate(graph_copy(&A->pattern), A->height, A->width);
    const size_t entries = matrix_entries(A);
    OMP(parallel for if (threads_repay((double)entries)))
    for (size_t e = 0; e < entries; e++)
        S.value[e] = (float)A->value[e];
    return S;
}

SingleMatrix single_from_transpose(const Matrix *A)
{
    const SingleMatrix S = single_allocate(graph_transpose(&A->pattern), A->width, A->height);
    OMP(parallel for schedule(dynamic, 64) if (threads_repay((double)matrix_entries(A))))
    for (int j = 0; j < S.pattern.rows; j++)
        for (size_t k = S.pattern.start[j]; k < S.pattern.start[j + 1]; k++) {
            const double *a = matrix_find(A, S.pattern.column[k], j);
            float *s = S.value + k * S.height * S.width;
            for (int r = 0; r < A->height; r++)
                for (int c = 0; c < A->width; c++)
                    *s++ = (float)a[r + A->height * c];
        }
    return S;
}

void single_free(SingleMatrix *S)
{
    graph_free(&S->pattern);
    free(S->value);
    *S = (SingleMatrix){0};
}

enum { ROWS_A_TURN = 32 };

INLINE void add_rows(int h, int w, const SingleMatrix *S, int from, float sign, const float *x,
                     float *y)
{
    for (int i = from; i < min_int(from + ROWS_A_TURN, S->pattern.rows); i++) {
        const Column sum = single_row_product(h, w, S, i, DOWNWARDS, x);
        for (int r = 0; r < h; r++)
            y[(size_t)i * h + r] += sign * column_entry(&sum, r);
    }
}

void single_multiply_add(const SingleMatrix *S, float sign, const float *x, float *y)
{
    OMP(parallel for if (threads_repay((double)graph_edges(&S->pattern) * S->height * S->width)))
    for (int i = 0; i < S->pattern.rows; i += ROWS_A_TURN)
        WITH_BLOCK_SHAPE(S->height, S->width, add_rows, S, i, sign, x, y)
}
