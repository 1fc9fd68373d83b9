/* Groups the nodes into aggregates, each a root and its strong neighbours:
 *
 *   j is a strong neighbour of i  if  |A_ij|^2 > threshold^2 |A_ii| |A_jj|  */
#include "linalg/amg/coarsen.h"

#include "linalg/block.h"
#include "linalg/machine.h"
#include "linalg/memory.h"

enum { UNASSIGNED = -1 };

/* |A_ij| / sqrt(|A_ii| |A_jj|) for each block, and 0 on the diagonal. */
static float *strengths(const Matrix *A)
{
    const Graph *pattern = &A->pattern;
    const int entries = A->height * A->width;
    double *root = NEW_UNSET(double, pattern->rows);
    float *strength = NEW_UNSET(float, graph_edges(pattern));
    for (int i = 0; i < pattern->rows; i++)
        root[i] = sqrt(block_norm(entries, matrix_find(A, i, i)));
    OMP(parallel for if (threads_repay((double)matrix_entries(A))))
    for (int i = 0; i < pattern->rows; i++)
        for (size_t k = pattern->start[i]; k < pattern->start[i + 1]; k++) {
            const int j = pattern->column[k];
            const double norm = j == i ? 0 : block_norm(entries, matrix_block(A, k));
            strength[k] = (float)(norm / (root[i] * root[j]));
        }
    free(root);
    return strength;
}

/* A root has strong neighbours, and none of them is taken yet. */
static bool can_be_root(const Graph *pattern, const float *strength, double threshold, int i,
                        const int *aggregate)
{
    bool coupled = false;
    for (size_t k = pattern->start[i]; k < pattern->start[i + 1]; k++)
        if (strength[k] > threshold) {
            if (aggregate[pattern->column[k]] != UNASSIGNED)
                return false;
            coupled = true;
        }
    return coupled && aggregate[i] == UNASSIGNED;
}

static int strongest_aggregate(const Graph *pattern, const float *strength, int i,
                               const int *aggregate)
{
    int best = UNASSIGNED;
    float best_strength = 0;
    for (size_t k = pattern->start[i]; k < pattern->start[i + 1]; k++)
        if (strength[k] > best_strength && aggregate[pattern->column[k]] != UNASSIGNED) {
            best = aggregate[pattern->column[k]];
            best_strength = strength[k];
        }
    return best;
}

Graph aggregates_find(const Matrix *A, double threshold)
{
    const Graph *pattern = &A->pattern;
    const int n = pattern->rows;
    float *strength = strengths(A);
    int *core = NEW_UNSET(int, n);
    int count = 0;
    for (int i = 0; i < n; i++)
        core[i] = UNASSIGNED;
    for (int i = 0; i < n; i++)
        if (can_be_root(pattern, strength, threshold, i, core)) {
            for (size_t k = pattern->start[i]; k < pattern->start[i + 1]; k++)
                if (strength[k] > threshold)
                    core[pattern->column[k]] = count;
            core[i] = count++;
        }
    int *aggregate = NEW_UNSET(int, n);
    for (int i = 0; i < n; i++)
        aggregate[i] =
            core[i] != UNASSIGNED ? core[i] : strongest_aggregate(pattern, strength, i, core);
    Graph membership = graph_from_table(n, count, 1, aggregate);
    const Graph aggregates = graph_transpose(&membership);
    graph_free(&membership);
    free(aggregate);
    free(core);
    free(strength);
    return aggregates;
}
