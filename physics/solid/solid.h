/* A solid problem in finite elements: the system that Newton's method solves. */
#ifndef PHYSICS_SOLID_SOLID_H
#define PHYSICS_SOLID_SOLID_H

#include "fem/coarse.h"
#include "fem/constraints.h"
#include "physics/case/solver.h"
#include "physics/solid/pressure.h"

typedef struct {
    NonlinearSystem base;
    const SolidProblem *problem;
    SolverOptions options;
    Space space;
    Pressure pressure;
    Assembler assembler;
    SolidTerms terms;
    Constraints constraints;
    double constraint_stiffness; /* turns a missed displacement into a force */
    double *diagonal;            /* of the latest Jacobian, to judge round-off by */
    /* The share of the load; in motion, the steps before and the share of this one. */
    double progress;
    Stepper stepper; /* empty if the body is static */
    Coarse coarse;
    LinearSolver linear;
    bool keeps_jacobian;         /* the assembler has one that may lag */
    const double *nodal_force;   /* optional, and the caller's: a dead load on each displacement */
    const double *earlier_force; /* with it: that of the last time step, or zeros */
    /* The unknowns: the displacement from the given mesh to the computed shape, and after it those
     * of the pressure. */
    double *u;
    int displacements; /* how many of them it has */
    /* The relative change of volume that supports force on an incompressible piece. */
    double squeeze;
} Solid;

Solid *solid_create(const SolidProblem *problem, const SolverOptions *options);
void solid_free(Solid *solid);

/* equations.c: the functions of its base, and the Jacobian before the fixed unknowns are taken out.
 */
NonlinearSystem solid_equations(int n);
Grid solid_jacobian(Solid *solid, const double *u);

/* For a displacement that comes first among the unknowns. False if the fixed ones never move. */
bool solid_fix_displacements(const SolidProblem *problem, const Space *space,
                             Constraints *constraints);

/* Ramps the load up from the state in solid->u, which starts at zero. */
RampResult solid_solve(Solid *solid);

/* Makes the given body the mesh moved by this displacement, which has the layout of its own. The
 * array is the caller's, and may change between solves. */
void solid_move(Solid *solid, const double *motion);

/* A time step, numbered as in stepper.h. Between its beginning and its end it may be solved more
 * than once, and u is the stepper's y. If it is not accepted, u returns to the last state. */
void solid_begin_step(Solid *solid, int step);
RampResult solid_solve_step(Solid *solid);
void solid_end_step(Solid *solid, bool accepted);

/* Drops all that its solvers have learnt. */
void solid_forget(Solid *solid);

Field solid_field(const Solid *solid);
Field solid_velocity(const Solid *solid);
/* After solid_solve or solid_end_step; after any other change of u, call the second first. */
Field solid_pressure(const Solid *solid);
void solid_update_pressure(const Solid *solid);

#endif
