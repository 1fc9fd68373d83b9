/* A step seeks the displacement d of the interface with d = G(d), where G (section 5.1 of Langer
 * and Yang)
 *
 *   1. extends d into the fluid's mesh,
 *   2. solves the flow there, with the mesh's velocity on the interface, and
 *   3. solves the wall under the flow's nodal forces, and returns its displacement.
 *
 * The wall must move the fluid too. Where that added mass outweighs its own, G magnifies an error
 * and plain iteration diverges; nonlinear/fixed_point.h has the cures. Each solve starts from the
 * last, so its relative tolerance tightens as the iteration converges. */
#include "physics/fsi/coupling.h"

#include "linalg/memory.h"
#include "linalg/vector.h"

#include <float.h>

static void add_work(Coupling *coupling, const RampResult *work, Note newton, Note linear)
{
    ramp_add_work(&coupling->result.work, work);
    coupling->result.work.last = work->last;
    coupling->note[newton] += work->iterations;
    coupling->note[linear] += work->linear_iterations;
}

static bool solve_fluid(Coupling *coupling, const double *d)
{
    Flow *flow = coupling->flow;
    for (int k = 0; k < coupling->base.n; k++)
        flow->motion->goal[coupling->in_fluid[k]] = d[k];
    const FlowResult result = flow_solve(flow);
    add_work(coupling, &result.work, NOTE_FLUID_NEWTON, NOTE_FLUID_LINEAR);
    if (!result.work.converged) {
        coupling->result.reason = result.reason;
        error_set(&coupling->result.cause, "%s%s",
                  strcmp(result.reason, "tangled-mesh") == 0 ? "" : "the fluid ",
                  result.cause.message);
        return false;
    }
    double *force = NEW_UNSET(double, flow->velocities);
    flow_nodal_forces(flow, force);
    for (int k = 0; k < coupling->base.n; k++)
        coupling->force[k] = force[coupling->in_fluid[k]];
    free(force);
    return true;
}

/* The generalised-alpha scheme takes the wall's equation within the step. */
static void load_wall(const Coupling *coupling)
{
    const Stepper *stepper = &coupling->wall->stepper;
    const double alpha_f = stepper->step > 1 ? stepper->scheme.alpha_f : 0;
    for (int k = 0; k < coupling->base.n; k++) {
        const int i = coupling->in_wall[k];
        coupling->load[i] = (1 - alpha_f) * coupling->force[k] + alpha_f * coupling->last_force[k];
        coupling->last_load[i] = stepper->step > 0 ? coupling->last_force[k] : 0;
    }
}

/* Where the wall's unknowns put the interface at the end of the step. */
static void read_interface(const Coupling *coupling, double *d)
{
    const Solid *wall = coupling->wall;
    const double alpha_f = wall->stepper.scheme.alpha_f;
    for (int k = 0; k < coupling->base.n; k++) {
        const int i = coupling->in_wall[k];
        d[k] =
            alpha_f == 0 ? wall->u[i] : (wall->u[i] - alpha_f * wall->stepper.x[i]) / (1 - alpha_f);
    }
}

/* As the solid would on its own, with a ramp if need be. */
static RampResult solve_wall_afresh(Solid *wall)
{
    wall->keeps_jacobian = false;
    if (wall->problem->scheme)
        return solid_solve_step(wall);
    vector_zero(wall->base.n, wall->u);
    return solid_solve(wall);
}

static bool solve_wall(Coupling *coupling)
{
    Solid *wall = coupling->wall;
    RampResult work = {0};
    load_wall(coupling);
    if (coupling->wall_has_solution) {
        work = ramp_of_one(newton_solve(&wall->base, wall->u, NULL, &wall->options.ramp.newton));
        add_work(coupling, &work, NOTE_WALL_NEWTON, NOTE_WALL_LINEAR);
    }
    if (!work.converged) {
        work = solve_wall_afresh(wall);
        add_work(coupling, &work, NOTE_WALL_NEWTON, NOTE_WALL_LINEAR);
    }
    coupling->wall_has_solution = work.converged;
    if (work.converged)
        return true;
    coupling->result.reason = newton_reason_name(work.last.reason);
    (wall->problem->scheme ? solver_explain_step : solver_explain)(&wall->options, &work,
                                                                   &coupling->result.cause);
    error_prepend(&coupling->result.cause, "the wall ");
    return false;
}

