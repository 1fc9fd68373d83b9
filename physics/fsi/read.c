/* An FSI case: its regions, and then the flow and the solid that its sections make. */
#include "physics/fsi/run.h"

/* time.scheme is the wall's. The fluid takes the backward difference of the same order. */
static const Scheme *read_fluid_scheme(FsiRun *run)
{
    static const char *const names[] = {"backward-euler", "bdf2", NULL};
    Case *c = run->base.c;
    const TimeOptions *time = &run->base.time;
    if (time->steps == 0)
        return NULL;
    const int order = 1 + case_choice(c, case_section(c, "time"), "fluid-scheme", names,
                                      scheme_order(&time->scheme) - 1);
    run->fluid_scheme = (Scheme){.kind = order == 2 ? SCHEME_BDF2 : SCHEME_BACKWARD_EULER,
                                 .derivatives = 1,
                                 .step = time->scheme.step};
    return &run->fluid_scheme;
}

/* In time, each solve starts close to its solution and is repeated, so a few digits will do. */
static SolverOptions read_part_solver(Case *part, const SolverOptions *whole)
{
    SolverOptions options = case_solver(part, NULL);
    NewtonOptions *newton = &options.ramp.newton;
    if (case_section(part, "time")->count > 0 &&
        !section_entry(case_section(part, "solver"), "rtol"))
        newton->rtol = 1e-3;
    options.ramp.monitor = newton->monitor = whole->ramp.newton.monitor;
    options.linear.monitor = whole->linear.monitor;
    case_prefer_lagging(part, &options);
    return options;
}

static void read_fluid(FsiRun *run, const Scheme *scheme)
{
    Case *c = &run->cases.fluid;
    FlowProblem *problem = &run->fluid.problem;
    *problem = flow_problem_read(c, &run->fluid_region.mesh, scheme, &run->fluid_region.interface);
    run->fluid_options = read_part_solver(c, &run->base.options);
    flow_adapt_solver(c, problem, &run->fluid_options);
    regions_check_conformity(c, &run->fluid_region, &problem->open, &run->wall_region);
    if (problem->open.count == 0)
        case_fail(c, case_section(c, "boundary"), NULL,
                  "the fluid has no open boundary, so for a given motion of the wall it has no "
                  "solution, and Dirichlet-Neumann coupling cannot work; give an inlet or an "
                  "outlet a pressure or a traction");
}

/* For the paper's kind of wall, the solid's own choice of ILU beats even factors that are kept. */
static void choose_wall_solver(const Case *c, const SolidProblem *problem, SolverOptions *options)
{
    const Mesh *mesh = problem->mesh;
    const double nodes = mesh->vertices * pow(problem->degree, mesh->dim);
    if (!problem->scheme || !problem->is_mixed || problem->degree > 1 || mesh->dim == 2)
        case_prefer_lu(c, mesh->dim, nodes * mesh->dim, options);
}

static void read_wall(FsiRun *run)
{
    Case *c = &run->cases.wall;
    Run *wall = &run->wall.base;
    *wall = (Run){.model = &MODEL_SOLID,
                  .c = c,
                  .mesh = run->wall_region.mesh,
                  .options = read_part_solver(c, &run->base.options),
                  .time = run->base.time,
                  .converged = true};
    case_lacks_energy(c, &wall->options.ramp.newton, "the fluid's forces have none");
    if (c->failed)
        return;
    MODEL_SOLID.read(wall);
    choose_wall_solver(c, &run->wall.problem, &wall->options);
}

void fsi_read(Run *base)
{
    static const char *const keys[] = {"physics", "degree", "formulation", NULL};
    static const char *const initial_keys[] = {"velocity", "displacement", "wall-velocity", NULL};
    FsiRun *run = (FsiRun *)base;
    Case *c = base->c;
    case_allow(c, case_section(c, "problem"), keys);
    case_allow(c, case_section(c, "initial"), initial_keys);
    const Scheme *scheme = read_fluid_scheme(run);
    run->coupling_options = coupling_options_read(c);
    run->coupling_options.iteration.monitor =
        scheme ? base->options.ramp.newton.monitor : base->options.ramp.monitor;
    regions_read(c, &base->mesh, &run->fluid_region, &run->wall_region);
    if (c->failed)
        return;
    run->cases = split_case(c, &base->mesh, &run->fluid_region, &run->wall_region);
    if (!c->failed)
        read_fluid(run, scheme);
    split_case_share_fault(&run->cases, c);
    if (!c->failed)
        read_wall(run);
    split_case_share_fault(&run->cases, c);
}
