/* Chooses the terms that a problem needs, and evaluates their coefficients. */
#include "physics/solid/terms.h"

#include "linalg/machine.h"
#include "linalg/memory.h"

static bool any_varies(const Formulas *f, const Expr *formulas, int count)
{
    for (int k = 0; k < count; k++)
        if (expr_varies_in_space(f, formulas[k]))
            return true;
    return false;
}

static bool uses_frame(const SolidProblem *problem, const Material *m)
{
    return (m->law->uses_fibres || !vexpr_is_zero(m->tension)) &&
           (problem->frame_is_loaded || !fibres_are_axes(&problem->fibres));
}

static bool is_inhomogeneous(const SolidProblem *problem, const Material *m)
{
    const Formulas *f = problem->formulas;
    return any_varies(f, m->parameter, MAX_PARAMETERS) || any_varies(f, m->tension.a, 3) ||
           expr_varies_in_space(f, m->bulk.compliance) || expr_varies_in_space(f, m->bulk.source) ||
           problem->activation.space || (uses_frame(problem, m) && fibres_vary(&problem->fibres));
}

static void first_value(const Quantity *self, const Points *at, Lanes *values)
{
    (void)self;
    values[0] = at->u[0];
}

/* T(t - activation), and 0 before the activation. */
static Coefficient delayed_tension(SolidTerm *term, const Material *m)
{
    Formulas *f = term->problem->formulas;
    const Expr since =
        expr_sub(f, expr_variable(f, VARIABLE_TIME), expr_variable(f, VARIABLE_COUNT));
    Expr tension[3];
    for (int k = 0; k < 3; k++)
        tension[k] = expr_make(f, OP_IF, expr_less(f, since, (Expr){0}), (Expr){0},
                               expr_substitute(f, m->tension.a[k], VARIABLE_TIME, 1, &since));
    term->activation = coefficient_of_quantity(&term->domain, &term->problem->activation,
                                               &(Quantity){1, first_value});
    return coefficient_of_inputs(&term->activation, f, tension, 3);
}

MaterialData solid_term_evaluate_material(SolidTerm *term, const Material *m, int axis,
                                          double distance)
{
    const Domain *domain = &term->domain;
    Formulas *f = term->problem->formulas;
    const int count = law_parameter_count(m->law);
    MaterialData data = {.parameters =
                             coefficient_shifted(domain, f, m->parameter, count, axis, distance)};
    if (uses_frame(term->problem, m))
        data.frame = fibres_frames(&term->problem->fibres, domain, axis, distance);
    if (!vexpr_is_zero(m->tension) && term->problem->activation.space)
        data.tension = delayed_tension(term, m);
    else if (!vexpr_is_zero(m->tension))
        data.tension = coefficient_shifted(domain, f, m->tension.a, 3, axis, distance);
    return data;
}

MaterialPoint material_at(const SolidTerm *term, int which, const Points *at)
{
    const MaterialData *data = &term->material[which];
    return (MaterialPoint){
        .dim = term->domain.mesh->dim,
        .law = term->given->law,
        .parameter = coefficient_at(&data->parameters, at),
        .frame = data->frame.value ? (const Mat3 *)coefficient_at(&data->frame, at) : NULL,
        .frame_is_loaded = term->problem->frame_is_loaded && data->frame.value,
        .tension_is_stress = term->given->tension_is_stress,
        .moved = at->is_moved ? &at->moved : NULL,
        .tension = data->tension.value ? coefficient_at(&data->tension, at) : NULL};
}

SolidTerm *solid_terms_add(SolidTerms *terms, const SolidProblem *problem, Domain domain)
{
    SolidTerm *term = NEW(SolidTerm, 1);
    term->problem = problem;
    term->domain = domain;
    term->base.domain = &term->domain;
    GROW(SolidTerm *, terms->term, terms->count)[terms->count] = term;
    GROW(const Term *, terms->base, terms->count)[terms->count] = &term->base;
    terms->count++;
    return term;
}

