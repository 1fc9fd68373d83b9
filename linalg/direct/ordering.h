/* Orders of elimination that keep the LU factors sparse. Graphs here are undirected. */
#ifndef LINALG_DIRECT_ORDERING_H
#define LINALG_DIRECT_ORDERING_H

#include "linalg/multilevel.h"

/* order[k] is the vertex to eliminate in step k. */
void order_by_dissection(const Graph *graph, int *order);

/* Reorders a few vertices among themselves. Their other neighbours count as eliminated later. */
void order_by_minimum_degree(const Graph *graph, int *vertices, int count);

/* Finds few vertices without which no edge joins two sides of about equal size. */
void separator_find(const Graph *graph, Side *side);

#endif
