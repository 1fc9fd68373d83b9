/* Makes the terms of the pores, and evaluates their coefficients. */
#include "physics/poro/terms.h"

#include "linalg/memory.h"

enum { ALL_DERIVATIVES = HAS_DF0_DU | HAS_DF0_DGRAD | HAS_DF1_DU | HAS_DF1_DGRAD };

/* In the cells: which of them each equation has by each unknown. */
static const unsigned char OF_PAIR[PORO_UNKNOWNS][PORO_UNKNOWNS] = {
    {HAS_DF0_DU | HAS_DF1_DGRAD, HAS_DF0_DU | HAS_DF1_DGRAD, HAS_DF1_DU},
    {HAS_DF0_DU | HAS_DF1_DGRAD, HAS_DF0_DU | HAS_DF1_DGRAD, HAS_DF0_DGRAD},
    {HAS_DF0_DGRAD, HAS_DF1_DU, HAS_DF0_DU}};

typedef struct {
    const PoroProblem *problem;
    const Stepper *stepper;
    int quadrature;
    PoreTerms terms;
} Builder;

static PoreTerm *add_term(Builder *builder)
{
    PoreTerms *terms = &builder->terms;
    PoreTerm *term = NEW(PoreTerm, 1);
    term->base.domain = &term->facets;
    term->base.reads[REST_OF_DV] = READS_NOTHING;
    term->base.reads[REST_OF_DP] = READS_NOTHING;
    term->stepper = builder->stepper;
    term->dim = builder->problem->solid.mesh->dim;
    term->degree = builder->problem->solid.degree;
    GROW(PoreTerm *, terms->term, terms->count)[terms->count] = term;
    GROW(const Term *, terms->base, terms->count)[terms->count] = &term->base;
    terms->count++;
    return term;
}

static void set_medium(PoreTerm *term, const PoroProblem *problem, int m)
{
    Formulas *f = problem->solid.formulas;
    const Pores *pores = &problem->pores[m];
    const Expr phi = pores->porosity;
    const Expr solid_share = expr_sub(f, expr_number(f, 1), phi);
    Expr medium[MEDIUM_VALUES] = {
        [POROSITY] = phi,
        [FLUID_MASS] = expr_mul(f, problem->density, phi),
        [PORE_VISCOSITY] = expr_scale(f, 2, expr_mul(f, problem->viscosity, phi)),
        [STORAGE] = expr_div(f, expr_mul(f, solid_share, solid_share), pores->bulk_modulus),
        [SOLID_MASS] = problem->solid.material[m].density};
    memcpy(medium + PERMEABILITY, &pores->permeability, sizeof pores->permeability);
    term->medium = coefficient_create(term->base.domain, f, medium, MEDIUM_VALUES);
    if (!pores_are_isotropic(pores))
        term->frame = fibres_frames(&problem->solid.fibres, term->base.domain, 0, 0);
}

typedef struct {
    Quantity base;
    const SolidTerm *solid;
} DrainedModulus;

/* K = I : dP/dF : I / d^2 at F = I, which is lambda + 2 mu / d for an isotropic law. For a law with
 * no such stiffness, a tenth of its confined modulus stands in. */
static void drained_modulus(const Quantity *self, const Points *at, Lanes *K)
{
    MaterialPoint material = material_at(((const DrainedModulus *)self)->solid, 0, at);
    const int dim = material.dim;
    material.tension = NULL;
    Integrand at_rest;
    stress_piola(&material, &(Mat3){0}, true, &at_rest);
    Lanes bulk = {0};
    Lanes confined = {0};
    for (int i = 0; i < dim; i++) {
        confined += at_rest.df1_dgrad[i][i][i].a[i] / (double)dim;
        for (int k = 0; k < dim; k++)
            bulk += at_rest.df1_dgrad[i][i][k].a[k] / (double)(dim * dim);
    }
    for (int l = 0; l < LANES; l++)
        (*K)[l] = fmax(bulk[l], confined[l] / 10);
}

static void add_cells(Builder *builder, const SolidTerm *solid, int m)
{
    const Pores *pores = &builder->problem->pores[m];
    PoreTerm *term = add_term(builder);
    term->base = (Term){.domain = &solid->domain,
                        .derivatives = ALL_DERIVATIVES,
                        .kernel = pore_kernel,
                        .reads = {[REST_OF_DV] = READS_VALUES, [REST_OF_DP] = READS_VALUES}};
    for (PoroField f = FIELD_Y; f <= FIELD_P; f++)
        memcpy(term->base.of_pair[f], OF_PAIR[f], sizeof OF_PAIR[f]);
    set_medium(term, builder->problem, m);
    Expr loads[CELL_LOADS] = {[FLUID_SOURCE] = pores->source};
    memcpy(loads + FLUID_FORCE, &pores->force, sizeof pores->force);
    term->loads = coefficient_create(&solid->domain, solid->problem->formulas, loads, CELL_LOADS);
    const DrainedModulus modulus = {{1, drained_modulus}, solid};
    term->drained = coefficient_of_quantity(&solid->domain, NULL, &modulus.base);
    term->size = coefficient_of_cell_size(&solid->domain, 1);
    builder->terms.cells++;
}

