/* The equations of one time step, for x = v, or x = (u_i, u_e) at each node with v = B x:
 *
 *   F(x) = A x - b + B^T m (I_ion(v) - I_old),      b = B^T M (v_old / tau - I_old) + stimuli
 *
 * The cell states are held. I_old is their current at v_old, and m the lumped mass. An IMEX step
 * leaves the last term of F out. As that term is nodal, F is the gradient of an energy with any M,
 * and F' differs from A on its diagonal alone. */
#ifndef PHYSICS_ELECTRO_SYSTEM_H
#define PHYSICS_ELECTRO_SYSTEM_H

#include "linalg/krylov/forecast.h"
#include "linalg/solver.h"
#include "nonlinear/newton.h"
#include "physics/electro/lean.h"
#include "physics/electro/matrices.h"
#include "physics/electro/membrane.h"

typedef struct {
    NonlinearSystem base;
    int nodes;
    int potentials;
    bool is_implicit;
    TissueMatrices *matrices;
    const Membrane *membrane;
    LinearSolver solver;
    bool is_split;      /* its preconditioner began as that of split.h */
    LinearReason setup; /* of the solver */
    Forecast forecast;  /* empty, unless the caller makes one for system_solve_linear */
    LeanMatrix lean;    /* a bidomain's A again, or its F' whenever that takes A's place */
    double *b;          /* the caller sets these two for each step */
    double *I_old;
    double diagonal_scale;
    double rounding_scale; /* of the terms of F */
    double *v;             /* these two are workspace */
    double *I;
    double *slope;       /* dI_ion/dv where F' was last taken */
    double *diagonal;    /* the blocks of A */
    size_t *diagonal_at; /* their places in it */
} StepSystem;

/* If it may choose, it takes Jacobi's preconditioner where the mass outweighs diffusion. */
StepSystem *system_create(TissueMatrices *matrices, const Membrane *membrane, bool is_implicit,
                          LinearOptions linear, bool may_choose);
void system_free(StepSystem *system);

/* Sets b, but for the stimuli, once I_old is there. */
void system_begin_step(StepSystem *system, const double *x_old, const double *v_old);

void system_multiply(StepSystem *system, const double *x, double *y); /* y = A x */

/* u_e has no initial value of its own: the sum of the two equations,  (K_i + K_e) u_e = -K_i v,
 * ties it to v. This adds it to x = (v, 0). */
void system_add_initial_u_e(StepSystem *system, double *x);

void system_membrane_potential(const StepSystem *system, const double *x, double *v); /* v = B x */
void system_jacobian_product(StepSystem *system, const double *x, const double *dx, double *y);

/* An IMEX step, which is linear: corrects the guess x until |F| is below rtol times the capacitive
 * current. That takes fewer products with A than newton_solve would. With a forecast, x is to be
 * the last solution. */
NewtonResult system_solve_linear(StepSystem *system, const double *v_old, double *x,
                                 const NewtonOptions *options);

#endif
