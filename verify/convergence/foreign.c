/* Another code's errors, from a table with one column of sizes and one or more of errors. */
#include "verify/convergence/plan.h"

#include "fem/formula/heading.h"
#include "fem/io/text.h"
#include "linalg/memory.h"

#include <ctype.h>

/* Names of the column of sizes, the likeliest first. The size is its value to this power; for a
 * count of all cells or unknowns, divided by the dimension. */
static const struct {
    const char *names;
    const char *shown;
    double power;
    bool counts_all;
} SIZES[] = {
    {" h dx hmax meshsize size ", "h", 1, false},
    {" n nx ", "n", -1, false},
    {" dt timestep step tau ", "dt", 1, false},
    {" dofs dof ndofs ndof unknowns cells ncells elements nelements nodes ", "n", -1, true}};

typedef struct {
    Case *c;
    Csv csv;
    int size; /* the column, and its row of SIZES */
    int kind;
    int degrees; /* the column that gives each row's degree; -1 if there is none */
    int dim;
} Reader;

/* In small letters, without all but letters and digits, between spaces:
 * "L2 error" is " l2error ". */
static Heading word_of(const Csv *csv, int column)
{
    const Heading heading = heading_of(csv, column);
    Heading word = {.name = " "};
    size_t length = 1;
    for (const char *at = heading.name; *at && length + 2 < MAX_HEADING; at++)
        if (isalnum((unsigned char)*at))
            word.name[length++] = (char)tolower((unsigned char)*at);
    word.name[length] = ' ';
    return word;
}

static int find_column(const Csv *csv, const char *names)
{
    for (int k = 0; k < csv->columns; k++)
        if (strstr(names, word_of(csv, k).name))
            return k;
    return -1;
}

static bool has_any(const char *word, const char *const *parts)
{
    while (*parts && !strstr(word, *parts))
        parts++;
    return *parts;
}

static bool holds_errors(const Csv *csv, int column)
{
    static const char *const errors[] = {"err", "l2",     "h1",  "l1", "inf",
                                         "max", "energy", " e ", NULL};
    static const char *const others[] = {"order", "rate", "eoc", "ratio", "slope", " hmax ", NULL};
    const Heading word = word_of(csv, column);
    return has_any(word.name, errors) && !has_any(word.name, others);
}

static bool is_h1(const Csv *csv, int column)
{
    static const char *const parts[] = {"h1", "energy", "grad", NULL};
    return has_any(word_of(csv, column).name, parts);
}

/* The H1 column that goes with an L2 column, as "u_h1" does with "u_l2"; -1 if there is none. */
static int find_partner(const Csv *csv, int column)
{
    Heading word = word_of(csv, column);
    char *norm = strstr(word.name, "l2");
    if (!norm)
        return -1;
    norm[0] = 'h';
    norm[1] = '1';
    return find_column(csv, word.name);
}

static bool changes(const Csv *csv, int column)
{
    return csv->rows < 2 ||
           strcmp(csv_cell(csv, csv->row, column), csv_cell(csv, csv->row + 1, column)) != 0;
}

static bool find_sizes(Reader *reader)
{
    const Csv *csv = &reader->csv;
    for (reader->kind = 0; reader->kind < LENGTH(SIZES); reader->kind++) {
        reader->size = find_column(csv, SIZES[reader->kind].names);
        if (reader->size < 0 || !changes(csv, reader->size))
            continue;
        return !SIZES[reader->kind].counts_all || reader->dim > 0 ||
               FAIL(reader->c->error,
                    "%s: the column '%s' counts the whole mesh, so its size depends on the "
                    "dimension; add mms.dimension=2 or 3, or give a column h",
                    csv->path, heading_of(csv, reader->size).name);
    }
    return FAIL(reader->c->error,
                "%s: found no column h, n, dt or dofs that changes from row to row; begin the "
                "file with a line such as h,l2,h1",
                csv->path);
}

/* 0 is an error that a solution can have, but no size. */
static bool read_cell(const Reader *reader, int r, int column, double *number)
{
    const Csv *csv = &reader->csv;
    *number = NAN;
    if (column < 0)
        return true;
    if (!csv_number(csv, r, column, number, reader->c->error))
        return false;
    return (isfinite(*number) && (*number > 0 || (*number == 0 && column != reader->size))) ||
           FAIL(reader->c->error,
                "%s:%d: '%.40s' needs a positive number here; mend or remove the row", csv->path,
                csv->row[r].line, heading_of(csv, column).name);
}

