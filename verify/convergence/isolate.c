/* The error of a time-dependent problem is  C h^k + D dt^p,  so the part that a study does not
 * refine hides the order of the other. These are the ways to remove that part. */
#include "verify/convergence/plan.h"

#include "linalg/machine.h"
#include "linalg/memory.h"
#include "linalg/vector.h"

enum { MAX_HALVINGS = 6, DEPTH = 3, REFERENCE_HALVINGS = 4 };

/* The latest row of Richardson's table: entry d is free of the first d powers of dt. */
typedef struct {
    double *entry[DEPTH + 1];
} Extrapolation;

/* u <- u + (u - the same from steps twice as long) / (2^q - 1),  for q = p, p + 1, ... */
static const double *extrapolate(Extrapolation *table, Field field, int p)
{
    const int n = (int)field_length(field);
    double *u = COPY(double, field.values, n);
    int d = 0;
    for (; d < DEPTH && table->entry[d]; d++) {
        double *longer = table->entry[d];
        const double weight = 1 / (ldexp(1, p + d) - 1);
        table->entry[d] = u;
        vector_scale(n, -weight, longer, longer);
        vector_add(n, 1 + weight, u, longer);
        u = longer;
    }
    free(table->entry[d]);
    table->entry[d] = u;
    return u;
}

static bool are_alike(ErrorNorms a, ErrorNorms b)
{
    return fabs(a.l2 - b.l2) <= 0.15 * b.l2 && fabs(a.h1 - b.h1) <= 0.15 * b.h1;
}

/* Halves the step until the errors of the extrapolated fields no longer change. */
static void run_extrapolated_row(Plan *plan, int level)
{
    Extrapolation table[MAX_EXACT_FIELDS] = {0};
    ErrorNorms before[MAX_EXACT_FIELDS] = {0};
    bool goes_on = true;
    for (int halvings = 0; halvings <= MAX_HALVINGS && goes_on; halvings++) {
        Trial *trial = trial_solve(plan, (Refinement){level, halvings});
        goes_on = false;
        if (trial)
            trial_record(trial, plan, level);
        for (int k = 0; trial && trial->run->converged && k < plan->fields; k++) {
            const double *u = extrapolate(&table[k], trial_field(trial, k), plan->time_order);
            const ErrorNorms errors = plan->series[k].row[level].errors = trial_errors(trial, k, u);
            goes_on |= !are_alike(errors, before[k]);
            before[k] = errors;
        }
        trial_free(trial);
    }
    for (int k = 0; k < plan->fields; k++)
        for (int d = 0; d <= DEPTH; d++)
            free(table[k].entry[d]);
}

static void use_extrapolation(Plan *plan)
{
    plan_say(plan, "the error in time may hide the order; extrapolating from shorter steps");
    for (int level = 0; level < plan->rows; level++)
        run_extrapolated_row(plan, level);
}

/* A scheme may converge at its order to the solution of a wrong equation. So what the reference
 * misses of the exact field must be an error in space, which falls on a finer mesh. */
static bool tends_to_exact(const Plan *plan)
{
    Plan *coarse = plan_copy(plan);
    run_extrapolated_row(coarse, 0);
    run_extrapolated_row(coarse, 1);
    bool tends = !coarse->failed;
    for (int k = 0; k < plan->fields; k++) {
        const StudyRow *row = coarse->series[k].row;
        tends &= row[1].errors.l2 <= 0.6 * row[0].errors.l2 + 1e-9 * row[0].errors.exact_l2;
    }
    plans_free(coarse, 1);
    return tends;
}

static void use_reference(Plan *plan)
{
    plan_say(plan, "the error in space may hide the order; solving with much shorter steps");
    Trial *reference = trial_solve(plan, (Refinement){0, plan->rows - 1 + REFERENCE_HALVINGS});
    plan->failed |= !reference || !reference->run->converged || !tends_to_exact(plan);
    for (int level = 0; level < plan->rows && !plan->failed; level++) {
        Trial *trial = trial_solve(plan, (Refinement){0, level});
        for (int k = 0; trial && k < plan->fields; k++) {
            const Field field = trial_field(trial, k);
            const int n = (int)field_length(field);
            double *difference = COPY(double, field.values, n);
            vector_add(n, -1, trial_field(reference, k).values, difference);
            const ErrorNorms norms = trial_norms(trial, k, difference);
            plan->series[k].row[level].errors.l2 = norms.l2;
            plan->series[k].row[level].errors.h1 = norms.h1;
            free(difference);
        }
        trial_free(trial);
    }
    trial_free(reference);
}

static void use_linear_field(Plan *plan)
{
    plan_say(plan, "the error in space may hide the order; making the field linear in space");
    case_set(&plan->text, "mms.field", "linear");
    for (int level = 0; level < plan->rows; level++)
        plan_run_row(plan, level);
}

static int count_passed(const Plan *plan)
{
    int count = 0;
    for (int k = 0; k < plan->fields; k++)
        count += plan->series[k].passed;
    return count;
}

/* Keeps the new rows if they are to be kept anyway, or if more of their series pass. */
static void attempt(Plan *plan, Isolation isolation, void (*use)(Plan *plan))
{
    if (count_passed(plan) == plan->fields)
        return;
    Plan *copy = plan_copy(plan);
    use(copy);
    plan_judge(copy);
    const bool is_better = isolation == ISOLATION_EXTRAPOLATED
                               ? copy->series->cause != CAUSE_NOT_SOLVED
                               : count_passed(copy) > count_passed(plan);
    for (int k = 0; k < plan->fields && is_better && !copy->failed; k++) {
        plan->series[k] = copy->series[k];
        plan->series[k].isolation = isolation;
    }
    plans_free(copy, 1);
}

/* The error in space sets a body ringing at frequencies that no step resolves, and that ringing
 * would be all that a reference shows. So for waves the linear field comes first. */
void plan_isolate(Plan *plan)
{
    bool are_in_space = true;
    for (int k = 0; k < plan->fields; k++)
        are_in_space &= plan->series[k].is_in_space;
    if (plan->refined == REFINE_BOTH || plan->series->cause == CAUSE_NOT_SOLVED)
        return;
    if (plan->refined == REFINE_SPACE && !are_in_space)
        attempt(plan, ISOLATION_EXTRAPOLATED, use_extrapolation);
    if (plan->refined == REFINE_SPACE)
        return;
    if (plan->has_waves)
        attempt(plan, ISOLATION_LINEAR_FIELD, use_linear_field);
    attempt(plan, ISOLATION_REFERENCE, use_reference);
    if (!plan->has_waves)
        attempt(plan, ISOLATION_LINEAR_FIELD, use_linear_field);
}
