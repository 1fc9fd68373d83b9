/* Nested dissection (George 1973): order two halves of the graph first, each in the same way,
 * and the separator between them last. No fill can then join the halves. */
#include "linalg/direct/ordering.h"

#include "linalg/machine.h"
#include "linalg/memory.h"

enum { LEAF_SIZE = 96 };

/* The graph on one side's vertices, each renamed to its rank within that side. */
static Graph side_graph(const Graph *graph, const Side *side, const int *rank, Side which, int size)
{
    size_t edges = 0;
    for (int v = 0; v < graph->rows; v++)
        edges += side[v] == which ? graph_degree(graph, v) : 0;
    Graph part = graph_allocate(size, size, edges);
    edges = 0;
    for (int v = 0; v < graph->rows; v++) {
        if (side[v] != which)
            continue;
        for (size_t k = graph->start[v]; k < graph->start[v + 1]; k++)
            if (side[graph->column[k]] == which)
                part.column[edges++] = rank[graph->column[k]];
        part.start[rank[v] + 1] = edges;
    }
    return part;
}

/* Sorts the vertices into left, right and separator, and makes the graphs of the first two. */
static void split(const Graph *part, int *vertices, Graph halves[2])
{
    const int n = part->rows;
    Side *side = NEW(Side, n);
    int *rank = NEW_UNSET(int, n);
    int *given = COPY(int, vertices, n);
    int size[3] = {0};
    separator_find(part, side);
    for (int v = 0; v < n; v++)
        rank[v] = size[side[v]]++;
    const int first[3] = {0, size[SIDE_LEFT], size[SIDE_LEFT] + size[SIDE_RIGHT]};
    for (int v = 0; v < n; v++)
        vertices[first[side[v]] + rank[v]] = given[v];
    halves[0] = side_graph(part, side, rank, SIDE_LEFT, size[SIDE_LEFT]);
    halves[1] = side_graph(part, side, rank, SIDE_RIGHT, size[SIDE_RIGHT]);
    free(side);
    free(rank);
    free(given);
}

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
    split(&part, vertices, halves);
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