/* Reads rows for as long as the size keeps falling, or keeps rising; then the next
 * series begins. */
static bool read_rows(const Reader *reader, int *r, int l2, int h1, Series *series)
{
    const double power =
        SIZES[reader->kind].power / (SIZES[reader->kind].counts_all ? reader->dim : 1);
    const int line = reader->csv.row[*r].line;
    for (; *r < reader->csv.rows; ++*r) {
        StudyRow row = {.published_steps = NAN, .published_newton = NAN};
        if (!read_cell(reader, *r, reader->size, &row.n) ||
            !read_cell(reader, *r, l2, &row.errors.l2) ||
            !read_cell(reader, *r, h1, &row.errors.h1))
            return false;
        row.h = pow(row.n, power);
        row.n = power > 0 ? 1 / row.h : row.n;
        const StudyRow *first = series->row;
        const int n = series->rows;
        if (n > 0 && (row.h == first[n - 1].h ||
                      (n > 1 && (row.h < first[n - 1].h) != (first[1].h < first[0].h))))
            break;
        if (n == MAX_SERIES_ROWS)
            return FAIL(reader->c->error, "%s:%d: a series may have at most %d rows",
                        reader->csv.path, line, MAX_SERIES_ROWS);
        series->row[series->rows++] = row;
    }
    const bool is_reversed = series->row[0].h < series->row[series->rows - 1].h;
    for (int k = 0; k < series->rows / 2 && is_reversed; k++) {
        const StudyRow row = series->row[k];
        series->row[k] = series->row[series->rows - 1 - k];
        series->row[series->rows - 1 - k] = row;
    }
    return series->rows > 1 ||
           FAIL(reader->c->error,
                "%s:%d: an order needs two rows with different sizes, and this one stands alone; "
                "sort the rows of each series by size",
                reader->csv.path, line);
}

/* Without a degree or an order from the user, the errors must fit some degree. */
static void expect_orders(Series *series, bool has_l2, bool has_h1, double order)
{
    const int step = series->refined == REFINE_TIME ? 0 : 1; /* from the H1 order to the L2 order */
    series_set_orders(series);
    const StudyRow *last = &series->row[series->rows - 1];
    const double seen = fmax(last->l2_order, last->h1_order + step);
    if (isnan(order) && series->degree > 0)
        order = series->degree + step;
    if (isnan(order))
        order = fmax(isfinite(seen) ? round(seen) : 0, 1 + (has_h1 ? step : 0));
    series->l2_order = has_l2 ? order : NAN;
    series->h1_order = has_h1 ? order - step : NAN;
}

static void explain(Series *series)
{
    const ErrorNorms last = series->row[series->rows - 1].errors;
    const ErrorNorms first = series->row[0].errors;
    if (fmin(last.l2, last.h1) < 1e-12 && series_has_stalled(series))
        series_explain(series, fmin(first.l2, first.h1) < 1e-12 ? CAUSE_EXACT : CAUSE_ROUND_OFF,
                       "If the field is of size 1, this is the round-off floor. For a rate, use "
                       "coarser meshes, and a field that does not lie in the element space");
    else if (series_has_stalled(series))
        series_explain(series, CAUSE_STALLED,
                       "The error has stalled. Tighten the solver's tolerance%s; if that changes "
                       "nothing, a term, a boundary condition or a source is wrong",
                       series->refined == REFINE_TIME ? " and refine the mesh"
                                                      : " and shorten any time step");
    else if (series_is_improving(series))
        series_explain(series, CAUSE_TOO_COARSE,
                       "The orders are rising, so the study is too coarse yet; add a finer level");
    else
        series_explain(
            series, CAUSE_UNKNOWN,
            "The orders are not rising. Suspect the solver's tolerance if they fall, and "
            "else too little quadrature, a curved boundary on straight cells, or locking");
}

static bool has_zero_error(const Series *series)
{
    const StudyRow *last = &series->row[series->rows - 1];
    return fmin(last->errors.l2, last->errors.h1) == 0 ||
           fmin(last[-1].errors.l2, last[-1].errors.h1) == 0;
}

