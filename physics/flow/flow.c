/* F(x) is the weak form's residual in the free unknowns. The fixed ones hold their values before
 * Newton's method starts, so their rows and their corrections are zero. */
#include "physics/flow/flow.h"

#include "linalg/memory.h"
#include "linalg/vector.h"

void flow_adapt_solver(Case *c, const FlowProblem *problem, SolverOptions *options)
{
    const Section *section = case_section(c, "solver");
    case_lacks_energy(c, &options->ramp.newton, "viscosity and convection store none");
    case_check_coupled(c, &options->linear, problem->degree == 1);
    if (options->linear.method == METHOD_CG)
        case_fail(c, section, "linear",
                  "cg needs a positive definite matrix, which a flow's is not; use gcr or direct");
    if (!section_entry(section, "smoother"))
        options->linear.saddle.smoother = SMOOTHER_BRAESS_SARAZIN;
    const int dim = problem->mesh->dim;
    case_prefer_lu(c, dim, problem->mesh->vertices * (dim * pow(problem->degree, dim) + 1),
                   options);
    if (problem->scheme)
        case_prefer_lagging(c, options);
}

static bool is_enclosed(const Flow *flow)
{
    return flow->problem->open.count == 0;
}

/* In an enclosed fluid the continuity equations add up to the net inflow, whatever the unknowns
 * are. Interpolated boundary values leave a little, which is shared out; then one equation follows
 * from the others, and makes way for a fixed pressure. */
static void share_net_inflow(Flow *flow, double *continuity)
{
    const int n = flow->pressure_space.nodes;
    double sum = 0;
    for (int i = 0; i < n; i++)
        sum += continuity[i];
    for (int i = 0; i < n; i++)
        continuity[i] -= sum / n;
    continuity[0] = 0;
    flow->net_inflow = sum / flow->fluid.impedance;
}

static Evaluation residual(NonlinearSystem *self, const double *x, double *r)
{
    Flow *flow = (Flow *)self;
    const Constraints *constraints = &flow->prescribed.constraints;
    const Assembly assembly =
        assemble_residual(&flow->assembler, flow->terms.base, flow->terms.count, x, r);
    for (int k = 0; k < constraints->count; k++)
        r[constraints->constraint[k].unknown] = 0;
    if (is_enclosed(flow))
        share_net_inflow(flow, r + flow->velocities);
    double squares = 0; /* of the forces by which rounding u moves the equations */
    for (int i = 0; i < flow->velocities; i++)
        squares += (flow->diagonal[i] * x[i]) * (flow->diagonal[i] * x[i]);
    return (Evaluation){assembly.admissible, 8 * sqrt(squares) + 16 * assembly.gross};
}

static double node_distance(const Space *space)
{
    return pow(mesh_volume(space->mesh) / space->nodes, 1.0 / space->mesh->dim);
}

/* Where inertia outweighs viscosity between two nodes, diag(A) is near A, and SIMPLE's Schur
 * complement takes half of PCD's iterations. That does not hold with a stabilised pressure. */
static bool simple_suffices(const Flow *flow)
{
    const Fluid *fluid = &flow->fluid;
    const double h = node_distance(&flow->space);
    return flow->problem->degree > 1 && fluid->mu < 4 * fluid->rho * fluid->frequency * h * h;
}

static void give_hints(Flow *flow, const double *x)
{
    LinearOptions *o = &flow->linear.options;
    if (!flow->coarse.space)
        flow->coarse = coarse_create(&flow->space, flow->prescribed.constraints.fixed);
    o->hints = coarse_hints(&flow->coarse, NULL);
    if (o->saddle.schur == SCHUR_AUTO && simple_suffices(flow))
        return;
    if (!flow->pressure_matrices)
        flow->pressure_matrices =
            pressure_matrices_create(flow->problem, &flow->assembler, flow->terms.term);
    o->saddle.hints = pressure_matrices_update(flow->pressure_matrices, x);
}

static void linearise(Flow *flow, const double *x)
{
    const Grid K = {2, flow->assembler.jacobian};
    const LinearOptions *o = &flow->linear.options;
    const int dim = flow->fluid.dim;
    assemble_jacobian(&flow->assembler, flow->terms.base, flow->terms.count, x);
    for (int i = 0; i < flow->velocities; i++)
        flow->diagonal[i] = matrix_find(K.block, i / dim, i / dim)[(size_t)(i % dim) * (dim + 1)];
    double *no_load = NEW(double, flow->base.n);
    grid_eliminate(K, flow->prescribed.constraints.fixed, no_load);
    free(no_load);
    if (o->method != METHOD_DIRECT && preconditioner_is_multigrid(o->preconditioner))
        give_hints(flow, x);
    flow->has_jacobian = true;
}

static LinearResult correction(NonlinearSystem *self, const double *x, const double *r, double eta,
                               double *dx)
{
    Flow *flow = (Flow *)self;
    const bool *fixed = flow->prescribed.constraints.fixed;
    flow->linear.is_unchanged = self->may_lag && flow->has_jacobian;
    if (!flow->linear.is_unchanged)
        linearise(flow, x);
    const LinearResult result =
        linear_solve_grid(&flow->linear, (Grid){2, flow->assembler.jacobian}, r, dx, eta);
    for (int i = 0; i < self->n; i++)
        dx[i] = fixed[i] ? 0 : -dx[i];
    return result;
}

