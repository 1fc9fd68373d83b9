/* Fiduccia-Mattheyses refinement of a vertex separator. Moving a vertex from the separator to one
 * side pulls its neighbours on the other side into the separator:
 *
 *   gain(v) = weight(v) - the weight of those neighbours
 *
 * A pass moves vertices to one side, best gain first and through losses too, and then goes back
 * to the best state that it saw. */
#include "linalg/direct/ordering.h"

#include "linalg/heap.h"
#include "linalg/machine.h"
#include "linalg/memory.h"

#include <math.h>
#include <stdbool.h>

enum { MAX_PASSES = 12, MAX_PATIENCE = 300 };

typedef struct {
    int vertex;
    Side was;
} Change;

typedef struct {
    const Graph *graph;
    const int *weight;
    Side *side;
    int total[3]; /* weight on each side */
    int *gain;
    Heap heap;       /* the separator's vertices */
    Change *changes; /* of this pass */
    int change_count;
} Refiner;

/* The separator's weight for each pair of vertices that it parts: least for equal sides. */
static double cost(const int total[3])
{
    const double left = total[SIDE_LEFT];
    const double right = total[SIDE_RIGHT];
    const double all = left + right + total[SIDE_SEPARATOR];
    return left * right > 0 ? (total[SIDE_SEPARATOR] + 0.5) * all * all / (4 * left * right)
                            : INFINITY;
}

static void set_side(Refiner *r, int v, Side to)
{
    r->total[r->side[v]] -= r->weight[v];
    r->total[to] += r->weight[v];
    r->side[v] = to;
}

static void move(Refiner *r, int v, Side to)
{
    r->changes[r->change_count++] = (Change){v, r->side[v]};
    set_side(r, v, to);
}

static void enqueue(Refiner *r, int v, Side other)
{
    int gain = r->weight[v];
    for (size_t k = r->graph->start[v]; k < r->graph->start[v + 1]; k++)
        gain -= (r->side[r->graph->column[k]] == other) * r->weight[r->graph->column[k]];
    r->gain[v] = gain;
    heap_push(&r->heap, v);
}

static void pull_into_separator(Refiner *r, int u, Side other)
{
    for (size_t k = r->graph->start[u]; k < r->graph->start[u + 1]; k++) {
        const int neighbour = r->graph->column[k];
        if (r->side[neighbour] == SIDE_SEPARATOR) {
            r->gain[neighbour] += r->weight[u];
            heap_raise(&r->heap, neighbour);
        }
    }
    move(r, u, SIDE_SEPARATOR);
    enqueue(r, u, other);
}

/* True if the pass found a better separator. */
static bool pass(Refiner *r, Side to, Side other)
{
    r->heap.size = 0;
    r->change_count = 0;
    for (int v = 0; v < r->graph->rows; v++)
        if (r->side[v] == SIDE_SEPARATOR)
            enqueue(r, v, other);
    const int patience = min_int(2 * r->heap.size, MAX_PATIENCE);
    double best = cost(r->total);
    int best_count = 0;
    for (int fruitless = 0; r->heap.size > 0 && fruitless < patience; fruitless++) {
        const int v = heap_pop(&r->heap);
        move(r, v, to);
        for (size_t k = r->graph->start[v]; k < r->graph->start[v + 1]; k++)
            if (r->side[r->graph->column[k]] == other)
                pull_into_separator(r, r->graph->column[k], other);
        const double now = cost(r->total);
        if (now > 1.5 * best)
            break;
        if (now < best) {
            best = now;
            best_count = r->change_count;
            fruitless = -1;
        }
    }
    for (int c = r->change_count - 1; c >= best_count; c--)
        set_side(r, r->changes[c].vertex, r->changes[c].was);
    return best_count > 0;
}

/* Makes a separator lighter by moving vertices. Returns its cost: its weight, raised if the sides
 * are unequal. */
static double separator_refine(const WeightedGraph *weighted, Side *side)
{
    const int n = weighted->graph.rows;
    Refiner r = {.graph = &weighted->graph,
                 .weight = weighted->weight,
                 .side = side,
                 .gain = NEW_UNSET(int, n),
                 .changes = NEW_UNSET(Change, 2 * (size_t)n)};
    r.heap = (Heap){r.gain, NEW_UNSET(int, n), NEW_UNSET(int, n), 0};
    for (int v = 0; v < n; v++)
        r.total[side[v]] += r.weight[v];
    bool to_left = r.total[SIDE_LEFT] < r.total[SIDE_RIGHT];
    for (int p = 0; p < MAX_PASSES; p++, to_left = !to_left) {
        const bool improved =
            to_left ? pass(&r, SIDE_LEFT, SIDE_RIGHT) : pass(&r, SIDE_RIGHT, SIDE_LEFT);
        if (!improved && p > 0)
            break;
    }
    free(r.gain);
    free(r.heap.vertex);
    free(r.heap.place);
    free(r.changes);
    return cost(r.total);
}

static double refine(const Cutter *self, const WeightedGraph *weighted, Side *side)
{
    (void)self;
    return separator_refine(weighted, side);
}

void separator_find(const Graph *graph, Side *side)
{
    multilevel_cut(graph, &(Cutter){0.5, refine}, side);
}
