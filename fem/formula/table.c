#include "fem/formula/table.h"

#include "fem/formula/heading.h"
#include "fem/formula/parse.h"
#include "fem/io/text.h"
#include "linalg/memory.h"

#include <math.h>
#include <string.h>

/* A function of time goes by the column of that name, wherever it stands. */
static int find_abscissa(const Csv *csv, bool is_of_time)
{
    for (int k = 0; k < csv->columns && is_of_time; k++) {
        const Heading heading = heading_of(csv, k);
        if (strcmp(heading.name, "t") == 0 || names_equal(heading.name, "time"))
            return k;
    }
    return 0;
}

static int find_column(const Csv *csv, const char *wanted, int abscissa, Error *error)
{
    if (!wanted && csv->columns == 2)
        return 1 - abscissa;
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
    for (int k = 0; k < csv->columns; k++)
        error_append(error, "%s %d %.40s", k > 0 ? "," : "", k + 1, heading_of(csv, k).name);
    return -1;
}

static bool read_unit(const Csv *csv, int column, Unit *unit, Error *error)
{
    const Heading heading = heading_of(csv, column);
    *unit = (Unit){.value = 1, .dimension = {.certainty = DIMENSION_LITERAL}};
    if (!*heading.unit || formula_parse_unit(heading.unit, unit))
        return true;
    return FAIL(
        error,
        "%s:%d: '%.40s' is not a unit that corfem knows; write one such as (kPa), or remove "
        "it and put a factor after table(...)",
        csv->path, csv->header.line, heading.unit);
}

/* A row without a value is passed over, as columns need not share their times. */
static bool add_row(const Csv *csv, int r, const int columns[2], const Unit units[2],
                    Polyline *polyline, Error *error)
{
    double x = 0;
    double y = 0;
    if (!csv_number(csv, r, columns[0], &x, error) || !csv_number(csv, r, columns[1], &y, error))
        return false;
    if (isnan(y))
        return true;
    const int n = polyline->rows++;
    polyline->x[n] = x * units[0].value;
    polyline->y[n] = y * units[1].value;
    if (!isfinite(polyline->x[n]) || !isfinite(polyline->y[n]))
        return FAIL(error,
                    "%s:%d: the argument's cell is empty, or a number overflows; mend the row",
                    csv->path, csv->row[r].line);
    if (n > 0 && polyline->x[n] < polyline->x[n - 1])
        return FAIL(error, "%s:%d: column %d, the argument, falls to %g here; sort the rows by it",
                    csv->path, csv->row[r].line, columns[0] + 1, x);
    return true;
}

bool table_polyline(const Csv *csv, const char *column, bool is_of_time, Polyline *polyline,
                    Error *error)
{
    const int first = find_abscissa(csv, is_of_time);
    const int k = find_column(csv, column, first, error);
    Unit units[2];
    if (k < 0 || !read_unit(csv, first, &units[0], error) || !read_unit(csv, k, &units[1], error))
        return false;
    polyline->x_dimension = units[0].dimension;
    polyline->y_dimension = units[1].dimension;
    polyline->x = NEW(double, csv->rows);
    polyline->y = NEW(double, csv->rows);
    for (int r = 0; r < csv->rows; r++)
        if (!add_row(csv, r, (const int[]){first, k}, units, polyline, error))
            return false;
    return polyline->rows > 1 ||
           FAIL(error, "%s: a table needs at least two rows of numbers", csv->path);
}

/* Each column is read once, and then belongs to the formulas. */
static const Polyline *load(const Scope *scope, const TableCall *call, bool is_of_time,
                            Error *error)
{
    Formulas *f = scope->formulas;
    char *path = path_beside(scope->origin, call->file, scope->has_local_paths);
    Polyline *polyline = NEW(Polyline, 1);
    polyline->name = text_format("%s\n%s\n%d", path, call->column ? call->column : "", is_of_time);
    const Polyline *known = f->polylines;
    while (known && strcmp(known->name, polyline->name) != 0)
        known = known->next;
    Csv csv = {0};
    if (!known && csv_read(path, &csv, error) &&
        table_polyline(&csv, call->column, is_of_time, polyline, error)) {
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
    const Binding *time = scope_find(scope, "t");
    Value argument = call->argument;
    if (argument.count > 1)
        return FAIL(error, "a table is looked up at a number, not a vector");
    if (argument.count == 0) {
        if (!time)
            return FAIL(error,
                        "only a case with a [time] section has a time; say where to look the "
                        "table up, as in table(\"file.csv\", x)");
        argument = time->value;
        argument.dimension = unit_find("s")->dimension;
    }
    const FormulaNode *node = scope->formulas->node;
    const bool is_of_time =
        time && node[argument.vector.a[0].id].depends == node[time->value.vector.a[0].id].depends;
    const Polyline *polyline = load(scope, call, is_of_time, error);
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
