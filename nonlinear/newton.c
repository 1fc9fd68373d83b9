/* Newton's method:  F'(x_k) dx = -F(x_k) to the tolerance eta_k,  x_{k+1} = x_k + t dx.
 *
 * The inexact form takes choice 2 of Eisenstat and Walker (1996):
 *
 *   eta_k = gamma (|F(x_k)| / |F(x_{k-1})|)^2  */
#include "nonlinear/newton.h"

#include "linalg/memory.h"
#include "linalg/vector.h"

#include <float.h>
#include <math.h>

const char *const NEWTON_METHOD_NAMES[] = {"newton", "inexact-newton", NULL};
const char *const LINE_SEARCH_NAMES[] = {"none", "guarded", "backtracking", NULL};

NewtonOptions newton_defaults(void)
{
    return (NewtonOptions){.method = NEWTON_EXACT,
                           .line_search = LINE_SEARCH_GUARDED,
                           .rtol = 1e-6,
                           .linear_rtol = 1e-8,
                           .max_iterations = 25};
}

typedef struct {
    double *x;
    double *r;
    double norm; /* infinite where x is not admissible */
    Evaluation evaluation;
} Iterate;

typedef struct {
    NonlinearSystem *system;
    const NewtonOptions *options;
    const double *start; /* x_0 */
    Iterate now;
    Iterate trial;
    double *dx;
    double first_norm;
    double previous_norm;
    double least_norm; /* since the first step */
    int futile_steps;  /* in a row: shortened, or without a new least norm */
} Newton;

static void evaluate(NonlinearSystem *system, Iterate *it)
{
    it->evaluation = system->residual(system, it->x, it->r);
    it->norm = it->evaluation.admissible ? vector_norm(system->n, it->r) : INFINITY;
}

static double round_off(const Iterate *it)
{
    return DBL_EPSILON * it->evaluation.scale;
}

static NewtonReason why_not_finite(const Iterate *it)
{
    return it->evaluation.admissible ? NEWTON_NOT_FINITE : NEWTON_LEFT_DOMAIN;
}

static void accept_trial(Newton *newton)
{
    const Iterate kept = newton->now;
    newton->now = newton->trial;
    newton->trial = kept;
}

static double target(const Newton *newton)
{
    return fmax(newton->options->rtol * newton->first_norm, newton->options->atol);
}

static double forcing_term(const Newton *newton)
{
    if (newton->options->method == NEWTON_EXACT)
        return newton->options->linear_rtol;
    /* Bending leaves a large residual behind a good step, and a loose solve would then leave the
     * bending itself unsolved: hence a cap far below the usual 0.9. */
    const double gamma = 0.9;
    const double cap = 1e-2;
    const double ratio = newton->now.norm / newton->previous_norm;
    const double enough = 0.5 * fmax(target(newton), round_off(&newton->now)) / newton->now.norm;
    return fmax(fmin(gamma * ratio * ratio, cap), fmin(enough, 0.1));
}

static bool is_acceptable(const Newton *newton, double t)
{
    const double norm = newton->trial.norm;
    switch (newton->options->line_search) {
    case LINE_SEARCH_BACKTRACKING:
        return norm <= (1 - 1e-4 * t) * newton->now.norm;
    case LINE_SEARCH_GUARDED:
        /* A good step may raise |F| a lot in a slender body, yet leave it a tiny part of its terms.
         */
        return norm <= fmax(1e4 * newton->first_norm, 1e-4 * newton->trial.evaluation.scale) &&
               isfinite(norm);
    default:
        return isfinite(norm);
    }
}

/* Leaves x + t dx in the trial and returns t, or 0 if no length will do. */
static double search_line(Newton *newton)
{
    static const int halvings[] = {
        [LINE_SEARCH_NONE] = 0, [LINE_SEARCH_GUARDED] = 5, [LINE_SEARCH_BACKTRACKING] = 16};
    const int n = newton->system->n;
    for (int k = 0; k <= halvings[newton->options->line_search]; k++) {
        const double t = ldexp(1, -k);
        vector_copy(n, newton->now.x, newton->trial.x);
        vector_add(n, t, newton->dx, newton->trial.x);
        evaluate(newton->system, &newton->trial);
        if (is_acceptable(newton, t))
            return t;
    }
    return 0;
}

