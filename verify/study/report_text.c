/* A study on the terminal: our number beside the printed one, in bands of columns that fit. */
#include "verify/study/wording.h"

#include "fem/io/text.h"
#include "linalg/machine.h"

#include <string.h>

enum { LINE_WIDTH = 120, GAP = 2, MARK = 2, NUMBER = 4 };

typedef struct {
    int ours;
    int theirs;
    int all;
} Widths;

/* In characters, not bytes. */
static int width_of(const char *text)
{
    int width = 0;
    for (; *text; text++)
        width += ((unsigned char)*text & 0xC0) != 0x80;
    return width;
}

static void print_right(FILE *file, const char *text, int width)
{
    fprintf(file, "%*s%s", max_int(width - width_of(text), 0), "", text);
}

static Widths column_widths(const Study *study, int column)
{
    Widths w = {width_of("ours"), width_of(study->against), 0};
    for (int r = 0; r < study->rows; r++) {
        const StudyCell *cell = study_cell(study, r, column);
        w.ours = max_int(w.ours, width_of(word_computed(cell).text));
        w.theirs = max_int(w.theirs, width_of(word_published(cell).text));
    }
    w.ours = GAP + max_int(w.ours, width_of(column_short_label(study, column)) - w.theirs - 1);
    w.all = w.ours + 1 + w.theirs + MARK;
    return w;
}

static int label_width(const Study *study)
{
    int width = width_of(study->row_heading);
    for (int r = 0; r < study->rows; r++)
        width = max_int(width, width_of(study->row[r].section->name));
    return width;
}

static void print_head(FILE *file, const Study *study, int first, int end)
{
    const int group = column_group_length(study, first);
    if (group > 0)
        fprintf(file, "%.*s\n", group, study->column[first].section->name);
    print_right(file, "", NUMBER + label_width(study));
    for (int c = first; c < end; c++)
        print_right(file, column_short_label(study, c),
                    column_widths(study, c).all - (c == first ? MARK : 0));
    fputs("\nrow ", file);
    print_right(file, study->row_heading, label_width(study));
    for (int c = first; c < end; c++) {
        const Widths w = column_widths(study, c);
        print_right(file, "ours", w.ours + (c == first ? 0 : MARK));
        print_right(file, study->against, 1 + w.theirs);
    }
    fputc('\n', file);
}

static void print_row(FILE *file, const Study *study, int row, int first, int end)
{
    while (end > first && !cell_exists(study_cell(study, row, end - 1)))
        end--;
    if (end == first)
        return;
    fprintf(file, "%*d ", NUMBER - 1, row + 1);
    print_right(file, study->row[row].section->name, label_width(study));
    for (int c = first; c < end; c++) {
        const StudyCell *cell = study_cell(study, row, c);
        const Widths w = column_widths(study, c);
        print_right(file, word_computed(cell).text, w.ours);
        print_right(file, word_published(cell).text, 1 + w.theirs);
        print_right(file, word_mark(study, cell).text, MARK);
    }
    fputc('\n', file);
}

static int band_end(const Study *study, int first)
{
    int width = NUMBER + label_width(study) + column_widths(study, first).all;
    int end = first + 1;
    for (; end < column_group_end(study, first); end++) {
        width += column_widths(study, end).all;
        if (width > LINE_WIDTH)
            break;
    }
    return end;
}

static void print_study(FILE *file, const Studies *studies, const Study *study)
{
    fprintf(file, "%s  %s\n", study->id, study->title);
    if (study->note)
        text_print_wrapped(file, study->note);
    for (int first = 0; first < study->columns; first = band_end(study, first)) {
        const int end = band_end(study, first);
        fputc('\n', file);
        print_head(file, study, first, end);
        for (int r = 0; r < study->rows; r++)
            print_row(file, study, r, first, end);
    }
    fputc('\n', file);
    Remarks remarks = study_remarks(studies, study);
    for (int k = 0; k < remarks.count; k++)
        text_print_wrapped(file, remarks.text[k]);
    remarks_free(&remarks);
    fputc('\n', file);
}

void studies_print(FILE *file, const Studies *studies)
{
    for (int s = 0; s < studies->count; s++)
        print_study(file, studies, &studies->study[s]);
    for (int s = 0; s < studies->count && studies->count > 1; s++)
        fprintf(file, "%-20s%s\n", studies->study[s].id,
                sentence_counts(&studies->study[s]).message);
    fputs(studies_passed(studies, &(Error){0}) ? "passed" : "FAILED", file);
    if (studies->count == 1)
        fprintf(file, ": %s", sentence_counts(studies->study).message);
    fputc('\n', file);
}
