/* The multilevel scheme of Karypis and Kumar (1998): merge pairs of vertices until the graph is
 * small, cut that, and refine the cut on the way back. */
#include "linalg/multilevel.h"

#include "linalg/memory.h"
#include "linalg/random.h"

#include <math.h>
#include <string.h>

enum {
    COARSEST_SIZE = 48,
    SEEDS = 4,         /* tried on the coarsest graph */
    LARGE_SIZE = 2000, /* a larger graph is worth several whole attempts ... */
    ATTEMPTS = 4,
    SHARED_LEVELS = 2 /* ... which share their finest, dearest levels */
};

static void weighted_free(WeightedGraph *weighted)
{
    graph_free(&weighted->graph);
    free(weighted->weight);
    free(weighted->edge_weight);
}

static int heaviest_free_neighbour(const WeightedGraph *fine, int v, const int *mate)
{
    int best = v;
    double best_rating = 0;
    for (size_t k = fine->graph.start[v]; k < fine->graph.start[v + 1]; k++) {
        const int u = fine->graph.column[k];
        if (mate[u] >= 0)
            continue;
        /* Dividing by the weight keeps the coarse vertices about equal. */
        const double rating = (double)fine->edge_weight[k] * fine->edge_weight[k] / fine->weight[u];
        if (rating > best_rating) {
            best = u;
            best_rating = rating;
        }
    }
    return best;
}

/* Pairs vertices along heavy edges, in a random order. One that is left over is its own mate. */
static int *match(const WeightedGraph *fine, Random *random)
{
    const int n = fine->graph.rows;
    int *mate = NEW_UNSET(int, n);
    int *visit = NEW(int, n);
    for (int v = 0; v < n; v++) {
        const int place = random_below(random, v + 1);
        visit[v] = visit[place];
        visit[place] = v;
        mate[v] = -1;
    }
    for (int k = 0; k < n; k++) {
        const int v = visit[k];
        if (mate[v] < 0) {
            mate[v] = heaviest_free_neighbour(fine, v, mate);
            mate[mate[v]] = v;
        }
    }
    free(visit);
    return mate;
}

/* Adds vertex v's weight and edges to the coarse row that is being built. An edge to coarse
 * vertex c is at place[c] - 1, if that lies in this row. */
static void merge_vertex(const WeightedGraph *fine, int v, const int *coarse_of, size_t *place,
                         WeightedGraph *coarse)
{
    const int row = coarse_of[v];
    size_t *end = &coarse->graph.start[row + 1];
    coarse->weight[row] += fine->weight[v];
    for (size_t k = fine->graph.start[v]; k < fine->graph.start[v + 1]; k++) {
        const int c = coarse_of[fine->graph.column[k]];
        if (c == row)
            continue;
        if (place[c] <= coarse->graph.start[row]) {
            coarse->graph.column[*end] = c;
            coarse->edge_weight[*end] = 0;
            place[c] = ++*end;
        }
        coarse->edge_weight[place[c] - 1] += fine->edge_weight[k];
    }
}

static WeightedGraph coarsen(const WeightedGraph *fine, Random *random, int *coarse_of)
{
    int *mate = match(fine, random);
    int n = 0;
    for (int v = 0; v < fine->graph.rows; v++)
        if (mate[v] >= v)
            coarse_of[v] = coarse_of[mate[v]] = n++;
    const size_t edges = graph_edges(&fine->graph);
    WeightedGraph coarse = {graph_allocate(n, n, edges), NEW(int, n), NEW_UNSET(int, edges)};
    size_t *place = NEW(size_t, n);
    for (int v = 0; v < fine->graph.rows; v++) {
        if (mate[v] < v)
            continue;
        coarse.graph.start[coarse_of[v] + 1] = coarse.graph.start[coarse_of[v]];
        merge_vertex(fine, v, coarse_of, place, &coarse);
        if (mate[v] != v)
            merge_vertex(fine, mate[v], coarse_of, place, &coarse);
    }
    free(place);
    free(mate);
    return coarse;
}

