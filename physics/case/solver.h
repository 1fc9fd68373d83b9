/* The [solver] section of a case. */
#ifndef PHYSICS_CASE_SOLVER_H
#define PHYSICS_CASE_SOLVER_H

#include "linalg/solver.h"
#include "nonlinear/ramp.h"
#include "physics/case/nonlinear.h"

typedef struct {
    RampOptions ramp;
    LinearOptions linear;
    bool change_of_variable; /* for inverse problems: docs/inverse-multigrid.md */
    int quadrature;          /* the degree of the rule; 0 leaves it to the model */
} SolverOptions;

/* It leaves the model's own keys, which may be NULL, to the model. */
SolverOptions case_solver(Case *c, const char *const *own_keys);

/* For a model whose defaults differ; a case that names a method still gets just that. The first
 * picks LU where that is cheap for so many unknowns, and the second
 * keeps Jacobians. */
void case_prefer_lu(const Case *c, int dim, double unknowns, SolverOptions *options);
void case_prefer_lagging(const Case *c, SolverOptions *options);

/* Refuses coupled-amg unless the model has a pressure on the nodes of its other field. */
void case_check_coupled(Case *c, const LinearOptions *options, bool is_equal_order);

typedef enum { MONITOR_QUIET, MONITOR_STEPS, MONITOR_ITERATIONS } MonitorLevel;

void solver_set_monitor(SolverOptions *options, FILE *file, MonitorLevel level);

/* Why a ramp stopped, how far it came, and what to try. */
void solver_explain(const SolverOptions *options, const RampResult *result, Error *explanation);
/* The same for a time step. */
void solver_explain_step(const SolverOptions *options, const RampResult *result,
                         Error *explanation);

#endif
