/* Why an order is lost. A setting is blamed only if the order comes back without it. The mesh and
 * the field are judged by the exact field's interpolant, which no solver touches: if that shows its
 * order and the solution does not, the fault lies with the discrete problem. */
#include "verify/convergence/plan.h"

#include "fem/io/text.h"
#include "linalg/machine.h"
#include "linalg/memory.h"

static bool is_unexplained(const Series *series)
{
    return series->cause == CAUSE_UNKNOWN;
}

static bool has_unexplained(const Plan *plan)
{
    bool has = false;
    for (int k = 0; k < plan->fields; k++)
        has |= is_unexplained(&plan->series[k]);
    return has;
}

/* Runs the last two rows without the keys whose names end so, and blames those if that helps. */
static void try_without(Plan *plan, const char *ending, Cause cause, const char *fault)
{
    Plan *copy = plan_copy(plan);
    Error keys = {0};
    for (const Section *s = plan->text.section; s < plan->text.section + plan->text.count; s++)
        for (int k = 0; k < s->count && names_equal(s->kind, "solver"); k++)
            if (text_ends_with(s->entry[k].key, ending)) {
                char *address = text_format("solver.%s", s->entry[k].key);
                case_set(&copy->text, address, "");
                error_append(&keys, "%s%s", *keys.message ? ", " : "", address);
                free(address);
            }
    if (*keys.message && has_unexplained(plan)) {
        plan_run_row(copy, plan->rows - 2);
        plan_run_row(copy, plan->rows - 1);
        plan_judge(copy);
    }
    for (int k = 0; k < plan->fields && !copy->failed; k++)
        if (is_unexplained(&plan->series[k]) && copy->series[k].passed)
            series_explain(&plan->series[k], cause, "%s: without %s, the verdict is \"%s\"", fault,
                           keys.message, copy->series[k].verdict.message);
    plans_free(copy, 1);
}

/* The plan with the interpolants' errors in its last three rows. */
static Plan *interpolate(const Plan *plan)
{
    Plan *best = plan_copy(plan);
    for (int level = max_int(plan->rows - 3, 0); level < plan->rows; level++) {
        Trial *trial = trial_read(best, (Refinement){level, 0});
        if (trial)
            run_start(trial->run);
        for (int k = 0; trial && k < plan->fields; k++)
            best->series[k].row[level].errors = trial_interpolation_errors(trial, k);
        trial_free(trial);
    }
    plan_judge(best);
    return best;
}

static void compare_with_interpolant(Series *series, const Series *best, const Suspects *suspects)
{
    const StudyRow *last = &best->row[best->rows - 1];
    const double excess = series->row[series->rows - 1].errors.h1 / last->errors.h1;
    const bool is_resolved = last->errors.l2 < 0.02 * last->errors.exact_l2;
    if (series->is_in_space && series->is_in_time && series->refined == REFINE_SPACE)
        series_explain(series, CAUSE_EXACT,
                       "The field lies in the element space, so this is the error in time. Use "
                       "mms.refine=time, or put a sine of x into the field");
    else if (!best->passed && excess < 3 && is_resolved && best->rows > 2 && !series_is_improving(best))
        series_explain(series, CAUSE_NOT_SMOOTH,
                       "The field is not smooth enough: even its interpolant stays at the orders "
                       "%.2f and %.2f. Remove its kink or its singular point",
                       last->l2_order, last->h1_order);
    else if (!best->passed && excess < 3)
        series_explain(series, CAUSE_TOO_COARSE,
                       "The meshes are too coarse for the field yet: even its interpolant has only "
                       "the orders %.2f and %.2f. Raise mms.levels",
                       last->l2_order, last->h1_order);
    else if (*suspects->locking.message && excess > 1.5)
        series_explain(series, CAUSE_LOCKING,
                       "This looks like locking, with %.3g times the interpolant's H1 error: %s",
                       excess, suspects->locking.message);
}

static void explain_by_trend(Series *series, const Suspects *suspects)
{
    const ErrorNorms last = series->row[series->rows - 1].errors;
    if (last.l2 < 1e-8 * last.exact_l2)
        series_explain(series, CAUSE_ROUND_OFF,
                       "At %.0e of the field, the error is at the floor of round-off and of the "
                       "solvers. Use fewer levels, or a field that varies more",
                       last.l2 / last.exact_l2);
    else if (*suspects->inversion.message)
        series_explain(series, CAUSE_INVERSION, "%s", suspects->inversion.message);
    else if (series_has_stalled(series))
        series_explain(series, CAUSE_STALLED,
                       "The error has stalled, so the solves tend to another field. Either the "
                       "problem has several solutions, and a smaller field helps, or a kernel, a "
                       "boundary term or a source is wrong");
    else if (series_is_improving(series) || series->rows < 3)
        series_explain(series, CAUSE_TOO_COARSE, "%s, so the %s too coarse yet. Raise mms.levels",
                       series->rows < 3 ? "Two levels show no trend" : "The orders are rising",
                       series->refined == REFINE_TIME ? "steps may be" : "meshes may be");
    else
        series_explain(series, CAUSE_UNKNOWN,
                       "The orders are not rising, and no setting explains it: the method may "
                       "have a lower order on this problem, or a term of it may be wrong");
}

void plan_diagnose(Plan *plan)
{
    try_without(plan, "tol", CAUSE_TOLERANCE, "The solver's tolerance is too loose");
    try_without(plan, "quadrature", CAUSE_QUADRATURE, "The quadrature has too few points");
    Plan *best = plan->refined == REFINE_SPACE && has_unexplained(plan) ? interpolate(plan) : NULL;
    for (int k = 0; k < plan->fields; k++) {
        Series *series = &plan->series[k];
        if (is_unexplained(series) && best && !best->failed)
            compare_with_interpolant(series, &best->series[k], &plan->suspects);
        if (is_unexplained(series))
            explain_by_trend(series, &plan->suspects);
        if (series->cause == CAUSE_NOT_SOLVED && *plan->suspects.inversion.message) {
            series->cause = CAUSE_INVERSION;
            error_append(&series->verdict, ". %s", plan->suspects.inversion.message);
        }
    }
    plans_free(best, best ? 1 : 0);
}
