/* Marks a student's numbers against those computed now. The right ones show only with --answers. */
#include "verify/lesson/form.h"

#include "fem/io/json.h"
#include "fem/io/output.h"
#include "fem/io/text.h"
#include "linalg/memory.h"

#include <math.h>

typedef enum { MARK_BLANK, MARK_WRONG, MARK_RIGHT, MARKS } Mark;

static const char *const MARK_NAMES[] = {"blank", "wrong", "right"};

static double given(const Form *form, const Block *ask)
{
    for (int k = 0; k < form->count; k++)
        if (names_equal(form->reply[k].key, ask->name))
            return form->reply[k].value;
    return NAN;
}

static Mark mark_of(const Form *form, const Block *ask)
{
    const double computed = figure_find(&form->lesson, ask->name)->value;
    const double tolerance = ask->tolerance * (ask->ask == ASK_RELATIVE ? fabs(computed) / 100 : 1);
    if (isnan(given(form, ask)))
        return MARK_BLANK;
    return fabs(given(form, ask) - computed) <= tolerance + 1e-9 * fabs(computed) ? MARK_RIGHT
                                                                                  : MARK_WRONG;
}

static const Block *next_ask(const Form *form, const Block *after)
{
    for (const Block *block = after ? after + 1 : form->lesson.block;
         block < lesson_end(&form->lesson); block++)
        if (block->kind == BLOCK_ASK)
            return block;
    return NULL;
}

static bool refuse_key(const Form *form, const Reply *reply, Error *error)
{
    const char **names = NEW(const char *, form->lesson.blocks + 1);
    int count = 0;
    for (const Block *ask = next_ask(form, NULL); ask; ask = next_ask(form, ask))
        names[count++] = ask->name;
    names_find(names, reply->key, "answer", error);
    free(names);
    return form_blame(form, reply->line, error);
}

bool form_mark(Form *form)
{
    Lesson *lesson = &form->lesson;
    for (int k = 0; k < form->count; k++)
        if (!ask_find(lesson, form->reply[k].key))
            return refuse_key(form, &form->reply[k], lesson->error);
    for (const Block *ask = next_ask(form, NULL); ask; ask = next_ask(form, ask)) {
        Figure *figure = figure_find(lesson, ask->name);
        if (isnan(given(form, ask)) && !lesson->shows_answers)
            continue;
        if (!figure_compute(lesson, figure))
            return false;
        if (!isfinite(figure->value) && !lesson->is_dry) {
            error_set(lesson->error,
                      "'%s' has no value with the seed %lld, so it cannot be marked; narrow the "
                      "lesson's ranges",
                      ask->name, lesson->seed);
            return lesson_blame(lesson, ask->line);
        }
    }
    return true;
}

static int count_marks(const Form *form, Mark mark)
{
    int count = 0;
    for (const Block *ask = next_ask(form, NULL); ask; ask = next_ask(form, ask))
        count += mark_of(form, ask) == mark;
    return count;
}

static bool form_passed(const Form *form)
{
    return count_marks(form, MARK_RIGHT) > 0 && count_marks(form, MARK_WRONG) == 0 &&
           (!form->path || count_marks(form, MARK_BLANK) == 0);
}

bool forms_passed(const Form *forms, int count, Error *why)
{
    int failed = 0;
    for (int k = 0; k < count; k++)
        failed += !form_passed(&forms[k]);
    if (count > 1)
        error_set(why, "%d of %d forms have an answer that is wrong or blank", failed, count);
    else
        error_set(why, "not all answers are right yet");
    return failed == 0;
}

static void print_mark(FILE *file, const Form *form, const Block *ask)
{
    char *value = ask_value(ask, given(form, ask));
    char *computed = ask_value(ask, ask_answer(&form->lesson, ask));
    char *rule = ask_rule(ask);
    fprintf(file, "%3d  %-22s%12s  %s", ask->question, ask->name, value,
            MARK_NAMES[mark_of(form, ask)]);
    if (form->lesson.shows_answers)
        fprintf(file, "  (%s, %s)", computed, rule);
    fputc('\n', file);
    free(value);
    free(computed);
    free(rule);
}

void forms_print(FILE *file, const Form *forms, int count)
{
    for (const Form *form = forms; form < forms + count; form++) {
        fprintf(file, "%s%s, seed %lld\n", form > forms ? "\n" : "",
                form->path ? form->path : form->lesson.name, form->lesson.seed);
        for (const Block *ask = next_ask(form, NULL); ask; ask = next_ask(form, ask))
            print_mark(file, form, ask);
        fprintf(file, "%d right, %d wrong, %d blank\n", count_marks(form, MARK_RIGHT),
                count_marks(form, MARK_WRONG), count_marks(form, MARK_BLANK));
    }
}

static void write_form_json(Json *json, const Form *form)
{
    json_object(json, NULL);
    json_text(json, "file", form->path ? form->path : "");
    json_number(json, "seed", (double)form->lesson.seed);
    json_bool(json, "passed", form_passed(form));
    for (Mark mark = MARK_BLANK; mark < MARKS; mark++)
        json_number(json, MARK_NAMES[mark], count_marks(form, mark));
    json_array(json, "marks");
    for (const Block *ask = next_ask(form, NULL); ask; ask = next_ask(form, ask)) {
        json_object(json, NULL);
        json_number(json, "question", ask->question);
        json_text(json, "name", ask->name);
        json_number(json, "given", given(form, ask));
        json_number(json, "computed", ask_answer(&form->lesson, ask));
        json_text(json, "mark", MARK_NAMES[mark_of(form, ask)]);
        json_end(json);
    }
    json_end(json);
    json_end(json);
}

void forms_write_json(FILE *file, const Form *forms, int count)
{
    Json json = {.file = file};
    json_object(&json, NULL);
    json_text(&json, "name", forms->lesson.name);
    json_bool(&json, "passed", forms_passed(forms, count, &(Error){0}));
    json_array(&json, "forms");
    for (int k = 0; k < count; k++)
        write_form_json(&json, &forms[k]);
    json_end(&json);
    json_end(&json);
}

void forms_write_csv(FILE *file, const Form *forms, int count)
{
    fputs("file,seed,question,name,given,computed,mark\n", file);
    for (const Form *form = forms; form < forms + count; form++)
        for (const Block *ask = next_ask(form, NULL); ask; ask = next_ask(form, ask)) {
            output_csv_text(file, form->path ? form->path : "");
            fprintf(file, ",%lld,%d,%s", form->lesson.seed, ask->question, ask->name);
            output_csv_number(file, given(form, ask));
            output_csv_number(file, ask_answer(&form->lesson, ask));
            fprintf(file, ",%s\n", MARK_NAMES[mark_of(form, ask)]);
        }
}
