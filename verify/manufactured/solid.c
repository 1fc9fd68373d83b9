/* Loads from the strong form, by symbolic differentiation of the law's energy formula:
 *
 *   P = dpsi/dF,   flux = P (forward)  or  det g P F^T (inverse),   b = -div flux,   t = flux N
 *
 * In motion, P gains viscosity F dE/dt, and b gains rho d2u/dt2 + eta du/dt. A ramp scales the
 * field, and the loads follow it.
 *
 * In a mixed solid psi gains -p J. If p is chosen freely, a source of volume makes up for it. */
#include "verify/manufactured/manufactured.h"

#include "fem/coefficient.h"
#include "physics/solid/run.h"

/* The given body and the other one, which the exact field u makes of it. */
typedef struct {
    Formulas *f;
    bool forward;
    ExprVector u;
    ExprMatrix g; /* I + grad u */
    ExprMatrix F;
    Expr volume; /* det g */
} Motion;

static void bind_strains(Scope *scope, ExprMatrix F, ExprMatrix frame)
{
    static const char *const names[3][3] = {
        {"Eff", "Efs", "Efn"}, {0, "Ess", "Esn"}, {0, 0, "Enn"}};
    Formulas *f = scope->formulas;
    const ExprMatrix C = mexpr_product(f, mexpr_transpose(F), F);
    const ExprMatrix E =
        mexpr_scale(f, expr_number(f, 0.5), mexpr_add(f, C, -1, mexpr_identity(f)));
    Expr I1 = {0};
    Expr C_dot_C = {0};
    for (int i = 0; i < 3; i++) {
        I1 = expr_add(f, I1, C.row[i].a[i]);
        C_dot_C = expr_add(f, C_dot_C, vexpr_dot(f, C.row[i], C.row[i]));
        for (int j = i; j < 3; j++)
            scope_bind(scope, names[i][j],
                       value_scalar(vexpr_dot(f, frame.row[i], mexpr_apply(f, E, frame.row[j]))));
    }
    scope_bind(scope, "I1", value_scalar(I1));
    scope_bind(scope, "I2",
               value_scalar(expr_scale(f, 0.5, expr_sub(f, expr_mul(f, I1, I1), C_dot_C))));
    scope_bind(scope, "J", value_scalar(mexpr_det(f, F)));
}

/* psi, with placeholders for the entries of F. */
static Expr energy_formula(Case *c, const SolidProblem *problem, const Material *m,
                           ExprMatrix frame)
{
    Formulas *f = problem->formulas;
    ExprMatrix F;
    for (int i = 0; i < 3; i++)
        F.row[i] = vexpr_variables(f, VARIABLE_COUNT + 3 * i);
    Scope scope = {.formulas = f};
    bind_strains(&scope, F, frame);
    for (int p = 0; p < law_parameter_count(m->law); p++)
        scope_bind(&scope, m->law->parameter[p].name, value_scalar(m->parameter[p]));
    Value value;
    if (!formula_parse(&scope, m->law->energy, &value, c->error))
        case_blame(c, case_section(c, "material"), "law");
    scope_free(&scope);
    Expr psi = value.vector.a[0];
    for (int k = 0; k < 3; k++) {
        const Expr stretch = vexpr_length(f, mexpr_apply(f, F, frame.row[k]));
        const Expr strain =
            expr_scale(f, 0.5, expr_sub(f, expr_mul(f, stretch, stretch), expr_number(f, 1)));
        psi =
            expr_add(f, psi, expr_mul(f, m->tension.a[k], m->tension_is_stress ? strain : stretch));
    }
    return psi;
}

static ExprMatrix unloaded_frame(const SolidProblem *problem, const Motion *motion)
{
    if (!problem->frame_is_loaded)
        return problem->fibres.frame;
    Formulas *f = motion->f;
    const ExprVector fibre = vexpr_unit(f, mexpr_apply(f, motion->g, problem->fibres.frame.row[0]));
    const ExprVector in_sheet = mexpr_apply(f, motion->g, problem->fibres.frame.row[1]);
    const ExprVector normal = vexpr_unit(f, vexpr_cross(f, fibre, in_sheet));
    return (ExprMatrix){{fibre, vexpr_cross(f, normal, fibre), normal}};
}

