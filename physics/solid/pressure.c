#include "physics/solid/pressure.h"

#include "linalg/memory.h"
#include "linalg/vector.h"

typedef struct {
    Quantity base;
    const SolidTerm *term;
    Coefficient mu_l; /* if the case gives it */
    Coefficient h_squared;
} Moduli;

static void evaluate_moduli(const Quantity *self, const Points *at, Lanes *values)
{
    const Moduli *moduli = (const Moduli *)self;
    const MaterialPoint material = material_at(moduli->term, 0, at);
    const Lanes mu = stress_shear_modulus(&material);
    const Lanes given = *coefficient_at(&moduli->mu_l, at);
    values[MODULUS_SHEAR] = mu;
    values[MODULUS_TAU] =
        *coefficient_at(&moduli->h_squared, at) / (4 * LANES_WHERE(given > 0, given, 2 * mu));
}

/* Taylor and Hood's pressure holds the volume only in the mean, and under a large stress a cell can
 * collapse in one corner while it swells in another. So by default they get a penalty of twice the
 * shear modulus plus the active stress. Elements of degree 1 would lock with one. */
static void set_coefficients(SolidTerm *term, bool is_stabilised)
{
    const Material *m = term->given;
    Formulas *f = term->problem->formulas;
    Expr bulk[BULK_VALUES] = {[DENSITY] = m->density,
                              [DAMPING] = m->damping,
                              [BULK_COMPLIANCE] = m->bulk.compliance,
                              [BULK_SOURCE] = m->bulk.source,
                              [BULK_PENALTY] = m->bulk.penalty};
    if (!m->bulk.has_penalty && !is_stabilised) {
        bulk[BULK_PENALTY] = expr_call(f, OP_ABS, m->tension.a[0]);
        bulk[BULK_PENALTY_IN_MODULI] = expr_number(f, 2);
    }
    Moduli moduli = {{MODULI, evaluate_moduli},
                     term,
                     coefficient_create(&term->domain, f, &m->bulk.stabilisation_modulus, 1),
                     coefficient_of_cell_size(&term->domain, is_stabilised ? 2 : 0)};
    term->bulk = coefficient_create(&term->domain, f, bulk, BULK_VALUES);
    term->moduli = coefficient_of_quantity(&term->domain, NULL, &moduli.base);
    coefficient_free(&moduli.mu_l);
    coefficient_free(&moduli.h_squared);
}

static void make_mixed(SolidTerm *term)
{
    const bool is_stabilised = term->problem->degree == 1;
    Term *base = &term->base;
    set_coefficients(term, is_stabilised);
    base->kernel = mixed_kernel;
    base->derivatives = HAS_DF0_DU | HAS_DF0_DGRAD | HAS_DF1_DU | HAS_DF1_DGRAD;
    base->reads[1] = is_stabilised ? READS_ALL : READS_VALUES;
    base->of_pair[0][1] = HAS_DF1_DU;
    base->of_pair[1][0] = HAS_DF0_DGRAD | (is_stabilised ? HAS_DF1_DU | HAS_DF1_DGRAD : 0);
    base->of_pair[1][1] = HAS_DF0_DU | (is_stabilised ? HAS_DF1_DGRAD : 0);
    if (is_stabilised && term->motion.stepper)
        solid_term_reads_inertia(term, term->given);
}

typedef struct {
    Quantity base;
    const SolidTerm *term;
} Shear;

static void log_shear_modulus(const Quantity *self, const Points *at, Lanes *values)
{
    const SolidTerm *term = ((const Shear *)self)->term;
    values[0] = lanes_map(log, coefficient_at(&term->moduli, at)[MODULUS_SHEAR]);
}

/* The modulus is the body's geometric mean, and the length that of a cell of the mean volume. */
static double choose_scale(const SolidProblem *problem, const SolidTerms *terms)
{
    const Mesh *mesh = problem->mesh;
    const double volume = mesh_volume(mesh);
    double mean = 0;
    for (int m = 0; m < problem->materials; m++) {
        const Shear shear = {{1, log_shear_modulus}, terms->term[m]};
        double part = 0;
        integrate(&shear.term->domain, NULL, &shear.base, &part);
        mean += part / volume;
    }
    const double scale = exp(mean) / pow(volume / mesh->cells, 1.0 / mesh->dim);
    return problem->form == FORM_FORWARD ? scale : -scale;
}

typedef struct {
    Term base;
    const SolidTerm *body;
} MassTerm;

