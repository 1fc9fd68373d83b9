/* The loads that balance an exact field's flux (solid_stress.c). From the strong form,
 *
 *   b = rho d2u/dt2 + eta du/dt - div flux,   t = flux N
 *
 * Where materials meet, or fibres have no formula, there is no divergence to take. The load is then
 * the integral of flux : grad v, which holds those forces and the ones on interfaces.
 *
 * A ramp scales the field, and the loads follow it. */
#include "verify/manufactured/solid_stress.h"

#include "fem/coefficient.h"
#include "physics/solid/run.h"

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

static void list_sources(const SolidProblem *problem, const Motion *motion, const Material *m,
                         ExprMatrix flux, Exact *exact)
{
    Formulas *f = motion->f;
    exact_add_tensor(exact, "stress",
                     motion->forward ? "the first Piola-Kirchhoff stress P"
                     : problem->configurational_loads
                         ? "minus the Eshelby stress, at a point of the loaded body"
                         : "the Cauchy stress, at a point of the loaded body",
                     flux);
    exact_add_vector(exact, "body_force", "inertia - div stress, per volume of the mesh",
                     vexpr_add(f, inertia(motion, m), -1, mexpr_divergence(f, flux)));
    exact_add_vector(exact, "traction", "stress n, per area of the mesh, whose normal is n",
                     mexpr_apply(f, flux, vexpr_variables(f, VARIABLE_NX)));
}

/* The extremes of a formula of the whole field over a material, at several times of the run. */
static Extremes extremes_in(const Run *run, const SolidProblem *problem, const Material *m, Expr e)
{
    enum { TIMES = 7 };
    Formulas *f = problem->formulas;
    Domain cells = domain_of_cells(problem->mesh, m->cells, 2 * problem->degree);
    Extremes all = extremes_on_domain(&cells, f, e);
    for (int k = 1; k <= TIMES && expr_depends(f, e, VARIABLE_TIME) && !isnan(all.least); k++) {
        const Expr t = expr_number(f, run->time.steps * run->time.scheme.step * k / TIMES);
        const Extremes now =
            extremes_on_domain(&cells, f, expr_substitute(f, e, VARIABLE_TIME, 1, &t));
        all.at_least = now.least >= all.least ? all.at_least : now.at_least;
        all.least = now.least >= all.least ? all.least : now.least;
        all.greatest = fmax(all.greatest, now.greatest);
    }
    domain_free(&cells);
    return all;
}

static bool is_held_all_round(const SolidProblem *problem)
{
    int held = 0;
    for (const Condition *c = problem->condition; c < problem->condition + problem->conditions; c++)
        if (c->fixed[0] && c->fixed[1] && c->fixed[problem->mesh->dim - 1])
            held += c->boundary->count;
    return held >= problem->mesh->surface.count;
}

/* Loads that keep their direction make a body buckle under a mean stress near its shear modulus,
 * and a free corner under a third of that. A stiff volume gets there at tiny strains. So the part
 * pi of the mean stress beyond a safe range is carried by loads that turn with the body:
 *
 *   pi (cof F - the exact cof F),   which is zero at the exact field */
static void keep_stable(Run *run, const SolidProblem *problem, const Motion *motion,
                        ExprMatrix flux, Material *m)
{
    Formulas *f = motion->f;
    const int dim = problem->mesh->dim;
    const ExprMatrix axes = mexpr_identity(f);
    const bool is_held = is_held_all_round(problem);
    Expr mean = {0};
    for (int i = 0; i < dim; i++)
        mean = expr_add(f, mean, vexpr_dot(f, flux.row[i], motion->F.row[i]));
    mean = expr_div(f, mean, expr_scale(f, dim, motion->volume));
    mean =
        expr_substitute(f, mean, VARIABLE_COUNT, 9, (const Expr *)&axes); /* any fibres will do */
    const Expr mu = modulus_at_rest(run->c, m, 1);
    const Expr below = expr_add(f, mean, expr_scale(f, is_held ? 3 : 0.1, mu));
    const Expr above = expr_sub(f, mean, expr_scale(f, is_held ? 3 : 1, mu));
    const Expr pi = expr_add(f, expr_mul(f, below, expr_less(f, below, (Expr){0})),
                             expr_mul(f, above, expr_less(f, (Expr){0}, above)));
    if (!(extremes_in(run, problem, m, expr_call(f, OP_ABS, pi)).greatest > 0))
        return;
    const ExprMatrix inverse = mexpr_transpose(mexpr_inverse(f, motion->F));
    m->cancelled =
        mexpr_add(f, m->cancelled, -1, mexpr_scale(f, expr_mul(f, pi, motion->volume), inverse));
    m->cancelled_tension = pi;
}

