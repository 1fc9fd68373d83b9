#include "physics/electro/stability.h"

#include "physics/electro/membrane.h"

static double step_in_ms(const Run *run)
{
    return run->time.scheme.step / MILLI;
}

bool stability_of_cells(Run *run, double greatest_slope, bool is_explicit)
{
    const double tau = step_in_ms(run);
    const double g = greatest_slope * MILLI;
    if (isnan(g))
        run_fail(run, "unstable",
                 "the cell model is unstable with a time step of %g ms: a concentration is no "
                 "longer positive, or a current not finite. Use a shorter time.step, and check the "
                 "size and the units of the stimulus",
                 tau);
    else if (is_explicit && tau * g > 2)
        run_fail(
            run, "unstable",
            "a time step of %g ms makes the explicit ionic current unstable: dI/dv has reached "
            "%.3g /ms, which allows %.3g ms. Use a time.step well below that%s, and check the "
            "size of the stimulus",
            tau, g, 2 / g, run->model->has_no_mesh ? "" : " or time.scheme=implicit");
    else if (is_explicit && tau * g > 1 && !run->doubt.message[0])
        error_set(&run->doubt,
                  "a time step of %g ms is close to unstable, and v overshoots: dI/dv has reached "
                  "%.3g /ms. Use a time.step below %.3g ms",
                  tau, g, 1 / g);
    return run->converged;
}

bool stability_of_energy(Run *run, double least_slope)
{
    const NewtonOptions *newton = &run->options.ramp.newton;
    const double tau = step_in_ms(run);
    const double g = least_slope * MILLI;
    if (!(tau * g <= -1))
        return true;
    const bool minimises = newton_needs_gradient(newton);
    const bool uses_cg = is_newton_method(newton->method) && run->linear->method == METHOD_CG;
    Error cause = {0};
    error_set(&cause,
              "with a time step of %g ms the energy of a step is not convex: dI/dv has fallen to "
              "%.3g /ms, which needs a time.step below %.3g ms",
              tau, g, -1 / g);
    if (minimises || uses_cg || !run->converged)
        run_fail(run, newton_reason_name(NEWTON_NOT_CONVEX), "%s%s", cause.message,
                 minimises || uses_cg
                     ? ". Shorten it; only Newton's method with solver.linear=gmres "
                       "or direct can try without convexity"
                     : ". Shorten it");
    else if (!run->doubt.message[0])
        error_set(&run->doubt, "%s. So a step may have several solutions", cause.message);
    return run->converged;
}

void stability_print(FILE *file, const Run *run)
{
    if (run->doubt.message[0])
        fprintf(file, "WARNING    %s\n", run->doubt.message);
}

void stability_write_json(Json *json, const Run *run)
{
    if (run->doubt.message[0])
        json_text(json, "warning", run->doubt.message);
}