static Expr at_motion(const Motion *motion, Expr e)
{
    return expr_substitute(motion->f, e, VARIABLE_COUNT, 9, (const Expr *)&motion->F);
}

static ExprMatrix flux_formula(const Motion *motion, Expr psi, bool configurational)
{
    Formulas *f = motion->f;
    ExprMatrix P;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            P.row[i].a[j] = at_motion(motion, expr_derivative(f, psi, VARIABLE_COUNT + 3 * i + j));
    if (motion->forward)
        return P;
    const ExprMatrix FT = mexpr_transpose(motion->F);
    const ExprMatrix sigma = mexpr_scale(f, motion->volume, mexpr_product(f, P, FT));
    if (!configurational)
        return sigma;
    const Expr energy = expr_mul(f, motion->volume, at_motion(motion, psi));
    const ExprMatrix pressure = mexpr_scale(f, energy, mexpr_identity(f));
    return mexpr_product(f, FT, mexpr_add(f, sigma, -1, pressure)); /* -Sigma */
}

static ExprVector support_force(Formulas *f, Support support, ExprVector d, ExprVector n)
{
    const ExprVector along = vexpr_scale(f, vexpr_dot(f, d, n), n);
    const ExprVector across = vexpr_add(f, d, -1, along);
    return vexpr_add(f, vexpr_scale(f, support.normal, along), 1,
                     vexpr_scale(f, support.tangent, across));
}

/* The force of a condition on the exact field, per area of the given mesh. */
static ExprVector applied_traction(const Motion *motion, const Condition *c)
{
    enum { LOADED, UNLOADED };
    Formulas *f = motion->f;
    const ExprVector N = vexpr_variables(f, VARIABLE_NX);
    const ExprVector mapped = mexpr_apply(f, mexpr_transpose(mexpr_inverse(f, motion->g)), N);
    const int other = motion->forward ? LOADED : UNLOADED;
    ExprVector n[2] = {N, N};
    Expr area[2] = {expr_number(f, 1), expr_number(f, 1)};
    n[other] = vexpr_unit(f, mapped);
    area[other] = expr_mul(f, motion->volume, vexpr_length(f, mapped));
    ExprVector t[2] = {vexpr_add(f, c->traction_loaded, -1, vexpr_scale(f, c->pressure, n[LOADED])),
                       c->traction_unloaded};
    const int on = c->supports_on_unloaded ? UNLOADED : LOADED;
    const ExprVector d = vexpr_add(f, (ExprVector){0}, motion->forward ? 1 : -1, motion->u);
    t[on] = vexpr_add(f, t[on], -1, support_force(f, c->spring, d, n[on]));
    t[on] = vexpr_add(f, t[on], -1, support_force(f, c->dashpot, vexpr_rate(f, d), n[on]));
    return vexpr_add(f, vexpr_scale(f, area[LOADED], t[LOADED]), 1,
                     vexpr_scale(f, area[UNLOADED], t[UNLOADED]));
}

/* viscosity F dE/dt */
static ExprMatrix viscous_stress(const Motion *motion, Expr viscosity)
{
    Formulas *f = motion->f;
    ExprMatrix C_rate = mexpr_product(f, mexpr_transpose(motion->F), motion->F);
    for (int i = 0; i < 3; i++)
        C_rate.row[i] = vexpr_rate(f, C_rate.row[i]);
    return mexpr_scale(f, expr_scale(f, 0.5, viscosity), mexpr_product(f, motion->F, C_rate));
}

static ExprVector inertia(const Motion *motion, const Material *m)
{
    Formulas *f = motion->f;
    const ExprVector v = vexpr_rate(f, motion->u);
    return vexpr_add(f, vexpr_scale(f, m->density, vexpr_rate(f, v)), 1,
                     vexpr_scale(f, m->damping, v));
}

static ExprVector *traction_on_given(const Motion *motion, Condition *c)
{
    return motion->forward ? &c->traction_unloaded : &c->traction_loaded;
}

