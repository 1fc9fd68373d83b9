/* regions -> a flow and a solid -> coupled steps, or the coupled steady state */
#include "physics/fsi/run.h"

#include "linalg/memory.h"

/* The solid's fields and states become the run's. */
static void start_wall(FsiRun *run)
{
    Run *base = &run->base;
    const Run *wall = &run->wall.base;
    MODEL_SOLID.start(&run->wall.base);
    const Solid *solid = run->wall.solid;
    base->dofs += wall->dofs;
    for (int k = 0; k < wall->states; k++)
        run_add_state(base, wall->state[k].values, wall->state[k].count);
    if (run->wall.problem.is_mixed)
        run_add_field(base, "wall_pressure", "Pa", solid_pressure(solid));
    if (base->time.steps == 0)
        return;
    run_add_field(base, "wall_velocity", "m/s", solid_velocity(solid));
    space_interpolate(&solid->space, run->wall.problem.formulas, run->initial_acceleration.a,
                      base->mesh.dim, 0, solid->stepper.a);
}

static void join_nodes(FsiRun *run)
{
    const Space *fluid = &run->fluid.flow->space;
    const Space *wall = &run->wall.solid->space;
    run->fluid_node = region_nodes_in_whole(&run->fluid_region, fluid, &run->whole);
    run->wall_node = region_nodes_in_whole(&run->wall_region, wall, &run->whole);
    int *in_wall = NEW(int, run->whole.nodes);
    for (int node = 0; node < wall->nodes; node++)
        in_wall[run->wall_node[node]] = node;
    bool *is_shared = space_nodes_on(fluid, &run->fluid_region.interface);
    int *partner = NEW(int, fluid->nodes);
    for (int node = 0; node < fluid->nodes; node++)
        partner[node] = is_shared[node] ? in_wall[run->fluid_node[node]] : -1;
    run->coupling =
        coupling_create(&run->coupling_options, run->fluid.flow, run->wall.solid, partner);
    free(partner);
    free(is_shared);
    free(in_wall);
}

static void start_paper_norms(FsiRun *run)
{
    const bool adapts = run->coupling_options.inner == INNER_ADAPTIVE;
    Flow *flow = run->fluid.flow;
    Solid *wall = run->wall.solid;
    paper_norm_start(&run->fluid_norm, &flow->assembler, (const double[]){1, 1e-3}, adapts,
                     &flow->options.ramp.newton);
    paper_norm_start(&run->wall_norm, &wall->assembler,
                     (const double[]){1e3, 1e-3 * wall->pressure.scale}, adapts,
                     &wall->options.ramp.newton);
}

static void start(Run *base)
{
    FsiRun *run = (FsiRun *)base;
    const int dim = base->mesh.dim;
    run->whole = space_create(&base->mesh, run->fluid.problem.degree);
    const size_t displacements = (size_t)run->whole.nodes * dim;
    run->displacement = NEW(double, displacements);
    run_add_field(base, "displacement", "m", (Field){&run->whole, dim, run->displacement});
    flow_part_start(base, &run->fluid, &run->fluid_options);
    start_wall(run);
    join_nodes(run);
    if (run->coupling_options.inner != INNER_RELATIVE)
        start_paper_norms(run);
    base->linear = &run->fluid.flow->linear.options;
    fsi_join_displacements(run);
    Coupling *coupling = run->coupling;
    run_add_state(base, run->displacement, displacements);
    run_add_state(base, coupling->secants.memory, coupling->secants.size);
    run_add_state(base, coupling->last_force, coupling->base.n);
    run_add_state(base, coupling->note, NOTES);
}

static void step(Run *base, int number)
{
    FsiRun *run = (FsiRun *)base;
    const FlowResult result = coupling_solve(run->coupling, number);
    run_count(base, &result.work);
    if (!result.work.converged) {
        run_fail(base, result.reason, "%s", result.cause.message);
        return;
    }
    base->reason = "converged";
    flow_part_accept(&run->fluid);
    fsi_join_displacements(run);
}

static void solve(Run *base)
{
    step(base, 0);
}

static void forget(Run *base)
{
    FsiRun *run = (FsiRun *)base;
    flow_forget(run->fluid.flow);
    solid_forget(run->wall.solid);
}

static int list_equations(Run *base, Equations list[MAX_EQUATIONS])
{
    FsiRun *run = (FsiRun *)base;
    MODEL_SOLID.list_equations(&run->wall.base, list);
    list[0].field[1] = list[0].field[1] ? "wall_pressure" : NULL;
    list[1] = flow_part_equations(&run->fluid);
    return 2;
}

static void release(Run *base)
{
    FsiRun *run = (FsiRun *)base;
    coupling_free(run->coupling);
    paper_norm_free(&run->fluid_norm);
    paper_norm_free(&run->wall_norm);
    MODEL_SOLID.release(&run->wall.base);
    flow_part_free(&run->fluid);
    split_case_free(&run->cases);
    region_free(&run->fluid_region);
    region_free(&run->wall_region);
    space_free(&run->whole);
    free(run->fluid_node);
    free(run->wall_node);
    free(run->displacement);
}

static const SectionKind SECTIONS[] = {{"fluid", NAME_NONE},       {"material", NAME_OPTIONAL},
                                       {"fibres", NAME_NONE},      {"load", NAME_NONE},
                                       {"boundary", NAME_NEEDED},  {"initial", NAME_NONE},
                                       {"coupling", NAME_NONE},    {"fluid-solver", NAME_NONE},
                                       {"wall-solver", NAME_NONE}, {NULL, NAME_NONE}};

static const char *const TIME_KEYS[] = {"fluid-scheme", NULL};

const Model MODEL_FSI = {
    .name = "fsi",
    .size = sizeof(FsiRun),
    .sections = SECTIONS,
    .time = {.scheme = {SCHEME_NEWMARK, .derivatives = 2, .beta = 0.625, .gamma = 1},
             .own_keys = TIME_KEYS},
    .read = fsi_read,
    .start = start,
    .solve = solve,
    .step = step,
    .forget = forget,
    .measure = fsi_measure,
    .conclude = fsi_conclude,
    .list_equations = list_equations,
    .release = release,
    .describe = fsi_describe,
    .write_vtu = fsi_write_vtu,
    .list_files = fsi_list_files,
};