static bool read_series(const Reader *reader, int *r, int column, Series *series)
{
    Case *c = reader->c;
    const Csv *csv = &reader->csv;
    const int l2 = is_h1(csv, column) ? -1 : column;
    const int h1 = l2 < 0 ? column : find_partner(csv, column);
    const int line = csv->row[*r].line;
    double degree = NAN;
    *series = (Series){.field = "",
                       .refined = strcmp(SIZES[reader->kind].shown, "dt") == 0 ? REFINE_TIME
                                                                               : REFINE_SPACE};
    if (!read_cell(reader, *r, reader->degrees, &degree) || !read_rows(reader, r, l2, h1, series))
        return false;
    series->degree = case_integer(c, case_section(c, "problem"), "degree", 1, 20,
                                  degree <= 20 ? (int)degree : 0);
    series->degree *= series->refined == REFINE_SPACE;
    const int length = snprintf(series->label, MAX_LABEL, "%.40s%s%.40s",
                                heading_of(csv, column).name, l2 >= 0 && h1 >= 0 ? " and " : "",
                                l2 >= 0 && h1 >= 0 ? heading_of(csv, h1).name : "");
    if (series->rows < csv->rows)
        snprintf(series->label + length, MAX_LABEL - length, ", from line %d", line);
    const double order = case_positive(c, case_section(c, "mms"), "order", NAN);
    expect_orders(series, l2 >= 0, h1 >= 0, order);
    series_judge(series);
    if (!series->passed)
        explain(series);
    if (has_zero_error(series)) {
        series->cause = CAUSE_EXACT;
        error_set(&series->verdict,
                  "an error is 0, so there is no order to observe: the field may lie in "
                  "the element space, or the table may have too few digits");
    } else if (isnan(order) && series->degree == 0) {
        error_append(&series->verdict, ". The expected order is only the nearest whole one; state "
                                       "it with problem.degree=K or mms.order=P");
    }
    return !c->failed;
}

static bool is_partner(const Csv *csv, int column)
{
    bool is = false;
    for (int k = 0; k < csv->columns; k++)
        is |= holds_errors(csv, k) && find_partner(csv, k) == column;
    return is;
}

static bool read_study(Reader *reader, Convergence *study)
{
    enum { MAX_SERIES = 256 };
    const Csv *csv = &reader->csv;
    if (!find_sizes(reader))
        return false;
    study->foreign_size = SIZES[reader->kind].shown;
    reader->degrees = find_column(csv, " degree k p ");
    for (int column = 0; column < csv->columns; column++) {
        const bool is_only = csv->columns == 2 && column != reader->size;
        if (!is_only && (!holds_errors(csv, column) || is_partner(csv, column)))
            continue;
        for (int r = 0; r < csv->rows; study->count++) {
            if (study->count == MAX_SERIES)
                return FAIL(reader->c->error, "%s: the file may hold at most %d series", csv->path,
                            MAX_SERIES);
            Series *series = GROW(Series, study->series, study->count) + study->count;
            if (!read_series(reader, &r, column, series))
                return false;
            study->passed &= series->passed;
        }
    }
    return study->count > 0 ||
           FAIL(reader->c->error, "%s: found no column of errors; name it l2, h1 or error",
                csv->path);
}

bool convergence_read(const char *path, Case *c, Convergence *study)
{
    static const SectionKind sections[] = {
        {"problem", NAME_NONE}, {"mms", NAME_NONE}, {NULL, NAME_NONE}};
    static const char *const problem_keys[] = {"degree", NULL};
    static const char *const mms_keys[] = {"order", "dimension", NULL};
    *study = (Convergence){.passed = true};
    case_begin(c);
    case_allow_sections(c, sections, &sections[2]);
    case_allow(c, case_section(c, "problem"), problem_keys);
    case_allow(c, case_section(c, "mms"), mms_keys);
    Reader reader = {c, .dim = case_integer(c, case_section(c, "mms"), "dimension", 1, 3, 0)};
    const bool ok =
        !c->failed && csv_read(path, &reader.csv, c->error) && read_study(&reader, study);
    csv_free(&reader.csv);
    return ok;
}
