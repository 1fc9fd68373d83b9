/* The [problem] section, and the order in which the others are read. */
#include "physics/solid/reader.h"

#include "linalg/memory.h"
#include "physics/case/mesh.h"
#include "physics/solid/unload_options.h"

Expr read_load(Case *c, const Section *section, const char *key, const Domain *domain)
{
    Formulas *f = c->scope.formulas;
    const Expr load = case_scalar(c, section, key);
    demand(c, section, key, domain, load, MUST_BE_FINITE);
    return expr_mul(f, expr_variable(f, VARIABLE_LOAD), load);
}

ExprVector read_load_vector(Case *c, const Section *section, const char *key, const Domain *domain)
{
    Formulas *f = c->scope.formulas;
    const ExprVector load = case_vector(c, section, key, domain->mesh->dim);
    for (int i = 0; i < 3; i++)
        demand(c, section, key, domain, load.a[i], MUST_BE_FINITE);
    return vexpr_scale(f, expr_variable(f, VARIABLE_LOAD), load);
}

static void read_form(Case *c, SolidProblem *problem)
{
    static const char *const keys[] = {
        "physics",  "direction",     "method",     "degree",           "formulation", "check",
        "mismatch", "mismatch-rtol", "relaxation", "least-relaxation", "depth",       "max-solves",
        NULL};
    static const char *const directions[] = {"forward", "inverse", NULL};
    static const char *const formulations[] = {"displacement", "mixed", NULL};
    const Section *section = case_section(c, "problem");
    if (!problem->host.degree)
        case_allow(c, section, keys);
    problem->is_mixed = case_choice(c, section, "formulation", formulations, 0);
    const int method = case_choice(c, section, "method", UNLOAD_METHOD_NAMES, UNLOAD_CAUCHY);
    const bool has_method = section_entry(section, "method");
    const bool inverse = case_choice(c, section, "direction", directions, has_method);
    /* Sellier's method converges to the solution of the Cauchy form. */
    problem->form = !inverse ? FORM_FORWARD : method == UNLOAD_ESHELBY ? FORM_ESHELBY : FORM_CAUCHY;
    problem->degree = case_integer(c, section, "degree", 1, MAX_DEGREE,
                                   problem->host.degree ? problem->host.degree : 1);
    if (problem->is_mixed && problem->form == FORM_ESHELBY)
        case_fail(c, section, "method",
                  "the Eshelby form here has no pressure field; use cauchy, or formulation = "
                  "displacement");
    if (inverse && problem->scheme)
        case_fail(c, case_section(c, "time"), NULL,
                  "an unloaded shape is found from a body at rest; remove the section, or set "
                  "problem.direction=forward");
}

static void read_initial(Case *c, SolidProblem *problem)
{
    static const char *const keys[] = {"displacement", "velocity", NULL};
    const Section *section = case_section(c, "initial");
    if (section->count == 0)
        return;
    case_allow_both(c, section, keys, problem->host.initial_keys);
    if (!problem->scheme)
        case_fail(c, section, NULL, "a static body has no initial state; add a [time] section");
    Domain cells = domain_of_cells(problem->mesh, NULL, 2 * problem->degree);
    problem->initial_displacement = read_finite_vector(c, section, "displacement", &cells);
    problem->initial_velocity = read_finite_vector(c, section, "velocity", &cells);
    domain_free(&cells);
}

/* Its mass, or its damping, holds a body in motion. */
static bool needs_holding(const SolidProblem *problem)
{
    bool needs = !problem->scheme;
    for (const Material *m = problem->material; m < problem->material + problem->materials; m++)
        needs |= expr_is_zero(m->density) && expr_is_zero(m->damping);
    return needs;
}

SolidProblem solid_part_read(Case *c, const Mesh *mesh, const Scheme *scheme, SolidHost host)
{
    SolidProblem problem = {
        .mesh = mesh, .scheme = scheme, .formulas = c->scope.formulas, .host = host};
    read_form(c, &problem);
    case_check_size(c, mesh, problem.degree, mesh->dim);
    if (!c->failed)
        read_materials(c, &problem);
    if (!c->failed)
        read_fibres(c, &problem);
    if (!c->failed)
        read_conditions(c, &problem);
    if (!c->failed)
        read_initial(c, &problem);
    if (!c->failed && needs_holding(&problem) && !solid_is_held(&problem, c->error))
        case_blame(c, case_section(c, "boundary"), NULL);
    return problem;
}

SolidProblem solid_problem_read(Case *c, const Mesh *mesh, const Scheme *scheme)
{
    return solid_part_read(c, mesh, scheme, (SolidHost){0});
}

SolidProblem solid_problem_reversed(const SolidProblem *problem, SolidForm form)
{
    SolidProblem reversed = *problem;
    reversed.form = form;
    reversed.condition = COPY(Condition, problem->condition, problem->conditions);
    for (int k = 0; k < problem->conditions; k++) /* where u^ is prescribed, u = -u^ */
        reversed.condition[k].value =
            vexpr_add(problem->formulas, (ExprVector){0}, -1, problem->condition[k].value);
    return reversed;
}

Condition *solid_add_condition(SolidProblem *problem, const Boundary *boundary)
{
    GROW(Condition, problem->condition, problem->conditions);
    problem->condition[problem->conditions] = (Condition){.boundary = boundary};
    return &problem->condition[problem->conditions++];
}

int solid_pressure_degree(const SolidProblem *problem)
{
    return problem->degree > 1 ? problem->degree - 1 : 1;
}

bool solid_has_incompressible_part(const SolidProblem *problem)
{
    for (int m = 0; m < problem->materials && problem->is_mixed; m++)
        if (expr_is_zero(problem->material[m].bulk.compliance))
            return true;
    return false;
}

void solid_problem_free(SolidProblem *problem)
{
    for (int m = 0; m < problem->materials; m++) {
        free(problem->material[m].cells);
        energy_free(problem->material[m].typed);
    }
    free(problem->material);
    free(problem->condition);
    fibres_free(&problem->fibres);
}
