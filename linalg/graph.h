/* A directed graph in compressed rows: the pattern of a matrix, or which nodes a cell has. */
#ifndef LINALG_GRAPH_H
#define LINALG_GRAPH_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    int rows;
    int columns;
    size_t *start; /* row i leads to column[start[i]] ... column[start[i + 1] - 1] */
    int *column;
} Graph;

static inline size_t graph_edges(const Graph *graph)
{
    return graph->start[graph->rows];
}

static inline int graph_degree(const Graph *graph, int row)
{
    return (int)(graph->start[row + 1] - graph->start[row]);
}

/* Room for the given number of edges, with every row still empty. */
Graph graph_allocate(int rows, int columns, size_t edges);
/* Row i leads to table[i * width] ... table[i * width + width - 1]; negative entries are gaps. */
Graph graph_from_table(int rows, int columns, int width, const int *table);
Graph graph_copy(const Graph *graph);
void graph_free(Graph *graph);
bool graph_equal(const Graph *a, const Graph *b);

/* The results of these three have sorted rows. */
Graph graph_transpose(const Graph *graph);
Graph graph_product(const Graph *a, const Graph *b); /* i -> k where i -> j in a and j -> k in b */
Graph graph_undirected(const Graph *graph);          /* every edge both ways, and no loops */

typedef enum { BELOW_DIAGONAL = -1, ABOVE_DIAGONAL = 1 } DiagonalSide;

/* The edges on one side of the diagonal, were each vertex i numbered rank[i]; or i, if NULL. */
Graph graph_triangle(const Graph *graph, const int *rank, DiagonalSide side);

/* Where edge row -> column is stored, or would be, in a sorted row. */
size_t graph_find(const Graph *graph, int row, int column);

/* Lists the vertices of an undirected graph breadth first from one of its far ends (the idea of
 * Cuthill and McKee), so that neighbours come close together. */
void graph_banded_order(const Graph *graph, int *order);

/* The root of p in a forest of sets, where a root is its own parent. Halves the path to it. */
static inline int find_root(int *parent, int p)
{
    for (; parent[p] != p; p = parent[p])
        parent[p] = parent[parent[p]];
    return p;
}

void sort_ints(int *a, int n);

/* Where the value is, or would be, in a sorted array. */
size_t search_ints(const int *a, size_t n, int value);

#endif
