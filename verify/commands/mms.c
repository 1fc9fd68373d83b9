/* corfem mms: a convergence study with a manufactured solution; all the built-in ones; its sources
 * as code; or the verdict on another code's errors. */
#include "verify/commands/commands.h"

#include "fem/io/json.h"
#include "fem/io/output.h"
#include "fem/io/text.h"
#include "linalg/memory.h"
#include "verify/convergence/convergence.h"
#include "verify/data.h"

static bool write_files(const Request *request, const char *subject, const char *title,
                        const Convergence *study, Error *error)
{
    static const char *const endings[] = {".svg", ".csv", ".json"};
    bool ok = true;
    for (int k = 0; k < LENGTH(endings) && ok && request->out; k++) {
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
}

/* Its files, and its tables as text. */
static bool show(const Request *request, const Case *c, const char *subject,
                 const Convergence *study, Error *error)
{
    const DataFile *built_in = data_find("studies", c->path);
    char *title = built_in ? data_title(built_in->text) : result_name(c->path, "");
    const bool written = write_files(request, subject, title, study, error);
    if (written && request->format == FORMAT_TEXT)
        print_text(c, title, study);
    free(title);
    return written;
}

static Status conclude(const Request *request, const Convergence *study, Error *error)
{
    const char *word = study->passed ? "passed" : "FAILED";
    if (request->format != FORMAT_TEXT)
        (request->format == FORMAT_CSV ? convergence_write_csv : convergence_write_json)(stdout,
                                                                                         study);
    else if (study->foreign_size)
        puts(word);
    else
        printf("%s in %.1f s\n", word, study->seconds);
    for (const Series *series = study->series; series < study->series + study->count; series++)
        if (!series->passed) {
            error_set(error, "%s failed: %s", series->label, series->verdict.message);
            return STATUS_FAILED;
        }
    return STATUS_GOOD;
}

static Case open_study(const Request *request, const char *subject, Error *error)
{
    return data_open_case("studies", subject, request->overrides, request->override_count, error);
}

static bool run_study(const Request *request, const char *subject, Convergence *study, Error *error)
{
    Case c = open_study(request, subject, error);
    const bool ok = !c.failed && convergence_run(&c, stderr, request->monitor, study) &&
                    show(request, &c, c.path, study, error);
    case_free(&c);
    return ok;
}

static bool check_study(const Request *request, const char *subject, Error *error)
{
    Case c = open_study(request, subject, error);
    const bool ok = !c.failed && convergence_check(&c);
    case_free(&c);
    return ok;
}

static bool check_all(const Request *request, Error *error)
{
    const DataFile *file = data_next("studies", NULL);
    while (file && check_study(request, file->name, error))
        file = data_next("studies", file);
    return !file;
}

/* Joins the series of all, each labelled with its study's name. */
static bool run_all(const Request *request, Convergence *all, Error *error)
{
    Error summary = {0};
    bool ok = true;
    all->passed = true;
    for (const DataFile *file = data_next("studies", NULL); file && ok;
         file = data_next("studies", file)) {
        Convergence study = {0};
        if (request->monitor > MONITOR_QUIET)
            fprintf(stderr, "study %s\n", file->name);
        ok = run_study(request, file->name, &study, error);
        for (int s = 0; s < study.count; s++, all->count++) {
            Series *series = GROW(Series, all->series, all->count) + all->count;
            *series = study.series[s];
            snprintf(series->label, sizeof series->label, "%.30s: %.95s", file->name,
                     study.series[s].label);
        }
        all->passed &= study.passed;
        all->seconds += study.seconds;
        if (ok && request->format == FORMAT_TEXT)
            putchar('\n');
        error_append(&summary, "%-24s%3d series, %s\n", file->name, study.count,
                     study.passed ? "passed" : "FAILED");
        free(study.series);
    }
    if (ok && request->format == FORMAT_TEXT)
        fputs(summary.message, stdout);
    return ok;
}

/* The results get a name of their own, so that they cannot replace the table. */
static bool judge_errors(const Request *request, Convergence *study, Error *error)
{
    if (request->subject || request->emit)
        return FAIL(error, "--errors takes no case and no --emit; say what to expect with "
                           "problem.degree=K or mms.order=P");
    Case c = case_parse(request->errors, "", 0, error);
    for (int k = 0; k < request->override_count; k++)
        case_override(&c, request->overrides[k]);
    char *subject = result_name(request->errors, "-orders.csv");
    const bool ok = !c.failed && convergence_read(request->errors, &c, study) &&
                    show(request, &c, subject, study, error);
    free(subject);
    case_free(&c);
    return ok;
}

static bool write_code(const Request *request, const char *subject, Language language,
                       const char *code, Error *error)
{
    static const char *const endings[] = {"-sources.c", "-sources.py", "-sources.f90",
                                          "-sources.tex"};
    if (request->out) {
        Output output;
        if (!result_open(&output, request, subject, endings[language], error))
            return false;
        fputs(code, output.file);
        if (!result_close(&output, request, error))
            return false;
    }
    if (request->format == FORMAT_TEXT) {
        fputs(code, stdout);
        return true;
    }
    Json json = {.file = stdout};
    json_object(&json, NULL);
    json_text(&json, "language", LANGUAGE_NAMES[language]);
    json_text(&json, "code", code);
    json_end(&json);
    return true;
}

static bool emit(const Request *request, const char *subject, Error *error)
{
    const int language = names_find(LANGUAGE_NAMES, request->emit, "language", error);
    if (language < 0)
        return false;
    if (request->format == FORMAT_CSV || names_equal(subject, "all"))
        return FAIL(error, "--emit prints the code of one case, so it takes neither --csv nor all");
    Case c = open_study(request, subject, error);
    char *code = c.failed ? NULL : convergence_emit(&c, (Language)language);
    const bool ok = code && write_code(request, subject, (Language)language, code, error);
    free(code);
    case_free(&c);
    return ok;
}

Status command_mms(const Request *request, Error *error)
{
    const char *subject = request->subject ? request->subject : "cauchy-eshelby";
    if (request->out && !output_prepare_folder(request->out, error))
        return STATUS_BAD_INPUT;
    if (request->emit && !request->errors)
        return emit(request, subject, error) ? STATUS_GOOD : STATUS_BAD_INPUT;
    if (request->is_dry && !request->errors)
        return dry_run_end(request, names_equal(subject, "all")
                                        ? check_all(request, error)
                                        : check_study(request, subject, error));
    Convergence study = {0};
    const bool ok = request->errors               ? judge_errors(request, &study, error)
                    : names_equal(subject, "all") ? run_all(request, &study, error)
                                                  : run_study(request, subject, &study, error);
    const Status status = ok ? conclude(request, &study, error) : STATUS_BAD_INPUT;
    free(study.series);
    return status;
}
