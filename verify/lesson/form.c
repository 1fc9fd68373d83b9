/* The file that a student fills in. */
#include "verify/lesson/form.h"

#include "fem/formula/parse.h"
#include "fem/io/encoding.h"
#include "fem/io/text.h"
#include "linalg/memory.h"

#include <math.h>
#include <string.h>

enum { MAX_FORM_BYTES = 1 << 16 };

bool form_blame(const Form *form, int line, Error *error)
{
    if (form->path)
        error_prepend(error, "%s:%d: ", form->path, line);
    return false;
}

/* A formula, so that a student may write 3.2 mm or log(4.1)/log(2). */
static bool read_value(const char *key, const char *text, double *value, Error *error)
{
    *value = NAN;
    if (!text[strspn(text, "_")])
        return true;
    Scope scope = {.formulas = formulas_create()};
    scope_bind(&scope, "yes", value_scalar(expr_number(scope.formulas, 1)));
    scope_bind(&scope, "no", value_scalar(expr_number(scope.formulas, 0)));
    const bool ok = formula_number(&scope, text, value, error) &&
                    (isfinite(*value) || FAIL(error, "this is not finite"));
    if (!ok)
        error_prepend(error, "%.60s needs a number, yes or no: ", key);
    formulas_free(scope.formulas);
    scope_free(&scope);
    return ok;
}

static bool add_reply(Form *form, const char *key, const char *text, int line, Error *error)
{
    double value = NAN;
    if (!read_value(key, text, &value, error))
        return false;
    for (int k = 0; k < form->count; k++)
        if (names_equal(form->reply[k].key, key))
            return FAIL(error, "'%.60s' is given twice; remove one", key);
    if (!names_equal(key, "seed")) {
        GROW(Reply, form->reply, form->count)[form->count] = (Reply){text_copy(key), line, value};
        form->count++;
        return true;
    }
    if (!(value >= 0 && value <= (double)MAX_SEED && value == floor(value)))
        return FAIL(error, "the seed is the whole number on your handout");
    form->seed = (long long)value;
    return true;
}

bool form_add(Form *form, const char *assignment, int line, Error *error)
{
    char *key = text_format("%.*s", (int)strcspn(assignment, "#"), assignment);
    char *equals = strchr(key, '=');
    if (equals)
        *equals = '\0';
    const bool ok =
        equals ? add_reply(form, text_trim(key), text_trim(equals + 1), line, error)
               : !*text_trim(key) ||
                     FAIL(error, "expected 'key = value'; start a line of your own words with #");
    free(key);
    return ok || form_blame(form, line, error);
}

bool form_read(Form *form, const char *path, Error *error)
{
    size_t size = 0;
    char *bytes = text_read_file(path, "form", MAX_FORM_BYTES, &size, error);
    char *text = bytes ? text_decode(bytes, size) : NULL;
    bool ok = text || (bytes && FAIL(error, "%s is not plain text; save the form as UTF-8", path));
    form->path = path;
    char *rest = text;
    for (int line = 1; ok && *rest; line++)
        ok = form_add(form, text_next_line(&rest), line, error);
    free(bytes);
    free(text);
    return ok;
}

bool form_is_blank(const Form *form)
{
    for (int k = 0; k < form->count; k++)
        if (!isnan(form->reply[k].value))
            return false;
    return true;
}

void form_free(Form *form)
{
    for (int k = 0; k < form->count; k++)
        free(form->reply[k].key);
    free(form->reply);
    lesson_free(&form->lesson);
}

void form_write_blank(FILE *file, const Lesson *lesson)
{
    fprintf(file,
            "# %s\n# Write each answer after its =. A line of your own words starts with #.\n"
            "seed = %lld\n",
            lesson->title, lesson->seed);
    for (const Block *ask = lesson->block; ask < lesson_end(lesson); ask++) {
        if (ask->kind != BLOCK_ASK)
            continue;
        char *rule = ask_rule(ask);
        fprintf(file, "\n# Question %d: %s; %s\n%s =\n", ask->question, ask->text, rule, ask->name);
        free(rule);
    }
}
