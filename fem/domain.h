/* Where an integral is taken: cells or facets in batches of LANES, with a quadrature rule. */
#ifndef FEM_DOMAIN_H
#define FEM_DOMAIN_H

#include "fem/mesh/mesh.h"
#include "fem/quadrature.h"
#include "linalg/lanes.h"
#include "linalg/schedule.h"

typedef struct {
    int cell[LANES]; /* spare lanes repeat the last cell, with no weight */
    int count;
    int side; /* the same in all lanes; 0 in a domain of cells */
} Batch;

typedef struct {
    const Mesh *mesh;
    bool on_facets;
    int points;           /* of the rule */
    Rule rule[MAX_SIDES]; /* one for each side, or one for the cell */
    int batches;
    Batch *batch;
    Schedule schedule; /* of the batches: chunks of one colour share no vertex */
} Domain;

/* The cells whose flag is set, or all if there are no flags. */
Domain domain_of_cells(const Mesh *mesh, const bool *chosen, int degree);
/* All cells, with the element's nodes for points and no weights: to evaluate, not to integrate. */
Domain domain_of_nodes(const Mesh *mesh, const Element *element);
Domain domain_of_facets(const Mesh *mesh, const Boundary *boundary, int degree);
void domain_free(Domain *domain);

#endif
