/* The monodomain and the bidomain as models: their choices of scheme and solver, and
 * their set-up. */
#include "physics/electro/run.h"

#include "linalg/machine.h"
#include "linalg/memory.h"
#include "physics/electro/populate.h"
#include "physics/electro/stability.h"

static void read_scheme(TissueRun *run)
{
    static const char *const schemes[] = {"imex", "implicit", "backward-euler", "implicit-euler",
                                          NULL};
    Case *c = run->base.c;
    const Section *time = case_section(c, "time");
    const bool names_nonlinear = section_entry(case_section(c, "solver"), "nonlinear");
    if (run->base.time.scheme.kind != SCHEME_BACKWARD_EULER)
        case_fail(c, time, "scheme",
                  "the cell states advance at first order, so this would gain nothing; use imex or "
                  "implicit");
    run->is_implicit = case_choice(c, time, "scheme", schemes, names_nonlinear) > 0;
    run->base.is_linear = !run->is_implicit && !names_nonlinear;
}

/* F' is symmetric and positive, so CG is the default. */
static void choose_solver(TissueRun *run)
{
    Case *c = run->base.c;
    const Section *solver = case_section(c, "solver");
    LinearOptions *linear = &run->base.options.linear;
    const PreconditionerKind kind = linear->preconditioner;
    const bool is_symmetric = kind != PRECONDITIONER_RAS && !linear->multiplicative;
    if (!section_entry(solver, "linear") && is_symmetric)
        linear->method = METHOD_CG;
    if (!section_entry(solver, "linear-max-iterations"))
        linear->max_iterations = linear_defaults().max_iterations;
    linear->fall_back = false;
    if (run->base.is_linear && !section_entry(solver, "rtol"))
        run->base.options.ramp.newton.rtol = 1e-4; /* of a step's change: far below its error */
    if (kind == PRECONDITIONER_BLOCK || kind == PRECONDITIONER_COUPLED_AMG)
        case_fail(c, solver, "preconditioner", "that one is for saddle points; use amg");
}

static void read_tissue(Run *base)
{
    TissueRun *run = (TissueRun *)base;
    read_scheme(run);
    choose_solver(run);
    reference_read(&run->reference, base);
    run->problem =
        tissue_problem_read(base->c, &base->mesh, base->model == &MODEL_BIDOMAIN ? 2 : 1);
}

static void list_fields_and_states(TissueRun *run)
{
    Run *base = &run->base;
    const size_t nodes = run->space.nodes;
    run_add_field(base, "v", "V", (Field){&run->space, 1, run->v});
    run_add_state(base, run->v, nodes);
    if (run->u_e) {
        run_add_field(base, "u_e", "V", (Field){&run->space, 1, run->u_e});
        run_add_state(base, run->u_e, nodes);
    }
    run_add_stepper(base, &run->stepper);
    run_add_state(base, (double *)run->membrane.w, membrane_numbers(&run->membrane));
    run_add_state(base, run->maps.memory, MAP_ARRAYS * nodes);
    run_add_state(base, &run->reference.l2_squared, 1);
    run_add_state(base, &run->reference.h1_squared, 1);
}

/* A monodomain step needs too few iterations for a better guess to spare any. */
static bool forecast_repays(const TissueRun *run)
{
    const SolverOptions *options = &run->base.options;
    return run->base.is_linear && run->problem.potentials == 2 && options->ramp.extrapolate &&
           options->linear.method != METHOD_DIRECT;
}

