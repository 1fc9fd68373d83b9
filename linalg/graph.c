#include "linalg/graph.h"

#include "linalg/machine.h"
#include "linalg/memory.h"

#include <string.h>

Graph graph_allocate(int rows, int columns, size_t edges)
{
    return (Graph){rows, columns, NEW(size_t, rows + 1), NEW_UNSET(int, edges)};
}

Graph graph_from_table(int rows, int columns, int width, const int *table)
{
    Graph graph = graph_allocate(rows, columns, (size_t)rows * width);
    size_t edges = 0;
    for (int i = 0; i < rows; i++) {
        for (int k = 0; k < width; k++)
            if (table[(size_t)i * width + k] >= 0)
                graph.column[edges++] = table[(size_t)i * width + k];
        graph.start[i + 1] = edges;
    }
    return graph;
}

Graph graph_copy(const Graph *graph)
{
    return (Graph){graph->rows, graph->columns, COPY(size_t, graph->start, graph->rows + 1),
                   COPY(int, graph->column, graph_edges(graph))};
}

bool graph_equal(const Graph *a, const Graph *b)
{
    return a->rows == b->rows && memcmp(a->start, b->start, (a->rows + 1) * sizeof(size_t)) == 0 &&
           memcmp(a->column, b->column, graph_edges(a) * sizeof(int)) == 0;
}

void graph_free(Graph *graph)
{
    free(graph->start);
    free(graph->column);
    *graph = (Graph){0};
}

static bool lies_on(DiagonalSide side, const int *rank, int i, int j)
{
    return side * (rank ? rank[j] - rank[i] : j - i) > 0;
}

Graph graph_triangle(const Graph *graph, const int *rank, DiagonalSide side)
{
    size_t edges = 0;
    for (int i = 0; i < graph->rows; i++)
        for (size_t k = graph->start[i]; k < graph->start[i + 1]; k++)
            edges += lies_on(side, rank, i, graph->column[k]);
    const Graph part = graph_allocate(graph->rows, graph->columns, edges);
    edges = 0;
    for (int i = 0; i < graph->rows; i++) {
        for (size_t k = graph->start[i]; k < graph->start[i + 1]; k++)
            if (lies_on(side, rank, i, graph->column[k]))
                part.column[edges++] = graph->column[k];
        part.start[i + 1] = edges;
    }
    return part;
}

/* Shell's sort: rows are short and nearly sorted, where it beats qsort several times over. */
void sort_ints(int *a, int n)
{
    int gap = 1;
    while (gap < n / 9)
        gap = 3 * gap + 1;
    for (; gap > 0; gap /= 3)
        for (int i = gap; i < n; i++) {
            const int moved = a[i];
            int j = i;
            for (; j >= gap && a[j - gap] > moved; j -= gap)
                a[j] = a[j - gap];
            a[j] = moved;
        }
}

static void lengths_to_starts(Graph *graph)
{
    for (int i = 0; i < graph->rows; i++)
        graph->start[i + 1] += graph->start[i];
}

Graph graph_transpose(const Graph *graph)
{
    Graph transpose = graph_allocate(graph->columns, graph->rows, graph_edges(graph));
    for (size_t k = 0; k < graph_edges(graph); k++)
        transpose.start[graph->column[k] + 1]++;
    lengths_to_starts(&transpose);
    size_t *next = COPY(size_t, transpose.start, transpose.rows);
    for (int i = 0; i < graph->rows; i++)
        for (size_t k = graph->start[i]; k < graph->start[i + 1]; k++)
            transpose.column[next[graph->column[k]]++] = i;
    free(next);
    return transpose;
}

/* Lists row i of the product; seen[k] == i + 1 marks what is listed already. The list needs one
 * spare place, as each candidate is written before it is judged: that saves a branch. */
