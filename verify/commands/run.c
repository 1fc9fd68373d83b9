/* corfem run: solves a case, and prints and writes its results. */
#include "verify/commands/commands.h"

#include "fem/io/text.h"
#include "linalg/memory.h"
#include "linalg/profile.h"
#include "physics/checkpoint.h"
#include "verify/commands/run_report.h"
#include "verify/commands/series.h"
#include "verify/data.h"
#include "verify/page/page.h"

#include <sys/stat.h>

/* None replaces an earlier result until all are written. The one without a writer is the page. */
static bool write_together(const Request *request, Page *page, const ResultFile *files, int count,
                           Error *error)
{
    Output *outputs = NEW(Output, count);
    bool ok = true;
    for (int k = 0; k < count && ok; k++) {
        ok = result_open(&outputs[k], request, request->subject, files[k].ending, error);
        if (ok && files[k].write)
            files[k].write(outputs[k].file, page->run);
        else if (ok)
            page_write(outputs[k].file, page);
        ok = ok && output_finish(&outputs[k], error);
    }
    for (int k = 0; k < count; k++) {
        ok = ok && result_close(&outputs[k], request, error);
        output_discard(&outputs[k]);
    }
    free(outputs);
    return ok;
}

/* A run that failed leaves only the steps that it finished. The report comes last, so that it
 * vouches for the others. */
static bool write_files(const Request *request, Page *page, Error *error)
{
    const Run *run = page->run;
    ResultFile files[MAX_RESULT_FILES + 4];
    int count = 0;
    if (run->history.columns > 1)
        files[count++] = (ResultFile){"-history.svg", run_report_plots};
    if (run->converged && run->fields > 0)
        files[count++] = (ResultFile){".vtu", run_write_vtu};
    if (run->converged && run->model->list_files)
        count += run->model->list_files(run, files + count);
    if (run->converged || run->time.steps > 0)
        files[count++] = (ResultFile){.ending = ".html"};
    if (run->converged)
        files[count++] = (ResultFile){".json", run_report_json};
    return write_together(request, page, files, count, error);
}

/* time.restart names a checkpoint, or the folder that holds this case's. */
static bool restart(const Request *request, Run *run)
{
    Case *c = run->c;
    const Section *section = case_section(c, "time");
    if (!section_entry(section, "restart"))
        return true;
    char *path = case_path(c, section, "restart");
    char *name = result_name(request->subject, ".checkpoint");
    char *inside = text_format("%s/%s", path, name);
    struct stat found;
    const bool is_folder = stat(path, &found) == 0 && S_ISDIR(found.st_mode);
    if (!checkpoint_read(is_folder ? inside : path, run, c->error))
        case_blame(c, section, "restart");
    free(inside);
    free(name);
    free(path);
    return !c->failed;
}

static bool step_and_record(const Request *request, Run *run, Page *page, Error *error)
{
    TimeSeries series;
    bool ok = series_open(&series, request, run, error);
    while (ok && run_has_steps_left(run)) {
        run_step(run);
        if (!run->converged)
            break;
        const Phase outer = profile_enter(PHASE_RESULTS);
        page_add_step(page);
        ok = series_add_step(&series, error);
        profile_leave(outer);
    }
    series_close(&series);
    return ok;
}

static bool solve_and_write(const Request *request, Run *run, Error *error)
{
    Page *page = request->out ? page_create(run) : NULL;
    bool ok = !page || run->time.steps == 0 || step_and_record(request, run, page, error);
    if (ok)
        run_solve(run);
    if (ok && request->checks_jacobian)
        run_check_jacobian(run);
    const Phase outer = profile_enter(PHASE_RESULTS);
    ok = ok && (!page || write_files(request, page, error));
    profile_leave(outer);
    page_free(page);
    return ok;
}

static Status solve_and_report(const Request *request, Run *run, Error *error)
{
    if (request->checks_jacobian && !run->model->list_equations) {
        error_set(error, "this model has no Jacobian to check");
        return STATUS_BAD_INPUT;
    }
    run_start(run);
    if (!restart(request, run))
        return STATUS_BAD_INPUT;
    if (!solve_and_write(request, run, error))
        return STATUS_BAD_INPUT;
    (request->format == FORMAT_JSON  ? run_report_json
     : request->format == FORMAT_CSV ? run_report_csv
                                     : run_report_text)(stdout, run);
    if (request->profiles && request->format != FORMAT_JSON)
        run_report_profile(request->format == FORMAT_CSV ? stderr : stdout);
    if (!run->converged)
        *error = run->failure;
    else if (run->failed_check)
        error_set(error, "%s: %s", run->failed_check, run->doubt.message);
    return run->converged && !run->failed_check ? STATUS_GOOD : STATUS_FAILED;
}

/* The unit square suits a textbook's problem, but hardly one in millimetres and kilopascals. */
static void warn_of_default_size(const Case *c)
{
    const Entry *shape = case_lookup(c, "mesh.shape");
    const bool is_box =
        shape && (names_equal(shape->value, "square") || names_equal(shape->value, "slab"));
    if (is_box && !case_lookup(c, "mesh.size") && case_has_units(c))
        fprintf(stderr, "warning: %s: [mesh] has no size, so each side is 1 m long\n", c->path);
}

Status command_run(const Request *request, Error *error)
{
    if (!request->subject) {
        error_set(error, "run needs a case: a file, or a name from `corfem list`");
        return STATUS_BAD_INPUT;
    }
    if (request->profiles)
        profile_start();
    Case c = data_open_case("cases", request->subject, request->overrides, request->override_count,
                            error);
    case_begin(&c);
    Run *run = run_read(&c, (Refinement){0}, stderr, request->monitor);
    if (run)
        warn_of_default_size(&c);
    Status status = STATUS_BAD_INPUT;
    if (request->is_dry)
        status = dry_run_end(request, run);
    else if (run && (!request->out || output_prepare_folder(request->out, error)))
        status = solve_and_report(request, run, error);
    run_free(run);
    case_free(&c);
    return status;
}
