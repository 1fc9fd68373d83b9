/* A flow rate Q enters as the developed flow of a pipe with the boundary's cross-section:
 *
 *   u = -Q phi n / integral of phi,   -laplace phi = 1 on the section,   phi = 0 on the walls
 *
 * For a circle or a line, that is Poiseuille's parabola. The integral is of the discrete phi, so
 * the rate is exact on any mesh. */
#include "physics/flow/prescribed.h"

#include "fem/assembler.h"
#include "fem/integrate.h"
#include "fem/point.h"
#include "linalg/memory.h"
#include "linalg/solver.h"

static bool section_kernel(const Term *self, const Points *at, bool linearise, Integrand *out)
{
    const Vec3 n = at->normal;
    (void)self;
    out->f0[0] = lanes_all(-1);
    out->f1[0] = vec3_add(at->grad[0], -vec3_dot(at->grad[0], n), n);
    for (int j = 0; j < 3 && linearise; j++)
        out->df1_dgrad[0][j][0] = vec3_add(vec3_axis(j), -n.a[j], n);
    return true;
}

static void solve_on_section(const Space *space, const Domain *section, const bool *fixed,
                             double *phi)
{
    const Term term = {.domain = section, .derivatives = HAS_DF1_DGRAD, .kernel = section_kernel};
    const Term *terms[] = {&term};
    Assembler assembler = assembler_create(&(Field){space, 1, phi}, 1, 0);
    double *b = NEW(double, space->nodes);
    assemble_residual(&assembler, terms, 1, phi, b);
    assemble_jacobian(&assembler, terms, 1, phi);
    for (int node = 0; node < space->nodes; node++)
        b[node] = fixed[node] ? 0 : -b[node];
    matrix_eliminate(assembler.jacobian, fixed, b);
    LinearSolver solver = {.options = linear_defaults()};
    solver.options.method = METHOD_CG;
    solver.options.preconditioner = PRECONDITIONER_JACOBI;
    linear_solve(&solver, assembler.jacobian, b, phi, 1e-12);
    linear_solver_reset(&solver);
    assembler_free(&assembler);
    free(b);
}

/* Flags the nodes of all other boundaries that set the whole velocity. To be freed. */
static bool *find_walls(const FlowProblem *problem, const Space *space, const FlowCondition *inlet)
{
    bool *on_wall = NEW(bool, space->nodes);
    for (int k = 0; k < problem->conditions; k++) {
        const FlowCondition *c = &problem->condition[k];
        bool *on = space_nodes_on(space, c->boundary);
        for (int node = 0; node < space->nodes; node++)
            on_wall[node] |= on[node] && c != inlet && c->fixed == all_axes(space->mesh->dim);
        free(on);
    }
    return on_wall;
}

/* phi, to be freed. It is uniform if no node of the section lies on a wall, or if all do. */
static double *developed_profile(const FlowProblem *problem, const Space *space,
                                 const FlowCondition *inlet, const Domain *section)
{
    bool *on = space_nodes_on(space, inlet->boundary);
    bool *fixed = find_walls(problem, space, inlet);
    double *phi = NEW(double, space->nodes);
    bool has_rim = false;
    for (int node = 0; node < space->nodes; node++) {
        has_rim |= on[node] && fixed[node];
        fixed[node] |= !on[node];
    }
    if (has_rim && memchr(fixed, false, space->nodes))
        solve_on_section(space, section, fixed, phi);
    else
        for (int node = 0; node < space->nodes; node++)
            phi[node] = 1;
    free(on);
    free(fixed);
    return phi;
}

static void times_normal(const Quantity *self, const Points *at, Lanes *values)
{
    (void)self;
    vec3_store(values, 3, vec3_scale(at->u[0], at->normal));
}

/* For the constraints from the first on, which are the inlet's. */
static void shape_inflow(const Prescribed *prescribed, const FlowProblem *problem,
                         const Space *space, const FlowCondition *inlet, int first)
{
    const int dim = space->mesh->dim;
    Domain section = domain_of_facets(space->mesh, inlet->boundary, 2 * problem->degree);
    double *phi = developed_profile(problem, space, inlet, &section);
    Point flux;
    integrate(&section, &(Field){space, 1, phi}, &(Quantity){3, times_normal}, flux.x);
    for (int k = first; k < prescribed->constraints.count; k++) {
        const int unknown = prescribed->constraints.constraint[k].unknown;
        prescribed->factor[k] = -phi[unknown / dim] * flux.x[unknown % dim] / point_dot(flux, flux);
    }
    free(phi);
    domain_free(&section);
}

Prescribed prescribed_create(const FlowProblem *problem, const Space *space, int unknowns)
{
    const int dim = space->mesh->dim;
    Prescribed p = {constraints_create(unknowns), NEW(double, unknowns), NEW(bool, unknowns)};
    for (int k = problem->conditions - 1; k >= 0; k--) {
        const FlowCondition *c = &problem->condition[k];
        const int first = p.constraints.count;
        for (int i = 0; i < dim; i++)
            if (has_axis(c->fixed, i))
                constraints_add(&p.constraints, space, c->boundary, i, dim, problem->formulas,
                                c->velocity.a[i]);
        for (int j = first; j < p.constraints.count; j++) {
            p.factor[j] = 1;
            p.follows_mesh[j] = c->kind == VELOCITY_OF_MESH;
        }
        if (c->kind == VELOCITY_OF_INFLOW)
            shape_inflow(&p, problem, space, c, first);
    }
    return p;
}

void prescribed_free(Prescribed *prescribed)
{
    constraints_free(&prescribed->constraints);
    free(prescribed->factor);
    free(prescribed->follows_mesh);
}

/* A given velocity holds at the end of the step; one relative to the mesh, where w is taken. */
void prescribed_set(const Prescribed *prescribed, const Stepper *stepper)
{
    const Constraints *constraints = &prescribed->constraints;
    const double end = stepper->step * stepper->scheme.step;
    for (int k = 0; k < constraints->count; k++) {
        Constraint *c = &constraints->constraint[k];
        const bool is_relative = prescribed->follows_mesh[k];
        program_at(&constraints->program[c->program], c->at,
                   WHOLE_LOAD_AT(is_relative ? stepper->time : end), &c->value);
        c->value *= prescribed->factor[k];
        if (stepper->step > 0 && !is_relative)
            c->value = stepper_prescribe(stepper, c->unknown, c->value);
    }
}

void prescribed_impose(const Prescribed *prescribed, const double *w, double *x)
{
    for (int k = 0; k < prescribed->constraints.count; k++) {
        const Constraint *c = &prescribed->constraints.constraint[k];
        x[c->unknown] = c->value + (w && prescribed->follows_mesh[k] ? w[c->unknown] : 0);
    }
}
