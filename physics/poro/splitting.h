/* The linear step of each solver, on the 3 by 3 blocks of the solid, the fluid and the pressure. */
#ifndef PHYSICS_PORO_SPLITTING_H
#define PHYSICS_PORO_SPLITTING_H

#include "fem/coarse.h"
#include "physics/poro/stabilisation.h"

/* Only the first two see a matrix that changes. */
typedef enum { PART_WHOLE, PART_SOLID, PART_FLOW, PART_FLUID, PART_MASS, PART_DIFF, PARTS } Part;

typedef struct {
    SplitOptions options;
    LinearOptions linear;
    Grid K;
    Matrix
        flow[4]; /* the blocks of fluid and pressure; the last has S_p, and is not shared with K */
    Matrix mass; /* A_p + S_p + S_CC,mass */
    Matrix diff; /* A_p + S_p + S_CC,diff */
    Coarse solid_coarse;
    Coarse fluid_coarse;
    LinearSolver solver[PARTS];
    Preconditioner *flow_cycle; /* for the default solver */
} Splitting;

/* K and the flags of the fixed unknowns stay the caller's. */
Splitting *splitting_create(Grid K, const Space *space, const bool *fixed, SplitOptions options,
                            LinearOptions linear);
void splitting_free(Splitting *splitting);

/* Call it whenever the constant blocks of K are new. */
void splitting_prepare(Splitting *splitting, const PoreTerms *terms, const Space *pressure_space);

/* Drops what depends on the solid's block. */
void splitting_forget(Splitting *splitting);

/* Solves K dx = b, or what the splitting keeps of it, to the tolerance eta. The displacement y
 * gives multigrid its rigid-body modes. */
LinearResult splitting_solve(Splitting *splitting, const double *y, const double *b, double eta,
                             double *dx);

/* The right-hand side of a field once the later ones are known: rest = b_f - sum of K_fg dx_g. */
void back_substitute(Grid K, PoroField f, const double *b, const double *dx, double *rest);

/* two_way_cycle.c: the two-way split with one cycle for each block, as a preconditioner of K. It
 * borrows the cycle of the flow. */
Preconditioner *two_way_cycle_create(Grid K, Preconditioner *flow, AmgHints solid, FILE *monitor);

#endif