static bool apply(FixedPointMap *self, const double *d, double *Gd)
{
    Coupling *coupling = (Coupling *)self;
    if (!solve_fluid(coupling, d) || !solve_wall(coupling))
        return false;
    read_interface(coupling, Gd);
    return true;
}

Coupling *coupling_create(const CouplingOptions *options, Flow *flow, Solid *wall,
                          const int *wall_node)
{
    const int dim = flow->fluid.dim;
    Coupling *coupling = NEW(Coupling, 1);
    *coupling = (Coupling){.options = *options,
                           .flow = flow,
                           .wall = wall,
                           .in_fluid = NEW(int, flow->velocities),
                           .in_wall = NEW(int, flow->velocities),
                           .load = NEW(double, wall->displacements),
                           .last_load = NEW(double, wall->displacements)};
    int n = 0;
    for (int i = 0; i < flow->velocities; i++)
        if (wall_node[i / dim] >= 0) {
            coupling->in_fluid[n] = i;
            coupling->in_wall[n++] = wall_node[i / dim] * dim + i % dim;
        }
    coupling->base = (FixedPointMap){n, apply};
    coupling->force = NEW(double, n);
    coupling->last_force = NEW(double, n);
    coupling->secants = secants_create(n, wall->problem->scheme ? options->reuse : 0);
    coupling->options.iteration.secants = &coupling->secants;
    coupling->options.iteration.points = n / dim;
    if (!options->is_unchecked) /* a wall that only rounding moves has no digits to converge */
        coupling->options.iteration.atol += DBL_EPSILON * mesh_diameter(flow->problem->mesh);
    coupling->note[NOTE_LEAST_OMEGA] = options->iteration.relaxation;
    coupling->note[NOTE_GREATEST_OMEGA] = options->iteration.relaxation;
    wall->nodal_force = coupling->load;
    wall->earlier_force = coupling->last_load;
    for (int k = 0; k < n && wall->problem->scheme; k++)
        flow->motion->goal[coupling->in_fluid[k]] = wall->u[coupling->in_wall[k]];
    mesh_motion_solve(flow->motion);
    return coupling;
}

void coupling_free(Coupling *coupling)
{
    if (!coupling)
        return;
    secants_free(&coupling->secants);
    free(coupling->in_fluid);
    free(coupling->in_wall);
    free(coupling->last_force);
    free(coupling->force);
    free(coupling->load);
    free(coupling->last_load);
    free(coupling);
}

/* Each part starts from its prediction, or if it makes none from its last state. */
static void begin_step(Coupling *coupling, int step)
{
    Solid *wall = coupling->wall;
    const double inertia_before = wall->stepper.acceleration.factor;
    flow_begin_step(coupling->flow, step);
    if (coupling->flow->options.ramp.extrapolate)
        flow_predict(coupling->flow);
    solid_begin_step(wall, step);
    wall->keeps_jacobian &= wall->stepper.acceleration.factor == inertia_before;
    if (wall->options.ramp.extrapolate)
        stepper_predict(&wall->stepper, wall->u);
    wall->base.set_load(&wall->base, 1);
    coupling->wall_has_solution = true;
}