static void start(Run *base)
{
    TissueRun *run = (TissueRun *)base;
    const TissueProblem *problem = &run->problem;
    const double tau = base->time.scheme.step;
    const int quadrature = max_int(base->options.quadrature, 2 * problem->degree);
    run->space = space_create(&base->mesh, problem->degree);
    const int nodes = run->space.nodes;
    base->dofs = nodes * problem->potentials;
    run->matrices = matrices_create(problem, &run->space, tau, quadrature);
    run->loads = loads_create(problem, &run->space, quadrature);
    run->v = NEW(double, nodes);
    run->u_e = problem->potentials == 2 ? NEW(double, nodes) : NULL;
    run->membrane = populate(&problem->cells, problem->formulas, &run->space, tau, run->v);
    run->maps =
        maps_create(nodes, problem->cells.model->rest[0] * MILLI, problem->cells.threshold, run->v);
    run->stepper = stepper_create(&base->time.scheme, base->dofs);
    const bool may_choose = !section_entry(case_section(base->c, "solver"), "preconditioner");
    run->system = system_create(&run->matrices, &run->membrane, run->is_implicit,
                                base->options.linear, may_choose);
    tissue_set_initial_state(run);
    if (forecast_repays(run))
        run->system->forecast = forecast_create(base->dofs);
    base->linear = &run->system->solver.options;
    list_fields_and_states(run);
}

static void forget(Run *base)
{
    StepSystem *system = ((TissueRun *)base)->system;
    system->forecast.seen = 0;
    if (!system->solver.is_unchanged)
        linear_solver_reset(&system->solver);
}

static bool checked_residual(const Equations *self, const double *x, double *r)
{
    NonlinearSystem *system = &((TissueRun *)self->run)->system->base;
    return system->residual(system, x, r).admissible;
}

static bool checked_product(const Equations *self, const double *x, const double *dx, double *y)
{
    system_jacobian_product(((TissueRun *)self->run)->system, x, dx, y);
    return true;
}

static int list_equations(Run *base, Equations list[MAX_EQUATIONS])
{
    list[0] = (Equations){.field = {"potential"},
                          .x = ((TissueRun *)base)->stepper.x,
                          .size = {MILLI},
                          .run = base,
                          .offset = {0, base->dofs},
                          .residual = checked_residual,
                          .product = checked_product};
    return 1;
}

static void release(Run *base)
{
    TissueRun *run = (TissueRun *)base;
    if (run->system) {
        system_free(run->system);
        stepper_free(&run->stepper);
        maps_free(&run->maps);
        membrane_free(&run->membrane);
        loads_free(&run->loads);
        matrices_free(&run->matrices);
        space_free(&run->space);
        free(run->v);
        free(run->u_e);
    }
    run_free(run->reference.run);
    tissue_problem_free(&run->problem);
}

static const SectionKind SECTIONS[] = {{"tissue", NAME_OPTIONAL},   {"cell", NAME_OPTIONAL},
                                       {"stimulus", NAME_OPTIONAL}, {"electrode", NAME_NEEDED},
                                       {"fibres", NAME_NONE},       {"initial", NAME_NONE},
                                       {"boundary", NAME_NEEDED},   {NULL, NAME_NONE}};

static const char *const SCHEMES[] = {"imex", "implicit", NULL};
static const char *const TIME_KEYS[] = {"reference-halvings", NULL};

#define TISSUE_MODEL                                                                               \
    .size = sizeof(TissueRun), .sections = SECTIONS,                                               \
    .time = {.scheme = {SCHEME_BACKWARD_EULER, .derivatives = 1},                                  \
             .own_keys = TIME_KEYS,                                                                \
             .own_schemes = SCHEMES},                                                              \
    .read = read_tissue, .start = start, .step = tissue_step, .forget = forget,                    \
    .measure = tissue_measure, .conclude = tissue_conclude, .list_equations = list_equations,      \
    .release = release, .describe = tissue_describe, .print = electro_print,                       \
    .write_json = stability_write_json, .write_vtu = tissue_write_vtu,                             \
    .derived = {"activation", "s", tissue_activation_so_far}

const Model MODEL_MONODOMAIN = {.name = "monodomain", TISSUE_MODEL};
const Model MODEL_BIDOMAIN = {.name = "bidomain", TISSUE_MODEL};
