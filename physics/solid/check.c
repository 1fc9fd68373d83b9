/* When an inverse run makes its round trip, and what it concludes from it. */
#include "physics/solid/run.h"

bool solid_wants_check(const SolidRun *run)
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
        fmax(run->base.options.ramp.newton.rtol, sellier_miss / mesh_diameter(&run->base.mesh));
    return 10 * fmax(tolerance, 1e-6);
}

void solid_check(SolidRun *run)
{
    SolverOptions options = run->base.options;
    options.ramp.newton.log = NULL;
    if (!options.ramp.newton.monitor) /* its steps show only with the iterations */
        options.ramp.monitor = NULL;
    if (options.ramp.monitor)
        fputs("round trip:\n", options.ramp.monitor);
    if (run->unload.check == CHECK_IF_CHEAP)
        options.ramp.budget = 50 + 2 * run->base.work.iterations;
    RunCheck check = {.ran = true,
                      .trip = round_trip(&run->problem, &options, run->found.values,
                                         run->solid->pressure.values)};
    const RampResult *ramp = &check.trip.ramp;
    check.passed = ramp->converged && check.trip.error <= allowed_miss(run);
    if (!ramp->converged && options.ramp.budget && ramp->iterations >= options.ramp.budget)
        error_set(&run->base.doubt,
                  "the reload was given up as too costly at %.4g %% of the load; "
                  "problem.check=round-trip lets it go on",
                  100 * ramp->load);
    else if (!ramp->converged)
        error_set(&run->base.doubt,
                  "the reload did not converge beyond %.4g %% of the load: %s. The unloaded shape "
                  "may buckle or snap through on the way, or need more load steps",
                  100 * ramp->load, newton_reason_text(ramp->last.reason));
    else if (!check.passed)
        error_set(&run->base.doubt,
                  "the reloaded shape misses the given one by %.2g of the body's size. The load "
                  "may have a second equilibrium, or the tolerances may be too loose",
                  check.trip.error);
    run->check = check;
    if (!check.passed && run->unload.check == CHECK_ROUND_TRIP)
        run->base.failed_check = "the round trip did not close";
}