/* Each side's own residual, summed over the nodes where the wall is free to move. */
static void note_forces(Coupling *coupling)
{
    const Solid *wall = coupling->wall;
    const int dim = coupling->flow->fluid.dim;
    double *r = NEW_UNSET(double, wall->base.n);
    assemble_residual(&wall->assembler, wall->terms.base, wall->terms.count, wall->u, r);
    vector_zero(3, coupling->note + NOTE_FLUID_FORCE);
    vector_zero(3, coupling->note + NOTE_WALL_FORCE);
    for (int k = 0; k < coupling->base.n; k++)
        if (!wall->constraints.fixed[coupling->in_wall[k]]) {
            coupling->note[NOTE_FLUID_FORCE + k % dim] += coupling->force[k];
            coupling->note[NOTE_WALL_FORCE + k % dim] -= r[coupling->in_wall[k]];
        }
    free(r);
}

/* A mismatch that has grown is the cause of whatever else failed. */
static void explain(Coupling *coupling, const FixedPointResult *last)
{
    FlowResult *result = &coupling->result;
    const bool has_grown = last->mismatch > 2 * last->first_mismatch;
    if (result->reason && !has_grown)
        return;
    const bool is_anderson = coupling->options.iteration.method == FIXED_POINT_ANDERSON;
    Error cause = {0};
    error_set(&cause,
              "the coupling of fluid and wall %s: their mismatch went from %.3g to %.3g m in %d "
              "iterations. Try %s",
              has_grown ? "diverged" : "did not converge", last->first_mismatch, last->mismatch,
              last->evaluations,
              !is_anderson ? "coupling.method=anderson, or a smaller coupling.relaxation"
              : last->reason == FIXED_POINT_MAX_EVALUATIONS
                  ? "a larger coupling.max-iterations or coupling.rtol"
                  : "a shorter time.step, a larger coupling.rtol, or a smaller solver.rtol");
    if (result->reason)
        error_append(&cause, ". On the way, %s", result->cause.message);
    result->reason = has_grown ? "coupling-diverged" : "coupling-stalled";
    result->cause = cause;
}

/* Aitken's least factor is about the inverse of what G magnifies most. A first one far above that
 * overshoots, with a pressure that can buckle the wall; so a step starts with the last one's. */
static FixedPointOptions step_options(const Coupling *coupling)
{
    FixedPointOptions o = coupling->options.iteration;
    const double least = fmax(coupling->note[NOTE_LEAST_OMEGA], 0.01 * o.relaxation);
    if (o.method == FIXED_POINT_AITKEN)
        o.relaxation = fmin(o.relaxation, least);
    return o;
}

FlowResult coupling_solve(Coupling *coupling, int step)
{
    Solid *wall = coupling->wall;
    coupling->result = (FlowResult){0};
    double *d = NEW_UNSET(double, coupling->base.n);
    for (int k = 0; k < coupling->base.n; k++)
        d[k] = coupling->flow->motion->goal[coupling->in_fluid[k]];
    if (step > 0) {
        begin_step(coupling, step);
        read_interface(coupling, d);
    }
    const FixedPointOptions options = step_options(coupling);
    const FixedPointResult last = fixed_point_solve(&coupling->base, d, &options);
    free(d);
    const bool converged =
        last.reason == FIXED_POINT_CONVERGED ||
        (coupling->options.is_unchecked && last.reason != FIXED_POINT_MAP_FAILED);
    coupling->result.work.converged = converged;
    coupling->result.work.load = coupling->result.work.steps = converged;
    coupling->note[NOTE_ALL_ITERATIONS] += last.evaluations;
    if (converged) {
        coupling->note[NOTE_ITERATIONS] = last.evaluations;
        coupling->note[NOTE_MISMATCH] = last.mismatch;
        coupling->note[NOTE_LEAST_OMEGA] = last.least_omega;
        coupling->note[NOTE_GREATEST_OMEGA] = last.greatest_omega;
        note_forces(coupling);
        vector_copy(coupling->base.n, coupling->force, coupling->last_force);
    } else {
        explain(coupling, &last);
    }
    if (step > 0)
        solid_end_step(wall, converged);
    else
        solid_update_pressure(wall);
    return coupling->result;
}
