/* corfem lesson: prints a lesson and writes its files, or marks students' answers to it. */
#include "verify/commands/commands.h"

#include "fem/io/text.h"
#include "linalg/memory.h"
#include "verify/lesson/form.h"

#include <unistd.h>

static Lesson lesson_for(const Request *request, long long seed, Error *error)
{
    return (Lesson){.origin = request->subject,
                    .seed = seed > 0 ? seed : 0,
                    .progress = request->monitor > MONITOR_QUIET ? stderr : NULL,
                    .is_dry = request->is_dry,
                    .shows_answers = request->shows_answers || request->is_dry,
                    .error = error};
}

static bool write_own_file(const Request *request, const Block *block, Error *error)
{
    Output output;
    if (!output_open(&output, request->out, block->name, error))
        return false;
    fputs(block->text, output.file);
    return result_close(&output, request, error);
}

static bool write_page(const Request *request, const Lesson *lesson, const char *ending,
                       void (*write)(FILE *file, const Lesson *lesson))
{
    char *name = text_format("%s%s", lesson->name, ending);
    Output output;
    const bool ok = output_open(&output, request->out, name, lesson->error);
    free(name);
    if (ok)
        write(output.file, lesson);
    return ok && result_close(&output, request, lesson->error);
}

/* A form that a student has begun is never replaced, nor are the cases that it belongs to. */
static bool look_at_form(const Request *request, const Lesson *lesson, bool *is_begun)
{
    char *path = text_format("%s/%s-form.txt", request->out, lesson->name);
    Form form = {.seed = NO_SEED};
    *is_begun =
        access(path, F_OK) == 0 && (!form_read(&form, path, &(Error){0}) || !form_is_blank(&form));
    const bool ok =
        !*is_begun || form.seed == NO_SEED || form.seed == lesson->seed ||
        FAIL(lesson->error, "%s has answers for the seed %lld; give that --seed, or another folder",
             path, form.seed);
    if (ok && *is_begun && lesson->progress)
        fprintf(lesson->progress, "kept %s, which has answers\n", path);
    form_free(&form);
    free(path);
    return ok;
}

static bool write_files(const Request *request, const Lesson *lesson)
{
    bool is_begun = false;
    bool ok = look_at_form(request, lesson, &is_begun);
    for (const Block *block = lesson->block; block < lesson_end(lesson) && ok; block++)
        if (block->kind == BLOCK_FILE && block->text)
            ok = write_own_file(request, block, lesson->error);
    return ok && (is_begun || write_page(request, lesson, "-form.txt", form_write_blank)) &&
           write_page(request, lesson, lesson->shows_answers ? "-answers.html" : ".html",
                      lesson_write_handout);
}

static Status present(const Request *request, Lesson *lesson)
{
    const Block *broken = NULL;
    const bool ok = lesson_read(lesson) &&
                    (!request->out || output_prepare_folder(request->out, lesson->error)) &&
                    lesson_fill(lesson) &&
                    (!lesson->shows_answers || lesson_test_claims(lesson, &broken));
    if (request->is_dry)
        return dry_run_end(request, ok);
    if (!ok || (request->out && !write_files(request, lesson)))
        return STATUS_BAD_INPUT;
    if (request->format == FORMAT_JSON)
        lesson_write_json(stdout, lesson, !broken);
    else
        (request->format == FORMAT_CSV ? lesson_write_csv : lesson_print)(stdout, lesson);
    if (!broken)
        return STATUS_GOOD;
    error_set(lesson->error, "with the seed %lld the numbers do not bear out the text: %s %.200s",
              lesson->seed, broken->kind == BLOCK_ASK ? "there is no value for" : "it claims",
              broken->source);
    lesson_blame(lesson, broken->line);
    return STATUS_FAILED;
}

/* From the file, or else from the command line. */
static bool read_form(const Request *request, const char *path, Form *form, Error *error)
{
    bool ok = !path || form_read(form, path, error);
    for (int k = 0; k < request->override_count && ok; k++)
        ok = form_add(form, request->overrides[k], 0, error);
    if (ok && form->seed != NO_SEED && request->seed != NO_SEED && form->seed != request->seed)
        return FAIL(error, "%s states the seed %lld; leave --seed out", path ? path : "an answer",
                    form->seed);
    form->lesson = lesson_for(request, form->seed == NO_SEED ? request->seed : form->seed, error);
    return ok && lesson_read(&form->lesson);
}

static Status report_marks(const Request *request, const Form *forms, int count, Error *error)
{
    (request->format == FORMAT_JSON  ? forms_write_json
     : request->format == FORMAT_CSV ? forms_write_csv
                                     : forms_print)(stdout, forms, count);
    return forms_passed(forms, count, error) ? STATUS_GOOD : STATUS_FAILED;
}

static Status check(const Request *request, Error *error)
{
    char *usual = result_name(request->subject, "-form.txt");
    const int count = request->file_count > 0 ? request->file_count : 1;
    Form *forms = NEW(Form, count);
    bool ok = true;
    for (int k = 0; k < count && ok; k++) {
        const char *path = request->file_count > 0       ? request->files[k]
                           : request->override_count > 0 ? NULL
                                                         : usual;
        forms[k].seed = NO_SEED;
        ok = read_form(request, path, &forms[k], error);
        if (!ok && path && path == usual && access(path, F_OK) != 0)
            error_append(error, ". Name the form that --out wrote, or give answers as key=value");
    }
    for (int k = 0; k < count && ok; k++)
        ok = form_mark(&forms[k]);
    const Status status = request->is_dry || !ok ? dry_run_end(request, ok)
                                                 : report_marks(request, forms, count, error);
    for (int k = 0; k < count; k++)
        form_free(&forms[k]);
    free(forms);
    free(usual);
    return status;
}

static bool check_request(const Request *request, Error *error)
{
    if (!request->subject &&
        (request->marks || request->shows_answers || request->seed != NO_SEED || request->out))
        return FAIL(error, "name a lesson first; `corfem lesson` lists them");
    if (!request->marks && request->override_count > 0)
        return FAIL(error, "a lesson takes key=value only as answers, with --check");
    if (request->file_count > 0 && request->override_count > 0)
        return FAIL(error, "give --check either forms or key=value, not both");
    return !request->marks || !request->out ||
           FAIL(error,
                "--check writes no files; leave --out out, and keep the marks with --csv > FILE");
}

Status command_lesson(const Request *request, Error *error)
{
    if (!check_request(request, error))
        return STATUS_BAD_INPUT;
    if (!request->subject)
        return catalogue_list_folder(request, "lessons");
    if (request->marks)
        return check(request, error);
    Lesson lesson = lesson_for(request, request->seed, error);
    const Status status = present(request, &lesson);
    lesson_free(&lesson);
    return status;
}
