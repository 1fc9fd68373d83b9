/* Divides a graph into parts of about equal size with few edges between them. */
#ifndef LINALG_SCHWARZ_PARTITION_H
#define LINALG_SCHWARZ_PARTITION_H

#include "linalg/graph.h"

typedef struct {
    int *part;     /* of each vertex; -1 if it is in none */
    Graph members; /* of each part, sorted */
} Partition;

/* Of an undirected graph. No part is empty, so there are no more parts than vertices. */
Partition partition_create(const Graph *graph, int parts);

/* Takes over the array. */
Partition partition_from(int vertices, int parts, int *part);
void partition_free(Partition *partition);

#endif
