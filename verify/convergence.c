/* observed order = log2(the error on a mesh / the error on the mesh with half its cell size)
 *
 * Elements of degree k should show k + 1 in L2 and k in H1. */
#include "verify/convergence.h"

#include "fem/io/text.h"
#include "linalg/machine.h"
#include "linalg/memory.h"
#include "physics/case_mesh.h"
#include "physics/solid/solid.h"
#include "verify/manufactured.h"

static const double ORDER_SLACK = 0.2;

typedef struct {
    FILE *progress;
    MonitorLevel level;
} Reporting;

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

/* Adds the next row to the series, unless the case fails. */
static void run_row(Case *c, Reporting reporting, Series *series)
{
    StudyRow *row = &series->row[series->rows];
    Mesh mesh;
    row->n = case_mesh(c, series->rows, &mesh);
    SolidProblem problem = solid_problem_read(c, &mesh);
    SolverOptions options = case_solver(c);
    const ExprVector exact = c->failed ? (ExprVector){0} : manufacture_solid(c, &problem);
    if (!section_entry(case_section(c, "solver"), "rtol")) /* so that it hides below the error */
        options.ramp.newton.rtol = 1e-11;
    if (!options.quadrature)
        options.quadrature = 2 * problem.degree + 2;
    if (reporting.level == MONITOR_ITERATIONS)
        solver_set_monitor(&options, reporting.progress, reporting.level);
    if (!c->failed) {
        solve_row(&problem, &options, exact, row);
        row->l2_order = series->rows ? log2(row[-1].errors.l2 / row->errors.l2) : NAN;
        row->h1_order = series->rows ? log2(row[-1].errors.h1 / row->errors.h1) : NAN;
        if (isnan(row->errors.l2) && !series->verdict.message[0]) {
            solver_explain(&options, &row->ramp, &series->verdict);
            error_prepend(&series->verdict, "n = %d ", row->n);
        }
        series->degree = problem.degree;
        series->rows++;
    }
    solid_problem_free(&problem);
    mesh_free(&mesh);
}

static void judge(Series *series)
{
    const StudyRow *last = &series->row[series->rows - 1];
    const int k = series->degree;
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

static void run_series(Case *given, const Section *section, Reporting reporting, Convergence *study)
{
    static const char *const keys[] = {"levels", "note", NULL};
    Case c = case_copy(given);
    if (apply_series(given, section, &c)) {
        Series *series = &study->series[study->count++];
        case_begin(&c);
        case_allow(&c, case_section(&c, "mms"), keys);
        const int levels = case_integer(&c, case_section(&c, "mms"), "levels", 2, MAX_STUDY_LEVELS, 4);
        for (int level = 0; level < levels && !c.failed; level++) {
            run_row(&c, reporting, series);
            attach_published(section, &series->row[level]);
        }
        if (*section->name)
            snprintf(series->label, sizeof series->label, "%s", section->name);
        else
            snprintf(series->label, sizeof series->label, "P%d", series->degree);
        if (!c.failed)
            judge(series);
        if (!c.failed && reporting.level > MONITOR_QUIET)
            fprintf(reporting.progress, "%s: done\n", series->label);
        study->passed &= series->passed;
    }
    given->failed |= c.failed;
    case_free(&c);
}

bool convergence_run(Case *c, FILE *progress, MonitorLevel level, Convergence *study)
{
    const double start = clock_seconds();
    const Reporting reporting = {progress, level};
    *study = (Convergence){.series = NEW(Series, c->count + 1), .passed = true};
    bool has_series = false;
    for (int k = 0; k < c->count && !c->failed; k++)
        if (names_equal(c->section[k].kind, "series")) {
            has_series = true;
            run_series(c, &c->section[k], reporting, study);
        }
    if (!has_series && !c->failed)
        run_series(c, case_section(c, "series"), reporting, study);
    if (study->count == 0)
        case_fail(c, case_section(c, "series"), NULL, "no series of this study has the values "
                  "that the command line asks for; `corfem show %s` lists them", c->path);
    study->seconds = clock_seconds() - start;
    return !c->failed;
}
