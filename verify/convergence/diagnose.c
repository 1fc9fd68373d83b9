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

/* Too few points can also make the matrix singular. */
static bool may_have(const Series *series, Cause cause)
{
    return is_unexplained(series) ||
           (series->cause == CAUSE_NOT_SOLVED && cause == CAUSE_QUADRATURE);
}

/* Runs a changed copy, which it frees, and names the cause if that helps. */
static void experiment(Plan *plan, Plan *copy, Cause cause, const char *finding)
{
    if (has_unexplained(plan) || may_have(plan->series, cause)) {
        for (int level = 0; level < plan->rows; level++)
            plan_run_row(copy, level);
        plan_judge(copy);
    }
    for (int k = 0; k < plan->fields && !copy->failed; k++)
        if (may_have(&plan->series[k], cause) && copy->series[k].passed)
            series_explain(&plan->series[k], cause, "%s, the verdict is \"%s\"", finding,
                           copy->series[k].verdict.message);
    plans_free(copy, 1);
}

/* Without the solver's keys whose names end so, if the case has any. */
static void try_without(Plan *plan, const char *ending, Cause cause, const char *fault)
{
    const Section *solver = case_section(&plan->text, "solver");
    Plan *copy = NULL;
    Error finding = {0};
    error_set(&finding, "%s: without", fault);
    for (int k = 0; k < solver->count; k++) {
        if (!text_ends_with(solver->entry[k].key, ending))
            continue;
        char *address = text_format("solver.%s", solver->entry[k].key);
        error_append(&finding, "%s %s", copy ? " and" : "", address);
        copy = copy ? copy : plan_copy(plan);
        case_set(&copy->text, address, "");
        free(address);
    }
    if (copy)
        experiment(plan, copy, cause, finding.message);
}

static void try_small_field(Plan *plan)
{
    Plan *copy = plan_copy(plan);
    case_set(&copy->text, "mms.field", "small");
    experiment(
        plan, copy, CAUSE_UNSTABLE,
        "The field may be so large that the problem is unstable, as a body that buckles is; or "
        "a nonlinear term is wrong. With a tenth of the field");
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
    else if (!best->passed && excess < 3 && is_resolved && best->rows > 2 &&
             !series_is_improving(best))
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

static void explain_by_trend(Series *series, const char *inversion)
{
    const ErrorNorms last = series->row[series->rows - 1].errors;
    if (last.l2 < 1e-8 * last.exact_l2)
        series_explain(series, CAUSE_ROUND_OFF,
                       "At %.0e of the field, the error is at the floor of round-off and of the "
                       "solvers. Use fewer levels, or a field that varies more",
                       last.l2 / last.exact_l2);
    else if (*inversion)
        series_explain(series, CAUSE_INVERSION, "%s", inversion);
    else if (!series_has_stalled(series) && series->refined == REFINE_SPACE &&
             series->degree == 1 &&
             series->row[series->rows - 1].h1_order > series->h1_order - 0.1 &&
             (series_is_improving(series) || series->rows < 3))
        series_explain(series, CAUSE_TOO_COARSE,
                       "H1 has its order, and the meshes are too coarse yet for L2, which settles "
                       "later: linear elements are too stiff while a wall has few across it. Raise "
                       "mms.levels, or the degree");
    else if (!series_has_stalled(series) && (series_is_improving(series) || series->rows < 3))
        series_explain(series, CAUSE_TOO_COARSE,
                       "%s, so the %s may be too coarse yet. Raise mms.levels",
                       series->rows < 3 ? "Two levels show no trend" : "The orders are rising",
                       series->refined == REFINE_TIME ? "steps" : "meshes");
}

static void explain_by_elimination(Series *series)
{
    if (series_has_stalled(series))
        series_explain(
            series, CAUSE_STALLED,
            "The error has stalled, so the solves tend to another field. Either the "
            "problem has several solutions, or a kernel, a boundary term or a source is wrong");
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
    for (int k = 0; k < plan->fields && best && !best->failed; k++)
        if (is_unexplained(&plan->series[k]))
            compare_with_interpolant(&plan->series[k], &best->series[k], &plan->suspects);
    plans_free(best, best ? 1 : 0);
    const char *inversion = plan->suspects.inversion.message;
    for (Series *series = plan->series; series < plan->series + plan->fields; series++) {
        if (is_unexplained(series))
            explain_by_trend(series, inversion);
        if (series->cause == CAUSE_NOT_SOLVED && *inversion)
            series_explain(series, CAUSE_INVERSION, "%s", inversion);
    }
    try_small_field(plan);
    for (Series *series = plan->series; series < plan->series + plan->fields; series++)
        if (is_unexplained(series))
            explain_by_elimination(series);
}
