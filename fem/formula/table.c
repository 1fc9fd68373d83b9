#include "fem/formula/table.h"

#include "fem/formula/parse.h"
#include "fem/io/text.h"
#include "linalg/memory.h"

#include <math.h>
#include <string.h>

enum { MAX_HEADING = 200 };

/* "time (ms)", "time [ms]", "time/ms", "time_ms", or "time" above "ms". */
typedef struct {
    char name[MAX_HEADING];
    char unit[MAX_HEADING]; /* empty if it has none */
} Heading;

static bool is_unit(const char *text)
{
    Unit unit;
    return formula_parse_unit(text, &unit);
}

static void copy_trimmed(char to[MAX_HEADING], const char *from, size_t length)
{
    char piece[MAX_HEADING];
    snprintf(piece, sizeof piece, "%.*s", length < MAX_HEADING ? (int)length : MAX_HEADING, from);
    snprintf(to, MAX_HEADING, "%s", text_trim(piece));
}

/* Without brackets a unit must be spelt exactly; and of single letters only s and m count, since
 * p_A is more likely a pressure at A. */
static bool is_suffix_unit(const char *text)
{
    char first[MAX_HEADING];
    copy_trimmed(first, text, strcspn(text, "/^* "));
    const bool is_letter = !text[1] && !strchr("sm", *text);
    return !is_letter && (unit_find(first) || (unsigned char)*text > 0x7F) && is_unit(text);
}

static Heading split_heading(const char *text)
{
    Heading heading = {0};
    size_t name_length = strcspn(text, "([");
    if (text[name_length] && strchr(")]", text[strlen(text) - 1])) {
        copy_trimmed(heading.unit, text + name_length + 1, strlen(text + name_length) - 2);
    } else {
        for (name_length = 0; text[name_length]; name_length++) {
            const char *rest = text + name_length + 1;
            if (name_length < MAX_HEADING && strchr("/_ ", rest[-1]) && *rest &&
                is_suffix_unit(rest)) {
                copy_trimmed(heading.unit, rest, strlen(rest));
                break;
            }
        }
    }
    copy_trimmed(heading.name, text, name_length);
    return heading;
}

static Heading unit_row_heading(const Csv *csv, int column)
{
    const char *cell = csv_cell(csv, &csv->header, column);
    Heading heading = split_heading(cell);
    if (*heading.name)
        copy_trimmed(heading.unit, cell, strlen(cell));
    const char *name = csv_cell(csv, &csv->above, column);
    copy_trimmed(heading.name, name, strlen(name));
    return heading;
}

static Heading heading_of(const Csv *csv, int column)
{
    const bool has_unit_row = csv->above.cells > 0 && is_unit(unit_row_heading(csv, 0).unit);
    return has_unit_row ? unit_row_heading(csv, column)
                        : split_heading(csv_cell(csv, &csv->header, column));
}

static int find_column(const Csv *csv, const char *wanted, Error *error)
{
    if (!wanted && csv->columns == 2)
        return 1;
    int found = -1;
    int matches = 0;
    for (int k = 0; wanted && k < csv->columns; k++)
        if (names_equal(heading_of(csv, k).name, wanted) ||
            names_equal(csv_cell(csv, &csv->header, k), wanted)) {
            found = k;
            matches++;
        }
    if (matches == 1)
        return found;
    char *end = NULL;
    const long number = wanted ? strtol(wanted, &end, 10) : 0;
    if (matches == 0 && number >= 1 && number <= csv->columns && !*end)
        return (int)number - 1;
    if (wanted)
        error_set(error, "%s has %s column '%.60s'", csv->path, matches ? "more than one" : "no",
                  wanted);
    else
        error_set(error, "%s has %d columns", csv->path, csv->columns);
    error_append(error, "; pick one by name or number, as in table(\"...\", \"2\"), from");
    for (int k = 1; k < csv->columns; k++)
        error_append(error, "%s %d %.40s", k > 1 ? "," : "", k + 1, heading_of(csv, k).name);
    return -1;
}

