/* Recursive multilevel bisection, with Fiduccia-Mattheyses refinement of the edge cut:
 *
 *   gain(v) = the weight of v's edges to the other side - that of its edges to its own
 *
 * A pass moves each vertex at most once, best gain first and through losses too, and then goes back
 * to the best state that it saw. */
#include "linalg/schwarz/partition.h"

#include "linalg/heap.h"
#include "linalg/machine.h"
#include "linalg/memory.h"
#include "linalg/multilevel.h"

#include <math.h>

enum { MAX_PASSES = 8, LEAST_PATIENCE = 30, MAX_PATIENCE = 1000 };

static const double IMBALANCE = 0.01; /* that one bisection may leave */

typedef struct {
    Cutter base;
    int left;  /* the weight that the left side should have ... */
    int slack; /* ... give or take this */
} Bisection;

typedef enum { VERTEX_IDLE, VERTEX_QUEUED, VERTEX_MOVED } VertexState;

typedef struct {
    const WeightedGraph *weighted;
    Side *side;
    int excess; /* weight on the left */
    int slack;
    double cut;
    int *gain;
    VertexState *state;
    Heap heap[2]; /* each side's vertices at the cut */
    int *moved;   /* in this pass */
    int unseen;   /* no vertex before this one is left to restore the balance */
} Refiner;

/* Any cut within the slack costs less than any outside it. */
static double cost(const Refiner *r)
{
    const double above_any_cut = 0x1p32;
    return r->cut + above_any_cut * max_int(abs(r->excess) - r->slack, 0);
}

static void enqueue(Refiner *r, int v)
{
    r->state[v] = VERTEX_QUEUED;
    heap_push(&r->heap[r->side[v]], v);
}

static void begin_pass(Refiner *r)
{
    const Graph *graph = &r->weighted->graph;
    r->heap[SIDE_LEFT].size = 0;
    r->heap[SIDE_RIGHT].size = 0;
    r->cut = 0;
    r->unseen = 0;
    for (int v = 0; v < graph->rows; v++) {
        int across = 0;
        int all = 0;
        for (size_t k = graph->start[v]; k < graph->start[v + 1]; k++) {
            across += (r->side[graph->column[k]] != r->side[v]) * r->weighted->edge_weight[k];
            all += r->weighted->edge_weight[k];
        }
        r->cut += across / 2.0;
        r->gain[v] = across - (all - across);
        r->state[v] = VERTEX_IDLE;
        if (across > 0)
            enqueue(r, v);
    }
}

/* The vertex to move next, or -1. */
static int choose(Refiner *r)
{
    const Side heavy = r->excess > 0 ? SIDE_LEFT : SIDE_RIGHT;
    Heap *from = &r->heap[heavy];
    Heap *other = &r->heap[heavy == SIDE_LEFT ? SIDE_RIGHT : SIDE_LEFT];
    const bool is_balanced = abs(r->excess) <= r->slack;
    if (is_balanced && other->size > 0 &&
        (from->size == 0 || r->gain[other->vertex[0]] > r->gain[from->vertex[0]]))
        from = other;
    if (from->size > 0)
        return heap_pop(from);
    for (; !is_balanced && r->unseen < r->weighted->graph.rows; r->unseen++)
        if (r->side[r->unseen] == heavy && r->state[r->unseen] == VERTEX_IDLE)
            return r->unseen; /* of a component that the cut does not touch */
    return -1;
}

static void flip(Refiner *r, int v)
{
    r->side[v] = r->side[v] == SIDE_LEFT ? SIDE_RIGHT : SIDE_LEFT;
    r->excess += r->side[v] == SIDE_LEFT ? r->weighted->weight[v] : -r->weighted->weight[v];
}

static void move(Refiner *r, int v)
{
    const Graph *graph = &r->weighted->graph;
    flip(r, v);
    r->cut -= r->gain[v];
    r->state[v] = VERTEX_MOVED;
    for (size_t k = graph->start[v]; k < graph->start[v + 1]; k++) {
        const int u = graph->column[k];
        const bool is_joined = r->side[u] == r->side[v];
        r->gain[u] += (is_joined ? -2 : 2) * r->weighted->edge_weight[k];
        if (r->state[u] == VERTEX_IDLE)
            enqueue(r, u);
        else if (r->state[u] == VERTEX_QUEUED && is_joined)
            heap_lower(&r->heap[r->side[u]], u);
        else if (r->state[u] == VERTEX_QUEUED)
            heap_raise(&r->heap[r->side[u]], u);
    }
}

