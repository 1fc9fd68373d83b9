/* Loads from the strong form of the Navier-Stokes equations. The exact fields are functions of the
 * place in the given mesh, which moves by d. With F = I + Grad d, the gradient in space is
 * grad a = Grad a F^-1, and
 *
 *   f = rho (du/dt + grad u (u - dd/dt)) - div sigma,   g = div u,   t = sigma n  */
#include "verify/manufactured/manufactured.h"

#include "physics/flow/run.h"

typedef struct {
    Formulas *f;
    const FlowProblem *problem;
    ExprMatrix F_inverse;
    ExprVector u;
    Expr p;
    ExprVector w;
    ExprMatrix grad_u;
    Expr div_u;
    ExprMatrix sigma;
    ExprVector n; /* of the moved mesh */
} ExactFlow;

static ExprMatrix gradient(const ExactFlow *e, ExprVector a)
{
    return mexpr_product(e->f, vexpr_gradient(e->f, a), e->F_inverse);
}

static Expr divergence(const ExactFlow *e, ExprVector a)
{
    const ExprMatrix G = gradient(e, a);
    return expr_add(e->f, expr_add(e->f, G.row[0].a[0], G.row[1].a[1]), G.row[2].a[2]);
}

static ExactFlow read_exact_flow(Run *run, const FlowProblem *problem, ExprMatrix F)
{
    Formulas *f = problem->formulas;
    ExactFlow e = {.f = f, .problem = problem, .F_inverse = mexpr_inverse(f, F)};
    e.u = exact_read(run, "velocity", problem->mesh->dim);
    e.p = exact_read(run, "pressure", 1).a[0];
    e.w = vexpr_rate(f, problem->mesh_displacement);
    e.grad_u = gradient(&e, e.u);
    e.div_u = divergence(&e, e.u);
    const ExprMatrix twice_strain_rate = mexpr_add(f, e.grad_u, 1, mexpr_transpose(e.grad_u));
    e.sigma = mexpr_add(f, mexpr_scale(f, expr_scale(f, -1, e.p), mexpr_identity(f)),
                        problem->viscosity, twice_strain_rate);
    e.n = vexpr_variables(f, VARIABLE_NX);
    if (problem->moves)
        e.n = vexpr_unit(f, mexpr_apply(f, mexpr_transpose(e.F_inverse), e.n));
    return e;
}

static ExprVector body_force(const ExactFlow *e)
{
    Formulas *f = e->f;
    const ExprVector convection = mexpr_apply(f, e->grad_u, vexpr_add(f, e->u, -1, e->w));
    ExprVector force = vexpr_add(f, vexpr_rate(f, e->u), 1, convection);
    for (int i = 0; i < 3; i++)
        force.a[i] = expr_sub(f, expr_scale(f, e->problem->density, force.a[i]),
                              divergence(e, e->sigma.row[i]));
    return force;
}

/* The traction that makes up what the condition's other parts do to the exact flow. */
static ExprVector balancing_traction(const ExactFlow *e, const FlowCondition *c)
{
    Formulas *f = e->f;
    ExprVector t = vexpr_scale(f, c->pressure, e->n);
    if (c->is_do_nothing) {
        const ExprVector own =
            vexpr_add(f, mexpr_apply(f, e->grad_u, e->n), 1, vexpr_scale(f, e->div_u, e->n));
        t = vexpr_add(f, t, e->problem->viscosity, own);
        t = vexpr_add(f, t, -1, vexpr_scale(f, e->p, e->n));
        t = vexpr_add(f, t, -1, mexpr_apply(f, e->sigma, e->n));
    }
    const Expr outflow = vexpr_dot(f, vexpr_add(f, e->u, -1, e->w), e->n);
    const Expr inflow = expr_mul(f, expr_less(f, outflow, (Expr){0}), outflow);
    return vexpr_add(f, t, -c->backflow * e->problem->density, vexpr_scale(f, inflow, e->u));
}

static void set_conditions(const ExactFlow *e, FlowProblem *problem, const Boundary *faces)
{
    for (int k = 0; k < problem->conditions; k++) {
        FlowCondition *c = &problem->condition[k];
        c->kind = c->kind == VELOCITY_OF_MESH ? VELOCITY_OF_MESH : VELOCITY_GIVEN;
        c->velocity = c->kind == VELOCITY_OF_MESH ? vexpr_add(e->f, e->u, -1, e->w) : e->u;
        c->traction = balancing_traction(e, c);
        c->mesh_displacement = problem->mesh_displacement;
    }
    flow_add_condition(problem, faces)->traction = mexpr_apply(e->f, e->sigma, e->n);
}

ExprMatrix manufacture_flow_loads(Run *run, FlowProblem *problem, const Boundary *faces,
                                  Exact *exact)
{
    Formulas *f = problem->formulas;
    const ExprMatrix F =
        mexpr_add(f, mexpr_identity(f), 1, vexpr_gradient(f, problem->mesh_displacement));
    const ExactFlow e = read_exact_flow(run, problem, F);
    const int k = problem->degree;
    exact->field[exact->count++] = (ExactField){"velocity", e.u, k, k + 1, false};
    exact->field[exact->count++] = (ExactField){
        "pressure", {{e.p}}, flow_pressure_degree(problem), k, problem->open.count == 0};
    problem->force = body_force(&e);
    problem->source = e.div_u;
    problem->initial_velocity = e.u;
    set_conditions(&e, problem, faces);
    exact_add_tensor(exact, "fluid_stress", "sigma = 2 mu eps(u) - p I", e.sigma);
    exact_add_vector(exact, "fluid_force", "rho Du/Dt - div sigma, per present volume",
                     problem->force);
    exact_add_scalar(exact, "mass_source", "div u", e.div_u);
    exact_add_vector(exact, "fluid_traction", "sigma n, per present area",
                     mexpr_apply(f, e.sigma, e.n));
    return mexpr_scale(f, mexpr_det(f, F), mexpr_product(f, e.sigma, mexpr_transpose(e.F_inverse)));
}

Exact manufacture_flow(Run *base)
{
    static const char *const keys[] = {"velocity", "pressure", NULL};
    FlowProblem *problem = &((FlowRun *)base)->part.problem;
    const Section *section = case_section(base->c, "exact");
    case_allow(base->c, section, keys);
    for (int k = 0; k < problem->conditions; k++)
        if (!vexpr_is_zero(problem->condition[k].mesh_displacement))
            case_fail(base->c, section, NULL,
                      "a manufactured solution needs the mesh's motion as one formula; give "
                      "mesh-displacement in [fluid], not on a boundary");
    if (!base->options.quadrature)
        base->options.quadrature = 2 * problem->degree + 2;
    Exact exact = {0};
    manufacture_flow_loads(base, problem, &base->mesh.surface, &exact);
    return exact;
}