static bool read_unit(const Csv *csv, int column, Unit *unit, Error *error)
{
    const Heading heading = heading_of(csv, column);
    *unit = (Unit){.value = 1, .dimension = {.certainty = DIMENSION_LITERAL}};
    if (!*heading.unit || strcmp(heading.unit, "-") == 0 || strcmp(heading.unit, "1") == 0 ||
        formula_parse_unit(heading.unit, unit))
        return true;
    return FAIL(
        error,
        "%s:%d: '%.40s' is not a unit that corfem knows; write one such as (kPa), or remove "
        "it and put a factor after table(...)",
        csv->path, csv->header.line, heading.unit);
}

/* A row without a value is passed over, as columns need not share their times. */
static bool add_row(const Csv *csv, int r, int column, const Unit units[2], Polyline *polyline,
                    Error *error)
{
    double x = 0;
    double y = 0;
    if (!csv_number(csv, r, 0, &x, error) || !csv_number(csv, r, column, &y, error))
        return false;
    if (isnan(y))
        return true;
    const int n = polyline->rows++;
    polyline->x[n] = x * units[0].value;
    polyline->y[n] = y * units[1].value;
    if (!isfinite(polyline->x[n]) || !isfinite(polyline->y[n]))
        return FAIL(error, "%s:%d: the first cell is empty, or a number overflows; mend the row",
                    csv->path, csv->row[r].line);
    if (n > 0 && polyline->x[n] < polyline->x[n - 1])
        return FAIL(error, "%s:%d: the first column falls to %g here; sort the rows by it",
                    csv->path, csv->row[r].line, x);
    return true;
}

bool table_polyline(const Csv *csv, const char *column, Polyline *polyline, Error *error)
{
    const int k = find_column(csv, column, error);
    Unit units[2];
    if (k < 0 || !read_unit(csv, 0, &units[0], error) || !read_unit(csv, k, &units[1], error))
        return false;
    polyline->x_dimension = units[0].dimension;
    polyline->y_dimension = units[1].dimension;
    polyline->x = NEW(double, csv->rows);
    polyline->y = NEW(double, csv->rows);
    for (int r = 0; r < csv->rows; r++)
        if (!add_row(csv, r, k, units, polyline, error))
            return false;
    return polyline->rows > 1 ||
           FAIL(error, "%s: a table needs at least two rows of numbers", csv->path);
}

/* Each column is read once, and then belongs to the formulas. */
static const Polyline *load(const Scope *scope, const TableCall *call, Error *error)
{
    Formulas *f = scope->formulas;
    char *path = path_beside(scope->origin, call->file, scope->has_local_paths);
    Polyline *polyline = NEW(Polyline, 1);
    polyline->name = text_format("%s\n%s", path, call->column ? call->column : "");
    const Polyline *known = f->polylines;
    while (known && strcmp(known->name, polyline->name) != 0)
        known = known->next;
    Csv csv = {0};
    if (!known && csv_read(path, &csv, error) &&
        table_polyline(&csv, call->column, polyline, error)) {
        polyline->next = f->polylines;
        known = f->polylines = polyline;
    } else {
        polylines_free(polyline);
    }
    csv_free(&csv);
    free(path);
    return known;
}

bool table_value(const Scope *scope, const TableCall *call, Value *value, Error *error)
{
    Value argument = call->argument;
    if (argument.count > 1)
        return FAIL(error, "a table is looked up at a number, not a vector");
    if (argument.count == 0) {
        if (!scope_find(scope, "t"))
            return FAIL(error,
                        "only a case with a [time] section has a time; say where to look the "
                        "table up, as in table(\"file.csv\", x)");
        argument = scope_find(scope, "t")->value;
        argument.dimension = unit_find("s")->dimension;
    }
    const Polyline *polyline = load(scope, call, error);
    if (!polyline)
        return false;
    Dimension both;
    if (!dimension_join(argument.dimension, polyline->x_dimension, &both, error)) {
        error_set(error, "the table is looked up at ");
        dimension_describe(argument.dimension, error);
        error_append(error, ", but its first column is ");
        dimension_describe(polyline->x_dimension, error);
        return false;
    }
    *value = value_scalar(expr_polyline(scope->formulas, polyline, false, argument.vector.a[0]));
    value->dimension = polyline->y_dimension;
    return true;
}
