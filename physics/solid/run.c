/* case -> mesh -> problem -> solid -> ramp -> results */
#include "physics/solid/run.h"

#include "fem/integrate.h"
#include "linalg/machine.h"
#include "linalg/memory.h"
#include "physics/solid/results.h"

SolidRun *solid_run_create(Case *c, FILE *monitor, MonitorLevel level)
{
    const double start = clock_seconds();
    SolidRun *run = NEW(SolidRun, 1);
    run->options = case_solver(c);
    solver_set_monitor(&run->options, monitor, level);
    case_mesh(c, 0, &run->mesh);
    run->problem = solid_problem_read(c, &run->mesh);
    run->probes = case_probes(c, &run->mesh, &run->probe);
    if (c->failed) {
        solid_run_free(run);
        return NULL;
    }
    run->solid = solid_create(&run->problem, &run->options);
    run->given_volume = mesh_volume(&run->mesh);
    run->found_volume = NAN;
    run->seconds = clock_seconds() - start;
    return run;
}

void solid_run_solve(SolidRun *run)
{
    const double start = clock_seconds();
    run->ramp = solid_solve(run->solid);
    run->converged = newton_converged(run->ramp.last.reason);
    if (run->converged)
        run->found_volume = solid_found_volume(run->solid);
    else
        solver_explain(&run->options, &run->ramp, &run->failure);
    run->seconds += clock_seconds() - start;
}

void solid_run_free(SolidRun *run)
{
    if (!run)
        return;
    if (run->solid)
        solid_free(run->solid);
    free(run->probe);
    solid_problem_free(&run->problem);
    mesh_free(&run->mesh);
    free(run);
}

Point solid_run_probe(const SolidRun *run, int probe)
{
    Point d = {{0}};
    field_at(solid_field(run->solid), run->probe[probe].location, d.x);
    return d;
}
