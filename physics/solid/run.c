/* problem -> solid -> a ramp, Sellier's iteration or time steps -> check */
#include "physics/solid/run.h"

#include "fem/moved_mesh.h"
#include "linalg/memory.h"

/* Sellier's method solves forward problems. */
static void check_energy(const SolidRun *run)
{
    const NewtonOptions *options = &run->base.options.ramp.newton;
    if (run->base.c->failed || !newton_needs_gradient(options))
        return;
    SolidProblem solved = run->problem;
    if (run->unload.method >= UNLOAD_SELLIER)
        solved.form = FORM_FORWARD;
    const char *cause = solid_why_no_energy(&solved);
    if (cause)
        case_lacks_energy(run->base.c, options, cause);
}

static void read(Run *base)
{
    SolidRun *run = (SolidRun *)base;
    const Scheme *scheme = base->time.steps > 0 ? &base->time.scheme : NULL;
    run->problem = solid_problem_read(base->c, &base->mesh, scheme);
    run->unload = unload_options_read(base->c);
    check_energy(run);
    if (scheme && base->options.ramp.newton.method == NEWTON_INEXACT)
        case_prefer_lagging(base->c, &base->options);
    case_check_coupled(base->c, &base->options.linear,
                       run->problem.is_mixed && run->problem.degree == 1);
}

static void start(Run *base)
{
    SolidRun *run = (SolidRun *)base;
    if (run->problem.form != FORM_FORWARD && run->unload.method >= UNLOAD_SELLIER)
        run->sellier = reload_create(&run->problem, &base->options);
    Solid *solid = run->sellier ? run->sellier->solid : solid_create(&run->problem, &base->options);
    run->solid = solid;
    run->found = run->sellier ? solid->assembler.motion : solid_field(solid);
    base->dofs = solid->base.n;
    base->linear = &solid->linear.options;
    run_add_field(base, "displacement", "m", run->found);
    if (run->problem.is_mixed)
        run_add_field(base, "pressure", "Pa", solid_pressure(solid));
    if (!run->problem.scheme)
        return;
    run_add_field(base, "velocity", "m/s", solid_velocity(solid));
    run_add_stepper(base, &solid->stepper);
    run_add_state(base, solid->u, solid->base.n);
    if (run->problem.is_mixed)
        run_add_state(base, solid->pressure.values, solid->pressure.space.nodes);
}

/* Interpolated supports miss the volume a little, so the bound is a share of the strain. */
static void check_volume(SolidRun *run)
{
    const Solid *solid = run->solid;
    if (!run->base.converged || solid->squeeze == 0 ||
        !expr_is_zero(run->problem.material->bulk.source))
        return;
    double largest = 0;
    for (int i = 0; i < solid->displacements; i++)
        largest = fmax(largest, fabs(solid->u[i]));
    if (solid->squeeze > 1e-12 + 0.05 * largest / mesh_diameter(&run->base.mesh))
        run_fail(&run->base, "confined",
                 "the prescribed displacements change the volume of an incompressible body by "
                 "%.2g %%; free a boundary, or make the material compressible",
                 100 * solid->squeeze);
}

static void solve(Run *base)
{
    SolidRun *run = (SolidRun *)base;
    if (!run->sellier) {
        const RampResult ramp = solid_solve(run->solid);
        run_count(base, &ramp);
        check_volume(run);
        return;
    }
    const SellierResult result = sellier_solve(run->sellier, &run->unload.sellier);
    run_count(base, &result.ramp);
    base->reason = fixed_point_reason_name(result.last.reason);
    if (!result.ramp.converged)
        sellier_explain(&result, &base->failure);
    check_volume(run);
}

void solid_run_step(Run *base, int number)
{
    Solid *solid = ((SolidRun *)base)->solid;
    const int first = number == 1 && stepper_needs_step_zero(&solid->stepper) ? 0 : number;
    for (int k = first; k <= number && base->converged; k++) {
        solid_begin_step(solid, k);
        const RampResult work = solid_solve_step(solid);
        solid_end_step(solid, work.converged);
        run_count(base, &work);
    }
    check_volume((SolidRun *)base);
}

void solid_run_forget(Run *base)
{
    solid_forget(((SolidRun *)base)->solid);
}

static void conclude(Run *base, Readings *readings)
{
    SolidRun *run = (SolidRun *)base;
    if (base->converged) {
        run->found_mesh = moved_mesh_create(run->found, 1);
        run->overlap = overlap_find(&run->found_mesh);
    }
    if (base->converged && solid_wants_check(run))
        solid_check(run);
    solid_summarise(run, readings);
}

int solid_list_equations(Run *base, Equations list[MAX_EQUATIONS])
{
    const Solid *solid = ((SolidRun *)base)->solid;
    list[0] =
        (Equations){.field = {"displacement", solid->problem->is_mixed ? "pressure" : NULL},
                    .x = solid->u,
                    .size = {0.1 * mesh_diameter(&base->mesh), 0.1 * mesh_diameter(&base->mesh)},
                    .assembler = &solid->assembler,
                    .terms = solid->terms.base,
                    .term_count = solid->terms.count};
    return 1;
}

static void release(Run *base)
{
    SolidRun *run = (SolidRun *)base;
    if (run->solid && !run->sellier)
        solid_free(run->solid);
    reload_free(run->sellier);
    moved_mesh_free(&run->found_mesh);
    free(run->overlap.crossing);
    solid_problem_free(&run->problem);
}

static const SectionKind SECTIONS[] = {{"material", NAME_OPTIONAL}, {"fibres", NAME_NONE},
                                       {"load", NAME_NONE},         {"boundary", NAME_NEEDED},
                                       {"initial", NAME_NONE},      {NULL, NAME_NONE}};

const Model MODEL_SOLID = {
    .name = "solid",
    .size = sizeof(SolidRun),
    .sections = SECTIONS,
    .optional_readings = ROUND_TRIP_READINGS,
    .read = read,
    .start = start,
    .solve = solve,
    .conclude = conclude,
    .release = release,
    .print = solid_print,
    SOLID_MODEL_PARTS,
};
