/* problem -> poro -> time steps */
#include "physics/poro/run.h"

static void read(Run *base)
{
    PoroRun *run = (PoroRun *)base;
    run->split = split_options_read(base->c, &base->options);
    run->problem = poro_problem_read(base->c, &base->mesh, &base->time.scheme);
}

static void start(Run *base)
{
    PoroRun *run = (PoroRun *)base;
    Poro *poro = poro_create(&run->problem, &base->options, run->split);
    run->poro = poro;
    base->dofs = poro->base.n;
    base->linear = &poro->splitting->solver[PART_WHOLE].options;
    run_add_field(base, "displacement", "m", poro_field(poro, FIELD_Y, poro->x));
    run_add_field(base, "velocity", "m/s", poro_field(poro, FIELD_Y, poro->velocity));
    run_add_field(base, "pressure", "Pa", poro_field(poro, FIELD_P, poro->x));
    run_add_field(base, "relative_velocity", "m/s", poro_field(poro, FIELD_W, poro->x));
    run_add_stepper(base, &poro->stepper);
    run_add_state(base, poro->x, poro->base.n);
    run_add_state(base, poro->velocity, poro->pores.offset[FIELD_W]);
}

/* Too small a beta_p makes a splitting diverge, and too large a one makes it crawl. */
static void explain_splitting(PoroRun *run, NewtonResult last)
{
    const double derived = run->poro->derived_beta_p;
    const double beta_p = isnan(run->split.beta_p) ? derived : run->split.beta_p;
    const bool ran_out = last.reason == NEWTON_MAX_ITERATIONS;
    Error advice;
    error_set(&advice, "Try a larger solver.depth than %d, or a %s solver.beta-p than %.3g",
              run->base.options.ramp.newton.memory,
              ran_out && beta_p > derived ? "smaller" : "larger", beta_p);
    if (beta_p != derived)
        error_append(&advice, " (the material gives %.3g)", derived);
    run_fail(&run->base, newton_reason_name(last.reason),
             "the %s splitting %s in %d iterations (%s). %s", SPLIT_NAMES[run->split.split],
             ran_out ? "did not converge" : "diverged", last.iterations,
             newton_reason_text(last.reason), advice.message);
}

static void step(Run *base, int number)
{
    PoroRun *run = (PoroRun *)base;
    const RampResult work = poro_step(run->poro, number);
    run_count(base, &work);
    if (!work.converged && run->split.split != SPLIT_NONE &&
        work.last.reason != NEWTON_LINEAR_FAILED)
        explain_splitting(run, work.last);
}

static void forget(Run *base)
{
    splitting_forget(((PoroRun *)base)->poro->splitting);
}

static void conclude(Run *base, Readings *readings)
{
    const PoroRun *run = (const PoroRun *)base;
    readings_add(readings, (Path){{"volume", "given"}}, base->mesh.dim == 2 ? "m^2" : "m^3",
                 mesh_volume(&base->mesh));
    if (run->split.split != SPLIT_NONE)
        readings_add(readings, (Path){{"derived_beta_p"}}, "1/(Pa s)", run->poro->derived_beta_p);
}

/* The two parts whose sum is the residual. */
static int list_equations(Run *base, Equations list[MAX_EQUATIONS])
{
    const Poro *poro = ((PoroRun *)base)->poro;
    const double length = 0.1 * mesh_diameter(&base->mesh);
    list[0] = (Equations){.field = {"solid"},
                          .x = poro->x,
                          .size = {length},
                          .assembler = &poro->solid,
                          .terms = poro->solid_terms.base,
                          .term_count = poro->solid_terms.count};
    list[1] = (Equations){.field = {"displacement", "relative_velocity", "pressure"},
                          .x = poro->x,
                          .size = {length, length * poro->rate},
                          .assembler = &poro->pores,
                          .terms = poro->pore_terms.base,
                          .term_count = poro->pore_terms.count};
    return 2;
}

static void release(Run *base)
{
    PoroRun *run = (PoroRun *)base;
    if (run->poro)
        poro_free(run->poro);
    poro_problem_free(&run->problem);
}

static void describe(FILE *file, const Run *base)
{
    const PoroRun *run = (const PoroRun *)base;
    const char letter = base->mesh.geometry.shape->is_cube ? 'Q' : 'P';
    const int k = run->problem.solid.degree;
    fprintf(file, "porous solid, %c%d-%c%d-%c%d, %s%s", letter, k, letter, k, letter, k - 1,
            SPLIT_NAMES[run->split.split], run->split.split == SPLIT_NONE ? "" : " splitting");
}

static const SectionKind SECTIONS[] = {
    {"material", NAME_OPTIONAL}, {"fluid", NAME_NONE},   {"fibres", NAME_NONE}, {"load", NAME_NONE},
    {"boundary", NAME_NEEDED},   {"initial", NAME_NONE}, {NULL, NAME_NONE}};

const Model MODEL_PORO = {
    .name = "poro",
    .size = sizeof(PoroRun),
    .sections = SECTIONS,
    .time = {.scheme = {SCHEME_BACKWARD_EULER, .derivatives = 2}},
    .solver_keys = SPLIT_KEYS,
    .read = read,
    .start = start,
    .step = step,
    .forget = forget,
    .measure = poro_measure,
    .conclude = conclude,
    .list_equations = list_equations,
    .release = release,
    .describe = describe,
};
