/* Nested dissection (George 1973): order two halves of the graph first, each in the same way,
 * and the separator between them last. No fill can then join the halves. */
#include "linalg/direct/ordering.h"

#include "linalg/machine.h"
#include "linalg/memory.h"

enum { LEAF_SIZE = 96 };

/* Reorders `vertices`, which part describes, and frees part. */
static void dissect(const Graph *whole, Graph part, int *vertices)
{
    const int n = part.rows;
    if (n <= LEAF_SIZE) {
        graph_free(&part);
        order_by_minimum_degree(whole, vertices, n);
        return;
    }
    Graph halves[2];
    Side *side = NEW(Side, n);
    separator_find(&part, side);
    sides_split(&part, side, vertices, halves);
    free(side);
    graph_free(&part);
    for (int h = 0; h < 2; h++) {
        Graph half = halves[h];
        int *half_vertices = vertices + h * halves[0].rows;
        if (half.rows > 0.95 * n) { /* so dense that no separator helps */
            graph_free(&half);
            continue;
        }
        OMP(task firstprivate(half, half_vertices) if (half.rows > 1000))
        dissect(whole, half, half_vertices);
    }
}

void order_by_dissection(const Graph *graph, int *order)
{
    for (int v = 0; v < graph->rows; v++)
        order[v] = v;
    OMP(parallel if (threads_repay(20.0 * graph->rows)))
    OMP(single)
    dissect(graph, graph_copy(graph), order);
}
