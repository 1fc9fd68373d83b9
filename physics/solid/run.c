/* case -> mesh -> problem -> solid -> ramp -> check */
#include "physics/solid/run.h"

#include "fem/integrate.h"
#include "fem/moved_mesh.h"
#include "linalg/machine.h"
#include "linalg/memory.h"

static void create_solid(SolidRun *run)
{
    if (run->problem.form != FORM_FORWARD && run->unload.method >= UNLOAD_SELLIER)
        run->sellier = reload_create(&run->problem, &run->options);
    run->solid = run->sellier ? run->sellier->solid : solid_create(&run->problem, &run->options);
    run->found = run->sellier ? run->solid->assembler.motion : solid_field(run->solid);
}

SolidRun *solid_run_create(Case *c, FILE *monitor, MonitorLevel level)
{
    const double start = clock_seconds();
    SolidRun *run = NEW(SolidRun, 1);
    run->options = case_solver(c);
    solver_set_monitor(&run->options, monitor, level);
    case_mesh(c, 0, &run->mesh);
    run->problem = solid_problem_read(c, &run->mesh);
    run->unload = unload_options_read(c);
    run->probes = case_probes(c, &run->mesh, &run->probe);
    if (c->failed) {
        solid_run_free(run);
        return NULL;
    }
    create_solid(run);
    run->given_volume = mesh_volume(&run->mesh);
    run->found_volume = NAN;
    run->seconds = clock_seconds() - start;
    return run;
}

static void solve_by_newton(SolidRun *run)
{
    run->ramp = solid_solve(run->solid);
    run->reason = newton_reason_name(run->ramp.last.reason);
    if (!run->ramp.converged)
        solver_explain(&run->options, &run->ramp, &run->failure);
}

static void solve_by_sellier(SolidRun *run)
{
    const SellierResult result = sellier_solve(run->sellier, &run->unload.sellier);
    run->ramp = result.ramp;
    run->reason = fixed_point_reason_name(result.last.reason);
    if (!run->ramp.converged)
        sellier_explain(&result, &run->failure);
}

static bool wants_check(const SolidRun *run)
{
    enum { CHEAP_UNKNOWNS = 8000 };
    const UnloadCheck check = run->unload.check;
    return run->problem.form != FORM_FORWARD && check != CHECK_NONE &&
           (check == CHECK_ROUND_TRIP || run->solid->base.n <= CHEAP_UNKNOWNS);
}

/* The Eshelby form is another discretisation than the reload, so there the miss is an error of
 * discretisation, for which no bound is known beforehand. */
static double allowed_miss(const SolidRun *run)
{
    if (run->problem.form == FORM_ESHELBY)
        return INFINITY;
    const double sellier_miss =
        run->sellier ? sellier_tolerance(run->sellier, &run->unload.sellier) : 0;
    const double tolerance =
        fmax(run->options.ramp.newton.rtol, sellier_miss / mesh_diameter(&run->mesh));
    return 10 * fmax(tolerance, 1e-6);
}

static RunCheck check_round_trip(const SolidRun *run)
{
    SolverOptions options = run->options;
    if (!options.ramp.newton.monitor) /* its steps show only with the iterations */
        options.ramp.monitor = NULL;
    if (options.ramp.monitor)
        fputs("round trip:\n", options.ramp.monitor);
    if (run->unload.check == CHECK_IF_CHEAP)
        options.ramp.budget = 50 + 2 * run->ramp.iterations;
    RunCheck check = {.ran = true, .trip = round_trip(&run->problem, &options, run->found.values)};
    const RampResult *ramp = &check.trip.ramp;
    check.passed = ramp->converged && check.trip.error <= allowed_miss(run);
    if (!ramp->converged && options.ramp.budget && ramp->iterations >= options.ramp.budget)
        error_set(&check.failure,
                  "the reload was given up as too costly at %.4g %% of the load; "
                  "problem.check=round-trip lets it go on",
                  100 * ramp->load);
    else if (!ramp->converged)
        error_set(&check.failure,
                  "the reload did not converge beyond %.4g %% of the load: %s. The unloaded shape "
                  "may buckle or snap through on the way, or need more load steps",
                  100 * ramp->load, newton_reason_text(ramp->last.reason));
    else if (!check.passed)
        error_set(&check.failure,
                  "the reloaded shape misses the given one by %.2g of the body's size. The load "
                  "may have a second equilibrium, or the tolerances may be too loose",
                  check.trip.error);
    return check;
}

void solid_run_solve(SolidRun *run)
{
    const double start = clock_seconds();
    (run->sellier ? solve_by_sellier : solve_by_newton)(run);
    run->converged = run->ramp.converged;
    run->seconds += clock_seconds() - start;
    if (!run->converged)
        return;
    run->found_mesh = moved_mesh_create(run->found, 1);
    run->found_volume = mesh_volume(&run->found_mesh);
    run->cavities = solid_cavities(&run->problem, &run->found_mesh, &run->cavity);
    run->overlap = overlap_find(&run->found_mesh);
    if (wants_check(run))
        run->check = check_round_trip(run);
}

void solid_run_free(SolidRun *run)
{
    if (!run)
        return;
    if (run->solid && !run->sellier)
        solid_free(run->solid);
    reload_free(run->sellier);
    moved_mesh_free(&run->found_mesh);
    free(run->cavity);
    free(run->overlap.crossing);
    free(run->probe);
    solid_problem_free(&run->problem);
    mesh_free(&run->mesh);
    free(run);
}

Point solid_run_probe(const SolidRun *run, int probe)
{
    Point d = {{0}};
    field_at(run->found, run->probe[probe].location, d.x);
    return d;
}
