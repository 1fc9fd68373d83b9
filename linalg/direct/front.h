/* One node of the multifrontal tree. Unknowns are numbered in their order of elimination. */
#ifndef LINALG_DIRECT_FRONT_H
#define LINALG_DIRECT_FRONT_H

#include "linalg/direct/analysis.h"
#include "linalg/direct/dense.h"

/* A block of A, and its place among a front's own blocks followed by its border. */
typedef struct {
    size_t block;
    int row;
    int column;
} Placement;

typedef struct {
    Placement *placements; /* the blocks of A that this front adds in */
    int placement_count;
    int *in_parent; /* the place of each border block in the parent, counted likewise */

    /* Its own unknowns, then those that its children delayed, then its border. The array is
     * freed once the parent has taken the Schur complement. */
    DenseFront dense;
    int pivots;
    double *factors;  /* the pivot columns, whole; then the rest of the pivot rows */
    double *reserved; /* where they go if no pivot is delayed; otherwise they get their own array */
    size_t room;      /* there */
} Front;

/* diag(row) A diag(column), which is what is factorised. */
typedef struct {
    const Matrix *A;
    double *row;
    double *column;
} ScaledMatrix;

/* The first front owns the arrays of placements and of reserved room, which all share. */
Front *fronts_create(const Analysis *analysis, const Matrix *A);
void fronts_free(Front *fronts, int count);

/* Assembles front f from A and from its children, and factorises it. */
void front_factorise(const Analysis *analysis, const ScaledMatrix *scaled, Front *fronts, int f);

/* The front's part of y = L^-1 y, and of x = U^-1 y, for n = 1 or DIRECT_BATCH vectors side by
 * side. The scratch array w is n times as long as the front. */
void front_forward(const Front *front, int n, double *y, double *w);
void front_backward(const Front *front, int n, const double *y, double *x, double *w);

/* Most fronts are so small that their substitution would be over before the processor saw a stream
 * in it. This asks memory for what it will read. */
void front_prefetch(const Front *front, bool is_backward);

#endif
