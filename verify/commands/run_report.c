#include "verify/commands/run_report.h"

#include "fem/io/output.h"
#include "fem/io/text.h"
#include "linalg/memory.h"
#include "linalg/profile.h"

#include <string.h>

static bool is_of_probe(const Reading *reading)
{
    return strcmp(reading->path.part[0], "probes") == 0;
}

/* The probes' readings come first. */
static int count_probe_readings(const Readings *readings)
{
    int count = 0;
    while (count < readings->count && is_of_probe(&readings->reading[count]))
        count++;
    return count;
}

static void json_readings(Json *json, const Run *run)
{
    const int of_probes = count_probe_readings(&run->readings);
    const int skipped = run->converged ? 0 : of_probes;
    if (skipped == of_probes) {
        json_object(json, "probes");
        json_end(json);
    }
    readings_write_json(
        json, &(Readings){run->readings.count - skipped, run->readings.reading + skipped});
}

static const struct {
    const char *key;
    const char *text;
} PHASE_NAMES[PHASES] = {
    [PHASE_READING] = {"reading", "the case and its mesh"},
    [PHASE_SET_UP] = {"set_up", "spaces, patterns and fibres"},
    [PHASE_RESIDUALS] = {"residuals", "residuals"},
    [PHASE_JACOBIANS] = {"jacobians", "Jacobians"},
    [PHASE_PRECONDITIONERS] = {"preconditioners", "making preconditioners and factors"},
    [PHASE_LINEAR_SOLVES] = {"linear_solves", "linear solves with them"},
    [PHASE_CELL_MODELS] = {"cell_models", "cell models"},
    [PHASE_RESULTS] = {"results", "readings and files"},
    [PHASE_OTHER] = {"other", "the rest"}};

static void json_profile(Json *json)
{
    const Profile profile = profile_so_far();
    if (profile.total == 0)
        return;
    json_object(json, "profile");
    for (Phase phase = 0; phase < PHASES; phase++) {
        json_object(json, PHASE_NAMES[phase].key);
        json_number(json, "seconds", profile.seconds[phase]);
        json_number(json, "calls", profile.calls[phase]);
        json_end(json);
    }
    json_end(json);
}

void run_report_profile(FILE *file)
{
    const Profile profile = profile_so_far();
    fprintf(file, "\n%-36s %9s %6s %8s\n", "phase", "seconds", "share", "calls");
    for (Phase phase = 0; phase < PHASES; phase++) {
        if (profile.seconds[phase] == 0)
            continue;
        fprintf(file, "%-36s %9.3f %4.0f %%", PHASE_NAMES[phase].text, profile.seconds[phase],
                100 * profile.seconds[phase] / profile.total);
        if (phase != PHASE_OTHER)
            fprintf(file, " %8.0f", profile.calls[phase]);
        fputc('\n', file);
    }
    fprintf(file, "%-36s %9.3f\n", "all", profile.total);
}

void run_report_json(FILE *file, const Run *run)
{
    Json json = {.file = file};
    json_object(&json, NULL);
    json_bool(&json, "converged", run->converged);
    json_text(&json, "reason", run->reason);
    if (run->time.steps > 0)
        json_number(&json, "time", run_time(run));
    else
        json_number(&json, "load_reached", run->work.load);
    json_number(&json, "dofs", run->dofs);
    json_number(&json, "steps", run->work.steps);
    json_number(&json, "failed_steps", run->work.failed_steps);
    json_number(&json, "nonlinear_iterations", run->work.iterations);
    json_number(&json, "linear_iterations", run->work.linear_iterations);
    if (run->linear)
        json_text(&json, "linear_solver", LINEAR_METHOD_NAMES[run->linear->method]);
    json_number(&json, "seconds", run->seconds);
    json_number(&json, "peak_memory", memory_peak());
    json_profile(&json);
    json_readings(&json, run);
    if (run->jacobian.count > 0)
        jacobian_check_write_json(&json, &run->jacobian);
    if (run->model->write_json)
        run->model->write_json(&json, run);
    json_end(&json);
}

static void write_probe_row(FILE *file, const Run *run, const char *probe)
{
    output_csv_text(file, probe);
    for (const NamedField *named = run->field; named < run->field + run->fields; named++)
        for (int j = 0; j < (named->field.components > 1 ? 3 : 1); j++) {
            double value = NAN;
            for (const Reading *r = run->readings.reading;
                 r < run->readings.reading + run->readings.count; r++)
                if (r->path.part[1] == probe && r->path.part[2] == named->name)
                    value = r->value[j];
            output_csv_number(file, value);
        }
    fputc('\n', file);
}

void run_report_csv(FILE *file, const Run *run)
{
    if (run->time.steps > 0) {
        history_write_csv(file, &run->history);
        return;
    }
    fputs("probe", file);
    for (const NamedField *named = run->field; named < run->field + run->fields; named++)
        if (named->field.components > 1)
            fprintf(file, ",%s_x,%s_y,%s_z", named->name, named->name, named->name);
        else
            fprintf(file, ",%s", named->name);
    fputc('\n', file);
    for (int p = 0; p < run->probes && run->converged; p++)
        write_probe_row(file, run, run->probe[p].name);
}

static void print_solver(FILE *file, const Run *run)
{
    const LinearOptions *linear = run->linear;
    fputs("solver     ", file);
    if (!run->is_linear)
        fprintf(file, "%s, ", NEWTON_METHOD_NAMES[run->options.ramp.newton.method]);
    fputs(LINEAR_METHOD_NAMES[linear->method], file);
    if (linear->method != METHOD_DIRECT)
        fprintf(file, " with %s", PRECONDITIONER_NAMES[linear->preconditioner]);
    fputc('\n', file);
}

void run_report_text(FILE *file, const Run *run)
{
    const RampResult *work = &run->work;
    fputs("problem    ", file);
    run->model->describe(file, run);
    if (run->mesh.cells > 0)
        fprintf(file, ", %d cells", run->mesh.cells);
    fprintf(file, ", %d unknowns\n", run->dofs);
    if (run->linear)
        print_solver(file, run);
    fprintf(file, "%s  %d %s step%s", run->converged ? "converged" : "FAILED   ", work->steps,
            run->time.steps > 0 ? "time" : "load", work->steps == 1 ? "" : "s");
    if (run->time.steps > 0)
        fprintf(file, " to %g s", run_time(run));
    if (run->is_linear)
        fprintf(file, ", %d linear iterations", work->linear_iterations);
    else if (run->linear)
        fprintf(file, ", %d %s and %d linear iterations", work->iterations,
                newton_iteration_word(run->options.ramp.newton.method), work->linear_iterations);
    fprintf(file, ", %.2f s\n", run->seconds);
    if (run->converged && run->model->print)
        run->model->print(file, run);
    else if (run->converged)
        readings_print(file, &run->readings, NULL);
    if (run->jacobian.count > 0)
        jacobian_check_print(file, &run->jacobian);
}
