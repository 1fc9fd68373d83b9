/* One time step, in the paper's order: the cell states advance with the old v, and then the
 * potentials with the new states. */
#include "physics/electro/run.h"

#include "linalg/machine.h"
#include "linalg/memory.h"
#include "linalg/vector.h"
#include "physics/electro/stability.h"

/* Shifts both potentials so that the integral of u_e is 0, and keeps that u_e. */
static void fix_gauge(const TissueRun *run, double *x)
{
    const int nodes = run->space.nodes;
    OMP(parallel for if (threads_repay(nodes)))
    for (int i = 0; i < nodes; i++)
        run->u_e[i] = x[2 * (size_t)i + EXTRA];
    const double mean = vector_dot(nodes, run->loads.volume, run->u_e) / run->loads.total_volume;
    OMP(parallel for if (threads_repay(nodes)))
    for (int i = 0; i < nodes; i++) {
        x[2 * (size_t)i + INTRA] -= mean;
        x[2 * (size_t)i + EXTRA] -= mean;
        run->u_e[i] -= mean;
    }
}

void tissue_set_initial_state(TissueRun *run)
{
    bool is_uniform = true;
    for (size_t i = 0; i < (size_t)run->space.nodes; i++) {
        run->stepper.x[i * run->problem.potentials] = run->v[i];
        is_uniform &= run->v[i] == run->v[0];
    }
    if (run->u_e && !is_uniform) {
        system_add_initial_u_e(run->system, run->stepper.x);
        fix_gauge(run, run->stepper.x);
    }
}

static void add_state_sources(const TissueRun *run, double time, double tau)
{
    const TissueProblem *problem = &run->problem;
    const int states = problem->cells.model->states;
    bool has_any = false;
    for (int s = 0; s < states; s++)
        has_any |= !expr_is_zero(problem->state_source[s]);
    if (!has_any)
        return;
    double *changes = NEW_TABLE(double, run->space.nodes, states);
    space_interpolate(&run->space, problem->formulas, problem->state_source, states, time, changes);
    vector_scale(run->space.nodes * states, tau, changes, changes);
    membrane_add_to_states(&run->membrane, changes);
    free(changes);
}

static bool is_convex_at(TissueRun *run, const double *v)
{
    double *slope = run->system->slope;
    double least = 0;
    membrane_slope(&run->membrane, v, slope);
    for (int i = 0; i < run->space.nodes; i++)
        least = slope[i] < least ? slope[i] : least;
    return stability_of_energy(&run->base, least);
}

/* A forecast that was forgotten starts again from the states that a checkpoint holds. */
static void recall_past(TissueRun *run)
{
    const double *const past[] = {run->stepper.x_older, run->stepper.x_old};
    double *Ax = NEW_UNSET(double, run->stepper.n);
    for (int k = 0; k < LENGTH(past); k++) {
        system_multiply(run->system, past[k], Ax);
        forecast_note(&run->system->forecast, past[k], Ax);
    }
    free(Ax);
}

static void solve(TissueRun *run, double *x)
{
    const RampOptions *options = &run->base.options.ramp;
    const int n = run->stepper.n;
    const Forecast *forecast = &run->system->forecast;
    if (forecast->n > 0 && forecast->seen == 0 && run->stepper.step > 2)
        recall_past(run);
    double *guess = options->extrapolate && forecast->n == 0 ? NEW_UNSET(double, n) : NULL;
    if (guess)
        stepper_predict(&run->stepper, guess);
    const bool is_linear = run->base.is_linear;
    vector_copy(n, is_linear && guess ? guess : run->stepper.x, x);
    const NewtonResult result = is_linear
                                    ? system_solve_linear(run->system, run->v, x, &options->newton)
                                    : newton_solve(&run->system->base, x, guess, &options->newton);
    free(guess);
    run_count(&run->base, &(RampResult){.converged = newton_converged(result.reason),
                                        .last = result,
                                        .solves = 1,
                                        .iterations = result.iterations,
                                        .linear_iterations = result.linear_iterations});
}

void tissue_step(Run *base, int number)
{
    TissueRun *run = (TissueRun *)base;
    StepSystem *system = run->system;
    const double tau = base->time.scheme.step;
    const double time = (number - 1) * tau;
    if (stimuli_begin(&run->problem.stimuli, time, tau))
        maps_note_rest(&run->maps, run->v);
    add_state_sources(run, time + tau, tau);
    const double steepest = membrane_advance(&run->membrane, run->v, system->I_old);
    if (run->is_implicit)
        membrane_fit(&run->membrane, run->v);
    if (!stability_of_cells(base, steepest, !run->is_implicit) ||
        (run->is_implicit && !is_convex_at(run, run->v)))
        return;
    stepper_begin(&run->stepper, number);
    system_begin_step(system, run->stepper.x, run->v);
    loads_add(&run->loads, time, tau, system->b);
    double *x = NEW_UNSET(double, run->stepper.n);
    double *v = NEW_UNSET(double, run->space.nodes);
    solve(run, x);
    system_membrane_potential(system, x, v);
    if (run->is_implicit)
        is_convex_at(run, v);
    if (base->converged) {
        if (run->u_e)
            fix_gauge(run, x);
        stepper_accept(&run->stepper, x);
        maps_update(&run->maps, time, tau, run->v, v);
        vector_copy(run->space.nodes, v, run->v);
    }
    free(x);
    free(v);
    if (base->converged && run->reference.halvings > 0)
        reference_compare(&run->reference, base, number);
}
