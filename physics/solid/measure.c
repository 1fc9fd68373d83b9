/* The numbers of a run, by name. */
#include "physics/solid/run.h"

#include "fem/io/text.h"
#include "linalg/memory.h"

static double mean(double total, int count)
{
    return count > 0 ? total / count : NAN;
}

static bool is_named(const char *name, char *candidate)
{
    const bool equal = names_equal(name, candidate);
    free(candidate);
    return equal;
}

static bool measure_probe(const SolidRun *run, const char *name, double *value)
{
    for (int p = 0; p < run->probes; p++)
        for (int j = 0; j < 3; j++)
            if (is_named(name, text_format("probes.%s.displacement.%d", run->probe[p].name, j))) {
                *value = run->converged ? solid_run_probe(run, p).x[j] : NAN;
                return true;
            }
    return false;
}

static bool measure_cavity(const SolidRun *run, const char *name, double *value)
{
    const Mesh *mesh = &run->mesh;
    for (const Boundary *b = mesh->boundary; b < mesh->boundary + mesh->boundaries; b++) {
        const bool given = is_named(name, text_format("cavities.%s.given", b->tag.name));
        if (!given && !is_named(name, text_format("cavities.%s.found", b->tag.name)))
            continue;
        *value = NAN;
        for (int k = 0; k < run->cavities; k++)
            if (run->cavity[k].boundary == b)
                *value = given ? run->cavity[k].given : run->cavity[k].found;
        return true;
    }
    return false;
}

bool solid_run_measure(const SolidRun *run, const char *name, double *value)
{
    const RampResult *ramp = &run->ramp;
    const RoundTrip *trip = &run->check.trip;
    const bool reloaded = run->check.ran && trip->ramp.converged;
    /* As the paper counts: the forward solves of each load step, less one. */
    const double fixed_point =
        run->sellier ? (double)(ramp->solves - ramp->steps - ramp->failed_steps) : NAN;
    const struct {
        const char *name;
        double value;
    } measures[] = {
        {"dofs", run->solid->base.n},
        {"steps", ramp->steps},
        {"failed_steps", ramp->failed_steps},
        {"nonlinear_iterations", ramp->iterations},
        {"linear_iterations", ramp->linear_iterations},
        {"newton_per_step", mean(ramp->iterations, ramp->steps)},
        {"linear_per_newton", mean(ramp->linear_iterations, ramp->iterations)},
        {"seconds", run->seconds},
        {"volume.given", run->given_volume},
        {"volume.found", run->found_volume},
        {"fixed_point_iterations", fixed_point},
        {"fixed_point_per_step", mean(fixed_point, ramp->steps)},
        {"newton_per_solve", mean(ramp->iterations, ramp->solves)},
        {"round_trip_error", reloaded ? trip->error : NAN},
        {"round_trip_seconds", reloaded ? trip->seconds : NAN},
        {"round_trip_nonlinear_iterations", reloaded ? (double)trip->ramp.iterations : NAN},
        {"round_trip_newton_per_step",
         reloaded ? mean(trip->ramp.iterations, trip->ramp.steps) : NAN},
    };
    for (int k = 0; k < LENGTH(measures); k++)
        if (names_equal(name, measures[k].name)) {
            *value = measures[k].value;
            return true;
        }
    return measure_probe(run, name, value) || measure_cavity(run, name, value);
}