/* True if the pass found a better cut. */
static bool pass(Refiner *r)
{
    begin_pass(r);
    const int at_cut = r->heap[SIDE_LEFT].size + r->heap[SIDE_RIGHT].size;
    const int patience = min_int(LEAST_PATIENCE + at_cut, MAX_PATIENCE);
    double best = cost(r);
    double best_cut = r->cut;
    int best_count = 0;
    int count = 0;
    for (int v = choose(r); v >= 0 && count - best_count < patience; v = choose(r)) {
        move(r, v);
        r->moved[count++] = v;
        if (cost(r) < best) {
            best = cost(r);
            best_cut = r->cut;
            best_count = count;
        }
    }
    while (count > best_count)
        flip(r, r->moved[--count]);
    r->cut = best_cut;
    return best_count > 0;
}

static double refine(const Cutter *self, const WeightedGraph *weighted, Side *side)
{
    const Bisection *bisection = (const Bisection *)self;
    const int n = weighted->graph.rows;
    int *place = NEW_UNSET(int, n);
    Refiner r = {.weighted = weighted,
                 .side = side,
                 .excess = -bisection->left,
                 .slack = bisection->slack,
                 .gain = NEW_UNSET(int, n),
                 .state = NEW_UNSET(VertexState, n),
                 .moved = NEW_UNSET(int, n)};
    r.heap[SIDE_LEFT] = (Heap){r.gain, NEW_UNSET(int, n), place, 0};
    r.heap[SIDE_RIGHT] = (Heap){r.gain, NEW_UNSET(int, n), place, 0};
    for (int v = 0; v < n; v++) {
        side[v] = side[v] == SIDE_LEFT ? SIDE_LEFT : SIDE_RIGHT;
        r.excess += side[v] == SIDE_LEFT ? weighted->weight[v] : 0;
        r.slack = max_int(r.slack, weighted->weight[v] - 1); /* coarse vertices balance coarsely */
    }
    bool improved = true;
    for (int p = 0; p < MAX_PASSES && improved; p++)
        improved = pass(&r);
    free(r.heap[SIDE_LEFT].vertex);
    free(r.heap[SIDE_RIGHT].vertex);
    free(place);
    free(r.gain);
    free(r.state);
    free(r.moved);
    return cost(&r);
}

/* Each side keeps at least one vertex for each of its parts. */
static Bisection plan(int n, int left_parts, int parts)
{
    const int left = (int)lround((double)n * left_parts / parts);
    const int spare = min_int(left - left_parts, n - left - (parts - left_parts));
    return (Bisection){{(double)left / n, refine}, left, (int)(IMBALANCE * spare)};
}

/* Shares the named vertices, which the graph describes, among the parts from `first` on. */
static void divide(const Graph *graph, int *names, int first, int parts, int *part)
{
    if (parts <= 1) {
        for (int v = 0; v < graph->rows; v++)
            part[names[v]] = first;
        return;
    }
    const int left_parts = parts / 2;
    const Bisection bisection = plan(graph->rows, left_parts, parts);
    Side *side = NEW(Side, graph->rows);
    Graph halves[2];
    multilevel_cut(graph, &bisection.base, side);
    sides_split(graph, side, names, halves);
    free(side);
    OMP(task shared(halves) if (graph->rows > 1000))
    divide(&halves[0], names, first, left_parts, part);
    divide(&halves[1], names + halves[0].rows, first + left_parts, parts - left_parts, part);
    OMP(taskwait)
    graph_free(&halves[0]);
    graph_free(&halves[1]);
}

Partition partition_create(const Graph *graph, int parts)
{
    int *part = NEW(int, graph->rows);
    const int count = min_int(parts, graph->rows);
    int *names = NEW(int, graph->rows);
    for (int v = 0; v < graph->rows; v++)
        names[v] = v;
    OMP(parallel if (threads_repay(20.0 * graph->rows)))
    OMP(single)
    divide(graph, names, 0, count, part);
    free(names);
    return partition_from(graph->rows, count, part);
}

Partition partition_from(int vertices, int parts, int *part)
{
    Graph part_of = graph_from_table(vertices, parts, 1, part);
    const Partition partition = {part, graph_transpose(&part_of)};
    graph_free(&part_of);
    return partition;
}

void partition_free(Partition *partition)
{
    free(partition->part);
    graph_free(&partition->members);
}
