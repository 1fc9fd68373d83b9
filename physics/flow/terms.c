/* Picks the terms that a flow needs, and evaluates their formulas. */
#include "physics/flow/terms.h"

#include "linalg/memory.h"

static Coefficient make_loads(const FlowProblem *problem, const Domain *domain, ExprVector vector,
                              Expr scalar)
{
    const Expr loads[] = {vector.a[0], vector.a[1], vector.a[2], [SCALAR_LOAD] = scalar};
    return coefficient_create(domain, problem->formulas, loads, LENGTH(loads));
}

static FlowTerm *add_term(FlowTerms *terms, const FlowProblem *problem, const Fluid *fluid)
{
    FlowTerm *term = &terms->term[terms->count];
    terms->base[terms->count++] = &term->base;
    term->fluid = fluid;
    term->base.domain = &term->domain;
    term->base.reads[FIELD_PRESSURE] = problem->degree == 1 ? READS_ALL : READS_VALUES;
    term->base.reads[FIELD_PAST] = problem->scheme ? READS_VALUES : READS_NOTHING;
    term->base.reads[FIELD_MESH_VELOCITY] =
        problem->scheme && problem->moves ? READS_VALUES : READS_NOTHING;
    return term;
}

static void set_cells(FlowTerm *term, const FlowProblem *problem, int degree)
{
    term->domain = domain_of_cells(problem->mesh, NULL, degree);
    term->base.kernel = navier_stokes_kernel;
    term->base.derivatives = HAS_DF0_DU | HAS_DF0_DGRAD | HAS_DF1_DU | HAS_DF1_DGRAD;
    term->loads = make_loads(problem, &term->domain, problem->force, problem->source);
    if (problem->degree == 1) {
        term->inverse_h2 = coefficient_of_cell_size(&term->domain, -2);
    } else {
        term->base.of_pair[FIELD_VELOCITY][FIELD_VELOCITY] = term->base.derivatives;
        term->base.of_pair[FIELD_VELOCITY][FIELD_PRESSURE] = HAS_DF1_DU;
        term->base.of_pair[FIELD_PRESSURE][FIELD_VELOCITY] = HAS_DF0_DGRAD;
    }
}

static void set_boundary(FlowTerm *term, const FlowProblem *problem, const FlowCondition *c,
                         int degree)
{
    term->domain = domain_of_facets(problem->mesh, c->boundary, degree);
    term->condition = c;
    term->base.kernel = open_boundary_kernel;
    term->base.derivatives = c->is_do_nothing || c->backflow > 0 ? HAS_DF0_DU | HAS_DF0_DGRAD : 0;
    term->loads = make_loads(problem, &term->domain, c->traction, c->pressure);
}

FlowTerms flow_terms_create(const FlowProblem *problem, const Fluid *fluid, int quadrature)
{
    const int degree = quadrature ? quadrature : 2 * problem->degree;
    FlowTerms terms = {.term = NEW(FlowTerm, 1 + problem->conditions),
                       .base = NEW(const Term *, 1 + problem->conditions)};
    set_cells(add_term(&terms, problem, fluid), problem, degree);
    for (int k = 0; k < problem->conditions; k++) {
        const FlowCondition *c = &problem->condition[k];
        if (c->is_do_nothing || c->backflow > 0 || !vexpr_is_zero(c->traction))
            set_boundary(add_term(&terms, problem, fluid), problem, c, degree);
    }
    return terms;
}

void flow_terms_set(const FlowTerms *terms, double time)
{
    for (int k = 0; k < terms->count; k++)
        coefficient_set(&terms->term[k].loads, WHOLE_LOAD_AT(time));
}

void flow_terms_free(FlowTerms *terms)
{
    for (FlowTerm *term = terms->term; term < terms->term + terms->count; term++) {
        coefficient_free(&term->loads);
        coefficient_free(&term->inverse_h2);
        domain_free(&term->domain);
    }
    free(terms->term);
    free(terms->base);
}
