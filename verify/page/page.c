#include "verify/page/page.h"

#include "fem/io/output.h"
#include "linalg/machine.h"
#include "linalg/memory.h"
#include "verify/commands/run_report.h"
#include "verify/data.h"
#include "verify/html.h"
#include "verify/plot.h"

#include <math.h>

static void add_frame(const Page *page)
{
    if (page->scene.parts == 0)
        return;
    fprintf(page->frames.file, "%.9g\n", run_time(page->run));
    scene_write_frame(page->frames.file, &page->scene, page->run);
}

/* So that the page stays small enough to mail. */
static int steps_between_frames(const Page *page)
{
    const double most_frames = 60;
    const double most_bytes = 12e6;
    double bytes = 1;
    for (int p = 0; p < page->scene.parts; p++)
        for (int k = 0; k < page->run->fields; k++)
            if (page->run->field[k].field.space->mesh == page->scene.part[p].space->mesh)
                bytes += 2.0 * page->scene.part[p].shown * page->run->field[k].field.components;
    const double frames = fmin(most_frames, ceil(most_bytes / bytes));
    return max_int((int)ceil(page->run->time.steps / frames), 1);
}

Page *page_create(const Run *run)
{
    Page *page = NEW(Page, 1);
    page->run = run;
    page->scene = scene_create(run);
    page->frame_every = steps_between_frames(page);
    text_stream_open(&page->frames);
    if (run->time.steps > 0)
        add_frame(page);
    return page;
}

void page_add_step(const Page *page)
{
    if (page->run->work.steps % page->frame_every == 0 || !run_has_steps_left(page->run))
        add_frame(page);
}

void page_free(Page *page)
{
    if (!page)
        return;
    scene_free(&page->scene);
    free(text_stream_close(&page->frames));
    free(page);
}

static void write_summary(FILE *file, const Run *run)
{
    TextStream stream;
    text_stream_open(&stream);
    run_report_text(stream.file, run);
    char *text = text_stream_close(&stream);
    if (!run->converged)
        html_element(file, "<p class=\"fails\">The run failed at ", run->failure.message,
                     ".</p>\n");
    html_element(file, "<pre>", text, "</pre>\n");
    free(text);
}

static Curve effort_curve(const History *effort, const char *name, const char *label, int colour)
{
    return (Curve){.label = label,
                   .colour = colour,
                   .count = effort->rows,
                   .x = effort->column[0],
                   .y = effort->column[history_find(effort, name)]};
}

static void plot_steps(FILE *file, const History *effort)
{
    const Curve curves[] = {effort_curve(effort, "step.nonlinear_iterations", "nonlinear", 0),
                            effort_curve(effort, "step.linear_iterations", "linear", 1)};
    const Plot plot = {{.label = "time (s)"}, {.label = "iterations"}, LENGTH(curves), curves};
    plot_write_svg(file, "Iterations in each step", &plot, 1);
}

static void plot_residuals(FILE *file, const ResidualLog *log)
{
    Curve *curve = NEW(Curve, 1);
    curve->label = "a line for each solve";
    for (int k = 0, iterations = 0; k < log->count; k++) {
        if (log->entry[k].iteration == 0)
            curve_add(curve, NAN, NAN);
        iterations += log->entry[k].iteration > 0;
        curve_add(curve, iterations, log->entry[k].norm);
    }
    const Plot plot = {{.label = "nonlinear iterations"}, {"norm of the residual", true}, 1, curve};
    plot_write_svg(file, log->count < MAX_LOGGED ? "Residuals" : "The first residuals", &plot, 1);
    curves_free(curve, 1);
}

static void write_viewer(FILE *file, Page *page)
{
    if (page->run->time.steps == 0)
        add_frame(page);
    fflush(page->frames.file);
    fputs(data_find("page", "controls")->text, file);
    fprintf(file, "<script type=\"text/plain\" id=\"frames\">%s</script>\n", page->frames.text);
    fputs("<script>\n\"use strict\";\nconst scene = ", file);
    scene_write(file, &page->scene, page->run);
    fprintf(file, ";\n%s%s</script>\n", data_find("page", "draw")->text,
            data_find("page", "viewer")->text);
}

void page_write(FILE *file, Page *page)
{
    const Run *run = page->run;
    char *title = data_stem(run->c->path);
    html_begin(file, title);
    free(title);
    if (page->scene.parts > 0)
        write_viewer(file, page);
    write_summary(file, run);
    if (run->history.columns > 1) {
        fputs("<h2>In time</h2>\n", file);
        run_report_plot_list(file, run);
    }
    if (run->work.iterations > 0)
        fputs("<h2>Convergence</h2>\n", file);
    if (run->work.iterations > 0 && run->effort.rows > 1)
        plot_steps(file, &run->effort);
    if (run->residuals.count > 0)
        plot_residuals(file, &run->residuals);
    html_end(file);
}
