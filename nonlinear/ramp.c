/* Solves F(x; s) = 0 for loads s that rise from 0 to 1, each solve starting from the last. */
#include "nonlinear/ramp.h"

#include "linalg/machine.h"
#include "linalg/memory.h"
#include "linalg/vector.h"

#include <math.h>

enum { HISTORY = 3 };

typedef struct {
    NonlinearSystem *system;
    const RampOptions *options;
    RampResult result;
    int known;              /* solutions so far, up to HISTORY */
    double load[HISTORY];   /* the newest first */
    double *state[HISTORY]; /* likewise */
    double *x;
    double *guess;
} Ramp;

/* Lagrange's polynomial through the known solutions. */
static const double *extrapolate(const Ramp *ramp, double load)
{
    if (!ramp->options->extrapolate || ramp->known < 2)
        return NULL;
    vector_zero(ramp->system->n, ramp->guess);
    for (int k = 0; k < ramp->known; k++) {
        double weight = 1;
        for (int j = 0; j < ramp->known; j++)
            if (j != k)
                weight *= (load - ramp->load[j]) / (ramp->load[k] - ramp->load[j]);
        vector_add(ramp->system->n, weight, ramp->state[k], ramp->guess);
    }
    return ramp->guess;
}

static void remember(Ramp *ramp, double load)
{
    double *oldest = ramp->state[HISTORY - 1];
    for (int k = HISTORY - 1; k > 0; k--) {
        ramp->state[k] = ramp->state[k - 1];
        ramp->load[k] = ramp->load[k - 1];
    }
    ramp->state[0] = ramp->x;
    ramp->load[0] = ramp->result.load = load;
    ramp->x = oldest;
    ramp->known = min_int(ramp->known + 1, HISTORY);
}

static bool try_load(Ramp *ramp, double load)
{
    RampResult *result = &ramp->result;
    ramp->system->set_load(ramp->system, load);
    vector_copy(ramp->system->n, ramp->state[0], ramp->x);
    NewtonOptions newton = ramp->options->newton;
    if (load < 1)
        newton.rtol = fmax(newton.rtol, ramp->options->rough_rtol);
    result->last = newton_solve(ramp->system, ramp->x, extrapolate(ramp, load), &newton);
    result->iterations += result->last.iterations;
    result->linear_iterations += result->last.linear_iterations;
    const bool converged = newton_converged(result->last.reason);
    if (ramp->options->monitor)
        fprintf(ramp->options->monitor, "load %5.1f %%  %2d Newton, %3d linear iterations%s%s\n",
                100 * load, result->last.iterations, result->last.linear_iterations,
                converged ? "" : "; failed: ",
                converged ? "" : newton_reason_text(result->last.reason));
    result->steps += converged;
    result->failed_steps += !converged;
    if (converged)
        remember(ramp, load);
    return converged;
}

static bool take_equal_steps(Ramp *ramp, int steps)
{
    for (int k = 1; k <= steps; k++)
        if (!try_load(ramp, (double)k / steps))
            return false;
    return true;
}

static void take_fewest_steps(Ramp *ramp, const double *unloaded)
{
    for (int steps = 1; steps <= ramp->options->steps; steps++) {
        ramp->result = (RampResult){0};
        ramp->known = 1;
        ramp->load[0] = 0;
        vector_copy(ramp->system->n, unloaded, ramp->state[0]);
        if (take_equal_steps(ramp, steps))
            return;
    }
}

typedef struct {
    double longest;
    double shrink; /* after a failure */
    double grow;   /* after a success */
} StepRule;

/* Gives up when a step is a negligible part of the load reached, since the path then has a limit
 * point; or at once where no shorter step can help. */
static bool is_hopeless(const Ramp *ramp, double step)
{
    enum { MAX_FAILURES = 100 };
    const NewtonResult *last = &ramp->result.last;
    const bool unsolvable = last->reason == NEWTON_LINEAR_FAILED &&
                            (last->linear_reason == LINEAR_TOO_LARGE ||
                             (last->iterations == 1 && !ramp->options->extrapolate));
    return unsolvable || step < fmax(2e-3 * ramp->result.load, 1e-6) ||
           ramp->result.failed_steps >= MAX_FAILURES;
}

static void adapt_steps(Ramp *ramp, StepRule rule)
{
    double step = rule.longest;
    while (ramp->result.load < 1) {
        const double reached = ramp->result.load;
        const double load = reached + step > 1 - 1e-9 ? 1 : reached + step;
        if (try_load(ramp, load)) {
            step = fmin(rule.grow * step, rule.longest);
        } else {
            step = rule.shrink * (load - reached);
            if (is_hopeless(ramp, step))
                return;
        }
    }
}

RampResult ramp_solve(NonlinearSystem *system, double *x, const RampOptions *options)
{
    const int n = system->n;
    Ramp ramp = {system, options, .known = 1, .x = NEW(double, n), .guess = NEW(double, n)};
    for (int k = 0; k < HISTORY; k++)
        ramp.state[k] = COPY(double, x, n);
    switch (options->kind) {
    case RAMP_EQUAL:
        take_equal_steps(&ramp, options->steps);
        break;
    case RAMP_ADAPTIVE:
        adapt_steps(&ramp, (StepRule){.longest = 0.2, .shrink = 0.7, .grow = 1.2});
        break;
    case RAMP_AUTO:
        adapt_steps(&ramp, (StepRule){.longest = 1, .shrink = 0.25, .grow = 1.6});
        break;
    case RAMP_FEWEST:
        take_fewest_steps(&ramp, x);
        break;
    }
    vector_copy(n, ramp.state[0], x);
    for (int k = 0; k < HISTORY; k++)
        free(ramp.state[k]);
    free(ramp.x);
    free(ramp.guess);
    return ramp.result;
}
