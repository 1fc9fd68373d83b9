/* Newton's method starts from the last solution. Where there is none, or where that fails, it
 * starts from Stokes's flow, and a ramp brings the convection in. */
#include "physics/flow/flow.h"

#include "fem/integrate.h"
#include "linalg/memory.h"
#include "linalg/vector.h"

static void impose(const Flow *flow, double *x)
{
    prescribed_impose(&flow->prescribed, flow->motion ? flow->motion->w : NULL, x);
}

void flow_begin_step(Flow *flow, int step)
{
    Stepper *stepper = &flow->stepper;
    const double rate_before = flow->fluid.rate;
    stepper_begin(stepper, step);
    flow->fluid.rate = stepper->rate.factor;
    flow->has_jacobian &= flow->fluid.rate == rate_before;
    flow->has_solution = false;
    flow_terms_set(&flow->terms, stepper->time);
    prescribed_set(&flow->prescribed, stepper);
    if (flow->motion)
        mesh_motion_begin(flow->motion, step);
}

/* To the last step's state, or to rest. */
static void reset(const Flow *flow)
{
    if (flow->problem->scheme)
        vector_copy(flow->base.n, flow->stepper.x, flow->x);
    else
        vector_zero(flow->base.n, flow->x);
}

void flow_predict(Flow *flow)
{
    stepper_predict(&flow->stepper, flow->x);
    flow->has_solution = true;
}

static RampResult solve_by_newton(Flow *flow, double convection, const double *guess)
{
    impose(flow, flow->x);
    flow->base.set_load(&flow->base, convection);
    return ramp_of_one(newton_solve(&flow->base, flow->x, guess, &flow->options.ramp.newton));
}

static RampResult solve_from_last(Flow *flow)
{
    double *guess = NULL;
    if (!flow->has_solution)
        reset(flow);
    if (!flow->has_solution && flow->options.ramp.extrapolate) {
        guess = NEW_UNSET(double, flow->base.n);
        stepper_predict(&flow->stepper, guess);
        impose(flow, guess);
    }
    const RampResult work = solve_by_newton(flow, 1, guess);
    free(guess);
    return work;
}

static double residual_norm(Flow *flow)
{
    double *r = NEW_UNSET(double, flow->base.n);
    flow->base.residual(&flow->base, flow->x, r);
    const double norm = vector_norm(flow->base.n, r);
    free(r);
    return norm;
}

static RampResult solve_from_stokes(Flow *flow)
{
    enum { BUDGET_IN_TIME = 100 }; /* a shorter time step is the better remedy */
    reset(flow);
    impose(flow, flow->x);
    flow->has_jacobian = false;
    flow->fluid.convection = 0;
    const double at_rest = residual_norm(flow);
    RampResult stokes = solve_by_newton(flow, 0, NULL);
    stokes.load = stokes.steps = 0;
    if (!stokes.converged)
        return stokes;
    RampOptions options = flow->options.ramp;
    options.newton.lag = 0;
    /* Where Stokes's flow is the answer already, there is nothing to reduce further. */
    options.newton.atol = fmax(options.newton.atol, options.newton.rtol * at_rest);
    if (flow->problem->scheme) {
        options.budget = BUDGET_IN_TIME;
        options.monitor = options.newton.monitor;
    }
    RampResult work = ramp_solve(&flow->base, flow->x, &options);
    ramp_add_work(&work, &stokes);
    return work;
}

static void explain(const Flow *flow, FlowResult *result)
{
    const RampResult *work = &result->work;
    result->reason = newton_reason_name(work->last.reason);
    if (work->last.reason == NEWTON_LINEAR_FAILED || work->last.reason == NEWTON_UNSUITED)
        solver_explain_step(&flow->options, work, &result->cause);
    else if (flow->problem->scheme)
        error_set(&result->cause,
                  "did not converge: %s. Try a shorter time.step or a finer mesh, and backflow = "
                  "0.5 on boundaries where fluid may enter freely",
                  newton_reason_text(work->last.reason));
    else
        error_set(&result->cause,
                  "did not converge beyond %.4g %% of the Reynolds number: %s. This mesh may hold "
                  "no steady flow; check the units, refine it, or add a [time] section",
                  100 * work->load, newton_reason_text(work->last.reason));
}

