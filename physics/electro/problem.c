/* The [problem], [tissue] and [electrode] sections, and the order in which the others are read. */
#include "physics/electro/zone.h"

#include "fem/io/text.h"
#include "linalg/memory.h"
#include "physics/case/demand.h"
#include "physics/case/mesh.h"

static const char *const SIGMA_KEYS[] = {"sigma-i", "sigma-e"};

static void read_elements(Case *c, TissueProblem *problem)
{
    static const char *const keys[] = {"physics", "degree", "mass", NULL};
    static const char *const masses[] = {"consistent", "blended", "lumped", NULL};
    const Section *section = case_section(c, "problem");
    case_allow(c, section, keys);
    problem->degree = case_integer(c, section, "degree", 1, MAX_DEGREE, 1);
    problem->lumping = 0.5 * case_choice(c, section, "mass", masses, problem->degree == 1);
    if (problem->degree > 1 && problem->lumping > 0)
        case_fail(c, section, "mass", "lumping would spoil elements of degree %d; use consistent",
                  problem->degree);
}

/* The section if it has the key, and else the plain [tissue]. */
static const Section *section_with(Case *c, const Section *section, const char *key)
{
    const Section *general = case_section(c, "tissue");
    if (!section_entry(section, key) && section_entry(general, key))
        return general;
    case_require(c, section, key);
    return section;
}

static Expr read_positive(Case *c, const Section *section, const char *key, const Domain *cells)
{
    section = section_with(c, section, key);
    const Expr e = case_scalar(c, section, key);
    demand_constant_in_time(c, section, key, e);
    demand(c, section, key, cells, e, MUST_BE_POSITIVE);
    return e;
}

/* Along f, s and n; the last one that is given serves for the rest. */
static ExprVector read_sigma(Case *c, const Section *section, const char *key, const Domain *cells,
                             Demand demanded)
{
    section = section_with(c, section, key);
    const Value value = case_value(c, section, key);
    ExprVector sigma = value.vector;
    for (int k = 0; k < 3; k++) {
        if (k > 0 && k >= value.count)
            sigma.a[k] = sigma.a[k - 1];
        demand_constant_in_time(c, section, key, sigma.a[k]);
        demand(c, section, key, cells, sigma.a[k], demanded);
    }
    return sigma;
}

static bool has_pair(const Section *section)
{
    return section_entry(section, SIGMA_KEYS[INTRA]) || section_entry(section, SIGMA_KEYS[EXTRA]);
}

/* A monodomain may have the two in series:  sigma = sigma_i sigma_e / (sigma_i + sigma_e) */
static void read_conductivities(Case *c, const Section *section, const Domain *cells,
                                int potentials, Conductor *conductor)
{
    Formulas *f = c->scope.formulas;
    ExprVector *sigma = conductor->sigma;
    const bool has_one = section_entry(section, "sigma");
    if (has_one && potentials == 2)
        case_fail(c, section, "sigma", "the bidomain needs sigma-i and sigma-e in its place");
    if (has_one && has_pair(section))
        case_fail(c, section, "sigma", "give either sigma, or sigma-i and sigma-e; remove one");
    if (potentials == 1 &&
        (has_one || !(has_pair(section) || has_pair(case_section(c, "tissue"))))) {
        sigma[INTRA] = read_sigma(c, section, "sigma", cells, MUST_NOT_BE_NEGATIVE);
        return;
    }
    sigma[INTRA] = read_sigma(c, section, SIGMA_KEYS[INTRA], cells, MUST_NOT_BE_NEGATIVE);
    sigma[EXTRA] = read_sigma(c, section, SIGMA_KEYS[EXTRA], cells, MUST_BE_POSITIVE);
    for (int k = 0; k < 3 && potentials == 1; k++)
        sigma[INTRA].a[k] = expr_div(f, expr_mul(f, sigma[INTRA].a[k], sigma[EXTRA].a[k]),
                                     expr_add(f, sigma[INTRA].a[k], sigma[EXTRA].a[k]));
}

