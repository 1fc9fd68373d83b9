/* A convergence study as text, CSV, JSON and a plot. */
#include "verify/convergence/convergence.h"

#include "fem/io/json.h"
#include "fem/io/output.h"
#include "fem/io/text.h"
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

static const char *const CAUSE_NAMES[] = {
    "none",       "exact",   "round-off", "not-solved", "tolerance", "quadrature", "too-coarse",
    "not-smooth", "locking", "inversion", "unstable",   "stalled",   "unknown"};

static const struct {
    const char *name;
    const char *text;
} ISOLATIONS[] = {
    {"none", NULL},
    {"extrapolated",
     "To remove the error in time, each mesh was solved with shorter and shorter steps, "
     "and extrapolated to the step 0."},
    {"reference",
     "To remove the error in space, these are the distances from a solve with steps 16 times "
     "shorter on the same mesh. That solve tends to the exact field on a finer mesh."},
    {"linear-field",
     "To remove the error in space, the exact field was replaced by its tangent at one point, "
     "which is linear in x, y and z and has the same course in time."}};

static void print_errors(FILE *file, const StudyRow *row)
{
    print_number(file, 12, 4, true, row->errors.l2);
    print_number(file, 7, 2, false, row->l2_order);
    print_number(file, 12, 4, true, row->errors.h1);
    print_number(file, 7, 2, false, row->h1_order);
}

static void print_foreign_rows(FILE *file, const Series *series, const char *size)
{
    fprintf(file, "%s\n%14s%12s%7s%12s%7s\n", series->label, size, "error", "order", "H1 error",
            "order");
    for (const StudyRow *row = series->row; row < series->row + series->rows; row++) {
        fprintf(file, "%14g", *size == 'n' ? row->n : row->h);
        print_errors(file, row);
        fputc('\n', file);
    }
}

static void print_rows(FILE *file, const Series *series)
{
    bool published = false;
    for (int r = 0; r < series->rows; r++)
        published |= !isnan(series->row[r].published_newton);
    fprintf(file, "%s\n%5s%9s%12s%7s%12s%7s%7s%8s%s\n", series->label, "n", "dofs", "L2 error",
            "order", "H1 error", "order", "steps", "Newton",
            published ? "   paper: steps  Newton" : "");
    for (const StudyRow *row = series->row; row < series->row + series->rows; row++) {
        fprintf(file, "%5g%9d", row->n, row->dofs);
        print_errors(file, row);
        fprintf(file, "%7d", row->ramp.steps);
        print_number(file, 8, 1, false, newton_per_step(row));
        if (published) {
            print_number(file, 15, 0, false, row->published_steps);
            print_number(file, 8, 1, false, row->published_newton);
        }
        fputc('\n', file);
    }
}

void convergence_print(FILE *file, const Convergence *study)
{
    for (const Series *series = study->series; series < study->series + study->count; series++) {
        if (study->foreign_size)
            print_foreign_rows(file, series, study->foreign_size);
        else
            print_rows(file, series);
        fputs("  ", file);
        char *verdict =
            text_format("%s: %s", series->passed ? "passed" : "FAILED", series->verdict.message);
        text_print_wrapped(file, verdict);
        free(verdict);
        if (series->isolation != ISOLATION_NONE)
            text_print_wrapped(file, ISOLATIONS[series->isolation].text);
        fputc('\n', file);
    }
    if (!study->foreign_size)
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

/* Of another code we know only sizes and errors. */
static void list_row(const StudyRow *row, double values[COLUMNS])
{
    const bool is_ours = row->dofs > 0;
    const double listed[COLUMNS] = {row->n,
                                    is_ours ? (double)row->dofs : NAN,
                                    row->errors.l2,
                                    row->errors.h1,
                                    row->l2_order,
                                    row->h1_order,
                                    is_ours ? (double)row->ramp.steps : NAN,
                                    is_ours ? (double)row->ramp.iterations : NAN,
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
    json_text(json, "cause", CAUSE_NAMES[series->cause]);
    json_text(json, "isolation", ISOLATIONS[series->isolation].name);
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

static int order_class(const Series *series)
{
    return (int)fmin(fmin(series->h1_order, series->l2_order), 100);
}

/* Series of one order share a colour, and the first of them carries the slope triangle. */
static Curve error_curve(const Convergence *study, int s, bool is_l2)
{
    const Series *series = &study->series[s];
    const double order = is_l2 ? series->l2_order : series->h1_order;
    Curve curve = {.label = series->label, .colour = order_class(series) + COLOUR_COUNT - 1};
    for (int before = 0; before < s; before++)
        curve.style += order_class(&study->series[before]) == order_class(series);
    if (curve.style == 0 && order == round(order) && order < 100)
        curve.slope = -(int)order;
    for (const StudyRow *row = series->row; row < series->row + series->rows; row++)
        curve_add(&curve, study->foreign_size ? 1 / row->h : row->n,
                  is_l2 ? row->errors.l2 : row->errors.h1);
    return curve;
}

static const char *abscissa(const Convergence *study)
{
    if (study->foreign_size)
        return study->series->refined == REFINE_TIME ? "1 / dt" : "1 / h";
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
