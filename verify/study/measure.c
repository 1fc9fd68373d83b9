/* Opens the case of a recipe, runs it, and evaluates the cells' formulas in its numbers. */
#include "verify/study/measure.h"

#include "fem/io/text.h"
#include "linalg/machine.h"
#include "linalg/memory.h"
#include "physics/run.h"
#include "verify/convergence/convergence.h"
#include "verify/data.h"

#include <math.h>
#include <string.h>
#include <time.h>

const char *const COMMAND_NAMES[] = {"run", "mms", NULL};

void recipe_append(char **recipe, const char *key, const char *value)
{
    char *longer = text_format("%s%s=%s\n", *recipe, key, value);
    free(*recipe);
    *recipe = longer;
}

static Case open_recipe(const char *recipe, Command *command, Error *error)
{
    char *copy = text_copy(recipe);
    char *rest = copy;
    *command = (Command)names_find(COMMAND_NAMES, text_next_line(&rest), "command", error);
    const char *base = text_next_line(&rest);
    Case c =
        *base ? data_open_case(*command == COMMAND_MMS ? "studies" : "cases", base, NULL, 0, error)
              : case_parse("its case", "", 0, error);
    while (*rest)
        case_override(&c, text_next_line(&rest));
    free(copy);
    return c;
}

static bool is_chosen_series(const Case *c, const Section *section)
{
    bool chosen = names_equal(section->kind, "series");
    for (int k = 0; k < section->count && chosen; k++) {
        const Entry *set = case_lookup(c, section->entry[k].key);
        chosen = !set || set->line > 0 || names_equal(set->value, section->entry[k].value);
    }
    return chosen;
}

bool recipe_published(const char *recipe, double n, char word[MAX_ITEM], Error *error)
{
    Command command;
    Case c = open_recipe(recipe, &command, error);
    bool found = false;
    for (int k = 0; k < c.count && !found && !c.failed; k++) {
        const Entry *meshes = section_entry(&c.section[k], "published-n");
        const Entry *values = section_entry(&c.section[k], word);
        if (!meshes || !values || !is_chosen_series(&c, &c.section[k]))
            continue;
        const char *lists[] = {meshes->value, values->value};
        char items[2][MAX_ITEM];
        while (!found && list_next(&lists[0], " ", items[0]) && list_next(&lists[1], " ", items[1]))
            found = strtod(items[0], NULL) == n;
        if (found)
            memcpy(word, items[1], MAX_ITEM);
    }
    if (!found && !c.failed)
        error_set(error, "no [series] of the case lists %.60s for n = %g", word, n);
    case_free(&c);
    return found;
}

/* What a finished run offers to its cells. */
typedef struct Finished Finished;
struct Finished {
    bool (*measure)(const Finished *self, const char *name, double *value);
    bool converged;
    bool too_large;
    const char *failure; /* why it did not converge, or else why a measure may have no value */
    const Run *run;
    double at;            /* of the row that asks */
    const StudyRow *mesh; /* of a convergence study */
};

static bool measure_run(const Finished *self, const char *name, double *value)
{
    if (!text_ends_with(name, ".row"))
        return run_measure(self->run, name, value);
    char *of_row = text_format("%.*s%.17g", (int)(strlen(name) - strlen("row")), name, self->at);
    const bool found = run_measure(self->run, of_row, value);
    free(of_row);
    return found;
}

static bool measure_mesh(const Finished *self, const char *name, double *value)
{
    static const char *const names[] = {"dofs", "steps",    "newton_per_step", "l2",
                                        "h1",   "l2_order", "h1_order",        NULL};
    const StudyRow *row = self->mesh;
    const double values[] = {
        row->dofs,      row->ramp.steps, (double)row->ramp.iterations / max_int(row->ramp.steps, 1),
        row->errors.l2, row->errors.h1,  row->l2_order,
        row->h1_order};
    const int k = names_find(names, name, "measure", &(Error){0});
    *value = k < 0 ? NAN : values[k];
    return k >= 0;
}

/* Binds each name in the text that the run measures. The formula engine knows no dots in names, so
 * they turn into underscores. The names are kept in `store`, a copy of the text. */
