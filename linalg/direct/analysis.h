/* The symbolic half of the multifrontal method: from the pattern alone, the tree of dense fronts.
 * It counts in blocks, numbered in their order of elimination. */
#ifndef LINALG_DIRECT_ANALYSIS_H
#define LINALG_DIRECT_ANALYSIS_H

#include "linalg/matrix.h"

typedef struct {
    int fronts;     /* numbered so that a subtree is a range that ends with its root */
    int *order;     /* the block row of A that is eliminated in each step */
    int *rank;      /* the inverse of order */
    int *first;     /* front f eliminates the blocks first[f] ... first[f + 1] - 1 */
    int *parent;    /* -1 at a root */
    Graph children; /* of each front */
    Graph border;   /* the later blocks that each front updates, sorted */
    double *work;   /* operations to factorise the subtree of each front */
    double entries; /* in L and U together */
} Analysis;

Analysis analysis_create(const Matrix *A);
void analysis_free(Analysis *analysis);

#endif
