#include "physics/solid/pressure.h"

#include "linalg/memory.h"
#include "linalg/vector.h"

typedef struct {
    Quantity base;
    const SolidTerm *term;
    Coefficient chosen; /* the case's penalty and mu_l */
    Coefficient h_squared;
} Moduli;

/* A law whose volumetric part is gone may resist a change of volume not at all. Between the nodes
 * of Taylor and Hood's pressure nothing else does either, hence a penalty by default. */
static void evaluate_moduli(const Quantity *self, const Points *at, Lanes *values)
{
    const Moduli *moduli = (const Moduli *)self;
    const MaterialBulk *bulk = &moduli->term->given->bulk;
    const MaterialPoint material = material_at(moduli->term, 0, at);
    const Lanes *chosen = coefficient_at(&moduli->chosen, at);
    const Lanes mu = stress_shear_modulus(&material);
    const Lanes mu_l = expr_is_zero(bulk->stabilisation_modulus) ? 2 * mu : chosen[1];
    const double by_default = moduli->term->problem->degree > 1 ? 2 : 0;
    values[MODULUS_SHEAR] = mu;
    values[MODULUS_PENALTY] = bulk->has_penalty ? chosen[0] : by_default * mu;
    values[MODULUS_TAU] = *coefficient_at(&moduli->h_squared, at) / (4 * mu_l);
}

static void make_mixed(SolidTerm *term)
{
    const Material *m = term->given;
    const Formulas *f = term->problem->formulas;
    const bool is_stabilised = term->problem->degree == 1;
    const Expr bulk[BULK_VALUES] = {[DENSITY] = m->density,
                                    [DAMPING] = m->damping,
                                    [BULK_COMPLIANCE] = m->bulk.compliance,
                                    [BULK_SOURCE] = m->bulk.source};
    const Expr chosen[] = {m->bulk.penalty, m->bulk.stabilisation_modulus};
    Moduli moduli = {{MODULI, evaluate_moduli},
                     term,
                     coefficient_create(&term->domain, f, chosen, LENGTH(chosen)),
                     coefficient_of_cell_size(&term->domain, is_stabilised ? 2 : 0)};
    term->bulk = coefficient_create(&term->domain, f, bulk, BULK_VALUES);
    term->moduli = coefficient_of_quantity(&term->domain, NULL, &moduli.base);
    coefficient_free(&moduli.chosen);
    coefficient_free(&moduli.h_squared);
    Term *base = &term->base;
    base->kernel = mixed_kernel;
    base->derivatives = HAS_DF0_DU | HAS_DF0_DGRAD | HAS_DF1_DU | HAS_DF1_DGRAD;
    base->reads[1] = is_stabilised ? READS_ALL : READS_VALUES;
    base->of_pair[0][1] = HAS_DF1_DU;
    base->of_pair[1][0] = HAS_DF0_DGRAD | (is_stabilised ? HAS_DF1_DU | HAS_DF1_DGRAD : 0);
    base->of_pair[1][1] = HAS_DF0_DU | (is_stabilised ? HAS_DF1_DGRAD : 0);
    if (is_stabilised && term->motion.stepper)
        solid_term_reads_inertia(term, m);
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

static bool mass_kernel(const Term *self, const Points *at, bool linearise, Integrand *out)
{
    const SolidTerm *body = ((const MassTerm *)self)->body;
    const Lanes *moduli = coefficient_at(&body->moduli, at);
    const double s = body->pressure_scale;
    (void)linearise;
    out->df0_du[0][0] = s * s / (1.5 * moduli[MODULUS_SHEAR] + moduli[MODULUS_PENALTY]);
    return true;
}

static void assemble_mass(Pressure *pressure, const SolidTerms *terms, int materials)
{
    MassTerm *mass = NEW(MassTerm, materials);
    const Term **list = NEW(const Term *, materials);
    for (int m = 0; m < materials; m++) {
        mass[m] = (MassTerm){
            {.domain = &terms->term[m]->domain, .derivatives = HAS_DF0_DU, .kernel = mass_kernel},
            terms->term[m]};
        list[m] = &mass[m].base;
    }
    pressure->mass = assembler_create(&(Field){&pressure->space, 1, NULL}, 1, 0);
    assemble_jacobian(&pressure->mass, list, materials, pressure->values);
    free(mass);
    free(list);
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
    assemble_mass(pressure, terms, problem->materials);
}

void pressure_free(Pressure *pressure)
{
    space_free(&pressure->space);
    assembler_free(&pressure->mass);
    graph_free(&pressure->confined);
    free(pressure->values);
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
