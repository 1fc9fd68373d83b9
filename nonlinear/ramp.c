/* Solves F(x; s) = 0 for loads s that rise from 0 to 1, each solve starting from the last. */
#include "nonlinear/ramp.h"

#include "linalg/machine.h"
#include "linalg/memory.h"
#include "linalg/vector.h"

#include <math.h>

enum { HISTORY = 3 };

typedef struct {
    StepSolver *solver;
    const RampOptions *options;
    RampResult result;
    int spent;              /* Newton iterations of the attempts that RAMP_FEWEST has dropped */
    int known;              /* solutions so far, up to HISTORY */
    double load[HISTORY];   /* the newest first */
    double *state[HISTORY]; /* likewise; NULL until it is needed, since one step often does */
    double *x;
    double *guess;
} Ramp;

RampResult ramp_of_one(NewtonResult newton)
{
    const bool converged = newton_converged(newton.reason);
    return (RampResult){.converged = converged,
                        .last = newton,
                        .load = converged,
                        .steps = converged,
                        .failed_steps = !converged,
                        .solves = 1,
                        .iterations = newton.iterations,
                        .linear_iterations = newton.linear_iterations};
}

void ramp_add_work(RampResult *total, const RampResult *part)
{
    total->failed_steps += part->failed_steps;
    total->solves += part->solves;
    total->iterations += part->iterations;
    total->linear_iterations += part->linear_iterations;
}