static bool is_tangled(const Flow *flow, FlowResult *result)
{
    Point at;
    if (!flow->motion || !mesh_motion_tangles(flow->motion, flow->terms.base[0]->domain, &at))
        return false;
    result->work.converged = false;
    result->reason = "tangled-mesh";
    error_set(&result->cause,
              "the fluid's mesh is tangled: its motion turns the cell at (%g, %g, %g) m inside "
              "out. Check the size of the motion, or try fluid.mesh-stiffening=1",
              at.x[0], at.x[1], at.x[2]);
    return true;
}

static void first_value(const Quantity *self, const Points *at, Lanes *values)
{
    (void)self;
    values[0] = at->u[0];
    values[1] = lanes_all(1);
}

/* Nothing fixes an enclosed fluid's pressure, so its mean is made zero. */
static void level_pressure(const Flow *flow)
{
    double *p = flow->x + flow->velocities;
    double sums[2];
    integrate(flow->terms.base[0]->domain, &(Field){&flow->pressure_space, 1, p},
              &(Quantity){2, first_value}, sums);
    for (int node = 0; node < flow->pressure_space.nodes; node++)
        p[node] -= sums[0] / sums[1];
}

static void speed(const Quantity *self, const Points *at, Lanes *values)
{
    (void)self;
    values[0] = vec3_length(vec3_from(at->u));
}

/* More than interpolation can explain. The scale is the integral of |u| over the surface. */
static void check_net_inflow(const Flow *flow, FlowResult *result)
{
    const Mesh *mesh = flow->problem->mesh;
    Domain surface = domain_of_facets(mesh, &mesh->surface, 2);
    double gross = 0;
    integrate(&surface, &(Field){&flow->space, mesh->dim, flow->x}, &(Quantity){1, speed}, &gross);
    domain_free(&surface);
    if (!expr_is_zero(flow->problem->source) || !(fabs(flow->net_inflow) > 0.05 * gross))
        return;
    result->work.converged = false;
    result->reason = "net-inflow";
    error_set(&result->cause,
              "every boundary sets the velocity, and together they bring in %g m^%d/s, for which "
              "an incompressible fluid has no room; give an outlet a pressure instead",
              flow->net_inflow, mesh->dim);
}

FlowResult flow_solve(Flow *flow)
{
    FlowResult result = {0};
    if (flow->motion)
        mesh_motion_solve(flow->motion);
    const bool has_start = flow->problem->scheme || flow->has_solution;
    RampResult from_last = {0};
    if (has_start)
        result.work = from_last = solve_from_last(flow);
    if (!result.work.converged && is_tangled(flow, &result))
        return result;
    if (!has_start ||
        (!from_last.converged && flow->options.ramp.newton.line_search != LINE_SEARCH_NONE)) {
        result.work = solve_from_stokes(flow);
        ramp_add_work(&result.work, &from_last);
    }
    flow->has_solution = result.work.converged;
    if (!result.work.converged) {
        explain(flow, &result);
    } else if (flow->problem->open.count == 0) {
        level_pressure(flow);
        check_net_inflow(flow, &result);
    }
    return result;
}

/* The generalised-alpha scheme has the forces within the step, so they are carried to its end as
 * the unknowns are. */
void flow_accept(Flow *flow)
{
    Stepper *stepper = &flow->stepper;
    const double alpha_f = stepper->step > 1 ? stepper->scheme.alpha_f : 0;
    double *force = NEW_UNSET(double, flow->velocities);
    flow_nodal_forces(flow, force);
    for (int i = 0; i < flow->velocities; i++)
        flow->nodal_force[i] = (force[i] - alpha_f * flow->nodal_force[i]) / (1 - alpha_f);
    free(force);
    if (!flow->problem->scheme)
        return;
    stepper_accept(stepper, flow->x);
    if (flow->motion)
        stepper_accept(&flow->motion->stepper, flow->motion->d);
}
