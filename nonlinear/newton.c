/* The driver of all methods:  x_{k+1} = x_k + t dx,  until |F| is small enough.
 *
 * The method proposes dx (direction.h), and a line search picks t (line.h). */
#include "nonlinear/newton.h"

#include "linalg/memory.h"
#include "linalg/vector.h"
#include "nonlinear/direction.h"

#include <math.h>

const char *const NEWTON_METHOD_NAMES[] = {
    "newton", "inexact-newton", "lbfgs-preonly", "lbfgs-jac-low", "ngmres", "ncg", "anderson",
    NULL};

/* Each m is the one that Barnafi, Huynh, Pavarino and Scacchi found best (their Table 2). */
static const struct {
    Direction *(*create)(int n, const NewtonOptions *options);
    LineSearch line_search;
    int max_iterations;
    int memory;
    bool needs_gradient;
    bool needs_frozen_jacobian;
} METHODS[] = {
    [NEWTON_EXACT] = {newton_direction, LINE_SEARCH_GUARDED, 25, 0, false, false},
    [NEWTON_INEXACT] = {newton_direction, LINE_SEARCH_GUARDED, 25, 0, false, false},
    [NEWTON_LBFGS_PREONLY] = {lbfgs_direction, LINE_SEARCH_CRITICAL_POINT, 2000, 2, true, true},
    [NEWTON_LBFGS_JAC_LOW] = {lbfgs_direction, LINE_SEARCH_CRITICAL_POINT, 2000, 20, true, true},
    [NEWTON_NGMRES] = {ngmres_direction, LINE_SEARCH_GUARDED, 2000, 2, false, false},
    [NEWTON_NCG] = {ncg_direction, LINE_SEARCH_CRITICAL_POINT, 2000, 0, true, false},
    [NEWTON_ANDERSON] = {accelerated_direction, LINE_SEARCH_NONE, 300, 10, false, false},
};

NewtonOptions newton_defaults_of(NewtonMethod method)
{
    return (NewtonOptions){.method = method,
                           .line_search = METHODS[method].line_search,
                           .rtol = 1e-6,
                           .linear_rtol = 1e-8,
                           .max_iterations = METHODS[method].max_iterations,
                           .eta_0 = 0.1,
                           .memory = METHODS[method].memory,
                           .inner_steps = 10,
                           .beta = BETA_PRP};
}

bool newton_needs_gradient(const NewtonOptions *options)
{
    return METHODS[options->method].needs_gradient ||
           options->line_search == LINE_SEARCH_CRITICAL_POINT;
}

/* Whether the system has all that the method and its line search need. */
static bool newton_suits(const NonlinearSystem *system, const NewtonOptions *options)
{
    return (system->is_gradient || !newton_needs_gradient(options)) &&
           (system->freeze || !METHODS[options->method].needs_frozen_jacobian);
}

typedef struct {
    const NewtonOptions *options;
    const double *start; /* x_0 */
    Line line;
    double least_norm; /* since the first step */
    int futile_steps;  /* of Newton's, in a row: shortened, or without a new least norm */
} Newton;

bool is_newton_method(NewtonMethod method)
{
    return method == NEWTON_EXACT || method == NEWTON_INEXACT;
}

const char *newton_iteration_word(NewtonMethod method)
{
    return is_newton_method(method) ? "Newton" : "nonlinear";
}

static void log_residual(ResidualLog *log, int iteration, double norm)
{
    if (!log || log->count == MAX_LOGGED)
        return;
    log->entry[log->count].iteration = iteration;
    log->entry[log->count++].norm = norm;
}

static const char *label(const NewtonOptions *options)
{
    return NEWTON_METHOD_NAMES[is_newton_method(options->method) ? NEWTON_EXACT : options->method];
}

static void watch_progress(Newton *newton, double t)
{
    const double norm = newton->line.trial.norm;
    newton->futile_steps = t == 1 && norm < newton->least_norm ? 0 : newton->futile_steps + 1;
    if (t == 1)
        newton->least_norm = fmin(newton->least_norm, norm);
}

/* Takes one step, or sets the reason why not. */
static bool step(Newton *newton, const NewtonOptions *options, Direction *direction,
                 NewtonResult *result)
{
    Line *line = &newton->line;
    const int linear_before = result->linear_iterations;
    result->iterations++;
    line->t = 0;
    line->first_t = 1;
    if (!direction->propose(direction, line, result))
        return false;
    const bool found = line_search(line, options->line_search, &result->reason);
    if (options->monitor)
        fprintf(options->monitor, "  %s %2d  residual %.3e  step %-7.3g linear iterations %d\n",
                label(options), result->iterations, line->trial.norm, found ? line->t : 0,
                result->linear_iterations - linear_before);
    if (!found)
        return false;
    log_residual(options->log, result->iterations, line->trial.norm);
    if (is_newton_method(options->method) && options->line_search == LINE_SEARCH_GUARDED)
        watch_progress(newton, line->t);
    line_advance(line);
    return true;
}