static int product_row(const Graph *a, const Graph *b, int i, int *seen, int *list)
{
    int count = 0;
    for (size_t p = a->start[i]; p < a->start[i + 1]; p++) {
        const int *last = b->column + b->start[a->column[p] + 1];
        for (const int *k = b->column + b->start[a->column[p]]; k < last; k++) {
            const int column = *k;
            list[count] = column;
            count += seen[column] != i + 1;
            seen[column] = i + 1;
        }
    }
    return count;
}

/* Counts the rows of the product while it has no room for columns; afterwards fills them. */
static void product_pass(const Graph *a, const Graph *b, Graph *product)
{
    OMP(parallel if (threads_repay(10 * (double)graph_edges(a))))
    {
        int *seen = NEW(int, b->columns);
        int *list = NEW_UNSET(int, b->columns + 1);
        OMP(for schedule(dynamic, 256))
        for (int i = 0; i < a->rows; i++) {
            const int count = product_row(a, b, i, seen, list);
            if (product->column) {
                sort_ints(list, count);
                memcpy(product->column + product->start[i], list, count * sizeof *list);
            } else {
                product->start[i + 1] = count;
            }
        }
        free(seen);
        free(list);
    }
}

Graph graph_product(const Graph *a, const Graph *b)
{
    Graph product = {a->rows, b->columns, NEW(size_t, a->rows + 1), NULL};
    product_pass(a, b, &product);
    lengths_to_starts(&product);
    product.column = NEW_UNSET(int, graph_edges(&product));
    product_pass(a, b, &product);
    return product;
}

Graph graph_undirected(const Graph *graph)
{
    Graph transpose = graph_transpose(graph);
    const Graph *const directions[] = {&transpose, graph};
    Graph both = graph_allocate(graph->rows, graph->rows, 2 * graph_edges(graph));
    int *seen = NEW(int, graph->rows);
    size_t edges = 0;
    for (int i = 0; i < graph->rows; i++) {
        seen[i] = i + 1;
        for (int d = 0; d < 2; d++)
            for (size_t k = directions[d]->start[i]; k < directions[d]->start[i + 1]; k++) {
                const int j = directions[d]->column[k];
                if (seen[j] != i + 1)
                    both.column[edges++] = j;
                seen[j] = i + 1;
            }
        both.start[i + 1] = edges;
        sort_ints(both.column + both.start[i], graph_degree(&both, i));
    }
    free(seen);
    graph_free(&transpose);
    return both;
}

size_t search_ints(const int *a, size_t n, int value)
{
    size_t low = 0;
    if (n == 0)
        return low;
    while (n > 1) {
        const size_t half = n / 2;
        low += a[low + half - 1] < value ? half : 0;
        n -= half;
    }
    return low + (a[low] < value);
}

size_t graph_find(const Graph *graph, int row, int column)
{
    const size_t first = graph->start[row];
    return first + search_ints(graph->column + first, graph->start[row + 1] - first, column);
}

/* Lists all that root reaches, nearest first, and gives it the mark. Returns the count. */
static int breadth_first(const Graph *graph, int root, int mark, int *marks, int *list)
{
    int count = 0;
    list[count++] = root;
    marks[root] = mark;
    for (int next = 0; next < count; next++)
        for (size_t k = graph->start[list[next]]; k < graph->start[list[next] + 1]; k++)
            if (marks[graph->column[k]] != mark) {
                marks[graph->column[k]] = mark;
                list[count++] = graph->column[k];
            }
    return count;
}

void graph_banded_order(const Graph *graph, int *order)
{
    int *marks = NEW(int, graph->rows);
    int listed = 0;
    for (int i = 0; i < graph->rows; i++) {
        if (marks[i])
            continue;
        int count = breadth_first(graph, i, 1, marks, order + listed);
        for (int pass = 2; pass <= 3; pass++) /* the vertex found last is a far end */
            count = breadth_first(graph, order[listed + count - 1], pass, marks, order + listed);
        listed += count;
    }
    free(marks);
}
