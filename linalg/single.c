#include "linalg/single.h"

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

void single_free(SingleMatrix *S)
{
    graph_free(&S->pattern);
    free(S->value);
    *S = (SingleMatrix){0};
}

enum { ROWS_A_TURN = 64 };

INLINE void add_rows(int h, int w, SingleMatrix S, int from, float sign, const float *x, float *y)
{
    for (int i = from; i < min_int(from + ROWS_A_TURN, S.pattern.rows); i++) {
        const Column sum = single_row_product(h, w, &S, i, DOWNWARDS, x);
        for (int r = 0; r < h; r++)
            y[(size_t)i * h + r] += sign * column_entry(&sum, r);
    }
}

void single_multiply_add(const SingleMatrix *S, float sign, const float *x, float *y)
{
    OMP(parallel for if (threads_repay((double)single_entries(S))))
    for (int i = 0; i < S->pattern.rows; i += ROWS_A_TURN)
        WITH_BLOCK_SHAPE(S->height, S->width, add_rows, *S, i, sign, x, y)
}

INLINE void spread_rows(int h, int w, const SingleMatrix *S, Range rows, const float *restrict x,
                        float *restrict y)
{
    for (int i = rows.from; i < rows.to; i++)
        for (size_t k = S->pattern.start[i]; k < S->pattern.start[i + 1]; k++) {
            const float *a = S->value + k * h * w;
            read_ahead(a, sizeof *a * h * w, DOWNWARDS);
            UNROLLED_FOR (int c = 0; c < w; c++) {
                float sum = 0;
                UNROLLED_FOR (int r = 0; r < h; r++)
                    sum += a[r + h * c] * x[(size_t)i * h + r];
                y[(size_t)S->pattern.column[k] * w + c] += sum;
            }
        }
}

void single_add_transposed(const SingleMatrix *S, const Schedule *rows, const float *x, float *y)
{
    OMP(parallel if (schedule_wants_threads(rows) && threads_repay((double)single_entries(S))))
    for (int colour = 0; colour < rows->colours; colour++) {
        OMP(for)
        for (int c = rows->colour_start[colour]; c < rows->colour_start[colour + 1]; c++)
            WITH_BLOCK_SHAPE(S->height, S->width, spread_rows, S,
                             schedule_chunk(rows, rows->by_colour[c]), x, y)
    }
}
