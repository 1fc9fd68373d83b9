/* Runs the rows of a study's plans, and shares the threads among them.
 *
 * Elements of degree k should show the order k + 1 in L2 and k in H1, and a time scheme its own
 * order in both. */
#include "verify/convergence/plan.h"

#include "linalg/machine.h"
#include "linalg/memory.h"

static const double MOST_UNKNOWNS = 3e5; /* of a level that the user has not asked for */

static void expect_orders(const Trial *trial, Plan *plan, int k)
{
    const Run *run = trial->run;
    const ExactField *field = &trial->exact.field[k];
    const ErrorNorms best = trial_interpolation_errors(trial, k);
    const bool is_zero = vexpr_is_zero(field->value);
    Series *series = &plan->series[k];
    *series =
        (Series){.field = field->name,
                 .refined = plan->refined,
                 .is_in_time = run->time.steps > 0,
                 .is_in_space = is_zero || best.l2 < 1e-13 * best.exact_l2,
                 .is_zero = is_zero,
                 .degree = field->degree,
                 .l2_order = plan->refined == REFINE_TIME ? plan->time_order : field->l2_order,
                 .h1_order = plan->refined == REFINE_TIME ? plan->time_order : field->l2_order - 1,
                 .rows = plan->rows};
    if (plan->refined == REFINE_BOTH) {
        series->l2_order = fmin(series->l2_order, plan->time_order);
        series->h1_order = fmin(series->h1_order, plan->time_order);
    }
}

/* What the first row tells about the others. */
static void learn(const Trial *trial, Plan *plan)
{
    const Run *run = trial->run;
    const Exact *exact = &trial->exact;
    plan->fields = exact->count;
    plan->time_order = exact->time_order ? exact->time_order : scheme_order(&run->time.scheme);
    plan->has_waves = run->time.scheme.derivatives == 2;
    plan->suspects = exact->suspects;
    while (!plan->rows_are_given && plan->refined != REFINE_TIME && plan->rows > 2 &&
           ldexp(run->dofs, run->mesh.dim * (plan->rows - 1)) > MOST_UNKNOWNS)
        plan->rows--;
    for (int k = 0; k < exact->count; k++)
        expect_orders(trial, plan, k);
}

void plan_run_row(Plan *plan, int level)
{
    const Refinement refinement = {plan->refined == REFINE_TIME ? 0 : level,
                                   plan->refined == REFINE_SPACE ? 0 : level};
    Trial *trial = trial_solve(plan, refinement);
    if (trial && level == 0)
        learn(trial, plan);
    if (trial)
        trial_record(trial, plan, level);
    trial_free(trial);
}

void plan_say(const Plan *plan, const char *news)
{
    const char *name = plan->section->name;
    if (plan->progress)
        fprintf(plan->progress, "%s%s%s\n", name, *name ? ": " : "", news);
}

/* Jobs count through the plans, level by level from the second. */
static void run_job(Plan *plans, int count, int job)
{
    Plan *plan = &plans[job % count];
    const int level = 1 + job / count;
    if (level >= plan->rows)
        return;
    plan_run_row(plan, level);
    const double n = plan->series->row[level].n;
    char news[64];
    snprintf(news, sizeof news, "solved on n = %g", n);
    if (n > 0 && (level + 1 == plan->rows || count == 1))
        plan_say(plan, news);
}

/* The coarsest meshes come first, to find a fault in the case at once. Many plans share the
 * threads best row by row, the largest first; a few, within each solve. */
static void run_rows(Plan *plans, int count)
{
    for (int p = 0; p < count; p++) {
        plan_run_row(&plans[p], 0);
        if (plans[p].failed)
            return;
    }
    const int jobs = count * (MAX_STUDY_LEVELS - 1);
    if (count > threads_count() && threads_count() > 1 && !plans->is_verbose) {
        OMP(parallel for schedule(dynamic) num_threads(threads_count()))
        for (int job = jobs - 1; job >= 0; job--)
            run_job(plans, count, job);
    } else {
        for (int job = 0; job < jobs; job++)
            run_job(plans, count, job);
    }
}

static void conclude(Plan *plan, Convergence *study)
{
    if (!plan_judge(plan) && plan->series->is_in_time)
        plan_isolate(plan);
    if (!plan_judge(plan))
        plan_diagnose(plan);
    char degree[16];
    snprintf(degree, sizeof degree, "P%d", plan->series[0].degree);
    for (int k = 0; k < plan->fields; k++) {
        Series *series = &study->series[study->count++];
        *series = plan->series[k];
        snprintf(series->label, sizeof series->label, "%.63s%s%s",
                 *plan->section->name ? plan->section->name : degree, plan->fields > 1 ? ": " : "",
                 plan->fields > 1 ? series->field : "");
        for (int r = 0; r < series->rows; r++)
            plan_attach_published(plan, &series->row[r]);
        study->passed &= series->passed;
    }
}

static void take_fault(Case *c, const Plan *plan)
{
    c->failed = plan->failed;
    if (c->failed)
        *c->error = plan->error;
}

bool convergence_check(Case *c)
{
    Plan *plans = NULL;
    const int count = plans_read(c, &plans);
    for (int p = 0; p < count && !c->failed; p++) {
        trial_free(trial_read(&plans[p], (Refinement){0}));
        take_fault(c, &plans[p]);
    }
    plans_free(plans, count);
    return !c->failed;
}

bool convergence_run(Case *c, FILE *progress, MonitorLevel level, Convergence *study)
{
    const double start = clock_seconds();
    Plan *plans = NULL;
    const int count = plans_read(c, &plans);
    *study = (Convergence){.series = NEW(Series, count * MAX_EXACT_FIELDS), .passed = true};
    for (int p = 0; p < count; p++) {
        plans[p].progress = level > MONITOR_QUIET ? progress : NULL;
        plans[p].is_verbose = level == MONITOR_ITERATIONS;
    }
    if (!c->failed)
        run_rows(plans, count);
    for (int p = 0; p < count && !c->failed; p++)
        take_fault(c, &plans[p]);
    for (int p = 0; p < count && !c->failed; p++)
        conclude(&plans[p], study);
    plans_free(plans, count);
    study->seconds = clock_seconds() - start;
    return !c->failed;
}