/* An isochoric law meets a change of volume with between 4/3 and 2 times mu. */
static bool mass_kernel(const Term *self, const Points *at, bool linearise, Integrand *out)
{
    const SolidTerm *body = ((const MassTerm *)self)->body;
    const Lanes mu = coefficient_at(&body->moduli, at)[MODULUS_SHEAR];
    const double s = body->pressure_scale;
    (void)linearise;
    out->df0_du[0][0] = s * s / (1.5 * mu + penalty_at(body, at));
    return true;
}

static void assemble_mass(const Pressure *pressure, const SolidTerms *terms, int materials)
{
    MassTerm *mass = NEW(MassTerm, materials);
    const Term **list = NEW(const Term *, materials);
    for (int m = 0; m < materials; m++) {
        mass[m] = (MassTerm){
            {.domain = &terms->term[m]->domain, .derivatives = HAS_DF0_DU, .kernel = mass_kernel},
            terms->term[m]};
        list[m] = &mass[m].base;
    }
    assemble_jacobian(&pressure->mass, list, materials, pressure->values);
    free(mass);
    free(list);
}

/* The true pressure jumps between materials. Equal orders keep one set of nodes, as in
 * the paper. */
Space pressure_space(const SolidProblem *problem)
{
    Space space = space_create(problem->mesh, solid_pressure_degree(problem));
    for (int m = 1; m < problem->materials && problem->degree > 1; m++)
        space_detach(&space, problem->material[m].cells);
    return space;
}

void pressure_start(Pressure *pressure, const SolidProblem *problem, const SolidTerms *terms)
{
    pressure->values = NEW(double, pressure->space.nodes);
    for (int t = 0; t < terms->count; t++) {
        Term *term = &terms->term[t]->base;
        term->of_pair[0][0] = term->derivatives;
        term->reads[1] = READS_NOTHING;
    }
    for (int m = 0; m < problem->materials; m++)
        make_mixed(terms->term[m]);
    pressure->scale = choose_scale(problem, terms);
    for (int m = 0; m < problem->materials; m++)
        terms->term[m]->pressure_scale = pressure->scale;
    pressure->mass = assembler_create(&(Field){&pressure->space, 1, NULL}, 1, 0);
    assemble_mass(pressure, terms, problem->materials);
}

void pressure_follow_load(const Pressure *pressure, const SolidProblem *problem,
                          const SolidTerms *terms)
{
    bool is_active = false;
    for (int m = 0; m < problem->materials; m++)
        is_active |= !vexpr_is_zero(problem->material[m].tension);
    if (is_active)
        assemble_mass(pressure, terms, problem->materials);
}

/* An interpolated initial state misses J = 1 and dJ/dt = 0 a little, and step 0 is so short that
 * mending this would pass for a huge acceleration. So that step forgives R + t dR/dt, which comes
 * from the parabola through three points of x + t v. */
void pressure_forgive_start(Pressure *pressure, const Assembler *assembler, const SolidTerms *terms,
                            const Stepper *stepper)
{
    static const double weight[] = {-2, 4, -1};
    double *x = NEW(double, stepper->n);
    double *r = NEW(double, stepper->n);
    pressure->defect = NEW(double, pressure->space.nodes);
    for (int t = 0; t < terms->count; t++)
        terms->term[t]->omits_stabilisation = true;
    for (int k = 0; k < LENGTH(weight); k++) {
        const double time = k * stepper->time / 2;
        vector_copy(stepper->n, stepper->x, x);
        vector_add(stepper->n, time, stepper->v, x);
        solid_terms_set(terms, WHOLE_LOAD_AT(time));
        assemble_residual(assembler, terms->base, terms->count, x, r);
        vector_add(pressure->space.nodes, weight[k], r + assembler->offset[1], pressure->defect);
    }
    for (int t = 0; t < terms->count; t++)
        terms->term[t]->omits_stabilisation = false;
    free(x);
    free(r);
}

void pressure_free(Pressure *pressure)
{
    space_free(&pressure->space);
    assembler_free(&pressure->mass);
    graph_free(&pressure->confined);
    free(pressure->values);
    free(pressure->defect);
    free(pressure->share);
    free(pressure->volume);
}

void pressure_update(const Pressure *pressure, const double *unknowns)
{
    const Graph *confined = &pressure->confined;
    vector_scale(pressure->space.nodes, pressure->scale, unknowns, pressure->values);
    for (int piece = 0; piece < confined->rows; piece++) {
        double mean = 0;
        for (size_t k = confined->start[piece]; k < confined->start[piece + 1]; k++)
            mean += pressure->share[confined->column[k]] * pressure->values[confined->column[k]];
        for (size_t k = confined->start[piece]; k < confined->start[piece + 1]; k++)
            pressure->values[confined->column[k]] -= mean;
    }
}
