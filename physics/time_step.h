/* Where a time step meets formulas: what a model's set_load does while it steps. */
#ifndef PHYSICS_TIME_STEP_H
#define PHYSICS_TIME_STEP_H

#include "fem/constraints.h"
#include "nonlinear/stepper.h"

/* When the loads are taken, after this share of the step that has begun. A load that is there from
 * t = 0 rises with the first step's share. */
Instant step_instant(const Stepper *stepper, double share);

/* Sets the values of y with which the fixed unknowns end the step as prescribed. */
void step_set_constraints(const Stepper *stepper, const Constraints *constraints, double share);

#endif
