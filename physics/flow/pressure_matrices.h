/* The matrices on the pressure's space from which the block preconditioner makes its Schur
 * complement (linalg/saddle/pcd.c). */
#ifndef PHYSICS_FLOW_PRESSURE_MATRICES_H
#define PHYSICS_FLOW_PRESSURE_MATRICES_H

#include "linalg/saddle/saddle.h"
#include "physics/flow/terms.h"

typedef struct {
    const Fluid *fluid;
    const Term *flow_term; /* of the cells */
    Assembler assembler;
    Domain surface;
    bool *is_open; /* for each node */
    Matrix mass;
    Matrix laplacian;
} PressureMatrices;

/* For the flow's assembler, and the term of its cells. */
PressureMatrices *pressure_matrices_create(const FlowProblem *problem, const Assembler *assembler,
                                           const FlowTerm *cells);
void pressure_matrices_free(PressureMatrices *matrices); /* which may be NULL */

/* Assembles them for the state x, on the mesh as it has moved. */
SchurHints pressure_matrices_update(PressureMatrices *matrices, const double *x);

#endif
