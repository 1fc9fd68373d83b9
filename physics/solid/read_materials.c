/* The [material], [material REGION] and [load] sections. */
#include "physics/solid/reader.h"

#include "fem/io/text.h"
#include "linalg/memory.h"
#include "physics/solid/energy_text.h"

static const Law *read_law(Case *c, const Section *section)
{
    enum { MAX_LAWS = 64 };
    const char *names[MAX_LAWS] = {0};
    for (int k = 0; law_at(k); k++)
        names[k] = law_at(k)->name;
    for (int k = 0; k < section->count && !section_entry(section, "law") && !c->failed; k++)
        if (names_find(names, section->entry[k].value, "law", c->error) >= 0)
            case_fail(c, section, section->entry[k].key, "unknown key '%s'; did you mean 'law'?",
                      section->entry[k].key);
    case_require(c, section, "law");
    return law_at(case_choice(c, section, "law", names, 0));
}

static bool has_lame_parameters(const Law *law)
{
    return law_parameter_count(law) >= 2 && names_equal(law->parameter[0].name, "mu") &&
           names_equal(law->parameter[1].name, "lambda");
}

/* An energy on the command line takes the place of the file's law, whose parameters it may use. */
static bool is_typed(Case *c, const Section *section)
{
    const Entry *energy = section_entry(section, "energy");
    const Entry *law = section_entry(section, "law");
    if (energy && law && (energy->line == 0) == (law->line == 0))
        case_fail(c, section, "energy", "give either a law or an energy; remove one");
    return energy && !(law && law->line == 0);
}

/* Sets the law, and refuses the keys that mean nothing to it. */
static void choose_law(Case *c, const Domain *cells, const SolidProblem *problem, Material *m)
{
    enum { COMMON = 10 };
    const char *keys[COMMON + MAX_PARAMETERS + MAX_ENERGY_KEYS + 4] = {
        "law",           "energy",
        "density",       "damping",
        "viscosity",     "active-tension",
        "active-stress", "incompressible",
        "penalty",       "stabilisation-modulus"};
    const Section *section = m->section;
    const bool typed = is_typed(c, section);
    int count = COMMON;
    if (!typed || section_entry(section, "law")) {
        m->law = read_law(c, section);
        for (int p = 0; p < law_parameter_count(m->law); p++)
            keys[count++] = m->law->parameter[p].name;
        if (has_lame_parameters(m->law)) {
            keys[count++] = "young";
            keys[count++] = "poisson";
        }
    }
    if (typed)
        read_energy(c, cells, problem->is_mixed, m, keys + count);
    case_allow_both(c, section, keys, problem->host.material_keys);
}

static void read_young_poisson(Case *c, const Section *section, const Domain *cells,
                               bool is_incompressible, Material *m)
{
    Formulas *f = c->scope.formulas;
    for (int p = 0; p < 2; p++)
        if (section_entry(section, m->law->parameter[p].name))
            case_fail(c, section, m->law->parameter[p].name,
                      "give either mu and lambda, or young and poisson, not some of each");
    case_require(c, section, "young");
    if (!is_incompressible)
        case_require(c, section, "poisson");
    const Expr young = case_scalar(c, section, "young");
    const Expr nu = case_scalar(c, section, "poisson");
    demand(c, section, "young", cells, young, MUST_BE_POSITIVE);
    if (is_incompressible &&
        (!section_entry(section, "poisson") || nu.id == expr_number(f, 0.5).id)) {
        m->parameter[0] = expr_scale(f, 1.0 / 3, young);
        return;
    }
    demand(c, section, "poisson", cells, nu, MUST_BE_FINITE);
    const Extremes range = extremes_on_domain(cells, f, nu);
    const double least = m->law->parameter[1].bound == BOUND_POSITIVE ? 0 : -1;
    if (range.least <= least || range.greatest >= 0.5)
        case_fail(c, section, "poisson",
                  "must lie strictly between %g and 0.5 for this law, but is %g%s", least,
                  range.least <= least ? range.least : range.greatest,
                  range.least == 0.5 ? "; that needs problem.formulation = mixed" : "");
    lame_parameters(f, young, nu, m->parameter);
}

static void read_parameters(Case *c, const Section *section, const Domain *cells,
                            bool is_incompressible, Material *m)
{
    const bool by_young = section_entry(section, "young") || section_entry(section, "poisson");
    if (by_young && !c->failed)
        read_young_poisson(c, section, cells, is_incompressible, m);
    for (int p = by_young ? 2 : 0; p < law_parameter_count(m->law); p++) {
        const Parameter *parameter = &m->law->parameter[p];
        if (is_incompressible && constraint_replaces(section, m->law, p))
            continue;
        if (parameter->bound != BOUND_OPTIONAL)
            case_require(c, section, parameter->name);
        m->parameter[p] = case_scalar(c, section, parameter->name);
        demand(c, section, parameter->name, cells, m->parameter[p],
               parameter->bound == BOUND_POSITIVE ? MUST_BE_POSITIVE : MUST_NOT_BE_NEGATIVE);
    }
}

