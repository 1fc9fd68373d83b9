/* What multigrid cannot read from the matrix of a vector field: the P1 space below a higher one,
 * and the rigid-body modes. */
#ifndef FEM_COARSE_H
#define FEM_COARSE_H

#include "fem/space.h"
#include "linalg/amg/amg.h"

typedef struct {
    const Space *space;
    const bool *fixed;    /* for each unknown */
    Space linear;         /* P1; empty if the space is */
    Matrix weights;       /* from its nodes to the space's */
    Matrix interpolation; /* the same for displacements, without the fixed unknowns */
    int *fine_node;       /* the space's node at each P1 node */
    double *modes;
} Coarse;

Coarse coarse_create(const Space *space, const bool *fixed);
void coarse_free(Coarse *coarse);

/* With the modes of the mesh moved by u, or of the mesh itself if u is NULL. */
AmgHints coarse_hints(const Coarse *coarse, const double *u);

const Space *coarse_linear_space(const Coarse *coarse); /* P1, even if that is the space itself */

#endif
