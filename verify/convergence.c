/* observed order = log2(the error on a mesh / the error on the mesh with half its cell size)
 *
 * Elements of degree k should show k + 1 in L2 and k in H1. */
#include "verify/convergence.h"

#include "fem/io/text.h"
#include "linalg/machine.h"
#include "linalg/memory.h"
#include "physics/case_mesh.h"
#include "physics/solid/solid.h"
#include "physics/solid/unload_options.h"
#include "verify/manufactured.h"

static const double ORDER_SLACK = 0.2;

/* What it takes to run a series' rows, in any order and on any thread. */
typedef struct {
    Case text;
    const Section *section;
    Series *series;
} Plan;

typedef struct {
    FILE *progress;
    MonitorLevel level;
    int count;
    Plan *plan;
    Case *given; /* takes the first fault */
} Runner;

static void solve_row(const SolidProblem *problem, const SolverOptions *options, ExprVector exact,
                      StudyRow *row)
{
    Solid *solid = solid_create(problem, options);
    row->dofs = solid->base.n;
    row->ramp = solid_solve(solid);
    row->errors = newton_converged(row->ramp.last.reason)
                      ? error_norms(solid_field(solid), problem->formulas, exact)
                      : (ErrorNorms){NAN, NAN, NAN};
    solid_free(solid);
}

static void measure_row(Case *c, const Runner *runner, Series *series, int level)
{
    StudyRow *row = &series->row[level];
    Mesh mesh;
    row->n = case_mesh(c, level, &mesh);
    SolidProblem problem = solid_problem_read(c, &mesh);
    SolverOptions options = case_solver(c);
    if (unload_options_read(c).method >= UNLOAD_SELLIER)
        case_fail(c, case_section(c, "problem"), "method",
                  "Sellier's method converges to the solution of the Cauchy form, so study that: "
                  "use method = cauchy");
    const ExprVector exact = c->failed ? (ExprVector){0} : manufacture_solid(c, &problem);
    if (!section_entry(case_section(c, "solver"), "rtol")) /* so that it hides below the error */
        options.ramp.newton.rtol = 1e-11;
    if (!options.quadrature)
        options.quadrature = 2 * problem.degree + 2;
    if (runner->level == MONITOR_ITERATIONS)
        solver_set_monitor(&options, runner->progress, runner->level);
    if (!c->failed) {
        solve_row(&problem, &options, exact, row);
        solver_explain(&options, &row->ramp, &row->failure);
    }
    if (level == 0)
        series->degree = problem.degree;
    solid_problem_free(&problem);
    mesh_free(&mesh);
}

static void run_row(const Runner *runner, const Plan *plan, int level)
{
    Error error = {0};
    Case c = case_copy(&plan->text);
    c.error = &error;
    OMP(critical(study))
    c.failed = runner->given->failed;
    case_begin(&c);
    measure_row(&c, runner, plan->series, level);
    OMP(critical(study))
    if (c.failed && !runner->given->failed) {
        *runner->given->error = error;
        runner->given->failed = true;
    }
    if (!c.failed && level + 1 == plan->series->rows && runner->level > MONITOR_QUIET)
        fprintf(runner->progress, "%s%ssolved on n = %d\n", plan->section->name,
                *plan->section->name ? ": " : "", plan->series->row[level].n);
    case_free(&c);
}

/* Jobs count through the series, level by level from the second. */
static void run_job(const Runner *runner, int job)
{
    const Plan *plan = &runner->plan[job % runner->count];
    const int level = 1 + job / runner->count;
    if (level < plan->series->rows)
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
    const int k = series->degree;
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
    series->passed = last->l2_order >= k + 1 - ORDER_SLACK && last->h1_order >= k - ORDER_SLACK;
    error_set(&series->verdict, "orders %.2f and %.2f, where %d and %d are expected%s",
              last->l2_order, last->h1_order, k + 1, k,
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

static void plan_series(Runner *runner, const Section *section, Convergence *study)
{
    static const char *const keys[] = {"levels", "note", NULL};
    Case c = case_copy(runner->given);
    if (apply_series(runner->given, section, &c)) {
        Series *series = &study->series[study->count++];
        runner->plan[runner->count++] = (Plan){case_copy(&c), section, series};
        case_begin(&c);
        case_allow(&c, case_section(&c, "mms"), keys);
        series->rows = case_integer(&c, case_section(&c, "mms"), "levels", 2, MAX_STUDY_LEVELS, 4);
    }
    runner->given->failed |= c.failed;
    case_free(&c);
}

static void plan_study(Runner *runner, Convergence *study)
{
    Case *c = runner->given;
    bool has_series = false;
    for (int k = 0; k < c->count; k++)
        if (names_equal(c->section[k].kind, "series")) {
            has_series = true;
            plan_series(runner, &c->section[k], study);
        }
    if (!has_series)
        plan_series(runner, case_section(c, "series"), study);
    if (study->count == 0)
        case_fail(c, case_section(c, "series"), NULL,
                  "no series of this study has the values "
                  "that the command line asks for; `corfem show %s` lists them",
                  c->path);
}

static void conclude(const Plan *plan)
{
    Series *series = plan->series;
    if (*plan->section->name)
        snprintf(series->label, sizeof series->label, "%s", plan->section->name);
    else
        snprintf(series->label, sizeof series->label, "P%d", series->degree);
    for (int r = 0; r < series->rows; r++)
        attach_published(plan->section, &series->row[r]);
    judge(series);
}

bool convergence_run(Case *c, FILE *progress, MonitorLevel level, Convergence *study)
{
    const double start = clock_seconds();
    Runner runner = {progress, level, 0, NEW(Plan, c->count + 1), c};
    *study = (Convergence){.series = NEW(Series, c->count + 1), .passed = true};
    plan_study(&runner, study);
    run_rows(&runner);
    for (int s = 0; s < runner.count; s++) {
        if (!c->failed)
            conclude(&runner.plan[s]);
        study->passed &= study->series[s].passed;
        case_free(&runner.plan[s].text);
    }
    free(runner.plan);
    study->seconds = clock_seconds() - start;
    return !c->failed;
}
