/* Cells that are formulas of the cells to their left: ratios, and a paper's claims.
 *
 * {LABEL} is that column's cell in the same row, {LABEL @ 3} the one in row 3, and {LABEL @ -1} the
 * one above. The same formula of the published values gives the published value, unless the file
 * states one. */
#include "verify/study/settings.h"

#include "fem/io/text.h"
#include "linalg/memory.h"

#include <math.h>
#include <string.h>

enum { MAX_OPERANDS = 26 };

typedef struct {
    char *text; /* with each brace turned into a name, padded to its length */
    int count;
    const StudyCell *operand[MAX_OPERANDS];
    char name[MAX_OPERANDS][3];
} Derivation;

static const StudyCell *find_operand(const Study *study, const StudyCell *cell, char *label,
                                     Error *error)
{
    char *at = strchr(label, '@');
    char *end = NULL;
    const bool is_relative = !at || strpbrk(at, "+-");
    const double row = (is_relative ? cell->row + 1 : 0) + (at ? strtod(at + 1, &end) : 0);
    if (at && (*text_trim(end) || row < 1 || row > study->rows || row != floor(row))) {
        error_set(error, "@ must lead to a row from 1 to %d", study->rows);
        return NULL;
    }
    if (at)
        *at = '\0';
    const int column = heading_find(study->column, cell->column, text_trim(label));
    if (column >= 0 && cell_exists(study_cell(study, (int)row - 1, column)))
        return study_cell(study, (int)row - 1, column);
    error_set(error, "no column to the left is called '%.80s' and has a cell in row %g", label,
              row);
    return NULL;
}

static bool find_operands(const Study *study, const StudyCell *cell, Derivation *d, Error *error)
{
    for (char *open = strchr(d->text, '{'); open; open = strchr(open, '{')) {
        char *close = strchr(open, '}');
        if (!close || d->count == MAX_OPERANDS)
            return FAIL(error, "expected at most %d cells, each as {LABEL}", MAX_OPERANDS);
        *close = '\0';
        d->operand[d->count] = find_operand(study, cell, open + 1, error);
        if (!d->operand[d->count])
            return false;
        memset(open, ' ', (size_t)(close - open) + 1);
        open[0] = d->name[d->count][0] = '_';
        open[1] = d->name[d->count][1] = (char)('a' + d->count);
        d->count++;
    }
    return d->count > 0 || FAIL(error, "name a cell, as in {Sellier} / {ID}");
}

/* NaN stands for a divergence, among the values and in the result. */
static bool evaluate(const Derivation *d, Source source, const double *values, double *result,
                     Error *error)
{
    Scope scope = {.formulas = formulas_create()};
    bool diverged = false;
    for (int k = 0; k < d->count; k++) {
        const double number = isnan(values[k]) ? INFINITY : values[k];
        scope_bind(&scope, d->name[k], value_scalar(expr_number(scope.formulas, number)));
        diverged |= isnan(values[k]) && source == SOURCE_DERIVE;
    }
    Value value;
    const bool ok = formula_parse(&scope, d->text, &value, error) &&
                    (value.count == 1 || FAIL(error, "expected one number, not a vector"));
    *result = ok && !diverged ? expr_value(scope.formulas, value.vector.a[0]) : NAN;
    formulas_free(scope.formulas);
    scope_free(&scope);
    return ok;
}

static void derive_published(const Derivation *d, StudyCell *cell)
{
    double values[MAX_OPERANDS] = {0};
    for (int k = 0; k < d->count; k++) {
        const Published *published = &d->operand[k]->published;
        if (published->kind == PUBLISHED_NOTHING)
            return;
        values[k] = (published->low + published->high) / 2;
    }
    double value = NAN;
    evaluate(d, cell->source, values, &value, &(Error){0});
    cell->published = isfinite(value) ? (Published){PUBLISHED_NUMBER, value, value, ""}
                                      : (Published){PUBLISHED_DASH, NAN, NAN, "-"};
}

static bool derive_result(const Derivation *d, StudyCell *cell, Error *error)
{
    double values[MAX_OPERANDS] = {0};
    ResultKind least = RESULT_MEASURED;
    for (int k = 0; k < d->count; k++) {
        const CellResult *result = &d->operand[k]->result;
        values[k] = result->kind == RESULT_MEASURED ? result->value : NAN;
        least = result->kind < least ? result->kind : least;
    }
    CellResult *result = &cell->result;
    const bool ok = evaluate(d, cell->source, values, &result->value, error);
    result->kind = least < RESULT_DIVERGED   ? least
                   : isfinite(result->value) ? RESULT_MEASURED
                                             : RESULT_DIVERGED;
    return ok;
}

bool cell_derive(const Study *study, StudyCell *cell, Error *error)
{
    Derivation d = {.text = text_copy(cell->formula)};
    const bool ok = find_operands(study, cell, &d, error) && derive_result(&d, cell, error);
    if (ok && cell->published.kind == PUBLISHED_NOTHING)
        derive_published(&d, cell);
    free(d.text);
    return ok;
}
