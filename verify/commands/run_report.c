#include "verify/commands/run_report.h"

#include "fem/io/json.h"
#include "fem/io/output.h"
#include "linalg/memory.h"

static double measure(const SolidRun *run, const char *name)
{
    double value = NAN;
    solid_run_measure(run, name, &value);
    return value;
}

static void json_measure(Json *json, const SolidRun *run, const char *name)
{
    json_number(json, name, measure(run, name));
}

static void json_solve(Json *json, const SolidRun *run)
{
    json_bool(json, "converged", run->converged);
    json_text(json, "reason", run->reason);
    json_number(json, "load_reached", run->ramp.load);
    json_measure(json, run, "dofs");
    json_measure(json, run, "steps");
    json_measure(json, run, "failed_steps");
    json_measure(json, run, "nonlinear_iterations");
    json_measure(json, run, "linear_iterations");
    if (run->sellier) {
        json_measure(json, run, "fixed_point_iterations");
        json_measure(json, run, "fixed_point_per_step");
        json_measure(json, run, "newton_per_solve");
    }
    json_text(json, "linear_solver", LINEAR_METHOD_NAMES[run->solid->linear.options.method]);
    json_measure(json, run, "seconds");
    json_number(json, "peak_memory", memory_peak());
}

static void json_check(Json *json, const RunCheck *check)
{
    json_number(json, "round_trip_error", check->trip.error);
    json_object(json, "round_trip");
    json_bool(json, "passed", check->passed);
    if (!check->passed)
        json_text(json, "failure", check->failure.message);
    if (!check->trip.ramp.converged)
        json_number(json, "equilibrium_error", check->trip.equilibrium_error);
    json_number(json, "steps", check->trip.ramp.steps);
    json_number(json, "nonlinear_iterations", check->trip.ramp.iterations);
    json_number(json, "linear_iterations", check->trip.ramp.linear_iterations);
    json_number(json, "seconds", check->trip.seconds);
    json_end(json);
}

static void json_cavities(Json *json, const SolidRun *run)
{
    json_object(json, "cavities");
    for (int k = 0; k < run->cavities; k++) {
        json_object(json, run->cavity[k].boundary->tag.name);
        json_number(json, "given", run->cavity[k].given);
        json_number(json, "found", run->cavity[k].found);
        json_end(json);
    }
    json_end(json);
}

static const char *crossing_name(const SolidRun *run, const Crossing *crossing, int which)
{
    const int b = crossing->boundary[which];
    return b < 0 ? "(no name)" : run->mesh.boundary[b].tag.name;
}

static void json_overlap(Json *json, const SolidRun *run)
{
    json_bool(json, "overlaps", run->overlap.count > 0);
    json_array(json, "crossings");
    for (int k = 0; k < run->overlap.count; k++) {
        const Crossing *crossing = &run->overlap.crossing[k];
        json_object(json, NULL);
        json_array(json, "boundaries");
        json_text(json, NULL, crossing_name(run, crossing, 0));
        json_text(json, NULL, crossing_name(run, crossing, 1));
        json_end(json);
        json_number(json, "pairs", (double)crossing->pairs);
        json_numbers(json, "at", crossing->at.x, run->mesh.dim);
        json_end(json);
    }
    json_end(json);
}

void run_report_json(FILE *file, const SolidRun *run)
{
    Json json = {.file = file};
    json_object(&json, NULL);
    json_solve(&json, run);
    json_object(&json, "probes");
    for (int p = 0; p < run->probes && run->converged; p++) {
        const Point d = solid_run_probe(run, p);
        json_object(&json, run->probe[p].name);
        json_numbers(&json, "displacement", d.x, run->mesh.dim);
        json_end(&json);
    }
    json_end(&json);
    json_object(&json, "volume");
    json_number(&json, "given", run->given_volume);
    json_number(&json, "found", run->found_volume);
    json_end(&json);
    json_cavities(&json, run);
    if (run->converged)
        json_overlap(&json, run);
    if (run->check.ran)
        json_check(&json, &run->check);
    json_end(&json);
}

void run_report_csv(FILE *file, const SolidRun *run)
{
    fputs("probe,displacement_x,displacement_y,displacement_z\n", file);
    for (int p = 0; p < run->probes && run->converged; p++) {
        const Point d = solid_run_probe(run, p);
        output_csv_text(file, run->probe[p].name);
        for (int j = 0; j < 3; j++)
            output_csv_number(file, d.x[j]);
        fputc('\n', file);
    }
}

