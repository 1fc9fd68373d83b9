#include "physics/electro/lean.h"

#include "linalg/block.h"
#include "linalg/machine.h"
#include "linalg/memory.h"

/* (u_i, u_e), on which operators act as on Lanes. It may lie wherever a double may. */
typedef double Pair __attribute__((vector_size(2 * sizeof(double)), aligned(8), may_alias));

LeanMatrix lean_create(const Matrix *A)
{
    const Graph *pattern = &A->pattern;
    const LeanMatrix lean = {pattern, NEW_TABLE(double, graph_edges(pattern), 2),
                             NEW(double, pattern->rows)};
    for (size_t k = 0; k < graph_edges(pattern); k++) {
        lean.diagonals[2 * k] = matrix_block(A, k)[0];
        lean.diagonals[2 * k + 1] = matrix_block(A, k)[3];
    }
    for (int i = 0; i < pattern->rows; i++)
        lean.coupling[i] = matrix_find(A, i, i)[1];
    return lean;
}

void lean_free(LeanMatrix *lean)
{
    free(lean->diagonals);
    free(lean->coupling);
}

/* In three sums, so that none waits. */
INLINE Pair row_times(const LeanMatrix *lean, int i, const Pair *x)
{
    const Pair *a = (const Pair *)lean->diagonals;
    const int *j = lean->pattern->column;
    const size_t end = lean->pattern->start[i + 1];
    size_t k = lean->pattern->start[i];
    Pair sum[3] = {lean->coupling[i] * (Pair){x[i][1], x[i][0]}};
    for (; k + 3 <= end; k += 3) {
        read_ahead(a + k, 3 * sizeof *a, DOWNWARDS);
        read_ahead(j + k, 3 * sizeof *j, DOWNWARDS);
        for (int s = 0; s < 3; s++)
            sum[s] += a[k + s] * x[j[k + s]];
    }
    for (; k < end; k++)
        sum[0] += a[k] * x[j[k]];
    return sum[0] + sum[1] + sum[2];
}

void lean_multiply(const LeanMatrix *lean, const double *x, double *y)
{
    OMP(parallel for if (threads_repay(2.0 * graph_edges(lean->pattern))))
    for (int i = 0; i < lean->pattern->rows; i++)
        ((Pair *)y)[i] = row_times(lean, i, (const Pair *)x);
}