/* Grows the left side breadth first until it has its share; its frontier separates. */
static void grow(const WeightedGraph *weighted, double left_share, int seed, Side *side)
{
    const Graph *graph = &weighted->graph;
    int *queue = NEW_UNSET(int, graph->rows);
    int queued = 0;
    int left = 0;
    int right = 0;
    for (int v = 0; v < graph->rows; v++) {
        side[v] = SIDE_RIGHT;
        right += weighted->weight[v];
    }
    for (int next = 0; left_share * right > (1 - left_share) * left; next++) {
        if (next == queued) { /* begin, or go on in another component */
            while (side[seed] != SIDE_RIGHT)
                seed = (seed + 1) % graph->rows;
            queue[queued++] = seed;
            right -= weighted->weight[seed];
        }
        const int v = queue[next];
        side[v] = SIDE_LEFT;
        left += weighted->weight[v];
        for (size_t k = graph->start[v]; k < graph->start[v + 1]; k++)
            if (side[graph->column[k]] == SIDE_RIGHT) {
                side[graph->column[k]] = SIDE_SEPARATOR;
                right -= weighted->weight[graph->column[k]];
                queue[queued++] = graph->column[k];
            }
    }
    free(queue);
}

typedef struct {
    const Cutter *cutter;
    int attempts;
    Random random;
} Search;

static void cut(const WeightedGraph *weighted, int level, Search *search, Side *side);

/* Takes the cut of a coarser graph; or grows one, if this graph will not get coarser. */
static void propose(const WeightedGraph *fine, int level, Search *search, Side *side)
{
    Random *random = &search->random;
    const int n = fine->graph.rows;
    if (n <= COARSEST_SIZE) {
        grow(fine, search->cutter->left_share, random_below(random, n), side);
        return;
    }
    int *coarse_of = NEW_UNSET(int, n);
    WeightedGraph coarse = coarsen(fine, random, coarse_of);
    if (coarse.graph.rows > 0.9 * n) {
        grow(fine, search->cutter->left_share, random_below(random, n), side);
    } else {
        Side *coarse_side = NEW(Side, coarse.graph.rows);
        cut(&coarse, level + 1, search, coarse_side);
        for (int v = 0; v < n; v++)
            side[v] = coarse_side[coarse_of[v]];
        free(coarse_side);
    }
    weighted_free(&coarse);
    free(coarse_of);
}

/* Keeps the best of one or several refined proposals. */
static void cut(const WeightedGraph *weighted, int level, Search *search, Side *side)
{
    const int n = weighted->graph.rows;
    const int tries = n <= COARSEST_SIZE ? SEEDS : level == SHARED_LEVELS ? search->attempts : 1;
    Side *trial = NEW(Side, n);
    double best = INFINITY;
    for (int t = 0; t < tries; t++) {
        propose(weighted, level, search, trial);
        const double cost = search->cutter->refine(search->cutter, weighted, trial);
        if (t == 0 || cost < best) {
            best = cost;
            memcpy(side, trial, n * sizeof *side);
        }
    }
    free(trial);
}

void multilevel_cut(const Graph *graph, const Cutter *cutter, Side *side)
{
    const size_t count = graph_edges(graph) + graph->rows;
    int *ones = NEW_UNSET(int, count);
    for (size_t k = 0; k < count; k++)
        ones[k] = 1;
    Search search = {cutter, graph->rows > LARGE_SIZE ? ATTEMPTS : 1, {(uint64_t)graph->rows}};
    cut(&(WeightedGraph){*graph, ones, ones}, 0, &search, side);
    free(ones);
}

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

void sides_split(const Graph *graph, const Side *side, int *names, Graph halves[2])
{
    const int n = graph->rows;
    int *rank = NEW_UNSET(int, n);
    int *given = COPY(int, names, n);
    int size[3] = {0};
    for (int v = 0; v < n; v++)
        rank[v] = size[side[v]]++;
    const int first[3] = {0, size[SIDE_LEFT], size[SIDE_LEFT] + size[SIDE_RIGHT]};
    for (int v = 0; v < n; v++)
        names[first[side[v]] + rank[v]] = given[v];
    halves[0] = side_graph(graph, side, rank, SIDE_LEFT, size[SIDE_LEFT]);
    halves[1] = side_graph(graph, side, rank, SIDE_RIGHT, size[SIDE_RIGHT]);
    free(rank);
    free(given);
}
