/* What a solid tells its preconditioner: the P1 space below a higher one, the rigid-body modes, and
 * for the inverse forms the change of variable of docs/inverse-multigrid.md. */
#ifndef PHYSICS_SOLID_COARSE_H
#define PHYSICS_SOLID_COARSE_H

#include "fem/domain.h"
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
    Domain cells;
} Coarse;

Coarse coarse_create(const Space *space, const bool *fixed);
void coarse_free(Coarse *coarse);

/* With the modes of the mesh moved by u, or of the mesh itself if u is NULL. */
AmgHints coarse_hints(const Coarse *coarse, const double *u);

/* G: for each node the block g = I + grad u^, to be freed. */
double *coarse_change_of_variable(const Coarse *coarse, const double *u);

#endif