/* t = -phi p n,  g = flux / phi n */
static void add_wall(Builder *builder, const Wall *wall, const Boundary *part, int m)
{
    const Pores *pores = &builder->problem->pores[m];
    const SolidProblem *solid = &builder->problem->solid;
    Formulas *f = solid->formulas;
    PoreTerm *term = add_term(builder);
    term->facets = domain_of_facets(solid->mesh, part, builder->quadrature);
    term->base.derivatives =
        HAS_DF0_DU | (wall->kind == WALL_OPEN ? 0 : HAS_DF0_DGRAD | HAS_DF1_DU);
    term->base.kernel = pore_wall_kernel;
    term->wall = wall->kind;
    set_medium(term, builder->problem, m);
    const ExprVector n = vexpr_variables(f, VARIABLE_NX);
    const ExprVector push = vexpr_scale(f, expr_mul(f, pores->porosity, wall->pressure), n);
    const ExprVector seep = vexpr_scale(f, expr_div(f, wall->flux, pores->porosity), n);
    const ExprVector loads[] = {vexpr_add(f, pores->traction, -1, push),
                                vexpr_add(f, pores->slip, 1, seep)};
    term->loads = coefficient_create(&term->facets, f, (const Expr *)loads, WALL_LOADS);
    builder->terms.walls++;
}

/* For each side of each cell, the wall that holds there. */
static int *assign_walls(const PoroProblem *problem)
{
    int *wall_of = NEW_TABLE(int, problem->solid.mesh->cells, MAX_SIDES);
    for (int k = 0; k < problem->walls; k++) {
        const Boundary *b = problem->wall[k].boundary;
        for (const Facet *f = b->facet; f < b->facet + b->count; f++)
            wall_of[(size_t)f->cell * MAX_SIDES + f->side] = k;
    }
    return wall_of;
}

/* A term for each wall and each material that lies behind it. */
static void add_walls(Builder *builder)
{
    const PoroProblem *problem = builder->problem;
    int *wall_of = assign_walls(problem);
    for (int k = 0; k < problem->walls; k++)
        for (int m = 0; m < problem->solid.materials; m++) {
            const bool *cells = problem->solid.material[m].cells;
            const Boundary *b = problem->wall[k].boundary;
            Boundary part = {0};
            for (const Facet *f = b->facet; f < b->facet + b->count; f++)
                if (wall_of[(size_t)f->cell * MAX_SIDES + f->side] == k &&
                    (!cells || cells[f->cell]))
                    boundary_add_facet(&part, *f);
            if (part.count > 0)
                add_wall(builder, &problem->wall[k], &part, m);
            free(part.facet);
        }
    free(wall_of);
}

static void add_plate(Builder *builder, const Plate *plate)
{
    const SolidProblem *solid = &builder->problem->solid;
    PoreTerm *term = add_term(builder);
    term->facets = domain_of_facets(solid->mesh, plate->boundary, builder->quadrature);
    term->base.derivatives = HAS_DF1_DGRAD;
    term->base.kernel = plate_kernel;
    term->loads = coefficient_create(&term->facets, solid->formulas, &plate->stiffness, 1);
}

PoreTerms pore_terms_create(const PoroProblem *problem, const SolidTerms *solid,
                            const Stepper *stepper, int quadrature)
{
    Builder builder = {.problem = problem, .stepper = stepper, .quadrature = quadrature};
    for (int m = 0; m < problem->solid.materials; m++)
        add_cells(&builder, solid->term[m], m);
    add_walls(&builder);
    for (int k = 0; k < problem->plates; k++)
        add_plate(&builder, &problem->plate[k]);
    return builder.terms;
}

void pore_terms_set(const PoreTerms *terms, Instant now)
{
    for (int t = 0; t < terms->count; t++)
        coefficient_set(&terms->term[t]->loads, now);
}

void pore_terms_free(PoreTerms *terms)
{
    for (int t = 0; t < terms->count; t++) {
        PoreTerm *term = terms->term[t];
        coefficient_free(&term->medium);
        coefficient_free(&term->frame);
        coefficient_free(&term->loads);
        coefficient_free(&term->drained);
        coefficient_free(&term->size);
        domain_free(&term->facets);
        free(term);
    }
    free(terms->term);
    free(terms->base);
}
