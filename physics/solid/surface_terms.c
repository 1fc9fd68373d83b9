/* Chooses the terms on the boundary: one for each condition and each set of fixed components. */
#include "physics/solid/terms.h"

#include "linalg/memory.h"

static bool holds(Support support)
{
    return !expr_is_zero(support.normal) || !expr_is_zero(support.tangent);
}

static bool acts_on_loaded_area(const Condition *c)
{
    return holds(c->spring) || !expr_is_zero(c->pressure) || !vexpr_is_zero(c->traction_loaded);
}

static void set_surface(SolidTerm *term, const Condition *c)
{
    const SolidProblem *problem = term->problem;
    Expr loads[SURFACE_LOADS] = {[PRESSURE] = c->pressure,
                                 [SPRING_NORMAL] = c->spring.normal,
                                 [SPRING_TANGENT] = c->spring.tangent};
    memcpy(loads + SURFACE_LOADED, &c->traction_loaded, sizeof c->traction_loaded);
    memcpy(loads + SURFACE_UNLOADED, &c->traction_unloaded, sizeof c->traction_unloaded);
    term->loads = coefficient_create(&term->domain, problem->formulas, loads, SURFACE_LOADS);
    term->on_unloaded = c->supports_on_unloaded;
    const bool on_other_body = (problem->form == FORM_FORWARD) != term->on_unloaded;
    const bool follows =
        solid_turns_forces(problem) ||
        (on_other_body ? acts_on_loaded_area(c) : !vexpr_is_zero(c->traction_unloaded));
    term->base.derivatives = (holds(c->spring) ? HAS_DF0_DU : 0) |
                             (follows && !c->omits_load_stiffness ? HAS_DF0_DGRAD : 0);
    term->base.kernel = surface_kernel;
    term->base.lacks_f1 = true;
}

static void set_eshelby_surface(SolidTerm *term)
{
    const Material *m = &term->problem->material[0];
    term->given = m;
    term->material[0] = solid_term_evaluate_material(term, m, 0, 0);
    term->base.derivatives = HAS_DF0_DGRAD;
    term->base.kernel = eshelby_surface_kernel;
}

/* For each side of each cell, a bit for each component that is fixed there. */
static unsigned char *fixed_components(const SolidProblem *problem)
{
    unsigned char *fixed = NEW_TABLE(unsigned char, problem->mesh->cells, MAX_SIDES);
    for (int k = 0; k < problem->conditions; k++) {
        const Condition *c = &problem->condition[k];
        for (const Facet *f = c->boundary->facet; f < c->boundary->facet + c->boundary->count; f++)
            fixed[(size_t)f->cell * MAX_SIDES + f->side] |=
                c->fixed[0] | c->fixed[1] << 1 | c->fixed[2] << 2;
    }
    return fixed;
}

/* Adds a term for the facets of the boundary that have just these components fixed, if any do. */
static SolidTerm *add_part(SolidTerms *terms, const SolidProblem *problem, const Boundary *boundary,
                           const unsigned char *fixed, int bits, int degree)
{
    Boundary part = {0};
    for (const Facet *f = boundary->facet; f < boundary->facet + boundary->count; f++)
        if (fixed[(size_t)f->cell * MAX_SIDES + f->side] == bits)
            boundary_add_facet(&part, *f);
    if (part.count == 0)
        return NULL;
    SolidTerm *term =
        solid_terms_add(terms, problem, domain_of_facets(problem->mesh, &part, degree));
    for (int i = 0; i < 3; i++)
        term->fixed[i] = bits >> i & 1;
    free(part.facet);
    return term;
}

/* Springs on the unloaded surface are a term of their own, and so are dashpots. */
static Condition support_alone(const Condition *c, Support support)
{
    return (Condition){.boundary = c->boundary,
                       .spring = support,
                       .supports_on_unloaded = c->supports_on_unloaded};
}

static void add_condition(SolidTerms *terms, const SolidProblem *problem, const Condition *c,
                          const unsigned char *fixed, int degree, TermMotion motion)
{
    const int all_fixed = (1 << problem->mesh->dim) - 1;
    if (!acts_on_loaded_area(c) && vexpr_is_zero(c->traction_unloaded))
        return;
    for (int bits = 0; bits < all_fixed; bits++) {
        SolidTerm *term = add_part(terms, problem, c->boundary, fixed, bits, degree);
        if (term) {
            term->motion = motion;
            set_surface(term, c);
        }
    }
}

void solid_terms_add_surfaces(SolidTerms *terms, const SolidProblem *problem, int degree)
{
    const int all_fixed = (1 << problem->mesh->dim) - 1;
    unsigned char *fixed = fixed_components(problem);
    for (int k = 0; k < problem->conditions; k++) {
        Condition c = problem->condition[k];
        if (c.supports_on_unloaded) {
            const Condition springs = support_alone(&c, c.spring);
            add_condition(terms, problem, &springs, fixed, degree, (TermMotion){0});
            c.spring = (Support){0};
            c.supports_on_unloaded = false;
        }
        add_condition(terms, problem, &c, fixed, degree, (TermMotion){0});
    }
    for (int bits = 0; bits < all_fixed && solid_turns_forces(problem); bits++) {
        SolidTerm *term = add_part(terms, problem, &problem->mesh->surface, fixed, bits, degree);
        if (term)
            set_eshelby_surface(term);
    }
    free(fixed);
}

void solid_terms_add_dashpots(SolidTerms *terms, const SolidProblem *problem, TermMotion motion,
                              int degree)
{
    unsigned char *fixed = fixed_components(problem);
    for (const Condition *c = problem->condition; c < problem->condition + problem->conditions;
         c++) {
        const Condition dashpots = support_alone(c, c->dashpot);
        add_condition(terms, problem, &dashpots, fixed, degree, motion);
    }
    free(fixed);
}
