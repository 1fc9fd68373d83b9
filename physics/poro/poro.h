/* A porous solid in finite elements: the one residual that all three solvers drive to zero. */
#ifndef PHYSICS_PORO_PORO_H
#define PHYSICS_PORO_PORO_H

#include "fem/constraints.h"
#include "physics/poro/splitting.h"

typedef struct {
    NonlinearSystem base;
    const PoroProblem *problem;
    SolverOptions options;
    Space space; /* of y and w */
    Space pressure_space;
    Stepper stepper;    /* of y, w and p together */
    double *x;          /* likewise */
    double *velocity;   /* v = w + dy/dt, at the end of the last step */
    double *rest_of_dv; /* dv/dt = c (c y + w) + this */

    SolidTerms solid_terms;
    PoreTerms pore_terms;
    Assembler solid; /* of y alone; its matrix is the only one that changes */
    Assembler pores;
    Constraints constraints;
    double constraint_stiffness; /* turns a missed displacement into a force */
    double *weight;              /* of each unknown: the force that a unit of it makes */
    double *solid_residual;

    Matrix block[PORO_UNKNOWNS * PORO_UNKNOWNS]; /* of the Jacobian; the assemblers own them */
    double rate;                                 /* the c for which the constant ones hold */
    Splitting *splitting;
    double derived_beta_p; /* its mean in the first step, for reports */
} Poro;

Poro *poro_create(const PoroProblem *problem, const SolverOptions *options, SplitOptions split);
void poro_free(Poro *poro);

/* If it fails, the state stays that of the last step. */
RampResult poro_step(Poro *poro, int step);

/* An unknown field of a vector that is laid out like x. */
Field poro_field(const Poro *poro, PoroField field, const double *vector);

/* jacobian.c: the first assembles the constant blocks, and the second is base.correction. */
void poro_set_constant_blocks(Poro *poro);
LinearResult poro_correction(NonlinearSystem *self, const double *x, const double *r, double eta,
                             double *dx);

#endif