bool solid_turns_forces(const SolidProblem *problem)
{
    return problem->form == FORM_ESHELBY && !problem->configurational_loads;
}

static void add_body(SolidTerms *terms, const SolidProblem *problem, const Material *m,
                     int quadrature)
{
    const Mesh *mesh = problem->mesh;
    Expr loads[BODY_LOADS];
    memcpy(loads + BODY_LOADED, &m->force_loaded, sizeof m->force_loaded);
    memcpy(loads + BODY_UNLOADED, &m->force_unloaded, sizeof m->force_unloaded);
    const bool is_linear_in_cells = problem->degree == 1 && element_is_linear(&mesh->geometry) &&
                                    !is_inhomogeneous(problem, m) &&
                                    !any_varies(problem->formulas, loads, BODY_LOADS);
    const int degree = quadrature ? quadrature : is_linear_in_cells ? 1 : 2 * problem->degree;
    SolidTerm *term = solid_terms_add(terms, problem, domain_of_cells(mesh, m->cells, degree));
    term->given = m;
    term->loads = coefficient_create(&term->domain, problem->formulas, loads, BODY_LOADS);
    term->material[0] = solid_term_evaluate_material(term, m, 0, 0);
    if (solid_turns_forces(problem) && is_inhomogeneous(problem, m)) {
        term->step = 1e-5 * mesh_diameter(mesh); /* truncation and rounding both near 1e-10 */
        for (int k = 0; k < 2 * mesh->dim; k++)
            term->material[1 + k] =
                solid_term_evaluate_material(term, m, k / 2, k % 2 ? -term->step : term->step);
    }
    const ExprVector following =
        problem->form == FORM_FORWARD ? m->force_loaded : m->force_unloaded;
    const bool force_varies = !vexpr_is_zero(following) || solid_turns_forces(problem);
    term->base.derivatives = HAS_DF1_DGRAD | (force_varies ? HAS_DF0_DGRAD : 0);
    term->base.kernel = body_kernel;
}

static void add_cancelling(SolidTerms *terms, const SolidProblem *problem, const Material *m,
                           int degree)
{
    Expr loads[CANCELLING_LOADS] = {[CANCELLED_TENSION] = m->cancelled_tension};
    memcpy(loads, &m->cancelled, sizeof m->cancelled);
    if (memcmp(loads, (Expr[CANCELLING_LOADS]){0}, sizeof loads) == 0)
        return;
    SolidTerm *term =
        solid_terms_add(terms, problem, domain_of_cells(problem->mesh, m->cells, degree));
    Coefficient *frame = &term->material[0].frame;
    if (!fibres_are_formulas(&problem->fibres))
        *frame = fibres_frames(&problem->fibres, &term->domain, 0, 0);
    term->loads =
        frame->value
            ? coefficient_of_inputs(frame, problem->formulas, loads, CANCELLING_LOADS)
            : coefficient_create(&term->domain, problem->formulas, loads, CANCELLING_LOADS);
    term->base.derivatives = expr_is_zero(m->cancelled_tension) ? 0 : HAS_DF1_DGRAD;
    term->base.kernel = cancelling_kernel;
}

static void read_motion(SolidTerm *term, TermMotion motion, Reads rate, Reads acceleration)
{
    term->base.reads[motion.field] = rate;
    term->base.reads[motion.field + 1] = acceleration;
}

void solid_term_reads_inertia(SolidTerm *term, const Material *m)
{
    read_motion(term, term->motion, expr_is_zero(m->damping) ? READS_NOTHING : READS_VALUES,
                READS_VALUES);
}

