/* A flow in finite elements: the system that Newton's method solves, and its time steps.
 *
 * Degree 1 is P1-P1 with SUPG and PSPG. Higher degrees are Taylor-Hood elements, whose pressure is
 * one degree lower. The unknown vector holds the velocities, and then the pressures. */
#ifndef PHYSICS_FLOW_FLOW_H
#define PHYSICS_FLOW_FLOW_H

#include "fem/coarse.h"
#include "physics/case/solver.h"
#include "physics/flow/mesh_motion.h"
#include "physics/flow/prescribed.h"
#include "physics/flow/pressure_matrices.h"

typedef struct {
    NonlinearSystem base;
    const FlowProblem *problem;
    SolverOptions options;
    Space space;
    Space pressure_space;
    int velocities; /* unknowns */
    Fluid fluid;
    FlowTerms terms;
    Assembler assembler;
    Prescribed prescribed;
    MeshMotion *motion;  /* NULL if the mesh rests */
    Stepper stepper;     /* empty if the flow is steady */
    double *x;           /* the unknown; in a time step, the stepper's y */
    bool has_solution;   /* x solves this step, or did before the mesh last moved */
    double *nodal_force; /* of the last state */

    LinearSolver linear;
    bool has_jacobian;
    double *diagonal; /* of its velocity block, to judge round-off by */
    Coarse coarse;    /* this and the next serve multigrid, and are made on demand */
    PressureMatrices *pressure_matrices;
    double net_inflow; /* that the prescribed velocities bring into an enclosed fluid */
} Flow;

/* flow.c */

/* Adapts the options that a case leaves open to a flow, and refuses those that do not suit it. */
void flow_adapt_solver(Case *c, const FlowProblem *problem, SolverOptions *options);

Flow *flow_create(const FlowProblem *problem, const SolverOptions *options);
void flow_free(Flow *flow);   /* which may be NULL */
void flow_forget(Flow *flow); /* drops all that its solvers have learnt */

/* Of the last state: the solution of a steady flow, or the end of the last step. */
Field flow_velocity(const Flow *flow);
Field flow_pressure(const Flow *flow);
Field flow_mesh_displacement(const Flow *flow); /* without a space if the mesh rests */

/* The force of the fluid on each node of the velocity: minus the residual at x. */
void flow_nodal_forces(const Flow *flow, double *force);

/* solve.c */

typedef struct {
    RampResult work;
    const char *reason; /* these two are set if it did not converge */
    Error cause;
} FlowResult;

/* A time step, counted from 1; a steady flow needs no beginning. Before its end it may be solved
 * more than once, with other goals for the mesh. */
void flow_begin_step(Flow *flow, int step);
void flow_predict(Flow *flow); /* optional: the tolerance then refers to the predicted state */
FlowResult flow_solve(Flow *flow);
void flow_accept(Flow *flow); /* x becomes the last state */

#endif
