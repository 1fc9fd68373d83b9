/* linalg/schwarz: partition.c cuts the subdomains, schwarz.c solves on them, and gdsw.c adds a
 * coarse space.
 * May use: all of linalg.
 *
 * Overlapping domain decomposition, made from the matrix alone: docs/schwarz.md. */
#ifndef LINALG_SCHWARZ_SCHWARZ_H
#define LINALG_SCHWARZ_SCHWARZ_H

#include "linalg/amg/amg.h"
#include "linalg/schwarz/partition.h"

typedef enum { LOCAL_ILU, LOCAL_LU } LocalSolver;

typedef struct {
    int subdomains;
    int overlap; /* layers of neighbours that each one gains */
    LocalSolver local;
    int ilu_level;
    bool restricted;     /* a node takes its correction only from the subdomain that owns it */
    bool multiplicative; /* GDSW's levels act in turn, not side by side */
    double max_bytes;
    FILE *monitor; /* NULL is silent */
} SchwarzOptions;

/* One-level additive Schwarz. NULL if it would take more than max_bytes. */
Preconditioner *schwarz_create(const Matrix *A, SchwarzOptions options);

/* The same on a given partition of A's undirected graph. */
Preconditioner *schwarz_create_on(const Matrix *A, const Graph *graph, const Partition *partition,
                                  SchwarzOptions options);

double schwarz_bytes(const Preconditioner *self); /* of one level */

/* Two levels, with a coarse space made from the hints' modes, which it copies. NULL as above. The
 * matrix of the last update must outlive each use. */
Preconditioner *gdsw_create(const Matrix *A, AmgHints hints, SchwarzOptions options);

#endif
