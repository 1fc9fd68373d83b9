/* corfem run: solves a case, and prints and writes its results. */
#include "verify/commands/commands.h"

#include "fem/io/json.h"
#include "fem/io/output.h"
#include "fem/io/text.h"
#include "linalg/memory.h"
#include "physics/solid/results.h"
#include "physics/solid/run.h"
#include "verify/data.h"

char *result_name(const char *subject, const char *ending)
{
    const char *name = strrchr(subject, '/') ? strrchr(subject, '/') + 1 : subject;
    const char *dot = strrchr(name, '.');
    return text_format("%.*s%s", (int)(dot && dot > name ? (size_t)(dot - name) : strlen(name)),
                       name, ending);
}

static void write_json(FILE *file, const SolidRun *run)
{
    Json json = {.file = file};
    json_object(&json, NULL);
    json_bool(&json, "converged", run->converged);
    json_text(&json, "reason", newton_reason_name(run->ramp.last.reason));
    json_number(&json, "load_reached", run->ramp.load);
    json_number(&json, "dofs", run->solid->base.n);
    json_number(&json, "steps", run->ramp.steps);
    json_number(&json, "failed_steps", run->ramp.failed_steps);
    json_number(&json, "nonlinear_iterations", run->ramp.iterations);
    json_number(&json, "linear_iterations", run->ramp.linear_iterations);
    json_text(&json, "linear_solver", LINEAR_METHOD_NAMES[run->solid->linear.options.method]);
    json_number(&json, "seconds", run->seconds);
    json_number(&json, "peak_memory", memory_peak());
    json_object(&json, "probes");
    for (int p = 0; p < run->probes && run->converged; p++) {
        const Point d = solid_run_probe(run, p);
        json_object(&json, run->probe[p].name);
        json_numbers(&json, "displacement", d.x, run->solid->space.mesh->dim);
        json_end(&json);
    }
    json_end(&json);
    json_object(&json, "volume");
    json_number(&json, "given", run->given_volume);
    json_number(&json, "found", run->found_volume);
    json_end(&json);
    json_end(&json);
}

static void write_csv(FILE *file, const SolidRun *run)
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

static void write_text(FILE *file, const SolidRun *run)
{
    static const char *const forms[] = {"forward", "inverse (Cauchy)", "inverse (Eshelby)"};
    const SolidProblem *problem = run->solid->problem;
    const LinearOptions *linear = &run->solid->linear.options;
    const int dim = problem->mesh->dim;
    const bool forward = problem->form == FORM_FORWARD;
    fprintf(file, "problem    %s, P%d, %d cells, %d unknowns\n", forms[problem->form],
            problem->degree, problem->mesh->cells, run->solid->base.n);
    fprintf(file, "solver     %s, %s", NEWTON_METHOD_NAMES[run->solid->options.ramp.newton.method],
            LINEAR_METHOD_NAMES[linear->method]);
    if (linear->method != METHOD_DIRECT)
        fprintf(file, " with %s", PRECONDITIONER_NAMES[linear->preconditioner]);
    fprintf(file, "\n%s  %d load step%s, %d Newton and %d linear iterations, %.2f s\n",
            run->converged ? "converged" : "FAILED   ", run->ramp.steps,
            run->ramp.steps == 1 ? "" : "s", run->ramp.iterations, run->ramp.linear_iterations,
            run->seconds);
    if (!run->converged)
        return;
    fprintf(file, "%-11s%.7g m^%d given (%s), %.7g m^%d found (%s)\n", dim == 2 ? "area" : "volume",
            run->given_volume, dim, forward ? "unloaded" : "loaded", run->found_volume, dim,
            forward ? "loaded" : "unloaded");
    for (int p = 0; p < run->probes; p++) {
        const Point d = solid_run_probe(run, p);
        fprintf(file, "probe      %s: displacement", run->probe[p].name);
        for (int j = 0; j < dim; j++)
            fprintf(file, "%s%.6e", j ? ", " : " (", d.x[j]);
        fputs(") m\n", file);
    }
}

static void write_vtu(FILE *file, const SolidRun *run)
{
    solid_write_vtu(file, run->solid);
}

static bool write_files(const Request *request, const SolidRun *run, Error *error)
{
    static const struct {
        const char *ending;
        void (*write)(FILE *file, const SolidRun *run);
    } files[] = {{".vtu", write_vtu}, {".json", write_json}};
    bool ok = true;
    for (int k = 0; k < LENGTH(files) && ok; k++) {
        char *name = result_name(request->subject, files[k].ending);
        Output output;
        ok = output_open(&output, request->out, name, error);
        if (ok) {
            files[k].write(output.file, run);
            ok = output_close(&output, error);
        }
        if (ok && request->monitor > MONITOR_QUIET)
            fprintf(stderr, "wrote %s/%s\n", request->out, name);
        free(name);
    }
    return ok;
}

static Status solve_and_report(const Request *request, SolidRun *run, Error *error)
{
    solid_run_solve(run);
    if (run->converged && request->out && !write_files(request, run, error))
        return STATUS_BAD_INPUT;
    (request->format == FORMAT_JSON  ? write_json
     : request->format == FORMAT_CSV ? write_csv
                                     : write_text)(stdout, run);
    if (run->converged)
        return STATUS_GOOD;
    *error = run->failure;
    return STATUS_FAILED;
}

Status command_run(const Request *request, Error *error)
{
    if (!request->subject) {
        error_set(error, "run needs a case: a file, or a name from `corfem list`");
        return STATUS_BAD_INPUT;
    }
    Case c = data_open_case("cases", request->subject, request->overrides, request->override_count,
                            error);
    case_begin(&c);
    SolidRun *run = solid_run_create(&c, stderr, request->monitor);
    Status status = STATUS_BAD_INPUT;
    if (run && (!request->out || output_prepare_folder(request->out, error)))
        status = solve_and_report(request, run, error);
    solid_run_free(run);
    case_free(&c);
    return status;
}