/* A ramp raises the Reynolds number. */
static void set_load(NonlinearSystem *self, double load)
{
    Flow *flow = (Flow *)self;
    linear_solver_review(&flow->linear, load >= flow->fluid.convection);
    flow->has_jacobian &= load == flow->fluid.convection;
    flow->fluid.convection = load;
}

/* A velocity at one node gives a force and a flux whose ratio is the impedance. */
static Fluid make_fluid(const FlowProblem *problem, const Space *space)
{
    const Mesh *mesh = problem->mesh;
    const double h = node_distance(space);
    const double frequency = problem->scheme ? 1 / problem->scheme->step : 0;
    return (Fluid){.dim = mesh->dim,
                   .rho = problem->density,
                   .mu = problem->viscosity,
                   .frequency = frequency,
                   .convection = 1,
                   .impedance = problem->density * frequency * h + 8 * problem->viscosity / h};
}

static void make_assembler(Flow *flow)
{
    const int dim = flow->fluid.dim;
    const Field fields[FLOW_FIELDS] = {
        [FIELD_VELOCITY] = {&flow->space, dim, NULL},
        [FIELD_PRESSURE] = {&flow->pressure_space, 1, NULL},
        [FIELD_PAST] = {&flow->space, dim, flow->stepper.rate.rest},
        [FIELD_MESH_VELOCITY] = {&flow->space, dim, flow->motion ? flow->motion->w : NULL}};
    flow->assembler = assembler_create(fields, 2, FLOW_FIELDS - 2);
    if (flow->motion)
        flow->assembler.motion = (Field){&flow->space, dim, flow->motion->d};
}

Flow *flow_create(const FlowProblem *problem, const SolverOptions *options)
{
    const int dim = problem->mesh->dim;
    Flow *flow = NEW(Flow, 1);
    flow->problem = problem;
    flow->options = *options;
    flow->linear.options = options->linear;
    flow->space = space_create(problem->mesh, problem->degree);
    flow->pressure_space = space_create(problem->mesh, flow_pressure_degree(problem));
    flow->velocities = flow->space.nodes * dim;
    const int n = flow->velocities + flow->pressure_space.nodes;
    flow->base = (NonlinearSystem){
        .n = n, .residual = residual, .correction = correction, .set_load = set_load};
    flow->x = NEW(double, n);
    flow->nodal_force = NEW(double, flow->velocities);
    flow->diagonal = NEW(double, flow->velocities);
    flow->fluid = make_fluid(problem, &flow->space);
    flow->terms = flow_terms_create(problem, &flow->fluid, options->quadrature);
    flow->prescribed = prescribed_create(problem, &flow->space, n);
    flow->prescribed.constraints.fixed[flow->velocities] = is_enclosed(flow);
    prescribed_set(&flow->prescribed, &flow->stepper);
    if (problem->moves)
        flow->motion = mesh_motion_create(problem, &flow->space);
    if (problem->scheme) {
        flow->stepper = stepper_create(problem->scheme, n);
        space_interpolate(&flow->space, problem->formulas, problem->initial_velocity.a, dim, 0,
                          flow->stepper.x);
    }
    make_assembler(flow);
    return flow;
}

void flow_free(Flow *flow)
{
    if (!flow)
        return;
    linear_solver_reset(&flow->linear);
    pressure_matrices_free(flow->pressure_matrices);
    coarse_free(&flow->coarse);
    mesh_motion_free(flow->motion);
    prescribed_free(&flow->prescribed);
    assembler_free(&flow->assembler);
    flow_terms_free(&flow->terms);
    stepper_free(&flow->stepper);
    space_free(&flow->pressure_space);
    space_free(&flow->space);
    free(flow->diagonal);
    free(flow->nodal_force);
    free(flow->x);
    free(flow);
}

void flow_forget(Flow *flow)
{
    linear_solver_reset(&flow->linear);
    flow->linear = (LinearSolver){.options = flow->options.linear};
    flow->has_jacobian = false;
    vector_zero(flow->velocities, flow->diagonal);
}

Field flow_velocity(const Flow *flow)
{
    return (Field){&flow->space, flow->fluid.dim,
                   flow->problem->scheme ? flow->stepper.x : flow->x};
}

Field flow_pressure(const Flow *flow)
{
    return (Field){&flow->pressure_space, 1, flow_velocity(flow).values + flow->velocities};
}

Field flow_mesh_displacement(const Flow *flow)
{
    const MeshMotion *motion = flow->motion;
    if (!motion)
        return (Field){0};
    return (Field){&flow->space, flow->fluid.dim,
                   flow->problem->scheme ? motion->stepper.x : motion->d};
}

void flow_nodal_forces(const Flow *flow, double *force)
{
    double *r = NEW_UNSET(double, flow->base.n);
    assemble_residual(&flow->assembler, flow->terms.base, flow->terms.count, flow->x, r);
    vector_scale(flow->velocities, -1, r, force);
    free(r);
}