/* Lagrange's polynomial through the known solutions. */
static const double *extrapolate(Ramp *ramp, double load)
{
    if (!ramp->options->extrapolate || ramp->known < 2)
        return NULL;
    free(ramp->guess);
    ramp->guess = NEW(double, ramp->solver->n);
    for (int k = 0; k < ramp->known; k++) {
        double weight = 1;
        for (int j = 0; j < ramp->known; j++)
            if (j != k)
                weight *= (load - ramp->load[j]) / (ramp->load[k] - ramp->load[j]);
        vector_add(ramp->solver->n, weight, ramp->state[k], ramp->guess);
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

static void report_step(const RampOptions *options, double load, const StepResult *step)
{
    FILE *monitor = options->monitor;
    fprintf(monitor, "load %5.1f %%  ", 100 * load);
    if (step->solves > 1)
        fprintf(monitor, "%2d solves, ", step->solves);
    fprintf(monitor, "%2d %s, %3d linear iterations", step->newton.iterations,
            newton_iteration_word(options->newton.method), step->newton.linear_iterations);
    if (step->failure)
        fprintf(monitor, "; failed: %s", step->failure);
    fputc('\n', monitor);
}

static bool try_load(Ramp *ramp, double load)
{
    RampResult *result = &ramp->result;
    free(ramp->x);
    ramp->x = COPY(double, ramp->state[0], ramp->solver->n);
    const double rough_rtol = load < 1 ? ramp->options->rough_rtol : 0;
    const StepResult step =
        ramp->solver->solve(ramp->solver, load, rough_rtol, ramp->x, extrapolate(ramp, load));
    result->last = step.newton;
    result->solves += step.solves;
    result->iterations += step.newton.iterations;
    result->linear_iterations += step.newton.linear_iterations;
    if (ramp->options->monitor)
        report_step(ramp->options, load, &step);
    if (step.failure) {
        result->failed_steps++;
        return false;
    }
    result->steps++;
    remember(ramp, load);
    return true;
}

static bool is_within_budget(const Ramp *ramp)
{
    return ramp->options->budget == 0 ||
           ramp->spent + ramp->result.iterations < ramp->options->budget;
}

typedef struct {
    double longest;
    double shrink; /* after a failure */
    double grow;   /* after a success */
} StepRule;

static const StepRule PAPERS_RULE = {.longest = 0.2, .shrink = 0.7, .grow = 1.2};
static const StepRule BOLD_RULE = {.longest = 1, .shrink = 0.25, .grow = 1.6};

/* Gives up when a step is a negligible part of the load reached, since the path then has a limit
 * point; or at once where no shorter step can help. */
static bool is_hopeless(const Ramp *ramp, double step)
{
    enum { MAX_FAILURES = 100 };
    const NewtonResult *last = &ramp->result.last;
    const bool unsolvable = last->reason == NEWTON_LINEAR_FAILED &&
                            (last->linear_reason == LINEAR_TOO_LARGE ||
                             (last->iterations == 1 && !ramp->options->extrapolate));
    /* A method that converges linearly is as slow on a short step as on a long one. */
    const bool is_too_slow = last->reason == NEWTON_MAX_ITERATIONS &&
                             ramp->result.failed_steps >= 2 &&
                             !is_newton_method(ramp->options->newton.method);
    return unsolvable || is_too_slow || last->reason == NEWTON_UNSUITED ||
           step < fmax(2e-3 * ramp->result.load, 1e-6) || ramp->result.failed_steps >= MAX_FAILURES;
}

static void adapt_steps(Ramp *ramp, StepRule rule, double goal)
{
    double step = rule.longest;
    while (ramp->result.load < goal && is_within_budget(ramp)) {
        const double reached = ramp->result.load;
        const double load = reached + step > goal - 1e-9 ? goal : reached + step;
        if (try_load(ramp, load)) {
            step = fmin(rule.grow * step, rule.longest);
        } else {
            step = rule.shrink * (load - reached);
            if (is_hopeless(ramp, step))
                return;
        }
    }
}

static bool take_equal_steps(Ramp *ramp, int steps)
{
    for (int k = 1; k <= steps; k++) {
        const double goal = (double)k / steps;
        if (ramp->options->subdivides)
            adapt_steps(ramp, BOLD_RULE, goal);
        else if (is_within_budget(ramp))
            try_load(ramp, goal);
        if (ramp->result.load < goal)
            return false;
    }
    return true;
}

static void take_fewest_steps(Ramp *ramp, const double *unloaded)
{
    for (int steps = 1; steps <= ramp->options->steps && is_within_budget(ramp); steps++) {
        ramp->spent += ramp->result.iterations;
        ramp->result = (RampResult){0};
        ramp->known = 1;
        ramp->load[0] = 0;
        vector_copy(ramp->solver->n, unloaded, ramp->state[0]);
        if (take_equal_steps(ramp, steps))
            return;
    }
}

RampResult ramp_run(StepSolver *solver, double *x, const RampOptions *options)
{
    const int n = solver->n;
    Ramp ramp = {solver, options, .known = 1, .state = {COPY(double, x, n)}};
    switch (options->kind) {
    case RAMP_EQUAL:
        take_equal_steps(&ramp, options->steps);
        break;
    case RAMP_ADAPTIVE:
        adapt_steps(&ramp, PAPERS_RULE, 1);
        break;
    case RAMP_AUTO:
        adapt_steps(&ramp, BOLD_RULE, 1);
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
    ramp.result.converged = ramp.result.load == 1;
    return ramp.result;
}

typedef struct {
    StepSolver base;
    NonlinearSystem *system;
    const NewtonOptions *options;
} NewtonSteps;

static StepResult newton_step(StepSolver *self, double load, double rough_rtol, double *x,
                              const double *guess)
{
    const NewtonSteps *steps = (const NewtonSteps *)self;
    NewtonOptions options = *steps->options;
    options.rtol = fmax(options.rtol, rough_rtol);
    steps->system->set_load(steps->system, load);
    const NewtonResult result = newton_solve(steps->system, x, guess, &options);
    const bool converged = newton_converged(result.reason);
    return (StepResult){converged ? NULL : newton_reason_text(result.reason), 1, result};
}

RampResult ramp_solve(NonlinearSystem *system, double *x, const RampOptions *options)
{
    NewtonSteps steps = {{system->n, newton_step}, system, &options->newton};
    return ramp_run(&steps.base, x, options);
}
