/* observed order = log(e_1 / e_2) / log(h_1 / h_2),  for the errors e on two sizes h
 *
 * A series passes if its last two rows show the orders that are expected, or if its error is so
 * small that there is none to show. */
#include "verify/convergence/plan.h"

#include <stdarg.h>

static const double ORDER_SLACK = 0.2;

/* Shares of the exact field's size. Solvers leave the first, in a field that the elements hold. */
static const double SOLVED = 1e-9;
static const double ROUNDED = 1e-11;

void series_set_orders(Series *series)
{
    for (int r = 0; r < series->rows; r++) {
        StudyRow *row = &series->row[r];
        const double halvings = r > 0 ? log2(row[-1].h / row->h) : NAN;
        row->l2_order = r > 0 ? log2(row[-1].errors.l2 / row->errors.l2) / halvings : NAN;
        row->h1_order = r > 0 ? log2(row[-1].errors.h1 / row->errors.h1) / halvings : NAN;
    }
}

static void state_orders(Series *series)
{
    const StudyRow *last = &series->row[series->rows - 1];
    const bool has_l2 = !isnan(series->l2_order);
    if (has_l2 && !isnan(series->h1_order))
        error_set(&series->verdict, "orders %.2f and %.2f, where %g and %g are expected",
                  last->l2_order, last->h1_order, series->l2_order, series->h1_order);
    else
        error_set(&series->verdict, "order %.2f, where %g is expected",
                  has_l2 ? last->l2_order : last->h1_order,
                  has_l2 ? series->l2_order : series->h1_order);
}

void series_explain(Series *series, Cause cause, const char *format, ...)
{
    Error reason = {0};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(reason.message, sizeof reason.message, format, arguments);
    va_end(arguments);
    series->cause = cause;
    error_append(&series->verdict, ". %s", reason.message);
}

/* Of the norm that lacks more. */
static double series_shortfall(const Series *series, int r)
{
    const StudyRow *row = &series->row[r];
    return fmax(series->l2_order - row->l2_order, series->h1_order - row->h1_order);
}

bool series_is_improving(const Series *series)
{
    const int last = series->rows - 1;
    return last > 1 && series_shortfall(series, last) < series_shortfall(series, last - 1) - 0.05;
}

bool series_has_stalled(const Series *series)
{
    const StudyRow *last = &series->row[series->rows - 1];
    return (isnan(series->l2_order) ? last->h1_order : last->l2_order) < 0.3;
}

static void pass_without_order(Series *series, Cause cause, const char *verdict)
{
    series->passed = true;
    series->cause = cause;
    error_set(&series->verdict, "exact to rounding, so there is no order to observe: %s", verdict);
}

void series_judge(Series *series)
{
    series_set_orders(series);
    series->passed = false;
    series->cause = CAUSE_NOT_SOLVED;
    for (const StudyRow *row = series->row; row < series->row + series->rows; row++)
        if (isnan(row->errors.l2) && !isnan(series->l2_order)) {
            error_set(&series->verdict, "n = %g %s", row->n,
                      *row->failure.message ? row->failure.message
                                            : "has an error that is not finite");
            return;
        }
    const ErrorNorms last = series->row[series->rows - 1].errors;
    series->passed = series_shortfall(series, series->rows - 1) <= ORDER_SLACK;
    series->cause = series->passed ? CAUSE_NONE : CAUSE_UNKNOWN;
    state_orders(series);
    if (series_shortfall(series, series->rows - 1) < -0.7)
        error_append(&series->verdict,
                     ". Orders so high seldom last; to see them settle, add a level");
    if (series->is_in_space && last.l2 <= SOLVED * last.exact_l2)
        pass_without_order(
            series, CAUSE_EXACT,
            series->refined == REFINE_SPACE
                ? "the field lies in the element space. For a rate, put a sine into it"
                : "the field lies in the element space, and the scheme follows it "
                  "exactly. For a rate, put a sine of t into it");
    else if (!series->passed && last.l2 <= ROUNDED * last.exact_l2)
        pass_without_order(series, CAUSE_ROUND_OFF,
                           "the error has reached the round-off floor. For a rate, use fewer "
                           "levels, or a field that varies more");
}

/* A field that is zero has no size to judge its error by. It is exact if all the others are. */
bool plan_judge(Plan *plan)
{
    int exact = 0;
    int zero = 0;
    for (Series *series = plan->series; series < plan->series + plan->fields; series++) {
        series_judge(series);
        exact += series->cause == CAUSE_EXACT && !series->is_zero;
        zero += series->is_zero;
    }
    bool passed = true;
    for (Series *series = plan->series; series < plan->series + plan->fields; series++) {
        if (series->is_zero && exact > 0 && exact + zero == plan->fields)
            pass_without_order(series, CAUSE_EXACT, "the field is zero");
        passed &= series->passed;
    }
    return passed;
}
