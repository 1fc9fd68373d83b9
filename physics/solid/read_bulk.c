/* What a [material] says about its volume, for the mixed formulation. */
#include "physics/solid/reader.h"

#include "fem/io/text.h"

static bool is_bulk_modulus(const Law *law, int p)
{
    return (law->bulk[0].shape != BULK_NONE && law->bulk[0].modulus == p) ||
           (law->bulk[1].shape != BULK_NONE && law->bulk[1].modulus == p);
}

static bool says_infinite(const Section *section, const Law *law, int p)
{
    const Entry *entry = section_entry(section, law->parameter[p].name);
    return entry && is_bulk_modulus(law, p) &&
           (names_equal(entry->value, "inf") || names_equal(entry->value, "infinity"));
}

bool read_incompressible(Case *c, const Section *section, const Law *law, bool is_mixed)
{
    static const char *const no_yes[] = {"no", "yes", NULL};
    const char *key =
        case_choice(c, section, "incompressible", no_yes, 0) ? "incompressible" : NULL;
    if (case_scalar(c, section, "poisson").id == expr_number(c->scope.formulas, 0.5).id && is_mixed)
        key = "poisson";
    for (int p = 0; p < law_parameter_count(law); p++)
        if (says_infinite(section, law, p))
            key = law->parameter[p].name;
    if (key && !is_mixed)
        case_fail(c, section, key,
                  "an incompressible material needs a pressure field; set "
                  "problem.formulation = mixed");
    return key;
}

bool constraint_replaces(const Section *section, const Law *law, int p)
{
    return says_infinite(section, law, p) ||
           (is_bulk_modulus(law, p) && !section_entry(section, law->parameter[p].name));
}

static void take_modulus(Case *c, const Domain *cells, Material *m)
{
    Formulas *f = c->scope.formulas;
    const Law *law = m->law;
    const bool by_first =
        law->bulk[1].shape == BULK_NONE || !expr_is_zero(m->parameter[law->bulk[0].modulus]);
    const Bulk bulk = law->bulk[by_first ? 0 : 1];
    if (bulk.shape == BULK_NONE) {
        case_fail(
            c, m->section, NULL,
            "this energy has no volumetric term for the pressure to take over; add one of "
            "(J - 1)^2, ln(J)^2, (J - 1) * ln(J) and J^2 - 1 - 2 * ln(J) with its modulus, or "
            "incompressible = yes");
        return;
    }
    const Expr kappa = m->parameter[bulk.modulus];
    const char *name = law->parameter[bulk.modulus].name;
    if (!c->failed && !(extremes_on_domain(cells, f, kappa).least > 0))
        case_fail(c, m->section, section_entry(m->section, name) ? name : "poisson",
                  "the mixed formulation divides by %s, which must be positive; so soft a volume "
                  "does not lock with problem.formulation = displacement",
                  name);
    m->bulk.shape = bulk.shape;
    m->bulk.modulus = bulk.modulus;
    m->bulk.compliance = expr_div(f, expr_number(f, 1), kappa);
    m->parameter[bulk.modulus] = (Expr){0};
}

void read_bulk(Case *c, const Domain *cells, bool is_incompressible, Material *m)
{
    const Section *section = m->section;
    m->bulk = (MaterialBulk){.shape = BULK_SQUARE, .modulus = -1};
    if (!is_incompressible)
        take_modulus(c, cells, m);
    else if (m->law->bulk[0].shape != BULK_NONE) /* that part of the energy vanishes at J = 1 */
        m->parameter[m->law->bulk[0].modulus] = (Expr){0};
    m->bulk.has_penalty = section_entry(section, "penalty");
    m->bulk.penalty = read_not_negative(c, section, "penalty", cells);
    m->bulk.stabilisation_modulus = case_scalar(c, section, "stabilisation-modulus");
    if (section_entry(section, "stabilisation-modulus"))
        demand(c, section, "stabilisation-modulus", cells, m->bulk.stabilisation_modulus,
               MUST_BE_POSITIVE);
}