/* It takes the cells of its zone that are still among the rest. */
static void read_conductor(Case *c, const Section *section, bool *rest, TissueProblem *problem)
{
    static const char *const keys[] = {"where",   "chi",     "capacitance", "sigma",
                                       "sigma-i", "sigma-e", NULL};
    const Mesh *mesh = problem->mesh;
    case_allow(c, section, *section->name ? keys : keys + 1);
    bool *flags = zone_cells(zone_read(c, section, mesh), problem->formulas, mesh);
    if (!memchr(flags, true, mesh->cells))
        case_fail(c, section, "where", "this holds at the centre of no cell; check its units");
    for (int cell = 0; cell < mesh->cells; cell++) {
        flags[cell] &= rest[cell];
        rest[cell] &= !flags[cell];
    }
    if (c->failed || !memchr(flags, true, mesh->cells)) {
        free(flags);
        return;
    }
    Conductor *conductor = &problem->conductor[problem->conductors++];
    conductor->cells = flags;
    Domain cells = domain_of_cells(mesh, flags, 2 * problem->degree);
    const Expr chi = read_positive(c, section, "chi", &cells);
    conductor->capacitance =
        expr_mul(problem->formulas, chi, read_positive(c, section, "capacitance", &cells));
    read_conductivities(c, section, &cells, problem->potentials, conductor);
    domain_free(&cells);
}

static void read_conductors(Case *c, TissueProblem *problem)
{
    const int cells = problem->mesh->cells;
    bool *rest = NEW(bool, cells);
    memset(rest, true, cells * sizeof *rest);
    problem->conductor = NEW(Conductor, c->count + 1);
    for (int k = c->count - 1; k >= 0 && !c->failed; k--)
        if (names_equal(c->section[k].kind, "tissue") && *c->section[k].name)
            read_conductor(c, &c->section[k], rest, problem);
    const Section *general = case_section(c, "tissue");
    if (general->count == 0 && memchr(rest, true, cells))
        case_fail(c, general, NULL, "the case needs a [tissue] with chi, capacitance and %s",
                  problem->potentials == 1 ? "sigma" : "sigma-i and sigma-e");
    if (!c->failed)
        read_conductor(c, general, rest, problem);
    free(rest);
}

static void read_fibres(Case *c, TissueProblem *problem)
{
    FibreNeeds needs = {.degree = problem->degree};
    for (int k = 0; k < problem->conductors; k++)
        for (int p = 0; p < problem->potentials; p++) {
            const ExprVector sigma = problem->conductor[k].sigma[p];
            needs.sheet |= sigma.a[1].id != sigma.a[2].id;
        }
    problem->fibres = fibres_read(c, problem->mesh, needs);
}

static Electrode read_electrode(Case *c, const Section *section, const Mesh *mesh)
{
    static const char *const keys[] = {"at", "sigma", NULL};
    case_allow(c, section, keys);
    case_require(c, section, "at");
    Electrode electrode = {.name = section->name, .sigma = case_positive(c, section, "sigma", 0.2)};
    case_numbers(c, section, "at", 3, false, electrode.at.x);
    const bool is_off_the_plane = mesh->dim == 2 && electrode.at.x[2] != 0;
    if (!c->failed && !is_off_the_plane && mesh_locate(mesh, electrode.at).outside < 1e-6)
        case_fail(c, section, "at",
                  "an electrode lies in the bath, and this point is in the "
                  "tissue; move it out, or use a [probe]");
    return electrode;
}

static void check_connected(Case *c, const Mesh *mesh)
{
    int *piece_of = NEW(int, mesh->cells);
    const int pieces = mesh_pieces(mesh, piece_of);
    if (pieces > 1)
        case_fail(c, case_section(c, "mesh"), NULL,
                  "the mesh is in %d pieces, and nothing relates their potentials; solve one at a "
                  "time (mesh.region), or use the monodomain",
                  pieces);
    free(piece_of);
}

TissueProblem tissue_problem_read(Case *c, const Mesh *mesh, int potentials)
{
    TissueProblem problem = {.mesh = mesh, .formulas = c->scope.formulas, .potentials = potentials};
    read_elements(c, &problem);
    case_check_size(c, mesh, problem.degree, MAX_POTENTIALS);
    if (!c->failed && potentials == 2)
        check_connected(c, mesh);
    if (!c->failed)
        read_conductors(c, &problem);
    if (!c->failed)
        read_fibres(c, &problem);
    if (!c->failed)
        problem.cells = cells_read(c, mesh);
    problem.stimuli = stimuli_read(c, mesh);
    problem.electrode = NEW(Electrode, c->count);
    for (const Section *s = c->section; s < c->section + c->count && !c->failed; s++)
        if (names_equal(s->kind, "electrode"))
            problem.electrode[problem.electrodes++] = read_electrode(c, s, mesh);
        else if (names_equal(s->kind, "boundary")) /* it can only define one, for a stimulus */
            case_allow(c, s, (const char *[]){NULL});
    return problem;
}

void tissue_problem_free(TissueProblem *problem)
{
    for (int k = 0; k < problem->conductors; k++)
        free(problem->conductor[k].cells);
    free(problem->conductor);
    free(problem->cells.setting);
    free(problem->stimuli.stimulus);
    free(problem->electrode);
    fibres_free(&problem->fibres);
}
