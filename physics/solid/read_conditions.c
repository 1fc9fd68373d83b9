/* The [boundary NAME] sections. */
#include "physics/solid/reader.h"

#include "fem/io/text.h"

static const char *const KEYS[] = {"displacement-x",  "displacement-y",
                                   "displacement-z",  "displacement",
                                   "pressure",        "traction",
                                   "true-traction",   "spring-normal",
                                   "spring-tangent",  "dashpot-normal",
                                   "dashpot-tangent", "frame",
                                   "load-stiffness",  NULL};
enum { FIRST_LOAD_KEY = 4 };

static const char *const NO_YES[] = {"no", "yes", NULL};

static void read_displacement(Case *c, const Section *section, const Domain *facets,
                              const SolidProblem *problem, Condition *condition)
{
    const bool whole = section_entry(section, "displacement");
    condition->value = read_load_vector(c, section, "displacement", facets);
    for (int i = 0; i < 3; i++) {
        const bool component = section_entry(section, KEYS[i]);
        if (component && whole)
            case_fail(c, section, KEYS[i],
                      "'displacement' fixes this component already; remove one");
        if (component && i >= problem->mesh->dim)
            case_fail(c, section, KEYS[i], "a plane mesh has no z displacement; remove the line");
        if (component)
            condition->value.a[i] = read_load(c, section, KEYS[i], facets);
        condition->fixed[i] = i < problem->mesh->dim && (whole || component);
    }
    if (problem->form != FORM_FORWARD) /* a case gives loaded minus unloaded, which is -u^ */
        condition->value = vexpr_add(problem->formulas, (ExprVector){0}, -1, condition->value);
}

static void read_supports(Case *c, const Section *section, const Domain *facets,
                          Condition *condition)
{
    static const char *const frames[] = {"loaded", "reference", NULL};
    condition->spring.normal = read_not_negative(c, section, "spring-normal", facets);
    condition->spring.tangent = read_not_negative(c, section, "spring-tangent", facets);
    condition->dashpot.normal = read_not_negative(c, section, "dashpot-normal", facets);
    condition->dashpot.tangent = read_not_negative(c, section, "dashpot-tangent", facets);
    condition->supports_on_unloaded = case_choice(c, section, "frame", frames, 0) == 1;
}

static void read_condition(Case *c, const Section *section, SolidProblem *problem)
{
    const Boundary *boundary = mesh_find_boundary(problem->mesh, section->name, c->error);
    if (!boundary) {
        case_blame(c, section, NULL);
        return;
    }
    case_allow_both(c, section, KEYS, problem->host.boundary_keys);
    for (const char *const *key = KEYS + FIRST_LOAD_KEY; *key && boundary->interior; key++)
        if (section_entry(section, *key))
            case_fail(c, section, *key,
                      "this surface lies inside the body, so a load has no one "
                      "side to act on; only a displacement can be set there");
    Domain facets = domain_of_facets(problem->mesh, boundary, 2 * problem->degree);
    Condition *condition = solid_add_condition(problem, boundary);
    read_displacement(c, section, &facets, problem, condition);
    condition->pressure = read_load(c, section, "pressure", &facets);
    condition->traction_unloaded = read_load_vector(c, section, "traction", &facets);
    condition->traction_loaded = read_load_vector(c, section, "true-traction", &facets);
    read_supports(c, section, &facets, condition);
    condition->omits_load_stiffness = !case_choice(c, section, "load-stiffness", NO_YES, 1);
    domain_free(&facets);
}

void read_conditions(Case *c, SolidProblem *problem)
{
    for (int k = 0; k < c->count && !c->failed; k++)
        if (names_equal(c->section[k].kind, "boundary"))
            read_condition(c, &c->section[k], problem);
}
