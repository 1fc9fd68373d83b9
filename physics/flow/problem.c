/* The sections [fluid], [load] and [initial], and the checks of a flow as a whole. */
#include "physics/flow/problem.h"

#include "fem/mesh/facets.h"
#include "linalg/memory.h"
#include "physics/case/demand.h"
#include "physics/case/mesh.h"

static const Section *fluid_section(Case *c)
{
    const Section *fluid = case_section(c, "fluid");
    const Section *material = case_section(c, "material");
    if (fluid->count > 0 && material->count > 0)
        case_fail(c, material, NULL, "[fluid] says the same; keep one of the two");
    if (fluid->count == 0 && material->count == 0)
        case_fail(c, fluid, NULL, "the case needs a [fluid] with a density and a viscosity");
    return material->count > 0 ? material : fluid;
}

static void read_fluid(Case *c, const Domain *cells, FlowProblem *problem)
{
    static const char *const keys[] = {"density", "viscosity", "mesh-displacement",
                                       "mesh-stiffening", NULL};
    const Section *section = fluid_section(c);
    case_allow(c, section, keys);
    case_require(c, section, "density");
    case_require(c, section, "viscosity");
    problem->density = case_positive(c, section, "density", 1);
    problem->viscosity = case_positive(c, section, "viscosity", 1);
    problem->mesh_displacement = read_finite_vector(c, section, "mesh-displacement", cells);
    problem->moves = !vexpr_is_zero(problem->mesh_displacement);
    problem->stiffening = case_number(c, section, "mesh-stiffening", 0);
    if (problem->stiffening < 0 || problem->stiffening > 2)
        case_fail(c, section, "mesh-stiffening", "must lie between 0 and 2, but is %g",
                  problem->stiffening);
}

static void read_loads(Case *c, const Domain *cells, FlowProblem *problem)
{
    static const char *const keys[] = {"body-force", "gravity", NULL};
    const Section *section = case_section(c, "load");
    case_allow(c, section, keys);
    const ExprVector force = read_finite_vector(c, section, "body-force", cells);
    const ExprVector gravity = read_finite_vector(c, section, "gravity", cells);
    problem->force = vexpr_add(problem->formulas, force, problem->density, gravity);
}

static void read_initial(Case *c, const Domain *cells, FlowProblem *problem)
{
    static const char *const keys[] = {"velocity", NULL};
    const Section *section = case_section(c, "initial");
    case_allow(c, section, keys);
    if (section->count > 0 && !problem->scheme)
        case_fail(c, section, NULL, "a steady flow has no initial state; add a [time] section");
    problem->initial_velocity = read_finite_vector(c, section, "velocity", cells);
}

bool face_is_open(const Mesh *mesh, Facet facet, Axes fixed)
{
    const Point normal = facet_normal(mesh, facet);
    bool is_open = false;
    for (int i = 0; i < mesh->dim; i++)
        is_open |= !has_axis(fixed, i) && fabs(normal.x[i]) > 1e-6;
    return is_open;
}

static void sort_faces(FlowProblem *problem)
{
    const Mesh *mesh = problem->mesh;
    const size_t sides = (size_t)mesh->cells * mesh->geometry.shape->sides;
    Axes *fixed = NEW(Axes, sides);
    problem->fixed_on = fixed;
    problem->is_wall = NEW(bool, sides);
    for (int k = 0; k < problem->conditions; k++) {
        const FlowCondition *c = &problem->condition[k];
        for (int f = 0; f < c->boundary->count && c->fixed; f++) {
            const size_t i = facet_index(mesh, c->boundary->facet[f]);
            fixed[i] |= c->fixed;
            problem->is_wall[i] = fixed[i] == all_axes(mesh->dim) && c->kind != VELOCITY_OF_INFLOW;
        }
    }
    for (int f = 0; f < mesh->surface.count; f++) {
        const Facet facet = mesh->surface.facet[f];
        if (face_is_open(mesh, facet, fixed[facet_index(mesh, facet)]))
            boundary_add_facet(&problem->open, facet);
    }
}

/* Each enclosed piece would have a pressure constant of its own. */
static void check_pieces(Case *c, const FlowProblem *problem)
{
    int *piece_of = NEW(int, problem->mesh->cells);
    const int pieces = mesh_pieces(problem->mesh, piece_of);
    bool *is_open = NEW(bool, pieces);
    for (int f = 0; f < problem->open.count; f++)
        is_open[piece_of[problem->open.facet[f].cell]] = true;
    if (pieces > 1 && memchr(is_open, false, pieces))
        case_fail(c, case_section(c, "mesh"), NULL,
                  "the fluid lies in %d separate pieces, and one has no open boundary; keep one "
                  "piece with mesh.region, or give each a pressure or a traction",
                  pieces);
    free(is_open);
    free(piece_of);
}

static void check_is_held(Case *c, const FlowProblem *problem)
{
    Axes fixed = 0;
    for (int k = 0; k < problem->conditions; k++)
        fixed |= problem->condition[k].fixed;
    for (int i = 0; i < problem->mesh->dim && !problem->scheme; i++)
        if (!has_axis(fixed, i))
            case_fail(c, case_section(c, "boundary"), NULL,
                      "no boundary sets the velocity along %c, so a steady flow has no one "
                      "solution; add a wall, as in [boundary NAME] velocity = 0",
                      "xyz"[i]);
}

static void add_interface(FlowProblem *problem, const Boundary *interface)
{
    FlowCondition *condition = flow_add_condition(problem, interface);
    condition->fixed = condition->moved = all_axes(problem->mesh->dim);
    condition->kind = VELOCITY_OF_MESH;
    problem->moves = true;
}

FlowProblem flow_problem_read(Case *c, const Mesh *mesh, const Scheme *scheme,
                              const Boundary *interface)
{
    FlowProblem problem = {.mesh = mesh, .formulas = c->scope.formulas, .scheme = scheme};
    problem.degree = case_integer(c, case_section(c, "problem"), "degree", 1, MAX_DEGREE, 1);
    case_check_size(c, mesh, problem.degree, mesh->dim + 1);
    if (c->failed)
        return problem;
    Domain cells = domain_of_cells(mesh, NULL, 2 * problem.degree);
    read_fluid(c, &cells, &problem);
    read_loads(c, &cells, &problem);
    read_initial(c, &cells, &problem);
    domain_free(&cells);
    flow_read_conditions(c, &problem);
    if (interface)
        add_interface(&problem, interface);
    sort_faces(&problem);
    check_pieces(c, &problem);
    check_is_held(c, &problem);
    return problem;
}

void flow_problem_free(FlowProblem *problem)
{
    free(problem->condition);
    free(problem->fixed_on);
    free(problem->is_wall);
    free(problem->open.facet);
}
