/* All that a time step needs of the mesh, assembled once:
 *
 *   M = integral of chi C_m phi_a phi_b,      K = integral of grad phi_a . D grad phi_b
 *
 *   A = M / tau + K     or, with u_i and u_e at each node,
 *
 *   A = | M / tau + K_i    -M / tau       |
 *       | -M / tau          M / tau + K_e | */
#ifndef PHYSICS_ELECTRO_MATRICES_H
#define PHYSICS_ELECTRO_MATRICES_H

#include "physics/electro/problem.h"

typedef struct {
    Matrix A;
    Matrix M;       /* with the problem's share of lumping; empty if that is all of it */
    double *lumped; /* the wholly lumped M */
    /* For each electrode, the weights of the nodes' v in its pseudo-ECG:
     *
     *   phi = -1 / (4 pi sigma) integral of  D_i grad v . grad (1 / r)  */
    double **lead;
    int leads;
} TissueMatrices;

TissueMatrices matrices_create(const TissueProblem *problem, const Space *space, double tau,
                               int quadrature);
void matrices_free(TissueMatrices *matrices);

#endif
