/* The [fluid] section, and the keys that pores add to the sections of a solid. */
#include "physics/poro/problem.h"

#include "fem/io/text.h"
#include "linalg/memory.h"
#include "physics/case/mesh.h"
#include "physics/solid/reader.h"

static const char *const MATERIAL_KEYS[] = {"porosity", "permeability", "bulk-modulus", NULL};
static const char *const BOUNDARY_KEYS[] = {"fluid", "pore-pressure", "flux", "plate-stiffness",
                                            NULL};
static const char *const INITIAL_KEYS[] = {"fluid-velocity", "pressure", NULL};

/* The blocks of the Jacobian that hold it are assembled once. */
static void demand_constant(Case *c, const Section *section, const char *key, const Domain *domain,
                            Expr e, Demand demanded)
{
    if (expr_depends(c->scope.formulas, e, VARIABLE_TIME))
        case_fail(c, section, key, "may vary in space, but not in time; remove t");
    demand(c, section, key, domain, e, demanded);
}

static Expr read_constant(Case *c, const Section *section, const char *key, const Domain *domain,
                          Demand demanded)
{
    case_require(c, section, key);
    const Expr e = case_scalar(c, section, key);
    demand_constant(c, section, key, domain, e, demanded);
    return e;
}

static Expr read_porosity(Case *c, const Section *section, const Domain *cells)
{
    const Expr phi = read_constant(c, section, "porosity", cells, MUST_BE_POSITIVE);
    const double greatest = extremes_on_domain(cells, c->scope.formulas, phi).greatest;
    if (greatest >= 1)
        case_fail(c, section, "porosity",
                  "is the fluid's share of the volume, so it must be below 1, but is %g", greatest);
    return phi;
}

static ExprVector read_permeability(Case *c, const Section *section, const Domain *cells)
{
    const int dim = cells->mesh->dim;
    case_require(c, section, "permeability");
    const Value value = case_value(c, section, "permeability");
    const Expr first = value.vector.a[0];
    ExprVector kappa = value.count > 1 ? case_vector(c, section, "permeability", dim)
                                       : (ExprVector){{first, first, first}};
    kappa.a[2] = kappa.a[dim - 1];
    for (int k = 0; k < dim; k++)
        demand_constant(c, section, "permeability", cells, kappa.a[k], MUST_BE_POSITIVE);
    const Section *fibres = case_section(c, "fibres");
    if (kappa.a[1].id != kappa.a[2].id && section_entry(fibres, "fibre"))
        case_require(c, fibres, "sheet");
    return kappa;
}

bool pores_are_isotropic(const Pores *pores)
{
    const Expr *kappa = pores->permeability.a;
    return kappa[0].id == kappa[1].id && kappa[0].id == kappa[2].id;
}

/* Also leaves the solid only its share of the volume. */
static Pores read_pores(Case *c, const PoroProblem *problem, Material *m)
{
    Formulas *f = c->scope.formulas;
    Domain cells = domain_of_cells(problem->solid.mesh, m->cells, 2 * problem->solid.degree);
    Pores pores = {.porosity = read_porosity(c, m->section, &cells)};
    pores.permeability = read_permeability(c, m->section, &cells);
    pores.bulk_modulus = read_constant(c, m->section, "bulk-modulus", &cells, MUST_BE_POSITIVE);
    pores.source = read_load(c, case_section(c, "fluid"), "source", &cells);
    pores.force = vexpr_scale(f, expr_mul(f, problem->density, pores.porosity),
                              read_load_vector(c, case_section(c, "load"), "gravity", &cells));
    const Expr solid_share = expr_sub(f, expr_number(f, 1), pores.porosity);
    m->density = expr_mul(f, solid_share, m->density);
    m->force_unloaded = vexpr_scale(f, solid_share, m->force_unloaded);
    domain_free(&cells);
    return pores;
}

static void read_fluid(Case *c, PoroProblem *problem, const Domain *cells)
{
    static const char *const keys[] = {"density", "viscosity", "source", NULL};
    const Section *section = case_section(c, "fluid");
    if (section->count == 0)
        case_fail(c, section, NULL,
                  "a porous solid needs a [fluid] with a density and a viscosity");
    case_allow(c, section, keys);
    problem->density = read_constant(c, section, "density", cells, MUST_NOT_BE_NEGATIVE);
    problem->viscosity = read_constant(c, section, "viscosity", cells, MUST_NOT_BE_NEGATIVE);
}

static void read_initial(Case *c, PoroProblem *problem, const Domain *cells)
{
    const Section *section = case_section(c, "initial");
    problem->initial_pressure = case_scalar(c, section, "pressure");
    demand(c, section, "pressure", cells, problem->initial_pressure, MUST_BE_FINITE);
    problem->initial_velocity = problem->solid.initial_velocity;
    if (section_entry(section, "fluid-velocity"))
        problem->initial_velocity = read_finite_vector(c, section, "fluid-velocity", cells);
}

