/* A partition of the nodes cuts edges, so the interface takes one end of each cut edge. A face is
 * then a connected set of its nodes between the same two interiors; an edge or a vertex lies
 * between the same three or more. */
#include "linalg/schwarz/interface.h"

#include "linalg/memory.h"

#include <stdbool.h>
#include <string.h>

enum { NONE = -1, SEVERAL = -2 };

/* The one interior that node v touches, or NONE, or SEVERAL. */
static int interior_beside(const Graph *graph, const int *interior, int v)
{
    int found = NONE;
    for (size_t k = graph->start[v]; k < graph->start[v + 1]; k++) {
        const int s = interior[graph->column[k]];
        if (s != NONE && found != NONE && s != found)
            return SEVERAL;
        found = s == NONE ? found : s;
    }
    return found;
}

/* With higher-order elements the ends of the cut edges can lie a whole cell deep. So each node that
 * parts no two interiors then joins the one that it touches. */
static int *find_interiors(const Graph *graph, const int *part)
{
    int *interior = COPY(int, part, graph->rows);
    for (int v = 0; v < graph->rows; v++)
        for (size_t k = graph->start[v]; k < graph->start[v + 1]; k++)
            if (part[graph->column[k]] < part[v])
                interior[v] = NONE;
    for (int v = 0; v < graph->rows; v++) {
        if (interior[v] != NONE)
            continue;
        const int beside = interior_beside(graph, interior, v);
        if (beside != SEVERAL)
            interior[v] = beside == NONE ? part[v] : beside;
    }
    return interior;
}

static bool same_rows(const Graph *graph, int u, int v)
{
    return graph_degree(graph, u) == graph_degree(graph, v) &&
           memcmp(graph->column + graph->start[u], graph->column + graph->start[v],
                  sizeof(int) * graph_degree(graph, u)) == 0;
}

/* Row v of `touched` lists the interiors that node v touches. */
static Partition find_pieces(const Graph *graph, const int *interior, const Graph *touched)
{
    int *piece = NEW_UNSET(int, graph->rows);
    int *stack = NEW_UNSET(int, graph->rows);
    int pieces = 0;
    for (int v = 0; v < graph->rows; v++)
        piece[v] = NONE;
    for (int root = 0; root < graph->rows; root++) {
        if (interior[root] != NONE || piece[root] != NONE)
            continue;
        piece[root] = pieces++;
        stack[0] = root;
        for (int size = 1; size > 0;) {
            const int v = stack[--size];
            for (size_t k = graph->start[v]; k < graph->start[v + 1]; k++) {
                const int u = graph->column[k];
                if (interior[u] == NONE && piece[u] == NONE && same_rows(touched, u, root)) {
                    piece[u] = piece[root];
                    stack[size++] = u;
                }
            }
        }
    }
    free(stack);
    return partition_from(graph->rows, pieces, piece);
}

Interface interface_create(const Graph *graph, const Partition *partition)
{
    const int subdomains = partition->members.rows;
    int *interior = find_interiors(graph, partition->part);
    Graph interior_of = graph_from_table(graph->rows, subdomains, 1, interior);
    Graph touched = graph_product(graph, &interior_of);
    Interface interface = {.pieces = find_pieces(graph, interior, &touched)};
    interface.interiors = partition_from(graph->rows, subdomains, interior);
    Graph between = graph_product(&interface.pieces.members, &touched);
    interface.around = graph_transpose(&between);
    graph_free(&between);
    graph_free(&touched);
    graph_free(&interior_of);
    return interface;
}

void interface_free(Interface *interface)
{
    partition_free(&interface->interiors);
    partition_free(&interface->pieces);
    graph_free(&interface->around);
}
