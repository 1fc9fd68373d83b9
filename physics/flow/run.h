/* physics/flow: problem.h is what a case says, flow.h its discrete system, kernels.c and
 * surface.c the weak form, and solve.c the steps.
 * May use: all of linalg, nonlinear and fem; physics, physics/case.
 *
 * A flow as a model, and the parts of that which FSI shares. */
#ifndef PHYSICS_FLOW_RUN_H
#define PHYSICS_FLOW_RUN_H

#include "physics/flow/surface.h"
#include "physics/run.h"

extern const Model MODEL_FLOW;

typedef struct {
    FlowProblem problem;
    Flow *flow;
    FlowSurface surface;
    double inflow[2]; /* the volume that has entered since t = 0, and its last rate */
} FlowPart;

typedef struct {
    Run base;
    FlowPart part;
} FlowRun;

/* Discretises the problem, and lists the velocity, the pressure and the states. */
void flow_part_start(Run *run, FlowPart *part, const SolverOptions *options);
void flow_part_accept(FlowPart *part); /* the solution of a step, or the steady one */
void flow_part_measure(const Run *run, const FlowPart *part, Readings *readings);
double *flow_part_shear(const Run *run, const FlowPart *part); /* flow_wall_shear_stress */
Equations flow_part_equations(const FlowPart *part);
void flow_part_describe(FILE *file, const FlowPart *part);
void flow_part_free(FlowPart *part);

#endif
