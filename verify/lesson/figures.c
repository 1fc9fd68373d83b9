/* The values of a lesson's figures, and its text with each ${formula} replaced by a number. */
#include "verify/lesson/lesson.h"

#include "fem/formula/parse.h"
#include "fem/io/text.h"
#include "linalg/memory.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

Figure *figure_find(const Lesson *lesson, const char *name)
{
    for (int k = 0; k < lesson->figures; k++)
        if (names_equal(lesson->figure[k].name, name))
            return &lesson->figure[k];
    return NULL;
}

const Block *ask_find(const Lesson *lesson, const char *name)
{
    for (const Block *block = lesson->block; block < lesson_end(lesson); block++)
        if (block->kind == BLOCK_ASK && names_equal(block->name, name))
            return block;
    return NULL;
}

bool figure_compute(Lesson *lesson, Figure *figure)
{
    if (!figure->is_known && figure->kind == FIGURE_MEASURED)
        return command_measure(lesson, figure);
    if (!figure->is_known)
        figure->is_known = lesson_evaluate(lesson, figure->formula, (int)(figure - lesson->figure),
                                           figure->line, &figure->value);
    return figure->is_known;
}

static bool is_of_name(char c)
{
    return isalnum((unsigned char)c) || c == '_';
}

static bool mentions(const char *formula, const char *name)
{
    for (const char *at = strstr(formula, name); at; at = strstr(at + 1, name))
        if ((at == formula || !is_of_name(at[-1])) && !is_of_name(at[strlen(name)]))
            return true;
    return false;
}

/* What rests on a figure that has no value has none either, and so no claim about it holds. */
bool lesson_evaluate(Lesson *lesson, const char *formula, int visible, int line, double *value)
{
    Scope scope = {.formulas = formulas_create()};
    bool ok = true;
    bool has_value = true;
    for (int k = 0; k < visible && ok; k++) {
        Figure *figure = &lesson->figure[k];
        if (!mentions(formula, figure->name))
            continue;
        ok = figure_compute(lesson, figure);
        has_value &= isfinite(figure->value);
        scope_bind(&scope, figure->name, value_scalar(expr_number(scope.formulas, figure->value)));
    }
    ok =
        ok && (formula_number(&scope, formula, value, lesson->error) || lesson_blame(lesson, line));
    if (!has_value)
        *value = NAN;
    formulas_free(scope.formulas);
    scope_free(&scope);
    return ok;
}

/* A parameter or a count is printed whole, and any other number to three digits. */
/* To be freed; 0 digits picks them. */
static char *figure_text(double value, int digits)
{
    if (!isfinite(value))
        return text_copy("-");
    char text[40];
    snprintf(text, sizeof text, "%.6g", value + 0.0);
    if (digits == 0 && fabs(strtod(text, NULL) - value) <= 1e-14 * fabs(value))
        return text_copy(text);
    digits = digits > 0 ? digits : 3;
    if (fabs(value) >= pow(10, digits - 1) - 0.05 && fabs(value) < 1e9)
        return text_format("%.0f", value);
    return text_format(digits > 1 ? "%#.*g" : "%.*g", digits, value);
}

/* "formula" or "formula:digits" */
static bool fill_number(Lesson *lesson, char *inside, int visible, int line, FILE *file)
{
    char *colon = strrchr(inside, ':');
    const long digits = colon ? strtol(colon + 1, NULL, 10) : 0;
    if (colon && (digits < 1 || digits > 17)) {
        error_set(lesson->error, "after the colon in ${%.60s} come the digits, from 1 to 17",
                  inside);
        return lesson_blame(lesson, line);
    }
    if (colon)
        *colon = '\0';
    double value = NAN;
    if (!lesson_evaluate(lesson, inside, visible, line, &value))
        return false;
    const Figure *figure = figure_find(lesson, inside);
    const bool is_given = figure && figure->kind == FIGURE_PARAMETER && !colon;
    char *number = is_given ? text_format("%.10g", value) : figure_text(value, (int)digits);
    fputs(number, file);
    free(number);
    return true;
}

char *block_fill(Lesson *lesson, const Block *block, int visible)
{
    TextStream filled;
    text_stream_open(&filled);
    const char *rest = block->source;
    bool ok = true;
    for (const char *open = strstr(rest, "${"); open && ok; open = strstr(rest, "${")) {
        const size_t length = strcspn(open + 2, "}");
        char *inside = text_format("%.*s", (int)length, open + 2);
        fwrite(rest, 1, (size_t)(open - rest), filled.file);
        rest = open + 2 + length;
        if (!*rest)
            error_set(lesson->error, "a ${ lacks its }");
        ok = *rest ? fill_number(lesson, inside, visible, block->line, filled.file)
                   : lesson_blame(lesson, block->line);
        rest += *rest != '\0';
        free(inside);
    }
    fputs(rest, filled.file);
    char *text = text_stream_close(&filled);
    if (ok)
        return text;
    free(text);
    return NULL;
}

bool lesson_fill(Lesson *lesson)
{
    const bool with_answers = lesson->shows_answers;
    for (int k = 0; k < lesson->figures && with_answers; k++)
        if (!figure_compute(lesson, &lesson->figure[k]))
            return false;
    for (Block *block = lesson->block; block < lesson_end(lesson); block++) {
        if (block->kind == BLOCK_CLAIM || (block->is_answer && !with_answers))
            continue;
        block->text = block_fill(lesson, block, lesson->figures);
        if (!block->text)
            return false;
    }
    return true;
}

bool lesson_test_claims(Lesson *lesson, const Block **broken)
{
    *broken = NULL;
    for (const Block *block = lesson->block; block < lesson_end(lesson); block++) {
        double value = 1;
        if (block->kind == BLOCK_CLAIM &&
            !lesson_evaluate(lesson, block->source, lesson->figures, block->line, &value))
            return false;
        const bool lacks_answer =
            block->kind == BLOCK_ASK && !isfinite(figure_find(lesson, block->name)->value);
        if (!*broken && (lacks_answer || !(fabs(value) > 0)))
            *broken = block;
    }
    return true;
}
