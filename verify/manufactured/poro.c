/* Loads from the paper's strong form (1), with the drag d = phi^2 kappa_f^-1 (v - dy/dt):
 *
 *   on the solid   what it needs alone  + (1 - phi) grad p - d
 *   on the fluid   rho_f phi dv/dt - div(2 mu_f phi eps(v)) + phi grad p + d
 *   source         (1 - phi)^2 / kappa_s dp/dt + div(phi v + (1 - phi) dy/dt)
 *
 * The surface gets the exact tractions, and a wall the exact v - dy/dt. */
#include "verify/manufactured/manufactured.h"

#include "physics/poro/run.h"

typedef struct {
    Formulas *f;
    ExprVector y;
    ExprVector v;
    Expr p;
} Fields;

static Expr divergence(Formulas *f, ExprVector u)
{
    return mexpr_divergence(f, (ExprMatrix){{u}}).a[0];
}

static ExprVector drag(Formulas *f, const Pores *pores, ExprMatrix frame, ExprVector w)
{
    ExprVector sum = {0};
    for (int k = 0; k < 3; k++) {
        const Expr along = expr_div(f, vexpr_dot(f, frame.row[k], w), pores->permeability.a[k]);
        sum = vexpr_add(f, sum, 1, vexpr_scale(f, along, frame.row[k]));
    }
    return vexpr_scale(f, expr_mul(f, pores->porosity, pores->porosity), sum);
}

static Expr mass_source(const Fields *u, const Pores *pores, Expr solid_share)
{
    Formulas *f = u->f;
    const Expr storage = expr_div(f, expr_mul(f, solid_share, solid_share), pores->bulk_modulus);
    const ExprVector flux = vexpr_add(f, vexpr_scale(f, pores->porosity, u->v), 1,
                                      vexpr_scale(f, solid_share, vexpr_rate(f, u->y)));
    return expr_add(f, expr_mul(f, storage, expr_derivative(f, u->p, VARIABLE_TIME)),
                    divergence(f, flux));
}

static void set_loads(const Fields *u, PoroProblem *problem, int m, Exact *exact)
{
    Formulas *f = u->f;
    Pores *pores = &problem->pores[m];
    Material *material = &problem->solid.material[m];
    const Expr phi = pores->porosity;
    const Expr solid_share = expr_sub(f, expr_number(f, 1), phi);
    const ExprVector n = vexpr_variables(f, VARIABLE_NX);
    const ExprVector w = vexpr_add(f, u->v, -1, vexpr_rate(f, u->y));
    const ExprVector d = drag(f, pores, problem->solid.fibres.frame, w);
    const ExprVector grad_p = vexpr_gradient(f, (ExprVector){{u->p}}).row[0];
    const ExprMatrix L = vexpr_gradient(f, u->v);
    const ExprMatrix tau = mexpr_scale(f, expr_mul(f, problem->viscosity, phi),
                                       mexpr_add(f, L, 1, mexpr_transpose(L)));
    const ExprVector inertia =
        vexpr_scale(f, expr_mul(f, problem->density, phi), vexpr_rate(f, u->v));
    const ExprVector on_solid = vexpr_add(f, vexpr_scale(f, solid_share, grad_p), -1, d);
    const ExprVector tau_n = mexpr_apply(f, tau, n);
    const ExprVector on_mixture = vexpr_add(f, tau_n, -1, vexpr_scale(f, u->p, n));
    pores->force = vexpr_add(f, vexpr_add(f, inertia, -1, mexpr_divergence(f, tau)), 1,
                             vexpr_add(f, vexpr_scale(f, phi, grad_p), 1, d));
    pores->source = mass_source(u, pores, solid_share);
    pores->traction = vexpr_add(f, tau_n, -1, vexpr_scale(f, expr_mul(f, phi, u->p), n));
    pores->slip = w;
    material->force_unloaded = vexpr_add(f, material->force_unloaded, 1, on_solid);
    solid_add_condition(&problem->solid, &problem->solid.mesh->surface)->traction_unloaded =
        on_mixture;
    exact_add_vector(exact, "pore_force", "(1 - phi) grad p - drag; adds to body_force", on_solid);
    exact_add_vector(exact, "pore_traction", "(phi sigma_vis - p I) n; adds to traction",
                     on_mixture);
    exact_add_vector(exact, "fluid_force", "the right-hand side of F_f", pores->force);
    exact_add_vector(exact, "fluid_traction", "phi (sigma_vis - p I) n", pores->traction);
    exact_add_scalar(exact, "fluid_source", "the right-hand side of F_p", pores->source);
}

Exact manufacture_poro(Run *base)
{
    static const char *const keys[] = {"displacement", "velocity", "pressure", NULL};
    PoroProblem *problem = &((PoroRun *)base)->problem;
    const Section *section = case_section(base->c, "exact");
    const int k = problem->solid.degree;
    case_allow(base->c, section, keys);
    Fields u = {.f = problem->solid.formulas};
    u.y = exact_read(base, "displacement", base->mesh.dim);
    u.v = exact_read(base, "velocity", base->mesh.dim);
    u.p = exact_read(base, "pressure", 1).a[0];
    Exact exact = {.count = 3,
                   .field = {{"displacement", u.y, k, k + 1, false},
                             {"velocity", u.v, k, k + 1, false},
                             {"pressure", {{u.p}}, k - 1, k, false}}};
    if (problem->plates > 0)
        case_fail(base->c, section, NULL,
                  "a manufactured solution can have no plate; remove plate-stiffness");
    if (problem->solid.materials > 1)
        case_fail(base->c, section, NULL, "a manufactured solution with pores needs one material");
    if (!pores_are_isotropic(problem->pores) && !fibres_are_formulas(&problem->solid.fibres))
        case_fail(base->c, section, NULL,
                  "a manufactured permeability that follows the fibres needs them as formulas");
    manufacture_solid_loads(base, &problem->solid, u.y, &exact);
    if (base->c->failed)
        return exact;
    set_loads(&u, problem, 0, &exact);
    for (int wall = 0; wall < problem->walls; wall++)
        problem->wall[wall].pressure = problem->wall[wall].flux = (Expr){0};
    problem->initial_velocity = u.v;
    problem->initial_pressure = u.p;
    return exact;
}
