/* observed order = log2(the error on a mesh / the error on the mesh with half its cell size)
 *
 * Elements of degree k should show k + 1 in L2 and k in H1, and a time scheme its order in both. */
#include "verify/convergence.h"

#include "fem/io/text.h"
#include "linalg/machine.h"
#include "linalg/memory.h"
#include "verify/manufactured/manufactured.h"

#include <math.h>
#include <string.h>

const char *const REFINED_NAMES[] = {"space", "time", "both", NULL};

static const double ORDER_SLACK = 0.2;

/* What it takes to run a series' rows, in any order and on any thread. */
typedef struct {
    Case text;
    const Section *section;
    Refined refined;
    int rows;
    int fields;
    Series series[MAX_EXACT_FIELDS];
} Plan;

typedef struct {
    FILE *progress;
    MonitorLevel level;
    int count;
    Plan *plan;
    Case *given; /* takes the first fault */
} Runner;

static ErrorNorms field_errors(const Run *run, const ExactField *exact)
{
    Formulas *f = run->c->scope.formulas;
    const Field field = run_field(run, exact->name)->field;
    const ErrorNorms errors = error_norms(field, f, exact->value, run_time(run));
    if (!exact->up_to_constant)
        return errors;
    const ExprVector shifted = {{expr_add(f, exact->value.a[0], expr_number(f, errors.mean))}};
    return error_norms(field, f, shifted, run_time(run));
}

static void expect_orders(const Run *run, const Exact *exact, Plan *plan)
{
    const int in_time = exact->time_order ? exact->time_order : scheme_order(&run->time.scheme);
    plan->fields = exact->count;
    for (int k = 0; k < exact->count; k++) {
        const ExactField *field = &exact->field[k];
        Series *series = &plan->series[k];
        series->field = field->name;
        series->refined = plan->refined;
        series->is_in_time = run->time.steps > 0;
        series->rows = plan->rows;
        series->degree = field->degree;
        series->l2_order = plan->refined == REFINE_TIME ? in_time : field->l2_order;
        series->h1_order = plan->refined == REFINE_TIME ? in_time : field->l2_order - 1;
        if (plan->refined == REFINE_BOTH) {
            series->l2_order = min_int(series->l2_order, in_time);
            series->h1_order = min_int(series->h1_order, in_time);
        }
    }
}

static void solve_row(Run *run, const Exact *exact, Plan *plan, int level)
{
    run_start(run);
    while (run_has_steps_left(run))
        run_step(run);
    if (run->time.steps == 0)
        run->model->solve(run); /* without the checks that conclude a run */
    for (int k = 0; k < exact->count; k++)
        plan->series[k].row[level] =
            (StudyRow){.n = plan->refined == REFINE_TIME ? run->time.steps : run->mesh_number,
                       .dofs = run->dofs,
                       .ramp = run->work,
                       .errors = run->converged ? field_errors(run, &exact->field[k])
                                                : (ErrorNorms){NAN, NAN, NAN, NAN},
                       .failure = run->failure};
}

static void measure_row(Case *c, const Runner *runner, Plan *plan, int level)
{
    const Refinement refinement = {plan->refined == REFINE_TIME ? 0 : level,
                                   plan->refined == REFINE_SPACE ? 0 : level};
    const bool is_verbose = runner->level == MONITOR_ITERATIONS;
    Run *run =
        run_read(c, refinement, runner->progress, is_verbose ? runner->level : MONITOR_QUIET);
    if (!run)
        return;
    if (!section_entry(case_section(c, "solver"), "rtol")) /* so that it hides below the error */
        run->options.ramp.newton.rtol = 1e-11;
    const Exact exact = manufacture(run);
    if (!c->failed && level == 0)
        expect_orders(run, &exact, plan);
    if (!c->failed)
        solve_row(run, &exact, plan, level);
    run_free(run);
}

static void run_row(const Runner *runner, Plan *plan, int level)
{
    Error error = {0};
    Case c = case_copy(&plan->text);
    c.error = &error;
    OMP(critical(study))
    c.failed = runner->given->failed;
    case_begin(&c);
    measure_row(&c, runner, plan, level);
    OMP(critical(study))
    if (c.failed && !runner->given->failed) {
        *runner->given->error = error;
        runner->given->failed = true;
    }
    if (!c.failed && level + 1 == plan->rows && runner->level > MONITOR_QUIET)
        fprintf(runner->progress, "%s%ssolved on n = %d\n", plan->section->name,
                *plan->section->name ? ": " : "", plan->series->row[level].n);
    case_free(&c);
}

/* Jobs count through the series, level by level from the second. */
static void run_job(const Runner *runner, int job)
{
    Plan *plan = &runner->plan[job % runner->count];
    const int level = 1 + job / runner->count;
    if (level < plan->rows)
        run_row(runner, plan, level);
}

/* The coarsest meshes come first, to find a fault in the case at once. Many series share the
 * threads best row by row, the largest first; a few, within each solve. */
static void run_rows(const Runner *runner)
{
    for (int s = 0; s < runner->count; s++)
        run_row(runner, &runner->plan[s], 0);
    const int jobs = runner->count * (MAX_STUDY_LEVELS - 1);
    if (runner->count > threads_count() && threads_count() > 1 &&
        runner->level < MONITOR_ITERATIONS) {
        OMP(parallel for schedule(dynamic))
        for (int job = jobs - 1; job >= 0; job--)
            run_job(runner, job);
    } else {
        for (int job = 0; job < jobs; job++)
            run_job(runner, job);
    }
}

