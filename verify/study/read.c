/* The sections of a study file. settings.c reads what they say about each cell. */
#include "verify/study/settings.h"

#include "fem/io/text.h"
#include "linalg/memory.h"
#include "verify/data.h"

#include <limits.h>
#include <math.h>
#include <string.h>

enum { MAX_CELLS = 20000 };

static const char *text_or(const Section *section, const char *key, const char *fallback)
{
    const Entry *entry = section_entry(section, key);
    return entry ? entry->value : fallback;
}

int heading_find(const Heading *headings, int count, const char *label)
{
    for (int k = 0; k < count; k++)
        if (names_equal(headings[k].section->name, label))
            return k;
    return -1;
}

static void read_row(Study *study, Case *file, const Section *section)
{
    settings_allow(file, section, (const char *const[]){"at", NULL});
    char *end = NULL;
    const double leading = strtod(section->name, &end);
    const double at = end > section->name ? leading : study->rows + 1;
    GROW(Heading, study->row, study->rows);
    study->row[study->rows++] = (Heading){section, case_number(file, section, "at", at)};
}

static void read_column(Study *study, Case *file, const Section *section)
{
    settings_allow(file, section, (const char *const[]){NULL});
    GROW(Heading, study->column, study->columns);
    study->column[study->columns++] = (Heading){section, NAN};
}

static void read_reason(Study *study, Case *file, const Section *section)
{
    static const char *const whens[] = {"values-differ", "we-converge", "we-diverge", NULL};
    case_allow(file, section,
               (const char *const[]){"text", "when", "factor", "first-row", "last-row", NULL});
    case_require(file, section, "text");
    const int first = case_integer(file, section, "first-row", 1, INT_MAX, 1);
    GROW(Reason, study->reason, study->reasons);
    study->reason[study->reasons++] =
        (Reason){section->name,
                 text_or(section, "text", ""),
                 (Difference)case_choice(file, section, "when", whens, DIFFERS_IN_VALUE),
                 case_positive(file, section, "factor", INFINITY),
                 first - 1,
                 case_integer(file, section, "last-row", first, INT_MAX, INT_MAX) - 1};
}

static void read_section(Study *study, Case *file, const Section *section)
{
    enum { SET, REASON, STUDY, ROW, COLUMN };
    static const char *const kinds[] = {"set", "reason", "study", "row", "column", "plot", NULL};
    static const char *const study_keys[] = {"title",  "include", "rows",     "against",
                                             "source", "note",    "stand-in", NULL};
    const int kind = names_find(kinds, section->kind, "section", file->error);
    if (kind < 0)
        case_blame(file, section, NULL);
    else if (kind >= STUDY && file == &study->included)
        case_fail(file, section, NULL, "an included file holds only [set] and [reason] sections");
    else if ((kind == STUDY) != !*section->name)
        case_fail(file, section, NULL, "write [%s%s]", kinds[kind], kind == STUDY ? "" : " NAME");
    else if (kind == STUDY || kind == SET)
        settings_allow(file, section, kind == STUDY ? study_keys : (const char *const[]){NULL});
    else if (kind == REASON)
        read_reason(study, file, section);
    else if (kind == ROW)
        read_row(study, file, section);
    else if (kind == COLUMN)
        read_column(study, file, section);
}

static void read_sections(Study *study, Case *file)
{
    file->scope.formulas = formulas_create();
    for (int k = 0; k < file->count && !study_failed(study); k++)
        read_section(study, file, &file->section[k]);
}

static void read_plot(Study *study, const Section *section)
{
    static const char *const keys[] = {"columns", "x", "y", "log", "first-row", "last-row", NULL};
    static const char *const logs[] = {"none", "x", "y", "both", NULL};
    Case *file = &study->file;
    case_allow(file, section, keys);
    case_require(file, section, "columns");
    const int log = case_choice(file, section, "log", logs, 0);
    const int first = case_integer(file, section, "first-row", 1, study->rows, 1);
    const int last = case_integer(file, section, "last-row", first, study->rows, study->rows);
    StudyPlot plot = {.title = section->name,
                      .x_label = text_or(section, "x", study->row_heading),
                      .y_label = text_or(section, "y", ""),
                      .log_x = log % 2 == 1,
                      .log_y = log >= 2,
                      .first_row = first - 1,
                      .last_row = last - 1};
    char label[MAX_ITEM];
    for (const char *list = text_or(section, "columns", ""); list_next(&list, ",", label);) {
        const int column = heading_find(study->column, study->columns, label);
        if (column < 0)
            case_fail(file, section, "columns", "there is no [column %s]", label);
        else if (plot.columns == MAX_PLOT_COLUMNS)
            case_fail(file, section, "columns", "a plot holds at most %d", MAX_PLOT_COLUMNS);
        else
            plot.column[plot.columns++] = column;
    }
    GROW(StudyPlot, study->plot, study->plots);
    study->plot[study->plots++] = plot;
}

static void read_head(Study *study, const char *folder)
{
    Case *file = &study->file;
    const Section *head = case_section(file, "study");
    const DataFile *built_in = data_find(folder, file->path);
    study->id = data_stem(file->path);
    study->title =
        built_in ? data_title(built_in->text) : text_copy(text_or(head, "title", study->id));
    study->row_heading = text_or(head, "rows", "");
    study->against = text_or(head, "against", "paper");
    study->source = text_or(head, "source", NULL);
    study->note = text_or(head, "note", NULL);
    study->stand_in = text_or(head, "stand-in", NULL);
    const char *include = text_or(head, "include", NULL);
    if (include && !file->failed) {
        char *path =
            data_find("settings", include) ? text_copy(include) : case_path(file, head, "include");
        study->included = data_open("settings", path, file->error);
        free(path);
    }
}

/* Column by column, since a derived cell draws on those to its left. */
static void read_cells(Study *study, const char *overrides)
{
    study->cell = NEW(StudyCell, study->rows * study->columns);
    for (int c = 0; c < study->columns; c++)
        for (int r = 0; r < study->rows && !study_failed(study); r++) {
            StudyCell *cell = study_cell(study, r, c);
            cell->row = r;
            cell->column = c;
            settings_read_cell(study, cell, overrides);
        }
}

bool study_read(Study *study, const char *folder, const char *name, const char *overrides,
                Error *error)
{
    *study = (Study){.file = data_open(folder, name, error)};
    Case *file = &study->file;
    read_head(study, folder);
    read_sections(study, file);
    read_sections(study, &study->included);
    const int cells = study->rows * study->columns;
    if (!study_failed(study) && (cells == 0 || cells > MAX_CELLS))
        case_fail(file, case_section(file, "study"), NULL,
                  "a study needs [row LABEL] and [column LABEL] sections, for 1 to %d cells; "
                  "`corfem help tables` gives the format",
                  MAX_CELLS);
    if (!study_failed(study))
        read_cells(study, overrides);
    for (int k = 0; k < file->count && !study_failed(study); k++)
        if (names_equal(file->section[k].kind, "plot"))
            read_plot(study, &file->section[k]);
    return !study_failed(study);
}

void study_free(Study *study)
{
    for (int k = 0; study->cell && k < study->rows * study->columns; k++) {
        free(study->cell[k].recipe);
        free(study->cell[k].result.detail);
    }
    free(study->cell);
    free(study->row);
    free(study->column);
    free(study->reason);
    free(study->plot);
    free(study->id);
    free(study->title);
    case_free(&study->file);
    case_free(&study->included);
}