static void print_solve(FILE *file, const SolidRun *run)
{
    static const char *const methods[] = {"inverse (Cauchy)", "inverse (Eshelby)",
                                          "inverse (Sellier)", "inverse (Sellier, Aitken-Armijo)",
                                          "inverse (Sellier, Anderson)"};
    const LinearOptions *linear = &run->solid->linear.options;
    const RampResult *ramp = &run->ramp;
    fprintf(file, "problem    %s, P%d, %d cells, %d unknowns\n",
            run->problem.form == FORM_FORWARD ? "forward" : methods[run->unload.method],
            run->problem.degree, run->mesh.cells, run->solid->base.n);
    fprintf(file, "solver     %s, %s", NEWTON_METHOD_NAMES[run->options.ramp.newton.method],
            LINEAR_METHOD_NAMES[linear->method]);
    if (linear->method != METHOD_DIRECT)
        fprintf(file, " with %s", PRECONDITIONER_NAMES[linear->preconditioner]);
    fprintf(file, "\n%s  %d load step%s, ", run->converged ? "converged" : "FAILED   ", ramp->steps,
            ramp->steps == 1 ? "" : "s");
    if (run->sellier)
        fprintf(file, "%.0f fixed-point, ", measure(run, "fixed_point_iterations"));
    fprintf(file, "%d Newton and %d linear iterations, %.2f s\n", ramp->iterations,
            ramp->linear_iterations, run->seconds);
}

static void print_check(FILE *file, const SolidRun *run)
{
    const RoundTrip *trip = &run->check.trip;
    if (!run->check.passed) {
        fprintf(file, "round trip NOT CLOSED: %s\n", run->check.failure.message);
        if (isfinite(trip->equilibrium_error))
            fprintf(file,
                    "           but the given shape is an equilibrium of the found one, to %.1e of "
                    "its size\n",
                    trip->equilibrium_error);
        return;
    }
    fprintf(
        file,
        "round trip misses the given shape by %.1e of its size%s; %d Newton iterations, %.2f s\n",
        trip->error, run->problem.form == FORM_ESHELBY ? " (discretisation error)" : "",
        trip->ramp.iterations, trip->seconds);
}

static void print_overlap(FILE *file, const SolidRun *run)
{
    fprintf(file, "overlap    the %s shape overlaps itself (contact is not modelled):\n",
            run->problem.form == FORM_FORWARD ? "loaded" : "unloaded");
    for (int k = 0; k < run->overlap.count; k++) {
        const Crossing *crossing = &run->overlap.crossing[k];
        const bool itself = crossing->boundary[0] == crossing->boundary[1];
        fprintf(file, "           %s crosses %s, as at", crossing_name(run, crossing, 0),
                itself ? "itself" : crossing_name(run, crossing, 1));
        for (int j = 0; j < run->mesh.dim; j++)
            fprintf(file, "%s%.3g", j ? ", " : " (", crossing->at.x[j]);
        fputs(") m\n", file);
    }
}

void run_report_text(FILE *file, const SolidRun *run)
{
    const int dim = run->mesh.dim;
    const bool forward = run->problem.form == FORM_FORWARD;
    print_solve(file, run);
    if (!run->converged)
        return;
    fprintf(file, "%-11s%.7g m^%d given (%s), %.7g m^%d found (%s)\n", dim == 2 ? "area" : "volume",
            run->given_volume, dim, forward ? "unloaded" : "loaded", run->found_volume, dim,
            forward ? "loaded" : "unloaded");
    for (int k = 0; k < run->cavities; k++)
        if (run->cavity[k].given > 0) /* a flat face encloses nothing */
            fprintf(file, "cavity     %s: %.7g m^%d given, %.7g m^%d found\n",
                    run->cavity[k].boundary->tag.name, run->cavity[k].given, dim,
                    run->cavity[k].found, dim);
    for (int p = 0; p < run->probes; p++) {
        const Point d = solid_run_probe(run, p);
        fprintf(file, "probe      %s: displacement", run->probe[p].name);
        for (int j = 0; j < dim; j++)
            fprintf(file, "%s%.6e", j ? ", " : " (", d.x[j]);
        fputs(") m\n", file);
    }
    if (run->overlap.count > 0)
        print_overlap(file, run);
    if (run->check.ran)
        print_check(file, run);
}
