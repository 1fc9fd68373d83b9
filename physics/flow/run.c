/* problem -> flow -> a steady solve or time steps -> the surface's readings */
#include "physics/flow/run.h"

#include "fem/io/vtu.h"
#include "linalg/memory.h"

void flow_part_start(Run *run, FlowPart *part, const SolverOptions *options)
{
    Flow *flow = flow_create(&part->problem, options);
    part->flow = flow;
    part->surface = flow_surface_create(flow);
    run->dofs += flow->base.n;
    run_add_field(run, "velocity", "m/s", flow_velocity(flow));
    run_add_field(run, "pressure", "Pa", flow_pressure(flow));
    if (!part->problem.scheme)
        return;
    run_add_stepper(run, &flow->stepper);
    run_add_state(run, flow->nodal_force, flow->velocities);
    run_add_state(run, part->inflow, LENGTH(part->inflow));
    if (flow->motion)
        run_add_stepper(run, &flow->motion->stepper);
}

/* The inflow is summed by the rectangle or the trapezoidal rule, to the order of the scheme. */
void flow_part_accept(FlowPart *part)
{
    const Scheme *scheme = part->problem.scheme;
    flow_accept(part->flow);
    if (!scheme || !part->problem.moves)
        return;
    const Faces faces = flow_faces(&part->surface, false);
    const double share = scheme_order(scheme) == 2 && part->flow->stepper.step > 1 ? 0.5 : 1;
    part->inflow[0] += scheme->step * (share * -faces.flow_rate + (1 - share) * part->inflow[1]);
    part->inflow[1] = -faces.flow_rate;
    free(faces.face);
}

static Faces present_faces(const Run *run, const FlowPart *part)
{
    return flow_faces(&part->surface, !part->problem.scheme || run->work.steps > 0);
}

void flow_part_measure(const Run *run, const FlowPart *part, Readings *readings)
{
    const char *unit = run->mesh.dim == 3 ? "m^3" : "m^2";
    const Faces faces = present_faces(run, part);
    flow_read_boundaries(&part->surface, &faces, readings);
    if (part->problem.moves)
        readings_add(readings, (Path){{"volume", "fluid"}}, unit, faces.volume);
    if (part->problem.moves && part->problem.scheme)
        readings_add(readings, (Path){{"volume", "inflow"}}, unit, part->inflow[0]);
    free(faces.face);
}

double *flow_part_shear(const Run *run, const FlowPart *part)
{
    const Faces faces = present_faces(run, part);
    double *stress = flow_wall_shear_stress(&part->surface, &faces);
    free(faces.face);
    return stress;
}

Equations flow_part_equations(const FlowPart *part)
{
    const Flow *flow = part->flow;
    return (Equations){.field = {"velocity", "pressure"},
                       .x = flow->x,
                       .assembler = &flow->assembler,
                       .terms = flow->terms.base,
                       .term_count = flow->terms.count};
}

void flow_part_describe(FILE *file, const FlowPart *part)
{
    const FlowProblem *problem = &part->problem;
    const char letter = problem->mesh->geometry.shape->is_cube ? 'Q' : 'P';
    fprintf(file, "%s flow, %c%d-%c%d%s", problem->scheme ? "unsteady" : "steady", letter,
            problem->degree, letter, flow_pressure_degree(problem),
            problem->degree == 1 ? " with SUPG/PSPG" : "");
}

void flow_part_free(FlowPart *part)
{
    flow_surface_free(&part->surface);
    flow_free(part->flow);
    flow_problem_free(&part->problem);
}

static FlowPart *part_of(Run *run)
{
    return &((FlowRun *)run)->part;
}

static void read(Run *run)
{
    static const char *const keys[] = {"physics", "degree", NULL};
    FlowPart *part = part_of(run);
    case_allow(run->c, case_section(run->c, "problem"), keys);
    part->problem =
        flow_problem_read(run->c, &run->mesh, run->time.steps > 0 ? &run->time.scheme : NULL, NULL);
    flow_adapt_solver(run->c, &part->problem, &run->options);
}

static void start(Run *run)
{
    FlowPart *part = part_of(run);
    flow_part_start(run, part, &run->options);
    run->linear = &part->flow->linear.options;
    if (part->problem.moves)
        run_add_field(run, "displacement", "m", flow_mesh_displacement(part->flow));
}

static void solve(Run *run)
{
    const FlowResult result = flow_solve(part_of(run)->flow);
    run_count(run, &result.work);
    if (result.work.converged)
        flow_part_accept(part_of(run));
    else
        run_fail(run, result.reason, "%s", result.cause.message);
}

static void step(Run *run, int number)
{
    flow_begin_step(part_of(run)->flow, number);
    solve(run);
}

static void forget(Run *run)
{
    flow_forget(part_of(run)->flow);
}

static void measure(const Run *run, Readings *readings)
{
    flow_part_measure(run, &((const FlowRun *)run)->part, readings);
}

static int list_equations(Run *run, Equations list[MAX_EQUATIONS])
{
    list[0] = flow_part_equations(part_of(run));
    return 1;
}

static void release(Run *run)
{
    flow_part_free(part_of(run));
}

static void describe(FILE *file, const Run *run)
{
    flow_part_describe(file, &((const FlowRun *)run)->part);
}

static void write_vtu(FILE *file, const Run *run)
{
    const FlowPart *part = &((const FlowRun *)run)->part;
    const Flow *flow = part->flow;
    const int dim = run->mesh.dim;
    double *pressure = field_in_space(flow_pressure(flow), &flow->space);
    double *shear = flow_part_shear(run, part);
    const VtuArray arrays[] = {{"velocity", dim, flow_velocity(flow).values},
                               {"pressure", 1, pressure},
                               {"wall_shear_stress", dim, shear},
                               {"displacement", dim, flow_mesh_displacement(flow).values}};
    vtu_write(file, &flow->space, arrays, LENGTH(arrays) - !flow->motion);
    free(pressure);
    free(shear);
}

static const SectionKind SECTIONS[] = {{"fluid", NAME_NONE},   {"material", NAME_NONE},
                                       {"load", NAME_NONE},    {"boundary", NAME_NEEDED},
                                       {"initial", NAME_NONE}, {NULL, NAME_NONE}};

const Model MODEL_FLOW = {
    .name = "flow",
    .size = sizeof(FlowRun),
    .sections = SECTIONS,
    .time = {.scheme = {SCHEME_BACKWARD_EULER, .derivatives = 1}},
    .read = read,
    .start = start,
    .solve = solve,
    .step = step,
    .forget = forget,
    .measure = measure,
    .list_equations = list_equations,
    .release = release,
    .describe = describe,
    .write_vtu = write_vtu,
};