static void bind_measures(const Finished *run, Scope *scope, char *text, char *store)
{
    static const char letters[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
                                  "0123456789_.";
    for (size_t at = 0; text[at];) {
        const size_t length = strspn(text + at, letters);
        char *name = store + at;
        name[length] = '\0';
        double value = NAN;
        if (length > 0 && run->measure(run, name, &value)) {
            for (char *dot = strchr(name, '.'); dot; dot = strchr(dot, '.'))
                *dot = text[dot - store] = '_';
            scope_bind(scope, name, value_scalar(expr_number(scope->formulas, value)));
        }
        at += length > 0 ? length : 1;
    }
}

static Answer answer_from(const Finished *run, Case *c, const Question *question)
{
    const char *formula = question->formula;
    Answer answer = {.value = NAN};
    char *text = text_copy(formula);
    char *store = text_copy(formula);
    Scope scope = {.formulas = c->scope.formulas};
    for (int k = 0; k < c->scope.count; k++)
        scope_bind(&scope, c->scope.binding[k].name, c->scope.binding[k].value);
    bind_measures(run, &scope, text, store);
    double value = NAN;
    answer.is_faulty = !formula_number(&scope, text, &value, &answer.detail);
    if (answer.is_faulty) {
        error_prepend(&answer.detail, "measure = %.80s: ", formula);
        error_append(&answer.detail, " `corfem help tables` lists the measures");
    } else {
        const bool counts = run->converged || question->even_if_failed;
        answer.value = counts ? value : NAN;
        answer.kind = isfinite(answer.value) ? RESULT_MEASURED
                      : run->too_large       ? RESULT_TOO_LARGE
                                             : RESULT_DIVERGED;
        error_set(&answer.detail, "%s", *run->failure ? run->failure : "the measure has no value");
    }
    scope_free(&scope);
    free(text);
    free(store);
    return answer;
}

typedef struct {
    const Question *question;
    Answer *answer;
    int count;
    FILE *progress;
    MonitorLevel level;
} Inquiry;

static void run_case(Case *c, const Inquiry *inquiry)
{
    case_begin(c);
    Run *run = run_read(c, (Refinement){0}, inquiry->progress, inquiry->level);
    if (!run)
        return;
    run_start(run);
    run_solve(run);
    Finished finished = {.measure = measure_run,
                         .converged = run->converged,
                         .too_large =
                             !run->converged && run->work.last.linear_reason == LINEAR_TOO_LARGE,
                         .failure = run->converged ? run->doubt.message : run->failure.message,
                         .run = run};
    for (int k = 0; k < inquiry->count; k++) {
        finished.at = inquiry->question[k].at;
        inquiry->answer[k] = answer_from(&finished, c, &inquiry->question[k]);
    }
    run_free(run);
}

static const StudyRow *find_mesh(Case *c, const Convergence *study, double n)
{
    const Series *series = study->series;
    for (int r = 0; study->count == 1 && r < series->rows; r++)
        if (series->row[r].n == n)
            return &series->row[r];
    case_fail(c, case_section(c, "mms"), NULL,
              "the keys of a cell must pick one series, which has the row's mesh n = %g", n);
    return NULL;
}

static void run_convergence(Case *c, const Inquiry *inquiry)
{
    Convergence study = {0};
    if (!c->failed && convergence_run(c, inquiry->progress, inquiry->level, &study))
        case_begin(c);
    for (int k = 0; k < inquiry->count && !c->failed; k++) {
        const StudyRow *mesh = find_mesh(c, &study, inquiry->question[k].at);
        if (!mesh)
            break;
        const bool converged = isfinite(mesh->errors.l2);
        const Finished run = {.measure = measure_mesh,
                              .converged = converged,
                              .failure = converged ? "" : mesh->failure.message,
                              .mesh = mesh};
        inquiry->answer[k] = answer_from(&run, c, &inquiry->question[k]);
    }
    free(study.series);
}

void case_measure(Case *c, Command command, const Question *questions, int count, FILE *progress,
                  MonitorLevel level, Answer *answers)
{
    const clock_t start = clock();
    const Inquiry inquiry = {questions, answers, count, progress, level};
    (command == COMMAND_MMS ? run_convergence : run_case)(c, &inquiry);
    for (int k = 0; k < count; k++) {
        if (c->failed)
            answers[k] = (Answer){!c->error->is_too_large, RESULT_TOO_LARGE, NAN, 0, *c->error};
        answers[k].cpu_seconds = round(1e3 * (double)(clock() - start) / CLOCKS_PER_SEC) / 1e3;
    }
}

void recipe_measure(const char *recipe, const Question *questions, int count, FILE *progress,
                    MonitorLevel level, Answer *answers)
{
    Error error = {0};
    Command command;
    Case c = open_recipe(recipe, &command, &error);
    case_measure(&c, command, questions, count, progress, level, answers);
    case_free(&c);
}

bool case_check(Case *c, Command command)
{
    if (command == COMMAND_MMS)
        return !c->failed && convergence_check(c);
    case_begin(c);
    run_free(run_read(c, (Refinement){0}, NULL, MONITOR_QUIET));
    return !c->failed;
}

bool recipe_check(const char *recipe, Error *error)
{
    Command command;
    Case c = open_recipe(recipe, &command, error);
    const bool ok = case_check(&c, command) || error->is_too_large;
    case_free(&c);
    return ok;
}