static void add_moving_body(SolidTerms *terms, const SolidProblem *problem, const Material *m,
                            TermMotion motion, int degree)
{
    const Expr inertia[INERTIA_LOADS] = {[DENSITY] = m->density, [DAMPING] = m->damping};
    if (!expr_is_zero(m->density) || !expr_is_zero(m->damping)) {
        SolidTerm *term =
            solid_terms_add(terms, problem, domain_of_cells(problem->mesh, m->cells, degree));
        term->loads = coefficient_create(&term->domain, problem->formulas, inertia, INERTIA_LOADS);
        term->motion = motion;
        term->base.derivatives = HAS_DF0_DU;
        term->base.kernel = inertia_kernel;
        term->base.lacks_f1 = true;
        term->base.reads[0] = READS_VALUES;
        solid_term_reads_inertia(term, m);
    }
    if (!expr_is_zero(m->viscosity)) {
        SolidTerm *term =
            solid_terms_add(terms, problem, domain_of_cells(problem->mesh, m->cells, degree));
        term->loads = coefficient_create(&term->domain, problem->formulas, &m->viscosity, 1);
        term->motion = motion;
        term->base.derivatives = HAS_DF1_DGRAD;
        term->base.kernel = viscous_kernel;
        read_motion(term, motion, READS_ALL, READS_NOTHING);
    }
}

void solid_terms_add_motion(SolidTerms *terms, const SolidProblem *problem, TermMotion motion,
                            int quadrature)
{
    const int degree = max_int(quadrature, 2 * problem->degree);
    for (int t = 0; t < terms->count; t++)
        read_motion(terms->term[t], motion, READS_NOTHING, READS_NOTHING);
    for (int m = 0; m < problem->materials; m++) {
        terms->term[m]->motion = motion;
        add_moving_body(terms, problem, &problem->material[m], motion, degree);
    }
    solid_terms_add_dashpots(terms, problem, motion, degree);
}

/* The built-in laws keep their digits at small strain. A typed one rounds I + grad u, which is like
 * rounding a displacement as long as a cell; and a difference of energies magnifies that. */
static double rounded_length(const SolidTerm *body)
{
    const Mesh *mesh = body->problem->mesh;
    if (body->step == 0 && !body->given->typed)
        return 0;
    const double h = mesh_diameter(mesh) / pow(mesh->cells, 1.0 / mesh->dim);
    return body->step > 0 ? h * h / body->step : h;
}

SolidTerms solid_terms_create(const SolidProblem *problem, int quadrature)
{
    SolidTerms terms = {0};
    for (int m = 0; m < problem->materials; m++) {
        add_body(&terms, problem, &problem->material[m], quadrature);
        terms.rounded_length = fmax(terms.rounded_length, rounded_length(terms.term[m]));
    }
    for (int m = 0; m < problem->materials; m++)
        add_cancelling(&terms, problem, &problem->material[m],
                       max_int(quadrature, 2 * problem->degree));
    solid_terms_add_surfaces(&terms, problem, max_int(quadrature, 2 * problem->degree));
    return terms;
}

void solid_terms_set(const SolidTerms *terms, Instant now)
{
    for (int t = 0; t < terms->count; t++) {
        const SolidTerm *term = terms->term[t];
        coefficient_set(&term->loads, now);
        coefficient_set(&term->bulk, now);
        for (int k = 0; k < MAX_MATERIAL_DATA; k++) {
            coefficient_set(&term->material[k].parameters, now);
            coefficient_set(&term->material[k].frame, now);
            coefficient_set(&term->material[k].tension, now);
        }
    }
}

void solid_terms_free(SolidTerms *terms)
{
    for (int t = 0; t < terms->count; t++) {
        SolidTerm *term = terms->term[t];
        for (MaterialData *data = term->material; data < term->material + MAX_MATERIAL_DATA;
             data++) {
            coefficient_free(&data->parameters);
            coefficient_free(&data->frame);
            coefficient_free(&data->tension);
        }
        coefficient_free(&term->loads);
        coefficient_free(&term->activation);
        coefficient_free(&term->bulk);
        coefficient_free(&term->moduli);
        domain_free(&term->domain);
        free(term);
    }
    free(terms->term);
    free(terms->base);
}
