#include "verify/commands/run_report.h"

#include "fem/io/output.h"
#include "fem/io/text.h"
#include "linalg/memory.h"
#include "verify/data.h"
#include "verify/plot.h"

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
    fprintf(file, "solver     %s, %s", NEWTON_METHOD_NAMES[run->options.ramp.newton.method],
            LINEAR_METHOD_NAMES[linear->method]);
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
    if (run->linear)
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

/* Readings share a plot if they have one unit, and are one quantity or of one short path. */
static const char *subject_of(const Reading *reading)
{
    return reading->path.part[2] ? reading->path.part[2] : reading->path.part[0];
}

static bool share_plot(const Reading *a, const Reading *b)
{
    return strcmp(subject_of(a), subject_of(b)) == 0 && strcmp(a->unit, b->unit) == 0;
}

static char *curve_label(const Reading *reading, int component)
{
    const char *name = reading->path.part[reading->path.part[1] ? 1 : 0];
    return reading->count > 1 ? text_format("%s, %c", name, "xyz"[component]) : text_copy(name);
}

/* The curves of all readings that share the plot of this one, unless an earlier one has them. */
static int gather_curves(const History *history, const Reading *first, Curve *curves)
{
    const Readings *layout = &history->layout;
    int count = 0;
    int column = 1;
    for (const Reading *r = layout->reading; r < layout->reading + layout->count;
         column += r++->count) {
        if (!share_plot(r, first))
            continue;
        if (r < first)
            return 0;
        for (int j = 0; j < r->count; j++, count++)
            curves[count] = (Curve){.label = curve_label(r, j),
                                    .colour = count,
                                    .style = count / COLOUR_COUNT,
                                    .count = history->rows,
                                    .x = history->column[0],
                                    .y = history->column[column + j]};
    }
    return count;
}

void run_report_plots(FILE *file, const Run *run)
{
    const Readings *layout = &run->history.layout;
    Curve *curves = NEW(Curve, run->history.columns);
    Plot *plots = NEW(Plot, layout->count);
    int curve_count = 0;
    int count = 0;
    for (const Reading *r = layout->reading; r < layout->reading + layout->count; r++) {
        const int found = gather_curves(&run->history, r, curves + curve_count);
        if (found == 0)
            continue;
        const char *name = strcmp(subject_of(r), "found") == 0 ? r->path.part[0] : subject_of(r);
        char *label = *r->unit ? text_format("%s (%s)", name, r->unit) : text_copy(name);
        plots[count++] =
            (Plot){{.label = "time (s)"}, {.label = label}, found, curves + curve_count};
        curve_count += found;
    }
    char *title = data_stem(run->c->path);
    plot_write_column(file, title, plots, count);
    free(title);
    for (int k = 0; k < curve_count; k++)
        free((char *)curves[k].label);
    for (int k = 0; k < count; k++)
        free((char *)plots[k].y.label);
    free(curves);
    free(plots);
}
