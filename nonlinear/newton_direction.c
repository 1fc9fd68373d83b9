/* Newton's direction:  F'(x_k) dx = -F_k  to the tolerance eta_k.
 *
 * The inexact method takes a forcing term of Eisenstat and Walker (1996):
 *
 *   choice 1:  eta_k = | |F_k| - |F_{k-1} + F'(x_{k-1}) dx| | / |F_{k-1}|
 *   choice 2:  eta_k = gamma (|F_k| / |F_{k-1}|)^alpha  */
#include "nonlinear/direction.h"

#include "linalg/memory.h"

#include <math.h>

typedef struct {
    Direction base;
    const NewtonOptions *options;
    double norm;      /* these three are of the step before; 0 before the first */
    double eta;       /* what was asked of the linear solver */
    double reduction; /* what it reached */
} NewtonDirection;

/* Choice 2 with gamma = 0.9 and alpha = 2. Bending leaves a large residual behind a good step, and
 * a loose solve would then leave the bending itself unsolved: hence a cap far below the
 * usual 0.9. */
static double capped_forcing(const NewtonDirection *last, const Line *line)
{
    const double gamma = 0.9;
    const double cap = 1e-2;
    const double ratio = last->norm > 0 ? line->now.norm / last->norm : 1;
    const double enough = 0.5 * fmax(line->target, iterate_round_off(&line->now)) / line->now.norm;
    return fmax(fmin(gamma * ratio * ratio, cap), fmin(enough, 0.1));
}

/* With PETSc's constants, which the bidomain paper uses: gamma = 1, and the golden ratio. */
static double classic_forcing(const NewtonDirection *last, const Line *line)
{
    if (last->norm == 0)
        return last->options->eta_0;
    const double alpha = (1 + sqrt(5)) / 2;
    const double ratio = line->now.norm / last->norm;
    const double predicted = 1 - line->last_t * (1 - last->reduction);
    const double eta =
        last->options->forcing == FORCING_CHOICE_1 ? fabs(ratio - predicted) : pow(ratio, alpha);
    const double safeguard = pow(last->eta, alpha); /* against one lucky step */
    const double attainable = 1e-10;
    return fmin(fmax(eta, safeguard > 0.1 ? safeguard : attainable), 0.9);
}

static double forcing_term(const NewtonDirection *last, const Line *line)
{
    if (last->options->increments && last->options->increments->adapts)
        return increments_forcing(last->options->increments);
    if (last->options->method == NEWTON_EXACT)
        return last->options->linear_rtol;
    return last->options->forcing == FORCING_CAPPED ? capped_forcing(last, line)
                                                    : classic_forcing(last, line);
}

bool accept_correction(LinearResult linear, NewtonResult *result)
{
    result->linear_iterations += linear.iterations;
    result->linear_reason = linear.reason;
    if (linear.reason == LINEAR_CONVERGED || linear.reduction < 1e-2) /* still of use */
        return true;
    result->reason = NEWTON_LINEAR_FAILED;
    return false;
}

static bool propose(Direction *self, Line *line, NewtonResult *result)
{
    NewtonDirection *newton = (NewtonDirection *)self;
    NonlinearSystem *system = line->system;
    const double lag = newton->options->lag;
    newton->eta = forcing_term(newton, line);
    system->may_lag = lag > 0 && (newton->norm == 0 || line->now.norm < lag * newton->norm);
    const LinearResult linear =
        system->correction(system, line->now.x, line->now.r, newton->eta, line->dx);
    newton->norm = line->now.norm;
    newton->reduction = linear.reduction;
    if (newton->options->increments)
        increments_note(newton->options->increments, line->dx, linear);
    return accept_correction(linear, result);
}

static void destroy(Direction *self)
{
    free(self);
}

Direction *newton_direction(int n, const NewtonOptions *options)
{
    (void)n;
    NewtonDirection *newton = NEW(NewtonDirection, 1);
    *newton = (NewtonDirection){.base = {propose, destroy}, .options = options};
    return &newton->base;
}