static void list_sources(const Motion *motion, ExprMatrix flux, ExprVector force, Exact *exact)
{
    Formulas *f = motion->f;
    exact_add_tensor(exact, "stress",
                     motion->forward ? "the first Piola-Kirchhoff stress P"
                                     : "the Cauchy stress, at a point of the loaded body",
                     flux);
    exact_add_vector(exact, "body_force", "inertia - div stress, per volume of the mesh", force);
    exact_add_vector(exact, "traction", "stress n, per area of the mesh, whose normal is n",
                     mexpr_apply(f, flux, vexpr_variables(f, VARIABLE_NX)));
}

static void set_loads(const Motion *motion, ExprMatrix flux, SolidProblem *problem, Exact *exact)
{
    Formulas *f = motion->f;
    Material *m = &problem->material[0];
    ExprVector *on_given = motion->forward ? &m->force_unloaded : &m->force_loaded;
    const ExprVector on_other = motion->forward ? m->force_loaded : m->force_unloaded;
    if (problem->scheme)
        flux = mexpr_add(f, flux, 1, viscous_stress(motion, m->viscosity));
    const ExprVector force = vexpr_add(f, inertia(motion, m), -1, mexpr_divergence(f, flux));
    list_sources(motion, flux, force, exact);
    *on_given = vexpr_add(f, force, -1, vexpr_scale(f, motion->volume, on_other));
    problem->initial_displacement = motion->u;
    problem->initial_velocity = vexpr_rate(f, motion->u);
    for (int k = 0; k < problem->conditions; k++) {
        Condition *c = &problem->condition[k];
        ExprVector *t = traction_on_given(motion, c);
        *t = vexpr_add(f, *t, -1, applied_traction(motion, c));
        c->value = motion->u;
    }
    Condition *everywhere = solid_add_condition(problem, &problem->mesh->surface);
    *traction_on_given(motion, everywhere) = mexpr_apply(f, flux, vexpr_variables(f, VARIABLE_NX));
}

static void check_field(Case *c, const Section *section, const SolidProblem *problem,
                        const Motion *motion)
{
    Domain cells = domain_of_cells(problem->mesh, NULL, 2 * problem->degree);
    const Extremes found = extremes_on_domain(&cells, motion->f, motion->volume);
    const double *x = found.at_least.x;
    if (!(found.least > 0))
        case_fail(c, section, "displacement",
                  "the field %s at (%g, %g, %g) m; choose a smaller or "
                  "smoother one",
                  isnan(found.least) ? "is not finite" : "turns the body inside out", x[0], x[1],
                  x[2]);
    domain_free(&cells);
}

/* dA/dF : F, at the exact field. */
static Expr along_dilation(const Motion *motion, Expr A)
{
    Formulas *f = motion->f;
    Expr sum = {0};
    for (int v = VARIABLE_COUNT; v < VARIABLE_COUNT + 9; v++)
        sum = expr_add(f, sum, expr_mul(f, expr_derivative(f, A, v), expr_variable(f, v)));
    return at_motion(motion, sum);
}

/* What the volumetric energy is a function of, J or tr E, with placeholders for F. */
static Expr volume_measure(Formulas *f, BulkShape shape)
{
    ExprMatrix F;
    Expr squares = expr_number(f, -3);
    for (int i = 0; i < 3; i++) {
        F.row[i] = vexpr_variables(f, VARIABLE_COUNT + 3 * i);
        squares = expr_add(f, squares, vexpr_dot(f, F.row[i], F.row[i]));
    }
    return shape == BULK_TRACE ? expr_scale(f, 0.5, squares) : mexpr_det(f, F);
}

/* U', from the energy's formula with its modulus and without. */
static Expr volumetric_slope(Case *c, const SolidProblem *problem, const Motion *motion,
                             const Material *m)
{
    Formulas *f = motion->f;
    const Expr one = expr_number(f, 1);
    const Expr theta = volume_measure(f, m->bulk.shape);
    if (m->bulk.modulus < 0)
        return expr_sub(f, at_motion(motion, theta), one);
    Material whole = *m;
    whole.parameter[m->bulk.modulus] = expr_div(f, one, m->bulk.compliance);
    const ExprMatrix axes = mexpr_identity(f);
    const Expr part =
        expr_sub(f, energy_formula(c, problem, &whole, axes), energy_formula(c, problem, m, axes));
    return expr_div(f, expr_mul(f, m->bulk.compliance, along_dilation(motion, part)),
                    along_dilation(motion, theta));
}