static void set_material_loads(Run *run, SolidProblem *problem, const Motion *motion, Material *m,
                               Exact *exact)
{
    Formulas *f = motion->f;
    exact->region = problem->materials > 1 && *m->section->name ? m->section->name : NULL;
    const ExprMatrix flux = exact_flux(run, problem, motion, m, exact);
    list_sources(problem, motion, m, flux, exact);
    exact->region = NULL;
    ExprVector *on_given = motion->forward ? &m->force_unloaded : &m->force_loaded;
    const ExprVector on_other = motion->forward ? m->force_loaded : m->force_unloaded;
    *on_given = vexpr_add(f, inertia(motion, m), -1, vexpr_scale(f, motion->volume, on_other));
    bool is_smooth = problem->materials == 1;
    for (int k = 0; k < 9; k++)
        is_smooth &= !(f->node[flux.row[k / 3].a[k % 3].id].depends >> VARIABLE_COUNT);
    if (is_smooth) {
        *on_given = vexpr_add(f, *on_given, -1, mexpr_divergence(f, flux));
        *traction_on_given(motion, solid_add_condition(problem, &problem->mesh->surface)) =
            mexpr_apply(f, flux, vexpr_variables(f, VARIABLE_NX));
    } else {
        m->cancelled = flux;
    }
    if (!is_smooth && problem->form == FORM_ESHELBY)
        case_fail(run->c, case_section(run->c, "problem"), "method",
                  "a manufactured solution of the Eshelby form needs fibres that are formulas; use "
                  "cauchy");
    if (motion->forward)
        keep_stable(run, problem, motion, flux, m);
}

static void check_field(Run *run, const SolidProblem *problem, const Motion *motion,
                        const Material *m, Suspects *suspects)
{
    Formulas *f = motion->f;
    const Extremes found = extremes_in(run, problem, m, motion->volume);
    const double *x = found.at_least.x;
    if (!(found.least > 0))
        case_fail(run->c, case_section(run->c, "exact"), "displacement",
                  "the field %s at (%g, %g, %g) m; choose a smaller or smoother one",
                  isnan(found.least) ? "is not finite"
                                     : "inverts cells: it turns the body inside out",
                  x[0], x[1], x[2]);
    else if (found.least < 0.3)
        error_set(&suspects->inversion,
                  "The field comes close to inverting cells: at (%g, %g, %g) m it leaves %.2g of "
                  "their volume. Choose a smaller one",
                  x[0], x[1], x[2], found.least);
    const Expr ratio = expr_div(f, modulus_at_rest(run->c, m, 0), modulus_at_rest(run->c, m, 1));
    const double stiffness = extremes_in(run, problem, m, ratio).greatest;
    if (stiffness > 30 && !problem->is_mixed)
        error_set(&suspects->locking,
                  "the material resists a change of volume %.0f times more than a shear. Use "
                  "problem.formulation=mixed, or a higher degree",
                  stiffness);
}

void manufacture_solid_loads(Run *run, SolidProblem *problem, ExprVector u, Exact *exact)
{
    Formulas *f = problem->formulas;
    Motion motion = {.f = f, .forward = problem->form == FORM_FORWARD};
    motion.u = vexpr_scale(f, expr_variable(f, VARIABLE_LOAD), u);
    motion.g = mexpr_add(f, mexpr_identity(f), 1, vexpr_gradient(f, motion.u));
    motion.F = motion.forward ? motion.g : mexpr_inverse(f, motion.g);
    motion.volume = mexpr_det(f, motion.g);
    if (!run->options.quadrature)
        run->options.quadrature = 2 * problem->degree + 2;
    problem->initial_displacement = motion.u;
    problem->initial_velocity = vexpr_rate(f, motion.u);
    for (Condition *c = problem->condition; c < problem->condition + problem->conditions; c++) {
        ExprVector *t = traction_on_given(&motion, c);
        *t = vexpr_add(f, *t, -1, applied_traction(&motion, c));
        c->value = motion.u;
    }
    for (Material *m = problem->material; m < problem->material + problem->materials; m++) {
        if (!run->c->failed)
            check_field(run, problem, &motion, m, &exact->suspects);
        if (!run->c->failed)
            set_material_loads(run, problem, &motion, m, exact);
    }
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
