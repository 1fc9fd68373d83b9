/* A flow's [boundary NAME] sections. */
#include "physics/flow/problem.h"

#include "fem/io/text.h"
#include "linalg/memory.h"
#include "physics/case/demand.h"

const char *const FLOW_BOUNDARY_KEYS[] = {"velocity",
                                          "velocity-x",
                                          "velocity-y",
                                          "velocity-z",
                                          "mesh-displacement",
                                          "mesh-displacement-x",
                                          "mesh-displacement-y",
                                          "mesh-displacement-z",
                                          "flow-rate",
                                          "pressure",
                                          "traction",
                                          "backflow",
                                          NULL};

/* Places in that list. */
enum { VELOCITY = 0, MESH_DISPLACEMENT = 4, FLOW_RATE = 8, FIRST_LOAD = 9 };

/* Reads keys[0] as a vector, or keys[1 + i] as its components. Returns the axes that are given. */
static Axes read_components(Case *c, const Section *section, const char *const *keys,
                            const Domain *facets, ExprVector *value)
{
    const int dim = facets->mesh->dim;
    const bool is_whole = section_entry(section, keys[0]);
    Axes given = is_whole ? all_axes(dim) : 0;
    *value = read_finite_vector(c, section, keys[0], facets);
    for (int i = 0; i < 3; i++) {
        const char *key = keys[1 + i];
        if (!section_entry(section, key))
            continue;
        if (is_whole)
            case_fail(c, section, key, "'%s' gives this component already; remove one", keys[0]);
        if (i >= dim)
            case_fail(c, section, key, "a plane mesh has no z component; remove the line");
        value->a[i] = case_scalar(c, section, key);
        demand(c, section, key, facets, value->a[i], MUST_BE_FINITE);
        given |= 1U << i;
    }
    return given;
}

/* Fails if the section has one of these keys besides the cause, which sets the whole velocity. */
static void refuse_beside(Case *c, const Section *section, const char *cause, int first, int end)
{
    for (int k = first; k < end; k++)
        if (section_entry(section, FLOW_BOUNDARY_KEYS[k]))
            case_fail(c, section, FLOW_BOUNDARY_KEYS[k],
                      "%s sets the whole velocity here, so this would have no effect; remove one",
                      cause);
}

static void read_flow_rate(Case *c, const Section *section, const Domain *facets,
                           FlowCondition *condition)
{
    const Expr rate = case_scalar(c, section, "flow-rate");
    refuse_beside(c, section, "'flow-rate'", VELOCITY, MESH_DISPLACEMENT);
    if (expr_varies_in_space(c->scope.formulas, rate))
        case_fail(c, section, "flow-rate",
                  "this is of the whole boundary, so it may depend on t but not on x, y or z");
    demand(c, section, "flow-rate", facets, rate, MUST_BE_FINITE);
    condition->fixed = all_axes(facets->mesh->dim);
    condition->kind = VELOCITY_OF_INFLOW;
    condition->velocity = (ExprVector){{rate, rate, rate}};
}

/* A boundary that is moved, and of which nothing else is said, is a wall. */
static bool is_no_slip(const Section *section)
{
    const Entry *velocity = section_entry(section, "velocity");
    int keys = 0;
    for (const char *const *key = FLOW_BOUNDARY_KEYS; *key; key++)
        keys += section_entry(section, *key) != NULL;
    return velocity ? names_equal(velocity->value, "no-slip")
                    : keys == 1 && section_entry(section, "mesh-displacement");
}

static void read_velocity(Case *c, const Section *section, const Domain *facets,
                          FlowCondition *condition)
{
    const Axes all = all_axes(facets->mesh->dim);
    if (section_entry(section, "flow-rate")) {
        read_flow_rate(c, section, facets, condition);
    } else if (is_no_slip(section)) {
        refuse_beside(c, section, "no-slip", VELOCITY + 1, MESH_DISPLACEMENT);
        condition->fixed = all;
        condition->kind = VELOCITY_OF_MESH;
    } else {
        condition->fixed = read_components(c, section, FLOW_BOUNDARY_KEYS + VELOCITY, facets,
                                           &condition->velocity);
    }
    if (condition->fixed == all)
        refuse_beside(c, section, "another line", FIRST_LOAD, LENGTH(FLOW_BOUNDARY_KEYS) - 1);
}

static void read_loads(Case *c, const Section *section, const Domain *facets,
                       FlowCondition *condition)
{
    condition->is_do_nothing = section_entry(section, "pressure");
    condition->pressure = case_scalar(c, section, "pressure");
    demand(c, section, "pressure", facets, condition->pressure, MUST_BE_FINITE);
    condition->traction = read_finite_vector(c, section, "traction", facets);
    condition->backflow = case_number(c, section, "backflow", 0);
    if (condition->backflow < 0 || condition->backflow > 1)
        case_fail(c, section, "backflow", "must lie between 0 and 1, but is %g; 0.5 is usual",
                  condition->backflow);
}

static void read_condition(Case *c, const Section *section, FlowProblem *problem)
{
    const Boundary *boundary = mesh_find_boundary(problem->mesh, section->name, c->error);
    if (!boundary) {
        case_blame(c, section, NULL);
        return;
    }
    case_allow(c, section, FLOW_BOUNDARY_KEYS);
    for (const char *const *key = FLOW_BOUNDARY_KEYS + FLOW_RATE; *key && boundary->interior; key++)
        if (section_entry(section, *key))
            case_fail(c, section, *key,
                      "this surface lies inside the fluid, so only a velocity can be set there; "
                      "to leave a wall's cells out, use mesh.region");
    Domain facets = domain_of_facets(problem->mesh, boundary, 2 * problem->degree);
    FlowCondition *condition = flow_add_condition(problem, boundary);
    read_velocity(c, section, &facets, condition);
    read_loads(c, section, &facets, condition);
    condition->moved = read_components(c, section, FLOW_BOUNDARY_KEYS + MESH_DISPLACEMENT, &facets,
                                       &condition->mesh_displacement);
    problem->moves |= !vexpr_is_zero(condition->mesh_displacement);
    domain_free(&facets);
}

void flow_read_conditions(Case *c, FlowProblem *problem)
{
    for (int k = 0; k < c->count && !c->failed; k++)
        if (names_equal(c->section[k].kind, "boundary"))
            read_condition(c, &c->section[k], problem);
}

FlowCondition *flow_add_condition(FlowProblem *problem, const Boundary *boundary)
{
    GROW(FlowCondition, problem->condition, problem->conditions);
    problem->condition[problem->conditions] = (FlowCondition){.boundary = boundary};
    return &problem->condition[problem->conditions++];
}
