/* The interface between subdomains, and its split into vertices, edges and faces. */
#ifndef LINALG_SCHWARZ_INTERFACE_H
#define LINALG_SCHWARZ_INTERFACE_H

#include "linalg/schwarz/partition.h"

/* Each node is in one interior or in one piece. No edge joins two interiors. */
typedef struct {
    Partition interiors; /* one for each subdomain; it may be empty */
    Partition pieces;    /* connected, and all nodes of one touch the same interiors */
    Graph around;        /* the pieces that each interior touches, sorted */
} Interface;

Interface interface_create(const Graph *graph, const Partition *partition);
void interface_free(Interface *interface);

#endif
