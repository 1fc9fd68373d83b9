#include "verify/study/wording.h"

#include "fem/io/text.h"
#include "linalg/memory.h"

#include <math.h>
#include <string.h>

static Word word_number(const StudyCell *cell, double value)
{
    Word word;
    if (cell->source == SOURCE_HOLDS)
        snprintf(word.text, sizeof word.text, "%s", value != 0 ? "yes" : "no");
    else if (cell->decimals >= 0 && fabs(value) < 1e15)
        snprintf(word.text, sizeof word.text, "%.*f", cell->decimals, value);
    else
        snprintf(word.text, sizeof word.text, "%.6g", value);
    return word;
}

Word word_computed(const StudyCell *cell)
{
    if (!cell_exists(cell))
        return (Word){""};
    if (cell->result.kind == RESULT_MEASURED)
        return word_number(cell, cell->result.value);
    return cell->result.kind == RESULT_DIVERGED ? (Word){"-"} : (Word){"."};
}

Word word_published(const StudyCell *cell)
{
    const Published *published = &cell->published;
    Word word = {""};
    if (published->kind == PUBLISHED_NUMBER && (!*published->text || cell->source == SOURCE_HOLDS))
        return word_number(cell, published->low);
    if (cell_exists(cell))
        snprintf(word.text, sizeof word.text, "%s", published->text);
    return word;
}

static bool is_cited(const Study *study, const Reason *reason)
{
    for (const StudyCell *cell = study->cell; cell < study_end(study); cell++)
        if (cell->reason == reason)
            return true;
    return false;
}

/* 0 if no cell differs for it. */
static char reason_letter(const Study *study, const Reason *reason)
{
    int earlier = 0;
    for (const Reason *other = study->reason; other < reason; other++)
        earlier += is_cited(study, other);
    return (char)(is_cited(study, reason) ? 'a' + earlier % 26 : 0);
}

Word word_mark(const Study *study, const StudyCell *cell)
{
    Word word = {""};
    if (!cell_exists(cell) || cell->verdict == VERDICT_NOT_RUN)
        return word;
    if (cell->verdict != VERDICT_DIFFERS)
        return cell->verdict == VERDICT_AGREES ? (Word){"="} : (Word){"~"};
    if (cell->fails)
        return (Word){"!"};
    word.text[0] = reason_letter(study, cell->reason);
    return word;
}

Error sentence_rule(const StudyCell *cell)
{
    const CellRule *rule = &cell->rule;
    Error s = {0};
    if (rule->on_hardware)
        error_set(&s, "a time, so compare ratios");
    else if (isfinite(rule->least) && isfinite(rule->most))
        error_set(&s, "from %g to %g", rule->least, rule->most);
    else if (isfinite(rule->least))
        error_set(&s, "at least %g", rule->least);
    else if (isfinite(rule->most))
        error_set(&s, "at most %g", rule->most);
    else if (cell->source == SOURCE_HOLDS)
        error_set(&s, "the same answer");
    else if (rule->relative > 0 && rule->tolerance > 0)
        error_set(&s, "within %g plus %g %%", rule->tolerance, 100 * rule->relative);
    else if (rule->relative > 0)
        error_set(&s, "within %g %%", 100 * rule->relative);
    else
        error_set(&s, rule->tolerance > 0 ? "within %g" : "equal", rule->tolerance);
    if (rule->must_agree)
        error_append(&s, ", and must agree");
    return s;
}

Error sentence_reason(const StudyCell *cell)
{
    Error s = {0};
    if (cell->verdict == VERDICT_DIFFERS)
        error_set(&s, "%s", cell->reason ? cell->reason->text : "No stated reason explains it.");
    else if (cell->result.kind == RESULT_TOO_LARGE)
        error_set(&s, "Too large for the machine: %s.",
                  cell->result.detail ? cell->result.detail : "so is a cell that it draws on");
    else if (cell->result.kind == RESULT_LEFT_OUT)
        error_set(&s, "Left out; --full or --row %d runs it.", cell->row + 1);
    return s;
}

Error sentence_counts(const Study *study)
{
    Error s;
    error_set(&s, "%d agree, %d differ", study->count[VERDICT_AGREES],
              study->count[VERDICT_DIFFERS]);
    if (study->failures > 0)
        error_append(&s, " (%d failing)", study->failures);
    error_append(&s, ", %d depend on hardware, %d not run", study->count[VERDICT_HARDWARE],
                 study->count[VERDICT_NOT_RUN]);
    return s;
}

int column_group_length(const Study *study, int column)
{
    const char *label = study->column[column].section->name;
    const char *colon = strstr(label, ": ");
    return colon ? (int)(colon - label) : 0;
}

const char *column_short_label(const Study *study, int column)
{
    const int length = column_group_length(study, column);
    return study->column[column].section->name + (length > 0 ? length + 2 : 0);
}

