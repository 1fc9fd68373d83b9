/* corfem run: solves a case, and prints and writes its results. */
#include "verify/commands/commands.h"

#include "fem/io/gmsh.h"
#include "fem/io/output.h"
#include "fem/io/shapes_svg.h"
#include "fem/io/text.h"
#include "linalg/memory.h"
#include "verify/commands/run_report.h"
#include "verify/data.h"

char *result_name(const char *subject, const char *ending)
{
    char *stem = data_stem(subject);
    char *name = text_format("%s%s", stem, ending);
    free(stem);
    return name;
}

static void write_given_vtu(FILE *file, const SolidRun *run)
{
    solid_write_vtu(file, &run->problem, run->options.quadrature, run->found, NULL);
}

static void write_found_vtu(FILE *file, const SolidRun *run)
{
    solid_write_vtu(file, &run->problem, run->options.quadrature, run->found, &run->found_mesh);
}

static void write_found_msh(FILE *file, const SolidRun *run)
{
    gmsh_write(file, &run->found_mesh);
}

static void write_svg(FILE *file, const SolidRun *run)
{
    const bool forward = run->problem.form == FORM_FORWARD;
    shapes_write_svg(file, run->found, forward ? "given (unloaded)" : "given (loaded)",
                     forward ? "found (loaded)" : "found (unloaded)");
}

/* A solve sees only the quadrature points, so a curved cell can still fold at a corner. */
static void warn_of_folds(const SolidRun *run)
{
    Error fold;
    if (!mesh_check_jacobians(&run->found_mesh, "refine the given mesh there", &fold))
        fprintf(stderr, "warning: the found mesh cannot serve as a case's mesh: %s\n",
                fold.message);
}

static bool write_files(const Request *request, const SolidRun *run, Error *error)
{
    const bool forward = run->problem.form == FORM_FORWARD;
    const struct {
        const char *ending;
        void (*write)(FILE *file, const SolidRun *run);
    } files[] = {{".vtu", write_given_vtu},
                 {forward ? "-loaded.vtu" : "-unloaded.vtu", write_found_vtu},
                 {forward ? "-loaded.msh" : "-unloaded.msh", write_found_msh},
                 {".svg", write_svg},
                 {".json", run_report_json}};
    warn_of_folds(run);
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
    (request->format == FORMAT_JSON  ? run_report_json
     : request->format == FORMAT_CSV ? run_report_csv
                                     : run_report_text)(stdout, run);
    if (!run->converged) {
        *error = run->failure;
        return STATUS_FAILED;
    }
    if (run->check.ran && !run->check.passed && run->unload.check == CHECK_ROUND_TRIP) {
        error_set(error, "the round trip did not close: %s", run->check.failure.message);
        return STATUS_FAILED;
    }
    return STATUS_GOOD;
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
