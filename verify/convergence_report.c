/* A convergence study as text, CSV, JSON and a plot. */
#include "verify/convergence.h"

#include "fem/io/json.h"
#include "fem/io/output.h"
#include "linalg/memory.h"
#include "verify/plot.h"

#include <math.h>

static double newton_per_step(const StudyRow *row)
{
    return row->ramp.steps ? (double)row->ramp.iterations / row->ramp.steps : NAN;
}

static void print_number(FILE *file, int width, int decimals, bool scientific, double value)
{
    if (isfinite(value))
        fprintf(file, scientific ? "%*.*e" : "%*.*f", width, decimals, value);
    else
        fprintf(file, "%*s", width, "-");
}

static void print_series(FILE *file, const Series *series)
{
    bool published = false;
    for (int r = 0; r < series->rows; r++)
        published |= !isnan(series->row[r].published_newton);
    fprintf(file, "%s\n%5s%9s%12s%7s%12s%7s%7s%8s%s\n", series->label, "n", "dofs", "L2 error",
            "order", "H1 error", "order", "steps", "Newton",
            published ? "   paper: steps  Newton" : "");
    for (const StudyRow *row = series->row; row < series->row + series->rows; row++) {
        fprintf(file, "%5d%9d", row->n, row->dofs);
        print_number(file, 12, 4, true, row->errors.l2);
        print_number(file, 7, 2, false, row->l2_order);
        print_number(file, 12, 4, true, row->errors.h1);
        print_number(file, 7, 2, false, row->h1_order);
        fprintf(file, "%7d", row->ramp.steps);
        print_number(file, 8, 1, false, newton_per_step(row));
        if (published) {
            print_number(file, 15, 0, false, row->published_steps);
            print_number(file, 8, 1, false, row->published_newton);
        }
        fputc('\n', file);
    }
    fprintf(file, "  %s: %s\n\n", series->passed ? "passed" : "FAILED", series->verdict.message);
}

void convergence_print(FILE *file, const Convergence *study)
{
    for (int s = 0; s < study->count; s++)
        print_series(file, &study->series[s]);
    fprintf(file, "steps: %s. Newton: mean iterations in a step.\n",
            study->series->is_in_time ? "in time" : "of the load ramp");
}

enum { COLUMNS = 11 };

static const char *const COLUMN_NAMES[COLUMNS] = {"n",
                                                  "dofs",
                                                  "l2",
                                                  "h1",
                                                  "l2_order",
                                                  "h1_order",
                                                  "steps",
                                                  "nonlinear_iterations",
                                                  "newton_per_step",
                                                  "published_steps",
                                                  "published_newton_per_step"};

static void list_row(const StudyRow *row, double values[COLUMNS])
{
    const double listed[COLUMNS] = {row->n,
                                    row->dofs,
                                    row->errors.l2,
                                    row->errors.h1,
                                    row->l2_order,
                                    row->h1_order,
                                    row->ramp.steps,
                                    row->ramp.iterations,
                                    newton_per_step(row),
                                    row->published_steps,
                                    row->published_newton};
    for (int k = 0; k < COLUMNS; k++)
        values[k] = listed[k];
}

void convergence_write_csv(FILE *file, const Convergence *study)
{
    fputs("label,degree", file);
    for (int k = 0; k < COLUMNS; k++)
        fprintf(file, ",%s", COLUMN_NAMES[k]);
    fputc('\n', file);
    for (const Series *series = study->series; series < study->series + study->count; series++)
        for (int r = 0; r < series->rows; r++) {
            double values[COLUMNS];
            list_row(&series->row[r], values);
            output_csv_text(file, series->label);
            fprintf(file, ",%d", series->degree);
            for (int k = 0; k < COLUMNS; k++)
                output_csv_number(file, values[k]);
            fputc('\n', file);
        }
}

static void write_series_json(Json *json, const Series *series)
{
    json_object(json, NULL);
    json_text(json, "label", series->label);
    json_text(json, "field", series->field);
    json_text(json, "refine", REFINED_NAMES[series->refined]);
    json_number(json, "degree", series->degree);
    json_number(json, "expected_l2_order", series->l2_order);
    json_number(json, "expected_h1_order", series->h1_order);
    json_bool(json, "passed", series->passed);
    json_text(json, "verdict", series->verdict.message);
    json_array(json, "rows");
    for (int r = 0; r < series->rows; r++) {
        double values[COLUMNS];
        list_row(&series->row[r], values);
        json_object(json, NULL);
        for (int k = 0; k < COLUMNS; k++)
            json_number(json, COLUMN_NAMES[k], values[k]);
        json_end(json);
    }
    json_end(json);
    json_end(json);
}

void convergence_write_json(FILE *file, const Convergence *study)
{
    Json json = {.file = file};
    json_object(&json, NULL);
    json_bool(&json, "passed", study->passed);
    json_number(&json, "seconds", study->seconds);
    json_array(&json, "series");
    for (int s = 0; s < study->count; s++)
        write_series_json(&json, &study->series[s]);
    json_end(&json);
    json_end(&json);
}

/* Series of one order share a colour, and the first of them carries the slope triangle. */
static Curve error_curve(const Convergence *study, int s, bool is_l2)
{
    const Series *series = &study->series[s];
    Curve curve = {.label = series->label, .colour = series->h1_order + COLOUR_COUNT - 1};
    for (int before = 0; before < s; before++)
        curve.style += study->series[before].h1_order == series->h1_order;
    curve.slope = curve.style > 0 ? 0 : is_l2 ? -series->l2_order : -series->h1_order;
    for (const StudyRow *row = series->row; row < series->row + series->rows; row++)
        curve_add(&curve, row->n, is_l2 ? row->errors.l2 : row->errors.h1);
    return curve;
}

static const char *abscissa(const Convergence *study)
{
    int in_time = 0;
    for (int s = 0; s < study->count; s++)
        in_time += study->series[s].refined == REFINE_TIME;
    return in_time == 0              ? "n (cells along a side)"
           : in_time == study->count ? "n (time steps)"
                                     : "n (cells along a side, or time steps)";
}

void convergence_write_svg(FILE *file, const Convergence *study, const char *title)
{
    Curve *curves = NEW(Curve, 2 * study->count);
    for (int k = 0; k < 2 * study->count; k++)
        curves[k] = error_curve(study, k % study->count, k < study->count);
    const Axis across = {abscissa(study), .logarithmic = true};
    const Plot plots[] = {
        {across, {"L2 error", true}, study->count, curves},
        {across, {"H1 error (seminorm)", true}, study->count, curves + study->count}};
    plot_write_svg(file, title, plots, LENGTH(plots));
    curves_free(curves, 2 * study->count);
}