/* A runaway x has large rounding errors too, but there |F| has not fallen, and x has left x_0. */
static bool is_at_round_off(const Line *line, const double *start)
{
    if (line->now.norm > iterate_round_off(&line->now))
        return false;
    if (line->now.norm < 1e-3 * line->first_norm)
        return true;
    const int n = line->system->n;
    return vector_distance(n, line->now.x, start) <= 1e-3 * vector_norm(n, start);
}

/* True if the iteration is over, for the reason that it sets. */
static bool is_over(const Newton *newton, NewtonResult *result)
{
    enum { MAX_FUTILE_STEPS = 5 };
    const Line *line = &newton->line;
    const Increments *increments = newton->options->increments;
    const double norm = line->now.norm;
    if (!isfinite(norm))
        result->reason = iterate_why_not_finite(&line->now);
    else if (increments ? norm == 0 || increments_are_small(increments) : norm <= line->target)
        result->reason = NEWTON_CONVERGED;
    else if (!increments && is_at_round_off(line, newton->start))
        result->reason = NEWTON_AT_ROUND_OFF;
    else if (norm > 1e12 * line->first_norm || newton->futile_steps >= MAX_FUTILE_STEPS)
        result->reason = NEWTON_DIVERGED;
    else if (result->iterations >= newton->options->max_iterations)
        result->reason = NEWTON_MAX_ITERATIONS;
    else
        return false;
    return true;
}

/* Iterates to the end, or only until a step has its full length. True if it stopped for that. */
static bool iterate(Newton *newton, const NewtonOptions *options, bool until_full_step,
                    NewtonResult *result)
{
    Direction *direction = METHODS[options->method].create(newton->line.system->n, options);
    bool has_paused = false;
    while (!has_paused && !is_over(newton, result) && step(newton, options, direction, result))
        has_paused = until_full_step && newton->line.last_t == 1;
    direction->destroy(direction);
    return has_paused;
}

/* Meets the prescribed values, if the method cannot. False if the solve ends there. */
static bool lift(Newton *newton, NewtonResult *result)
{
    const NewtonOptions *options = newton->options;
    if (!newton->line.system->lifts || options->method == NEWTON_ANDERSON ||
        (is_newton_method(options->method) && !newton_needs_gradient(options)))
        return true;
    NewtonOptions lifting = newton_defaults_of(NEWTON_INEXACT);
    lifting.monitor = options->monitor;
    lifting.log = options->log;
    return iterate(newton, &lifting, true, result);
}

static void try_guess(Line *line, const double *guess)
{
    vector_copy(line->system->n, guess, line->trial.x);
    iterate_evaluate(line->system, &line->trial);
    if (line->trial.norm < 100 * line->first_norm) /* bending inflates even a good one */
        line_advance(line);
}

NewtonResult newton_solve(NonlinearSystem *system, double *x, const double *guess,
                          const NewtonOptions *options)
{
    if (!newton_suits(system, options))
        return (NewtonResult){.reason = NEWTON_UNSUITED};
    Newton newton = {options, x, line_create(system, x), INFINITY, 0};
    Line *line = &newton.line;
    line->target = fmax(options->rtol * line->first_norm, options->atol);
    if (options->increments)
        options->increments->count = 0;
    if (guess && isfinite(line->first_norm))
        try_guess(line, guess);
    if (options->monitor)
        fprintf(options->monitor, "  %s  0  residual %.3e\n", label(options), line->now.norm);
    log_residual(options->log, 0, line->now.norm);
    NewtonResult result = {0};
    if (lift(&newton, &result))
        iterate(&newton, options, false, &result);
    vector_copy(system->n, line->now.x, x);
    line_free(line);
    return result;
}

bool newton_converged(NewtonReason reason)
{
    return reason == NEWTON_CONVERGED || reason == NEWTON_AT_ROUND_OFF;
}

static const struct {
    const char *name;
    const char *text;
} REASONS[] = {
    [NEWTON_CONVERGED] = {"converged", "the residual met its tolerance"},
    [NEWTON_AT_ROUND_OFF] = {"round-off", "the residual fell to the level of rounding errors"},
    [NEWTON_MAX_ITERATIONS] = {"max-iterations",
                               "the nonlinear solver reached its limit of iterations"},
    [NEWTON_DIVERGED] = {"diverged", "the nonlinear solver diverged"},
    [NEWTON_LEFT_DOMAIN] = {"inverted-cell", "a step turned a cell inside out"},
    [NEWTON_NOT_FINITE] = {"not-finite", "the residual overflowed"},
    [NEWTON_LINE_SEARCH_FAILED] = {"line-search", "no length of the step was acceptable"},
    [NEWTON_LINEAR_FAILED] = {"linear-solver", "the linear solver failed"},
    [NEWTON_NOT_CONVEX] = {"not-convex",
                           "the energy is not convex here, as this solver needs it to be"},
    [NEWTON_UNSUITED] = {"unsuited", "this solver.nonlinear or line-search needs an energy to "
                                     "minimise, which the model does not offer"},
};

const char *newton_reason_name(NewtonReason reason)
{
    return REASONS[reason].name;
}

const char *newton_reason_text(NewtonReason reason)
{
    return REASONS[reason].text;
}
