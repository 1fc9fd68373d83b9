#include "physics/time_step.h"

#include <math.h>

static Instant share_of(const Stepper *stepper, double goal, double share)
{
    const double start = fmax(goal - stepper->scheme.step, 0);
    return (Instant){stepper->step <= 1 ? share : 1, goal - (1 - share) * (goal - start)};
}

Instant step_instant(const Stepper *stepper, double share)
{
    return share_of(stepper, stepper->time, share);
}

void step_set_constraints(const Stepper *stepper, const Constraints *constraints, double share)
{
    constraints_set(constraints, share_of(stepper, stepper->step * stepper->scheme.step, share));
    for (Constraint *c = constraints->constraint; c < constraints->constraint + constraints->count;
         c++)
        c->value = stepper_prescribe(stepper, c->unknown, c->value);
}