static void add_wall(PoroProblem *problem, Wall wall)
{
    GROW(Wall, problem->wall, problem->walls)[problem->walls] = wall;
    problem->walls++;
}

static void read_wall(Case *c, const Section *section, const Boundary *boundary,
                      const Domain *facets, PoroProblem *problem)
{
    static const char *const kinds[] = {"open", "slip", "no-slip", NULL};
    const bool has_pressure = section_entry(section, "pore-pressure");
    const bool has_flux = section_entry(section, "flux");
    if (!has_pressure && !has_flux && !section_entry(section, "fluid"))
        return;
    Wall wall = {.boundary = boundary};
    wall.kind = case_choice(c, section, "fluid", kinds, has_flux ? WALL_NO_SLIP : WALL_OPEN);
    wall.pressure = read_load(c, section, "pore-pressure", facets);
    wall.flux = read_load(c, section, "flux", facets);
    if (wall.kind == WALL_OPEN ? has_flux : has_pressure)
        case_fail(c, section, wall.kind == WALL_OPEN ? "flux" : "pore-pressure",
                  "an open surface takes a pore-pressure, and one with slip or no-slip a flux; "
                  "remove this line, or change 'fluid'");
    add_wall(problem, wall);
}

static void read_boundary(Case *c, const Section *section, PoroProblem *problem)
{
    const Mesh *mesh = problem->solid.mesh;
    const Boundary *boundary = mesh_find_boundary(mesh, section->name, c->error);
    for (const char *const *key = BOUNDARY_KEYS; *key && boundary->interior; key++)
        if (section_entry(section, *key))
            case_fail(c, section, *key,
                      "this surface lies inside the body, where only a displacement can be set");
    Domain facets = domain_of_facets(mesh, boundary, 2 * problem->solid.degree);
    read_wall(c, section, boundary, &facets, problem);
    if (section_entry(section, "plate-stiffness")) {
        GROW(Plate, problem->plate, problem->plates);
        problem->plate[problem->plates++] = (Plate){
            boundary, read_constant(c, section, "plate-stiffness", &facets, MUST_NOT_BE_NEGATIVE)};
    }
    domain_free(&facets);
}

static void check_discretisation(Case *c, const Scheme *scheme)
{
    static const char *const keys[] = {"physics", "degree", NULL};
    const Section *section = case_section(c, "problem");
    case_allow(c, section, keys);
    if (case_integer(c, section, "degree", 1, MAX_DEGREE, 2) == 1)
        case_fail(c, section, "degree",
                  "the pressure is one degree lower, and must be continuous; use 2 or 3");
    for (const Section *s = c->section; s < c->section + c->count; s++)
        if (names_equal(s->kind, "material") && section_entry(s, "incompressible"))
            case_fail(c, s, "incompressible",
                      "a porous solid shrinks as it drains; remove this line, and raise "
                      "bulk-modulus to make its constituents incompressible");
    if (scheme->kind != SCHEME_BACKWARD_EULER && scheme->kind != SCHEME_BDF2)
        case_fail(c, case_section(c, "time"), "scheme",
                  "this scheme does not damp the pore pressure; use backward-euler or bdf2");
}

PoroProblem poro_problem_read(Case *c, const Mesh *mesh, const Scheme *scheme)
{
    const SolidHost host = {.degree = 2,
                            .material_keys = MATERIAL_KEYS,
                            .boundary_keys = BOUNDARY_KEYS,
                            .initial_keys = INITIAL_KEYS};
    check_discretisation(c, scheme);
    PoroProblem problem = {.solid = solid_part_read(c, mesh, scheme, host)};
    case_check_size(c, mesh, problem.solid.degree, 2 * mesh->dim + 1);
    if (c->failed)
        return problem;
    Domain cells = domain_of_cells(mesh, NULL, 2 * problem.solid.degree);
    read_fluid(c, &problem, &cells);
    read_initial(c, &problem, &cells);
    domain_free(&cells);
    problem.pores = NEW(Pores, problem.solid.materials);
    for (int m = 0; m < problem.solid.materials && !c->failed; m++)
        problem.pores[m] = read_pores(c, &problem, &problem.solid.material[m]);
    add_wall(&problem, (Wall){.boundary = &mesh->surface, .kind = WALL_OPEN});
    for (int k = 0; k < c->count && !c->failed; k++)
        if (names_equal(c->section[k].kind, "boundary"))
            read_boundary(c, &c->section[k], &problem);
    return problem;
}

void poro_problem_free(PoroProblem *problem)
{
    solid_problem_free(&problem->solid);
    free(problem->pores);
    free(problem->wall);
    free(problem->plate);
}
