/* By symbolic differentiation of the law's energy formula, which no kernel has a part in:
 *
 *   P = dpsi/dF,   flux = P (forward)  or  det g P F^T (inverse)
 *
 * In motion, P gains viscosity F dE/dt. In a mixed solid psi gains -p J, and if p is chosen freely,
 * a source of volume makes up for it. */
#include "verify/manufactured/solid_stress.h"

#include "physics/solid/energy_text.h"

/* Placeholders, for two tensors row by row. */
enum { ENTRY_OF_F = VARIABLE_COUNT, ENTRY_OF_FRAME = ENTRY_OF_F + 9 };

static ExprMatrix placeholders(Formulas *f, int first)
{
    return (ExprMatrix){
        {vexpr_variables(f, first), vexpr_variables(f, first + 3), vexpr_variables(f, first + 6)}};
}

/* From their definitions: C = F^T F,  I4f = |F f|^2,  I5f = |C f|^2,  I8fs = F f . F s */
static Invariants invariants_of(Formulas *f, ExprMatrix F, ExprMatrix frame)
{
    const ExprMatrix C = mexpr_product(f, mexpr_transpose(F), F);
    Invariants s = {.J = mexpr_det(f, F)};
    Expr C_dot_C = {0};
    for (int i = 0; i < 3; i++) {
        const ExprVector Cf = mexpr_apply(f, C, frame.row[i]);
        s.I1 = expr_add(f, s.I1, C.row[i].a[i]);
        C_dot_C = expr_add(f, C_dot_C, vexpr_dot(f, C.row[i], C.row[i]));
        s.I5.a[i] = vexpr_dot(f, Cf, Cf);
        for (int j = 0; j < 3; j++)
            s.C.row[i].a[j] =
                vexpr_dot(f, mexpr_apply(f, F, frame.row[i]), mexpr_apply(f, F, frame.row[j]));
    }
    s.I2 = expr_scale(f, 0.5, expr_sub(f, expr_mul(f, s.I1, s.I1), C_dot_C));
    s.E = mexpr_scale(f, expr_number(f, 0.5), mexpr_add(f, s.C, -1, mexpr_identity(f)));
    return s;
}

/* psi, with placeholders for the entries of F. */
static Expr energy_formula(Case *c, const Material *m, ExprMatrix frame)
{
    Formulas *f = c->scope.formulas;
    const Invariants s = invariants_of(f, placeholders(f, ENTRY_OF_F), frame);
    Expr psi = material_energy(c, m, &s);
    for (int k = 0; k < 3; k++) {
        const Expr stretch = expr_call(f, OP_SQRT, s.C.row[k].a[k]);
        psi = expr_add(
            f, psi, expr_mul(f, m->tension.a[k], m->tension_is_stress ? s.E.row[k].a[k] : stretch));
    }
    return psi;
}

Expr modulus_at_rest(Case *c, const Material *m, int j)
{
    Formulas *f = c->scope.formulas;
    const ExprMatrix I = mexpr_identity(f);
    const Invariants s = invariants_of(f, placeholders(f, ENTRY_OF_F), I);
    const Expr P = expr_derivative(f, material_energy(c, m, &s), ENTRY_OF_F + j);
    return expr_substitute(f, expr_derivative(f, P, ENTRY_OF_F + j), ENTRY_OF_F, 9,
                           (const Expr *)&I);
}

static ExprMatrix unloaded_frame(const SolidProblem *problem, const Motion *motion)
{
    Formulas *f = motion->f;
    const ExprMatrix given = fibres_are_formulas(&problem->fibres)
                                 ? problem->fibres.frame
                                 : placeholders(f, ENTRY_OF_FRAME);
    if (!problem->frame_is_loaded)
        return given;
    const ExprVector fibre = vexpr_unit(f, mexpr_apply(f, motion->g, given.row[0]));
    const ExprVector in_sheet = mexpr_apply(f, motion->g, given.row[1]);
    const ExprVector normal = vexpr_unit(f, vexpr_cross(f, fibre, in_sheet));
    return (ExprMatrix){{fibre, vexpr_cross(f, normal, fibre), normal}};
}

/* The frame's placeholders then move up, to be the first. */
static Expr at_motion(const Motion *motion, Expr e)
{
    const ExprMatrix values[] = {motion->F, placeholders(motion->f, VARIABLE_COUNT)};
    return expr_substitute(motion->f, e, ENTRY_OF_F, 18, (const Expr *)values);
}