int column_group_end(const Study *study, int column)
{
    const int length = column_group_length(study, column);
    int end = column + 1;
    while (end < study->columns && column_group_length(study, end) == length &&
           strncmp(study->column[end].section->name, study->column[column].section->name,
                   (size_t)length) == 0)
        end++;
    return end;
}

static void remark(Remarks *remarks, char *text)
{
    GROW(char *, remarks->text, remarks->count);
    remarks->text[remarks->count++] = text;
}

static void extend(char **text, const char *separator, const char *more)
{
    char *longer = text_format("%s%s%s", *text, separator, more);
    free(*text);
    *text = longer;
}

static Error column_rule(const Study *study, int column)
{
    Error rule = {0};
    for (int r = 0; r < study->rows; r++) {
        if (!cell_exists(study_cell(study, r, column)))
            continue;
        const Error own = sentence_rule(study_cell(study, r, column));
        if (*rule.message && strcmp(own.message, rule.message) != 0)
            return (Error){.message = "by row, as --csv lists"};
        rule = own;
    }
    return rule;
}

/* Neighbours with one rule are named by the first and the last. */
static char *describe_rules(const Study *study)
{
    char *text = text_copy("Rules.");
    for (int first = 0, last = 0; first < study->columns; first = ++last) {
        const Error rule = column_rule(study, first);
        while (last + 1 < study->columns &&
               strcmp(column_rule(study, last + 1).message, rule.message) == 0)
            last++;
        extend(&text, " '", study->column[first].section->name);
        if (last > first)
            extend(&text, last > first + 1 ? "' to '" : "' and '",
                   study->column[last].section->name);
        extend(&text, "': ", rule.message);
        extend(&text, "", ".");
    }
    return text;
}

typedef enum { LEFT_NONE, LEFT_SOME, LEFT_ALL } LeftOut;

static LeftOut left_out_of(const Study *study, int row)
{
    int cells = 0;
    int left = 0;
    for (int c = 0; c < study->columns; c++) {
        const StudyCell *cell = study_cell(study, row, c);
        cells += cell_exists(cell);
        left += cell_exists(cell) && cell->result.kind == RESULT_LEFT_OUT;
    }
    return left == 0 ? LEFT_NONE : left < cells ? LEFT_SOME : LEFT_ALL;
}

static void remark_left_out(Remarks *remarks, const Studies *studies, const Study *study)
{
    Error rows = {0};
    for (int r = 0; r < study->rows; r++) {
        const LeftOut left = left_out_of(study, r);
        if (left == LEFT_NONE)
            continue;
        error_append(&rows, "%s%d", *rows.message ? ", " : "", r + 1);
        int last = r;
        while (last + 1 < study->rows && left_out_of(study, last + 1) == left)
            last++;
        if (last > r + 2) {
            error_append(&rows, " to %d", last + 1);
            r = last;
        }
        error_append(&rows, "%s", left == LEFT_SOME ? " (in part)" : "");
    }
    if (*rows.message)
        remark(remarks, text_format("Rows left out: %s. `corfem %s %s --full` runs all, and "
                                    "`--row K` one.",
                                    rows.message, studies->command, study->file.path));
}

static void remark_cell(Remarks *remarks, const Study *study, const StudyCell *cell)
{
    const char *row = study->row[cell->row].section->name;
    const char *column = study->column[cell->column].section->name;
    const char *detail = cell->result.detail;
    if (cell->fails)
        remark(remarks,
               text_format("! Row '%s', column '%s' fails its rule (%s). %s%s%s", row, column,
                           sentence_rule(cell).message, sentence_reason(cell).message,
                           detail ? " Our run: " : "", detail ? detail : ""));
    else if (cell->result.kind == RESULT_TOO_LARGE && detail)
        remark(remarks, text_format("Row '%s', column '%s' was not run. %s", row, column,
                                    sentence_reason(cell).message));
}

Remarks study_remarks(const Studies *studies, const Study *study)
{
    Remarks remarks = {0};
    remark(&remarks, text_format("Marks: = agrees, a letter: differs for that reason, ! fails, "
                                 "~ depends on hardware. Values: - did not converge, . not run."));
    remark(&remarks, describe_rules(study));
    for (int k = 0; k < study->reasons; k++)
        if (is_cited(study, &study->reason[k]))
            remark(&remarks, text_format("(%c) %s", reason_letter(study, &study->reason[k]),
                                         study->reason[k].text));
    for (const StudyCell *cell = study->cell; cell < study_end(study); cell++)
        remark_cell(&remarks, study, cell);
    remark_left_out(&remarks, studies, study);
    if (study->stand_in)
        remark(&remarks, text_format("Stand-in: %s", study->stand_in));
    if (*studies->overrides)
        remark(&remarks, text_format("Changed on the command line: %s", studies->overrides));
    if (study->source)
        remark(&remarks, text_format("Source: %s", study->source));
    return remarks;
}

void remarks_free(Remarks *remarks)
{
    for (int k = 0; k < remarks->count; k++)
        free(remarks->text[k]);
    free(remarks->text);
}
