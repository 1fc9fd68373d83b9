/* corfem mms: a convergence study with a manufactured solution. */
#include "verify/commands/commands.h"

#include "fem/io/output.h"
#include "fem/io/text.h"
#include "linalg/memory.h"
#include "verify/convergence.h"
#include "verify/data.h"

static bool write_files(const Request *request, const char *subject, const char *title,
                        const Convergence *study, Error *error)
{
    static const char *const endings[] = {".svg", ".csv", ".json"};
    bool ok = true;
    for (int k = 0; k < LENGTH(endings) && ok; k++) {
        Output output;
        ok = result_open(&output, request, subject, endings[k], error);
        if (ok && k == 0)
            convergence_write_svg(output.file, study, title);
        else if (ok)
            (k == 1 ? convergence_write_csv : convergence_write_json)(output.file, study);
        ok = ok && result_close(&output, request, error);
    }
    return ok;
}

static void print_text(const Case *c, const char *title, const Convergence *study)
{
    printf("%s\n\n", title);
    convergence_print(stdout, study);
    const Entry *note = section_entry(case_section(c, "mms"), "note");
    if (note)
        text_print_wrapped(stdout, note->value);
    printf("%s in %.1f s\n", study->passed ? "passed" : "FAILED", study->seconds);
}

static Status report(const Request *request, const Case *c, const Convergence *study, Error *error)
{
    const DataFile *built_in = data_find("studies", c->path);
    char *title = built_in ? data_title(built_in->text) : result_name(c->path, "");
    const bool written = !request->out || write_files(request, c->path, title, study, error);
    if (written && request->format == FORMAT_TEXT)
        print_text(c, title, study);
    else if (written)
        (request->format == FORMAT_CSV ? convergence_write_csv : convergence_write_json)(stdout,
                                                                                         study);
    free(title);
    if (!written)
        return STATUS_BAD_INPUT;
    for (int s = 0; s < study->count; s++)
        if (!study->series[s].passed) {
            error_set(error, "%s failed: %s", study->series[s].label,
                      study->series[s].verdict.message);
            return STATUS_FAILED;
        }
    return STATUS_GOOD;
}

Status command_mms(const Request *request, Error *error)
{
    const char *subject = request->subject ? request->subject : "cauchy-eshelby";
    Case c = data_open_case("studies", subject, request->overrides, request->override_count, error);
    Convergence study = {0};
    Status status = STATUS_BAD_INPUT;
    if (!c.failed && (!request->out || output_prepare_folder(request->out, error)) &&
        convergence_run(&c, stderr, request->monitor, &study))
        status = report(request, &c, &study, error);
    free(study.series);
    case_free(&c);
    return status;
}