static void read_loads(Case *c, const Section *section, const Domain *cells, Material *m)
{
    static const char *const keys[] = {"body-force", "gravity", "active-tension", "active-stress",
                                       NULL};
    Formulas *f = c->scope.formulas;
    const Section *load = case_section(c, "load");
    case_allow(c, load, keys);
    if (section_entry(load, "gravity") && !section_entry(section, "density"))
        case_fail(c, load, "gravity", "gravity needs a density; add one to [material]");
    m->force_loaded = read_load_vector(c, load, "body-force", cells);
    m->force_unloaded = vexpr_scale(f, m->density, read_load_vector(c, load, "gravity", cells));
    const bool is_own =
        section_entry(section, "active-tension") || section_entry(section, "active-stress");
    const Section *active = is_own ? section : load;
    m->tension_is_stress = section_entry(active, "active-stress");
    if (m->tension_is_stress && section_entry(active, "active-tension"))
        case_fail(c, active, "active-stress", "give either this or active-tension; remove one");
    m->tension.a[0] =
        read_load(c, active, m->tension_is_stress ? "active-stress" : "active-tension", cells);
    const Expr dispersion = read_not_negative(c, case_section(c, "fibres"), "dispersion", cells);
    m->tension.a[2] = expr_mul(f, dispersion, m->tension.a[0]);
}

/* Takes over the flags of its cells. */
static void read_material(Case *c, const Section *section, bool *flags, SolidProblem *problem)
{
    Material *m = &problem->material[problem->materials++];
    m->section = section;
    m->cells = flags;
    Domain cells = domain_of_cells(problem->mesh, flags, 2 * problem->degree);
    choose_law(c, &cells, problem, m);
    const bool is_incompressible = read_incompressible(c, section, m->law, problem->is_mixed);
    if (!m->typed)
        read_parameters(c, section, &cells, is_incompressible, m);
    if (problem->is_mixed)
        read_bulk(c, &cells, is_incompressible, m);
    if (m->typed)
        check_energy_at_rest(c, &cells, problem->is_mixed, is_incompressible, m);
    m->density = read_not_negative(c, section, "density", &cells);
    m->damping = read_not_negative(c, section, "damping", &cells);
    m->viscosity = read_not_negative(c, section, "viscosity", &cells);
    if (problem->scheme && !section_entry(section, "density"))
        case_fail(c, section, NULL,
                  "a body in motion needs a density; add one, or density = 0 to neglect inertia");
    read_loads(c, section, &cells, m);
    domain_free(&cells);
}

/* The cells of the section's region, which are struck from the rest. */
static bool *claim_region(Case *c, const Section *section, const Mesh *mesh, bool *rest)
{
    const Tag *region = mesh_find_region(mesh, section->name, c->error);
    bool *flags = mesh_region_cells(mesh, region);
    if (!region)
        case_blame(c, section, NULL);
    for (int cell = 0; cell < mesh->cells; cell++) {
        if (flags[cell] && !rest[cell])
            case_fail(c, section, NULL,
                      "cell %ld has a material already; remove one, or give the larger region's "
                      "as a plain [material]",
                      mesh_cell_label(mesh, cell));
        rest[cell] &= !flags[cell];
    }
    return flags;
}

void read_materials(Case *c, SolidProblem *problem)
{
    const Mesh *mesh = problem->mesh;
    bool *rest = NEW(bool, mesh->cells);
    memset(rest, true, mesh->cells * sizeof *rest);
    problem->material = NEW(Material, c->count + 1);
    for (const Section *s = c->section; s < c->section + c->count && !c->failed; s++)
        if (names_equal(s->kind, "material") && *s->name)
            read_material(c, s, claim_region(c, s, mesh, rest), problem);
    const Section *general = case_section(c, "material");
    const bool *unclaimed = memchr(rest, true, mesh->cells);
    const bool lacks_one = unclaimed && general->count == 0 && problem->materials > 0;
    if (lacks_one && mesh->origin.mended[MENDED_UNGROUPED_CELLS] > 0)
        case_fail(c, general, NULL, "cell %ld has no material; add a plain [material]",
                  mesh_cell_label(mesh, (int)(unclaimed - rest)));
    else if (lacks_one)
        case_fail(c, general, NULL,
                  "region %d has no material; add [material %d] or a plain [material]",
                  mesh->cell_region[unclaimed - rest], mesh->cell_region[unclaimed - rest]);
    else if (unclaimed && general->count == 0)
        case_fail(c, general, NULL, "the case needs a [material] with a law and its parameters");
    else if (unclaimed)
        read_material(c, general, problem->materials ? COPY(bool, rest, mesh->cells) : NULL,
                      problem);
    if (problem->form == FORM_ESHELBY && problem->materials > 1)
        case_fail(c, case_section(c, "problem"), "method",
                  "the Eshelby form here has no term for the jump between materials; use cauchy");
    free(rest);
}
