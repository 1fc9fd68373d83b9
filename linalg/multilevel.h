/* Cuts an undirected graph in two: along vertices for nested dissection, or along edges for
 * domain decomposition. The two differ only in how they refine a cut. */
#ifndef LINALG_MULTILEVEL_H
#define LINALG_MULTILEVEL_H

#include "linalg/graph.h"

typedef enum { SIDE_LEFT, SIDE_RIGHT, SIDE_SEPARATOR } Side;

typedef struct {
    Graph graph;
    int *weight;      /* of each vertex: how many it stands for */
    int *edge_weight; /* likewise */
} WeightedGraph;

/* The first member of a struct that holds its data, like an Operator. */
typedef struct Cutter Cutter;
struct Cutter {
    double left_share; /* of the weight */
    /* Improves a cut and returns its cost. A first cut comes with a separator. */
    double (*refine)(const Cutter *self, const WeightedGraph *weighted, Side *side);
};

void multilevel_cut(const Graph *graph, const Cutter *cutter, Side *side);

/* Sorts the names of the vertices into left, right and separator, and makes the graphs of the
 * first two. */
void sides_split(const Graph *graph, const Side *side, int *names, Graph halves[2]);

#endif
