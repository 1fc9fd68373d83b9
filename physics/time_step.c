#include "physics/time_step.h"

#include "linalg/memory.h"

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

/* Each value becomes its own second derivative just after t = 0, where a jump is over. */
static void set_accelerations(const Constraints *constraints, double h)
{
    static const double weight[] = {1, -2, 1};
    double *sum = NEW(double, constraints->count);
    for (int j = 0; j < LENGTH(weight); j++) {
        constraints_set(constraints, WHOLE_LOAD_AT((j + 1) * h));
        for (int k = 0; k < constraints->count; k++)
            sum[k] += weight[j] * constraints->constraint[k].value;
    }
    for (int k = 0; k < constraints->count; k++)
        constraints->constraint[k].value = sum[k] / (h * h);
    free(sum);
}

void step_set_constraints(const Stepper *stepper, const Constraints *constraints, double share)
{
    const double end = stepper->step * stepper->scheme.step;
    if (stepper->step == 0)
        set_accelerations(constraints, stepper->time / 2);
    else
        constraints_set(constraints, share_of(stepper, end, share));
    for (int k = 0; k < constraints->count; k++) {
        Constraint *c = &constraints->constraint[k];
        c->value = stepper_prescribe(stepper, c->unknown, c->value);
    }
}