static void judge(Series *series)
{
    const StudyRow *last = &series->row[series->rows - 1];
    for (int r = 0; r < series->rows; r++) {
        StudyRow *row = &series->row[r];
        row->l2_order = r > 0 ? log2(row[-1].errors.l2 / row->errors.l2) : NAN;
        row->h1_order = r > 0 ? log2(row[-1].errors.h1 / row->errors.h1) : NAN;
        if (isnan(row->errors.l2) && !series->verdict.message[0])
            error_set(&series->verdict, "n = %d %s", row->n, row->failure.message);
    }
    if (series->verdict.message[0])
        return;
    if (last->errors.l2 <= 1e-11 * last->errors.exact_l2) {
        series->passed = true;
        error_set(&series->verdict, "exact to rounding, so there is no order to observe");
        return;
    }
    series->passed = last->l2_order >= series->l2_order - ORDER_SLACK &&
                     last->h1_order >= series->h1_order - ORDER_SLACK;
    error_set(&series->verdict, "orders %.2f and %.2f, where %d and %d are expected%s",
              last->l2_order, last->h1_order, series->l2_order, series->h1_order,
              series->passed ? "" : "; if they are still rising, raise mms.levels");
}

/* The number for a level in a list such as "5 5 6"; NaN if the list has none. */
static double listed_number(const Section *section, const char *key, int level)
{
    const Entry *entry = section_entry(section, key);
    const char *at = entry ? entry->value : "";
    double number = NAN;
    for (int k = 0; k <= level; k++) {
        char *end = NULL;
        number = strtod(at, &end);
        if (end == at)
            return NAN;
        at = end;
    }
    return number;
}

/* The published counts are listed by n, so they still fit if the user changes the meshes. */
static void attach_published(const Section *section, StudyRow *row)
{
    row->published_steps = row->published_newton = NAN;
    for (int level = 0; level < MAX_STUDY_LEVELS; level++)
        if (listed_number(section, "published-n", level) == row->n) {
            row->published_steps = listed_number(section, "published-steps", level);
            row->published_newton = listed_number(section, "published-newton", level);
        }
}

/* Applies the series' overrides. False if one contradicts the command line. */
static bool apply_series(const Case *given, const Section *section, Case *c)
{
    static const char *const keys[] = {"published-n", "published-steps", "published-newton", NULL};
    for (int k = 0; k < section->count && !c->failed; k++) {
        const Entry *entry = &section->entry[k];
        const Entry *typed = case_lookup(given, entry->key);
        if (typed && typed->line == 0 && !names_equal(typed->value, entry->value))
            return false;
        if (strchr(entry->key, '.'))
            case_set(c, entry->key, entry->value);
        else if (names_find(keys, entry->key, "key", c->error) < 0)
            case_blame(c, section, entry->key);
    }
    return true;
}

static void plan_series(Runner *runner, const Section *section)
{
    static const char *const keys[] = {"levels", "refine", "note", NULL};
    Case c = case_copy(runner->given);
    if (apply_series(runner->given, section, &c)) {
        Plan *plan = &runner->plan[runner->count++];
        plan->text = case_copy(&c);
        plan->section = section;
        case_begin(&c);
        const Section *mms = case_section(&c, "mms");
        case_allow(&c, mms, keys);
        plan->rows = case_integer(&c, mms, "levels", 2, MAX_STUDY_LEVELS, 4);
        plan->refined = case_choice(&c, mms, "refine", REFINED_NAMES, REFINE_SPACE);
        if (plan->refined != REFINE_SPACE && case_section(&c, "time")->count == 0)
            case_fail(&c, mms, "refine", "the case has no [time] section, so no step to refine");
    }
    runner->given->failed |= c.failed;
    case_free(&c);
}

static void plan_study(Runner *runner)
{
    Case *c = runner->given;
    bool has_series = false;
    for (int k = 0; k < c->count; k++)
        if (names_equal(c->section[k].kind, "series")) {
            has_series = true;
            plan_series(runner, &c->section[k]);
        }
    if (!has_series)
        plan_series(runner, case_section(c, "series"));
    if (runner->count == 0)
        case_fail(c, case_section(c, "series"), NULL,
                  "no series of this study has the values "
                  "that the command line asks for; `corfem show %s` lists them",
                  c->path);
}

static void conclude(const Plan *plan, int field, Series *series)
{
    char degree[16];
    snprintf(degree, sizeof degree, "P%d", plan->series[0].degree);
    *series = plan->series[field];
    snprintf(series->label, sizeof series->label, "%.63s%s%s",
             *plan->section->name ? plan->section->name : degree, plan->fields > 1 ? ": " : "",
             plan->fields > 1 ? series->field : "");
    for (int r = 0; r < series->rows; r++)
        attach_published(plan->section, &series->row[r]);
    judge(series);
}

bool convergence_run(Case *c, FILE *progress, MonitorLevel level, Convergence *study)
{
    const double start = clock_seconds();
    Runner runner = {progress, level, 0, NEW(Plan, c->count + 1), c};
    *study =
        (Convergence){.series = NEW(Series, (c->count + 1) * MAX_EXACT_FIELDS), .passed = true};
    plan_study(&runner);
    run_rows(&runner);
    for (int s = 0; s < runner.count; s++) {
        for (int k = 0; k < runner.plan[s].fields && !c->failed; k++) {
            conclude(&runner.plan[s], k, &study->series[study->count]);
            study->passed &= study->series[study->count++].passed;
        }
        case_free(&runner.plan[s].text);
    }
    free(runner.plan);
    study->seconds = clock_seconds() - start;
    return !c->failed;
}
