/* Minimum degree for the small parts that dissection leaves: eliminate a vertex with the fewest
 * neighbours, join its neighbours to each other, and repeat. Neighbours are kept as sets
 * of bits. */
#include "linalg/direct/ordering.h"

#include "linalg/memory.h"

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    int words;      /* in a set */
    uint64_t *sets; /* one for each vertex of the part */
    int *bit;       /* that stands for each vertex of the part */
} Neighbours;

/* The vertices and all their neighbours, once each, as the one sorted row of a graph. */
static Graph surroundings(const Graph *graph, const int *vertices, int count)
{
    size_t size = count;
    for (int i = 0; i < count; i++)
        size += graph_degree(graph, vertices[i]);
    Graph all = graph_allocate(1, graph->rows, size);
    int listed = 0;
    for (int i = 0; i < count; i++) {
        all.column[listed++] = vertices[i];
        for (size_t k = graph->start[vertices[i]]; k < graph->start[vertices[i] + 1]; k++)
            all.column[listed++] = graph->column[k];
    }
    sort_ints(all.column, listed);
    for (int k = 0; k < listed; k++)
        if (k == 0 || all.column[k] != all.column[k - 1])
            all.column[all.start[1]++] = all.column[k];
    return all;
}

static Neighbours find_neighbours(const Graph *graph, const int *vertices, int count)
{
    Graph all = surroundings(graph, vertices, count);
    const int words = graph_degree(&all, 0) / 64 + 1;
    const Neighbours neighbours = {words, NEW(uint64_t, (size_t)count * words), NEW(int, count)};
    for (int i = 0; i < count; i++) {
        neighbours.bit[i] = (int)graph_find(&all, 0, vertices[i]);
        for (size_t k = graph->start[vertices[i]]; k < graph->start[vertices[i] + 1]; k++) {
            const size_t bit = graph_find(&all, 0, graph->column[k]);
            neighbours.sets[(size_t)i * words + bit / 64] |= (uint64_t)1 << bit % 64;
        }
    }
    graph_free(&all);
    return neighbours;
}

/* Gives vertex i the neighbours of the eliminated pivot, and returns its new degree. */
static int absorb(const Neighbours *neighbours, int i, int pivot)
{
    uint64_t *set = neighbours->sets + (size_t)i * neighbours->words;
    for (int w = 0; w < neighbours->words; w++)
        set[w] |= neighbours->sets[(size_t)pivot * neighbours->words + w];
    const int gone[] = {neighbours->bit[i], neighbours->bit[pivot]};
    for (int g = 0; g < 2; g++)
        set[gone[g] / 64] &= ~((uint64_t)1 << gone[g] % 64);
    int degree = 0;
    for (int w = 0; w < neighbours->words; w++)
        degree += __builtin_popcountll(set[w]);
    return degree;
}

void order_by_minimum_degree(const Graph *graph, int *vertices, int count)
{
    const Neighbours neighbours = find_neighbours(graph, vertices, count);
    int *given = COPY(int, vertices, count);
    int *degree = NEW(int, count);
    bool *eliminated = NEW(bool, count);
    for (int i = 0; i < count; i++)
        degree[i] = graph_degree(graph, given[i]);
    for (int step = 0; step < count; step++) {
        int pivot = 0;
        for (int i = 1; i < count; i++)
            if (!eliminated[i] && (eliminated[pivot] || degree[i] < degree[pivot]))
                pivot = i;
        vertices[step] = given[pivot];
        eliminated[pivot] = true;
        const uint64_t *set = neighbours.sets + (size_t)pivot * neighbours.words;
        for (int i = 0; i < count; i++)
            if (!eliminated[i] && (set[neighbours.bit[i] / 64] >> neighbours.bit[i] % 64 & 1))
                degree[i] = absorb(&neighbours, i, pivot);
    }
    free(neighbours.sets);
    free(neighbours.bit);
    free(given);
    free(degree);
    free(eliminated);
}
