/* The velocities that a flow's boundaries prescribe. */
#ifndef PHYSICS_FLOW_PRESCRIBED_H
#define PHYSICS_FLOW_PRESCRIBED_H

#include "fem/constraints.h"
#include "physics/flow/problem.h"

typedef struct {
    Constraints constraints;
    double *factor;     /* for each constraint, of its formula: 1, or an inflow's profile */
    bool *follows_mesh; /* likewise */
} Prescribed;

/* For a vector of so many unknowns, which begins with the velocities. */
Prescribed prescribed_create(const FlowProblem *problem, const Space *space, int unknowns);
void prescribed_free(Prescribed *prescribed);

/* Evaluates the formulas for the step that has begun; the stepper of a steady flow is empty. */
void prescribed_set(const Prescribed *prescribed, const Stepper *stepper);

/* Puts their values into x. The mesh's velocity w is NULL where it rests. */
void prescribed_impose(const Prescribed *prescribed, const double *w, double *x);

#endif
