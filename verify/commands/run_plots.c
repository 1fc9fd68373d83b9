/* The history of a run, with a plot for each quantity. */
#include "verify/commands/run_report.h"

#include "fem/io/text.h"
#include "linalg/memory.h"
#include "verify/data.h"
#include "verify/plot.h"

#include <string.h>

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

static void write_plots(FILE *file, const Run *run, bool as_one)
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
    if (as_one)
        plot_write_column(file, title, plots, count);
    for (int k = 0; k < count && !as_one; k++)
        plot_write_svg(file, "", &plots[k], 1);
    free(title);
    for (int k = 0; k < curve_count; k++)
        free((char *)curves[k].label);
    for (int k = 0; k < count; k++)
        free((char *)plots[k].y.label);
    free(curves);
    free(plots);
}

void run_report_plots(FILE *file, const Run *run)
{
    write_plots(file, run, true);
}

void run_report_plot_list(FILE *file, const Run *run)
{
    write_plots(file, run, false);
}
