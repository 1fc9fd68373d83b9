/* What amg.c builds and cycle.c applies. */
#ifndef LINALG_AMG_LEVELS_H
#define LINALG_AMG_LEVELS_H

#include "linalg/amg/amg.h"
#include "linalg/amg/coarsen.h"
#include "linalg/amg/smoother.h"

enum { MAX_LEVELS = 20 };

typedef struct {
    Matrix A;       /* empty on the finest level, whose matrix is the caller's */
    SingleMatrix P; /* from the next level to this one */
    Galerkin galerkin;
    Smoother smoother;
    int n;
    int visits; /* 2, for a W-cycle, where the level is cheap beside the one above */
    float *b;
    float *x;
    float *r; /* the residual; after a cycle, the x before its last sweep */
} Level;

typedef struct {
    Preconditioner base;
    AmgHints hints;
    FILE *monitor;
    int levels;
    Level level[MAX_LEVELS];
    bool ends_in_smoothing;   /* the last level needs no more than that */
    Preconditioner *coarsest; /* else its factors; NULL if they would not fit */
    double *coarsest_b;
    double *coarsest_x;
    double scale;     /* of A's diagonal */
    double *diagonal; /* the norms of A's diagonal blocks when the coarse matrices were formed */
    double norm;      /* of the last right-hand side */
} Amg;

/* The two functions of its Operator. */
void amg_apply(Operator *self, const double *r, double *z);
bool amg_add_excess(Operator *self, const double *z, double tolerance, double *v);

/* Whether the level's smoother damps even the smoothest error, as where mass
 * outweighs stiffness. */
bool level_needs_no_coarser(const Level *level);

#endif
