/* corfem table and corfem benchmark: read, run or merge, judge, report. */
#include "verify/commands/commands.h"

#include "fem/io/output.h"
#include "fem/io/text.h"
#include "linalg/memory.h"
#include "verify/data.h"
#include "verify/study/measure.h"

#include <math.h>
#include <string.h>

/* Seconds of one core for each table. On two cores, one table then takes under a minute, and all of
 * them under ten. */
enum { BUDGET_OF_ONE = 80, BUDGET_AMONG_ALL = 30 };

static char *join_overrides(const Request *request)
{
    char *text = text_copy("");
    for (int k = 0; k < request->override_count; k++) {
        char *longer = text_format("%s%s\n", text, request->overrides[k]);
        free(text);
        text = longer;
    }
    return text;
}

static bool add_study(Studies *studies, const char *folder, const char *name, Error *error)
{
    GROW(Study, studies->study, studies->count);
    return study_read(&studies->study[studies->count++], folder, name, studies->overrides, error);
}

static bool read_studies(const Request *request, const char *folder, Studies *studies, Error *error)
{
    if (!names_equal(request->subject, "all"))
        return add_study(studies, folder, request->subject, error);
    if (request->row > 0)
        return FAIL(error, "--row needs one %s, not all", studies->command);
    bool ok = true;
    for (const DataFile *file = data_next(folder, NULL); file && ok; file = data_next(folder, file))
        ok = add_study(studies, folder, file->name, error);
    return ok;
}

static bool check_request(const Request *request, const Study *study, Error *error)
{
    const bool picks_cells = request->row > 0 || request->full;
    if (request->merge && (picks_cells || request->budget > 0 || request->resumes))
        return FAIL(error,
                    "--merge runs nothing, so it takes no --row, --full, --budget or --resume");
    if (request->budget > 0 && picks_cells)
        return FAIL(error,
                    "--full and --row run their cells at any cost, so they take no --budget");
    if (request->resumes && !request->out && !request->is_dry)
        return FAIL(error, "--resume needs --out DIR, where it keeps the results");
    if (request->merge && request->file_count == 0)
        return FAIL(error, "--merge needs the JSON files of the rows after it");
    if (request->row > study->rows)
        return FAIL(error, "%s has rows 1 to %d; --row takes a row's number, not its label",
                    study->id, study->rows);
    return !request->out || output_prepare_folder(request->out, error);
}

/* The cheapest run of each column stands for the others, whose meshes may be huge. */
static bool check_cases(const Study *study, Error *error)
{
    for (int column = 0; column < study->columns; column++) {
        const StudyCell *cheapest = NULL;
        for (int row = 0; row < study->rows; row++) {
            const StudyCell *cell = study_cell(study, row, column);
            if (cell_exists(cell) && cell->source == SOURCE_RUN &&
                (!cheapest || cell->cost < cheapest->cost))
                cheapest = cell;
        }
        if (cheapest && !recipe_check(cheapest->recipe, error)) {
            error_prepend(error, "%s, column '%s': ", study->id,
                          study->column[column].section->name);
            return false;
        }
    }
    return true;
}

/* Rows that run apart may share a folder, so each has files of its own. */
static char *file_name(const Request *request, const Studies *studies, const char *ending)
{
    if (names_equal(request->subject, "all"))
        return text_format("%ss%s", studies->command, ending);
    if (request->row > 0)
        return text_format("%s-row-%d%s", studies->study->id, request->row, ending);
    return text_format("%s%s", studies->study->id, ending);
}

static double budget_of(const Request *request, const Studies *studies)
{
    if (request->full)
        return INFINITY;
    if (request->budget > 0)
        return request->budget;
    const bool is_table = names_equal(studies->command, "table");
    return is_table && studies->count > 1 ? BUDGET_AMONG_ALL : BUDGET_OF_ONE;
}

static bool run_cells(const Request *request, Studies *studies, Error *error)
{
    if (request->resumes) {
        char *name = file_name(request, studies, ".json");
        studies->journal = text_format("%s/%s", request->out, name);
        free(name);
        if (!studies_resume(studies, error))
            return false;
    }
    for (int s = 0; s < studies->count; s++)
        study_choose(&studies->study[s], request->row, budget_of(request, studies));
    return studies_run(studies, stderr, request->monitor, error);
}

static bool gather_results(const Request *request, Studies *studies, Error *error)
{
    bool ok = true;
    for (int k = 0; k < request->file_count && ok; k++)
        ok = studies_merge(studies, request->files[k], error);
    for (int s = 0; s < studies->count && ok && request->is_dry; s++)
        ok = check_cases(&studies->study[s], error);
    if (request->is_dry)
        return ok;
    ok = ok && (request->merge || run_cells(request, studies, error));
    if (ok)
        studies_judge(studies);
    return ok;
}

static bool write_files(const Request *request, const Studies *studies, Error *error)
{
    static const struct {
        const char *ending;
        void (*write)(FILE *file, const Studies *studies);
    } files[] = {
        {".html", studies_write_html}, {".csv", studies_write_csv}, {".json", studies_write_json}};
    bool ok = true;
    for (int k = 0; k < LENGTH(files) && ok; k++) {
        char *name = file_name(request, studies, files[k].ending);
        Output output;
        ok = output_open(&output, request->out, name, error);
        if (ok)
            files[k].write(output.file, studies);
        ok = ok && result_close(&output, request, error);
        free(name);
    }
    return ok;
}

static Status run_studies(const Request *request, const char *command, const char *folder,
                          Error *error)
{
    if (!request->subject && (request->full || request->row > 0 || request->budget > 0 ||
                              request->resumes || request->merge || request->override_count > 0)) {
        error_set(error, "name a %s first, or all; `corfem %s` lists them", command, command);
        return STATUS_BAD_INPUT;
    }
    if (!request->subject)
        return catalogue_list_folder(request, folder);
    Studies studies = {.command = command, .overrides = join_overrides(request)};
    Status status = STATUS_BAD_INPUT;
    const bool ok = read_studies(request, folder, &studies, error) && studies.study &&
                    check_request(request, studies.study, error) &&
                    gather_results(request, &studies, error);
    if (request->is_dry) {
        status = dry_run_end(request, ok);
    } else if (ok && (!request->out || write_files(request, &studies, error))) {
        (request->format == FORMAT_JSON  ? studies_write_json
         : request->format == FORMAT_CSV ? studies_write_csv
                                         : studies_print)(stdout, &studies);
        status = studies_passed(&studies, error) ? STATUS_GOOD : STATUS_FAILED;
    }
    for (int s = 0; s < studies.count; s++)
        study_free(&studies.study[s]);
    free(studies.study);
    free(studies.overrides);
    free(studies.journal);
    return status;
}

Status command_table(const Request *request, Error *error)
{
    return run_studies(request, "table", "tables", error);
}

Status command_benchmark(const Request *request, Error *error)
{
    return run_studies(request, "benchmark", "benchmarks", error);
}
