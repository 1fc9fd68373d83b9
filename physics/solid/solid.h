/* A solid problem in finite elements: the system that Newton's method solves. */
#ifndef PHYSICS_SOLID_SOLID_H
#define PHYSICS_SOLID_SOLID_H

#include "fem/constraints.h"
#include "physics/case_solver.h"
#include "physics/solid/coarse.h"
#include "physics/solid/terms.h"

typedef struct {
    NonlinearSystem base;
    const SolidProblem *problem;
    SolverOptions options;
    Space space;
    Assembler assembler;
    SolidTerms terms;
    Constraints constraints;
    double constraint_stiffness; /* turns a missed displacement into a force */
    double *diagonal;            /* of the latest Jacobian, to judge round-off by */
    double load;
    Coarse coarse;
    LinearSolver linear;
    double *u; /* the unknown: it leads from the given mesh to the computed shape */
} Solid;

Solid *solid_create(const SolidProblem *problem, const SolverOptions *options);
void solid_free(Solid *solid);

/* Ramps the load up from the state in solid->u, which starts at zero. */
RampResult solid_solve(Solid *solid);

/* Makes the given body the mesh moved by this displacement, which has the unknown's layout. The
 * array is the caller's, and may change between solves. */
void solid_move(Solid *solid, const double *motion);

Field solid_field(const Solid *solid);

#endif
