/* The paper's algorithms 2 and 3. Loading the guess X = x + u^ displaces it by u(u^), so it misses
 * the given shape by u^ + u. The unloaded shape is therefore the fixed point of
 *
 *   G(u^) = -u(u^)
 *
 * Each forward solve starts from u = -u^, which puts the body in the given shape. After a plain
 * step that is the last displacement, as in the paper; after any other it is a better start than
 * that. */
#include "physics/solid/sellier.h"

#include "linalg/memory.h"
#include "linalg/vector.h"

typedef struct {
    FixedPointMap base;
    Reload *reload;
    StepResult counts;
} ForwardMap;

static bool load_guess(FixedPointMap *self, const double *u_hat, double *minus_u)
{
    ForwardMap *map = (ForwardMap *)self;
    Solid *solid = map->reload->solid;
    vector_copy(self->n, u_hat, map->reload->motion);
    vector_scale(self->n, -1, u_hat, solid->u);
    double *start = COPY(double, solid->u, solid->base.n);
    NewtonResult result = newton_solve(&solid->base, solid->u, NULL, &solid->options.ramp.newton);
    linear_solver_review(&solid->linear, newton_converged(result.reason));
    if (!newton_converged(result.reason)) /* the next solve inherits the pressure */
        vector_copy(solid->base.n, start, solid->u);
    free(start);
    result.iterations += map->counts.newton.iterations;
    result.linear_iterations += map->counts.newton.linear_iterations;
    map->counts.newton = result;
    map->counts.solves++;
    vector_scale(self->n, -1, solid->u, minus_u);
    return newton_converged(result.reason);
}

typedef struct {
    StepSolver base;
    Reload *reload;
    FixedPointOptions options;
    FixedPointResult last;
} Sellier;

static bool is_admissible(const Reload *reload, const double *u_hat)
{
    NonlinearSystem *system = &reload->solid->base;
    double *r = NEW_UNSET(double, system->n);
    vector_copy(reload->solid->displacements, u_hat, reload->motion);
    vector_scale(reload->solid->displacements, -1, u_hat, reload->solid->u);
    const bool admissible = system->residual(system, reload->solid->u, r).admissible;
    free(r);
    return admissible;
}

static StepResult solve_step(StepSolver *self, double load, double rough_rtol, double *u_hat,
                             const double *guess)
{
    Sellier *sellier = (Sellier *)self;
    NonlinearSystem *system = &sellier->reload->solid->base;
    system->set_load(system, load);
    if (guess && is_admissible(sellier->reload, guess))
        vector_copy(self->n, guess, u_hat);
    ForwardMap map = {{self->n, load_guess}, .reload = sellier->reload};
    sellier->options.reduction = rough_rtol;
    sellier->last = fixed_point_solve(&map.base, u_hat, &sellier->options);
    if (sellier->last.reason == FIXED_POINT_CONVERGED && !is_admissible(sellier->reload, u_hat)) {
        sellier->last.reason = FIXED_POINT_MAP_FAILED; /* no solve has seen the last iterate */
        map.counts.newton.reason = NEWTON_LEFT_DOMAIN;
    }
    if (sellier->last.reason != FIXED_POINT_CONVERGED)
        map.counts.failure = sellier->last.reason == FIXED_POINT_MAP_FAILED
                                 ? newton_reason_text(map.counts.newton.reason)
                                 : fixed_point_reason_text(sellier->last.reason);
    return map.counts;
}

double sellier_tolerance(const Reload *reload, const SellierOptions *options)
{
    const Space *space = &reload->solid->space;
    const double coordinates = vector_norm(3 * space->nodes, (const double *)space->point);
    return fmax(options->fixed_point.atol, options->coordinate_rtol * coordinates);
}

SellierResult sellier_solve(Reload *reload, const SellierOptions *options)
{
    const Solid *solid = reload->solid;
    const int n = solid->displacements;
    Sellier sellier = {{n, solve_step}, reload, .options = options->fixed_point};
    sellier.options.atol = sellier_tolerance(reload, options);
    sellier.options.monitor = solid->options.ramp.newton.monitor;
    double *u_hat = NEW(double, n);
    const RampResult ramp = ramp_run(&sellier.base, u_hat, &solid->options.ramp);
    vector_copy(n, u_hat, reload->motion);
    solid_update_pressure(solid);
    free(u_hat);
    return (SellierResult){ramp, sellier.last};
}

void sellier_explain(const SellierResult *result, Error *explanation)
{
    const NewtonResult *newton = &result->ramp.last;
    error_set(explanation, "Sellier's method did not converge beyond %.4g %% of the load: %s",
              100 * result->ramp.load, fixed_point_reason_text(result->last.reason));
    if (result->last.reason != FIXED_POINT_MAP_FAILED)
        error_append(explanation, " (the mismatch is %.2g m)", result->last.mismatch);
    else if (newton->reason == NEWTON_LINEAR_FAILED)
        error_append(explanation, " (linear solver: %s)",
                     linear_reason_text(newton->linear_reason));
    else
        error_append(explanation, " (%s)", newton_reason_text(newton->reason));
    error_append(explanation, ". Try more load steps, a smaller problem.relaxation, or "
                              "problem.method=cauchy, which bears larger loads");
}