static ExprMatrix flux_formula(const Motion *motion, Expr psi, bool configurational)
{
    Formulas *f = motion->f;
    ExprMatrix P;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            P.row[i].a[j] = at_motion(motion, expr_derivative(f, psi, ENTRY_OF_F + 3 * i + j));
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

/* viscosity F dE/dt */
static ExprMatrix viscous_stress(const Motion *motion, Expr viscosity)
{
    Formulas *f = motion->f;
    ExprMatrix C_rate = mexpr_product(f, mexpr_transpose(motion->F), motion->F);
    for (int i = 0; i < 3; i++)
        C_rate.row[i] = vexpr_rate(f, C_rate.row[i]);
    return mexpr_scale(f, expr_scale(f, 0.5, viscosity), mexpr_product(f, motion->F, C_rate));
}

/* dA/dF : F, at the exact field. */
static Expr along_dilation(const Motion *motion, Expr A)
{
    Formulas *f = motion->f;
    Expr sum = {0};
    for (int v = ENTRY_OF_F; v < ENTRY_OF_F + 9; v++)
        sum = expr_add(f, sum, expr_mul(f, expr_derivative(f, A, v), expr_variable(f, v)));
    return at_motion(motion, sum);
}

/* What the volumetric energy is a function of, J or tr E, with placeholders for F. */
static Expr volume_measure(Formulas *f, BulkShape shape)
{
    const Invariants s = invariants_of(f, placeholders(f, ENTRY_OF_F), mexpr_identity(f));
    return shape == BULK_TRACE ? expr_scale(f, 0.5, expr_sub(f, s.I1, expr_number(f, 3))) : s.J;
}

/* U', from the energy's formula with its modulus and without. */
static Expr volumetric_slope(Case *c, const Motion *motion, const Material *m)
{
    Formulas *f = motion->f;
    const Expr one = expr_number(f, 1);
    const Expr theta = volume_measure(f, m->bulk.shape);
    if (m->bulk.modulus < 0)
        return expr_sub(f, at_motion(motion, theta), one);
    Material whole = *m;
    whole.parameter[m->bulk.modulus] = expr_div(f, one, m->bulk.compliance);
    const ExprMatrix axes = mexpr_identity(f);
    const Expr part = expr_sub(f, energy_formula(c, &whole, axes), energy_formula(c, m, axes));
    return expr_div(f, expr_mul(f, m->bulk.compliance, along_dilation(motion, part)),
                    along_dilation(motion, theta));
}

/* Adds the field, and returns the energy -p J. */
static Expr manufacture_pressure(Run *run, const SolidProblem *problem, const Motion *motion,
                                 Material *m, Exact *exact)
{
    Formulas *f = motion->f;
    const Expr slope = volumetric_slope(run->c, motion, m);
    const bool is_incompressible = m->bulk.modulus < 0;
    Expr p;
    const bool would_jump = problem->materials > 1; /* -kappa U' would, from one to the next */
    if (is_incompressible || would_jump ||
        section_entry(case_section(run->c, "exact"), "pressure")) {
        p = expr_mul(f, expr_variable(f, VARIABLE_LOAD), exact_read(run, "pressure", 1).a[0]);
        const Expr source = expr_add(f, slope, expr_mul(f, m->bulk.compliance, p));
        m->bulk.source = motion->forward ? source : expr_mul(f, motion->volume, source);
        exact_add_scalar(exact, "volume_source",
                         "U'(J) + p / kappa, which is J - 1 if incompressible", source);
    } else {
        p = expr_div(f, expr_scale(f, -1, slope), m->bulk.compliance);
    }
    const Expr whole = expr_substitute(f, p, VARIABLE_LOAD, 1, (Expr[]){expr_number(f, 1)});
    if (m == problem->material)
        exact->field[exact->count++] = (ExactField){.name = "pressure",
                                                    .value = {{whole}},
                                                    .degree = solid_pressure_degree(problem),
                                                    .l2_order = problem->degree,
                                                    .up_to_constant = is_incompressible};
    return expr_scale(f, -1, expr_mul(f, p, volume_measure(f, m->bulk.shape)));
}

ExprMatrix exact_flux(Run *run, const SolidProblem *problem, const Motion *motion, Material *m,
                      Exact *exact)
{
    Formulas *f = motion->f;
    Expr psi = energy_formula(run->c, m, unloaded_frame(problem, motion));
    if (problem->is_mixed)
        psi = expr_add(f, psi, manufacture_pressure(run, problem, motion, m, exact));
    const ExprMatrix flux = flux_formula(motion, psi, problem->configurational_loads);
    return problem->scheme ? mexpr_add(f, flux, 1, viscous_stress(motion, m->viscosity)) : flux;
}