/* Takes one step, or sets the reason why not. */
static bool step(Newton *newton, NewtonResult *result)
{
    NonlinearSystem *system = newton->system;
    const double eta = forcing_term(newton);
    const LinearResult linear =
        system->correction(system, newton->now.x, newton->now.r, eta, newton->dx);
    result->iterations++;
    result->linear_iterations += linear.iterations;
    result->linear_reason = linear.reason;
    if (linear.reason != LINEAR_CONVERGED && !(linear.reduction < 1e-2)) { /* else still of use */
        result->reason = NEWTON_LINEAR_FAILED;
        return false;
    }
    const double t = search_line(newton);
    if (newton->options->monitor)
        fprintf(newton->options->monitor,
                "  newton %2d  residual %.3e  step %-7g linear iterations %d\n", result->iterations,
                newton->trial.norm, t, linear.iterations);
    if (t == 0) {
        result->reason = isfinite(newton->trial.norm) ? NEWTON_LINE_SEARCH_FAILED
                                                      : why_not_finite(&newton->trial);
        return false;
    }
    const bool is_progress = t == 1 && newton->trial.norm < newton->least_norm;
    newton->futile_steps = is_progress ? 0 : newton->futile_steps + 1;
    if (t == 1)
        newton->least_norm = fmin(newton->least_norm, newton->trial.norm);
    newton->previous_norm = newton->now.norm;
    accept_trial(newton);
    return true;
}

/* A runaway x has large rounding errors too, but there |F| has not fallen, and x has left x_0. */
static bool is_at_round_off(const Newton *newton)
{
    if (newton->now.norm > round_off(&newton->now))
        return false;
    if (newton->now.norm < 1e-3 * newton->first_norm)
        return true;
    const int n = newton->system->n;
    double squares = 0;
    for (int i = 0; i < n; i++)
        squares += (newton->now.x[i] - newton->start[i]) * (newton->now.x[i] - newton->start[i]);
    return sqrt(squares) <= 1e-3 * vector_norm(n, newton->start);
}

/* True if the iteration is over, for the reason that it sets. */
static bool is_over(const Newton *newton, NewtonResult *result)
{
    enum { MAX_FUTILE_STEPS = 5 };
    const double norm = newton->now.norm;
    const bool guarded = newton->options->line_search == LINE_SEARCH_GUARDED;
    if (!isfinite(norm))
        result->reason = why_not_finite(&newton->now);
    else if (norm <= target(newton))
        result->reason = NEWTON_CONVERGED;
    else if (is_at_round_off(newton))
        result->reason = NEWTON_AT_ROUND_OFF;
    else if (norm > 1e12 * newton->first_norm ||
             (guarded && newton->futile_steps >= MAX_FUTILE_STEPS))
        result->reason = NEWTON_DIVERGED;
    else if (result->iterations >= newton->options->max_iterations)
        result->reason = NEWTON_MAX_ITERATIONS;
    else
        return false;
    return true;
}

NewtonResult newton_solve(NonlinearSystem *system, double *x, const double *guess,
                          const NewtonOptions *options)
{
    const int n = system->n;
    Newton newton = {.system = system,
                     .options = options,
                     .start = x,
                     .now = {.x = COPY(double, x, n), .r = NEW(double, n)},
                     .trial = {.x = COPY(double, guess ? guess : x, n), .r = NEW(double, n)},
                     .dx = NEW(double, n),
                     .least_norm = INFINITY};
    evaluate(system, &newton.now);
    newton.first_norm = newton.now.norm;
    if (guess && isfinite(newton.first_norm)) {
        evaluate(system, &newton.trial);
        if (newton.trial.norm < 100 * newton.first_norm) /* bending inflates even a good one */
            accept_trial(&newton);
    }
    newton.previous_norm = newton.now.norm;
    if (options->monitor)
        fprintf(options->monitor, "  newton  0  residual %.3e\n", newton.now.norm);
    NewtonResult result = {0};
    while (!is_over(&newton, &result) && step(&newton, &result))
        continue;
    vector_copy(n, newton.now.x, x);
    free(newton.now.x);
    free(newton.now.r);
    free(newton.trial.x);
    free(newton.trial.r);
    free(newton.dx);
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
    [NEWTON_MAX_ITERATIONS] = {"max-iterations", "Newton's method reached its limit of iterations"},
    [NEWTON_DIVERGED] = {"diverged", "Newton's method diverged"},
    [NEWTON_LEFT_DOMAIN] = {"inverted-cell", "a Newton step turned a cell inside out"},
    [NEWTON_NOT_FINITE] = {"not-finite", "the residual overflowed"},
    [NEWTON_LINE_SEARCH_FAILED] = {"line-search", "no length of the Newton step was acceptable"},
    [NEWTON_LINEAR_FAILED] = {"linear-solver", "the linear solver failed"},
};

const char *newton_reason_name(NewtonReason reason)
{
    return REASONS[reason].name;
}

const char *newton_reason_text(NewtonReason reason)
{
    return REASONS[reason].text;
}
