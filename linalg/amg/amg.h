/* linalg/amg: amg.c builds the levels, from aggregates.c, prolongation.c and galerkin.c; cycle.c
 * applies them with smoother.c, in the single precision of single.c.
 * May use: linalg, linalg/direct, linalg/krylov.
 *
 * Smoothed-aggregation algebraic multigrid (Vanek, Mandel and Brezina 1996), for matrices that
 * are close to symmetric and positive definite. */
#ifndef LINALG_AMG_AMG_H
#define LINALG_AMG_AMG_H

#include "linalg/preconditioner.h"

#include <stdio.h>

/* What multigrid cannot read from the matrix. The first update reads these arrays. */
typedef struct {
    /* An optional first coarsening, such as from P2 to P1. */
    const Matrix *interpolation;
    /* Vectors that A nearly annihilates, such as the rigid-body modes: for each node (after the
     * interpolation, if there is one) a block with one column a mode. NULL means the constants. */
    const double *modes;
    int mode_count;
} AmgHints;

/* The first update builds the hierarchy. Later ones keep its prolongations, and form the coarse
 * matrices anew only once A has drifted. The levels are listed on the monitor, if there is one. */
Preconditioner *amg_create(const Matrix *A, AmgHints hints, FILE *monitor);

#endif