/* Adds the field, and returns the energy -p J. */
static Expr manufacture_pressure(Run *run, SolidProblem *problem, const Motion *motion, Material *m,
                                 Exact *exact)
{
    Formulas *f = motion->f;
    const Expr slope = volumetric_slope(run->c, problem, motion, m);
    const bool is_incompressible = m->bulk.modulus < 0;
    Expr p;
    if (is_incompressible || section_entry(case_section(run->c, "exact"), "pressure")) {
        p = expr_mul(f, expr_variable(f, VARIABLE_LOAD), exact_read(run, "pressure", 1).a[0]);
        const Expr source = expr_add(f, slope, expr_mul(f, m->bulk.compliance, p));
        m->bulk.source = motion->forward ? source : expr_mul(f, motion->volume, source);
        exact_add_scalar(exact, "volume_source",
                         "U'(J) + p / kappa, which is J - 1 if incompressible", source);
    } else {
        p = expr_div(f, expr_scale(f, -1, slope), m->bulk.compliance);
    }
    const Expr whole = expr_substitute(f, p, VARIABLE_LOAD, 1, (Expr[]){expr_number(f, 1)});
    exact->field[exact->count++] = (ExactField){.name = "pressure",
                                                .value = {{whole}},
                                                .degree = solid_pressure_degree(problem),
                                                .l2_order = problem->degree,
                                                .up_to_constant = is_incompressible};
    return expr_scale(f, -1, expr_mul(f, p, volume_measure(f, m->bulk.shape)));
}

void manufacture_solid_loads(Run *run, SolidProblem *problem, ExprVector u, Exact *exact)
{
    Case *c = run->c;
    Formulas *f = problem->formulas;
    const Section *section = case_section(c, "exact");
    if (!fibres_are_formulas(&problem->fibres))
        case_fail(c, section, NULL,
                  "a manufactured solution needs its fibres as formulas, not a rule");
    if (problem->materials > 1)
        case_fail(c, section, NULL,
                  "a manufactured solution needs one material for the whole body");
    Motion motion = {.f = f, .forward = problem->form == FORM_FORWARD};
    motion.u = vexpr_scale(f, expr_variable(f, VARIABLE_LOAD), u);
    motion.g = mexpr_add(f, mexpr_identity(f), 1, vexpr_gradient(f, motion.u));
    motion.F = motion.forward ? motion.g : mexpr_inverse(f, motion.g);
    motion.volume = mexpr_det(f, motion.g);
    if (!c->failed)
        check_field(c, section, problem, &motion);
    if (c->failed)
        return;
    if (!run->options.quadrature)
        run->options.quadrature = 2 * problem->degree + 2;
    Expr psi = energy_formula(c, problem, &problem->material[0], unloaded_frame(problem, &motion));
    if (problem->is_mixed)
        psi =
            expr_add(f, psi, manufacture_pressure(run, problem, &motion, problem->material, exact));
    set_loads(&motion, flux_formula(&motion, psi, problem->configurational_loads), problem, exact);
}

Exact manufacture_solid(Run *base)
{
    static const char *const keys[] = {"displacement", "pressure", "loads", NULL};
    static const char *const loads[] = {"physical", "configurational", NULL};
    SolidRun *run = (SolidRun *)base;
    SolidProblem *problem = &run->problem;
    Case *c = base->c;
    const Section *section = case_section(c, "exact");
    case_allow(c, section, keys);
    if (run->unload.method >= UNLOAD_SELLIER)
        case_fail(c, case_section(c, "problem"), "method",
                  "Sellier's method converges to the solution of the Cauchy form, so study that: "
                  "use method = cauchy");
    const ExprVector u = exact_read(base, "displacement", problem->mesh->dim);
    Exact exact = {.count = 1,
                   .field = {{"displacement", u, problem->degree, problem->degree + 1, false}}};
    problem->configurational_loads =
        case_choice(c, section, "loads", loads, 0) == 1 && problem->form == FORM_ESHELBY;
    manufacture_solid_loads(base, problem, u, &exact);
    return exact;
}
