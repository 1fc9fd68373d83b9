#include "verify/plot.h"

#include "fem/io/output.h"
#include "linalg/machine.h"
#include "linalg/memory.h"

#include <math.h>
#include <string.h>

enum { WIDTH = 340, HEIGHT = 320, LEFT = 90, TOP = 46, BOTTOM = 52, LEGEND = 200, LINE = 20 };

static const double THIRD = 1.0 / 3;
static const double LETTER = 7.7; /* the width of a digit, in pixels */

/* Okabe and Ito's colours, which colour-blind readers can tell apart. */
static const char *const COLOURS[COLOUR_COUNT] = {"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                                                  "#e69f00", "#56b4e9", "#000000"};

void curve_add(Curve *curve, double x, double y)
{
    GROW(double, curve->x, curve->count)[curve->count] = x;
    GROW(double, curve->y, curve->count)[curve->count] = y;
    curve->count++;
}

void curves_free(Curve *curves, int count)
{
    for (int k = 0; k < count; k++) {
        free(curves[k].x);
        free(curves[k].y);
    }
    free(curves);
}

/* An axis in its own measure (the logarithm, if it has one), and its place in pixels. */
typedef struct {
    bool logarithmic;
    double low;
    double high;
    double origin;
    double length;
} Scale;

static double measure(const Scale *scale, double value)
{
    return scale->logarithmic ? log10(value) : value;
}

static double pixel(const Scale *scale, double value)
{
    return scale->origin +
           scale->length * (measure(scale, value) - scale->low) / (scale->high - scale->low);
}

static Scale fit(const Plot *plot, bool is_x, double origin, double length)
{
    Scale scale = {(is_x ? plot->x : plot->y).logarithmic, INFINITY, -INFINITY, origin, length};
    for (const Curve *curve = plot->curve; curve < plot->curve + plot->count; curve++)
        for (int k = 0; k < curve->count; k++) {
            const double m = measure(&scale, is_x ? curve->x[k] : curve->y[k]);
            scale.low = isfinite(m) ? fmin(scale.low, m) : scale.low;
            scale.high = isfinite(m) ? fmax(scale.high, m) : scale.high;
        }
    if (!(scale.low <= scale.high))
        scale.low = scale.high = 0;
    const double span = scale.high - scale.low;
    const double margin = span > 1e-9 * fabs(scale.high) ? span * (is_x ? 0.07 : 0.1)
                                                         : fmax(1, 0.1 * fabs(scale.high));
    scale.low -= margin;
    scale.high += margin;
    return scale;
}

/* The distance between ticks, in the axis' measure: 1, 2 or 5 times a power of ten. A short
 * logarithmic axis has powers of two where those have few digits, and else three ticks a decade. */
static double tick_step(const Scale *scale)
{
    const double rough = (scale->high - scale->low) / 10;
    if (scale->logarithmic && rough < 0.2)
        return scale->low > -2.1 && scale->high < 4 ? log10(2) : THIRD;
    if (scale->logarithmic)
        return ceil(rough);
    const double power = pow(10, floor(log10(rough)));
    return power * (rough <= 2 * power ? 2 : rough <= 5 * power ? 5 : 10);
}

typedef struct {
    double value;
    char label[32];
} Tick;

static Tick tick_at(const Scale *scale, double step, long k)
{
    static const double leading[] = {1, 2, 5};
    Tick tick = {.value = (double)k * step};
    if (scale->logarithmic && step == THIRD)
        tick.value = leading[(k % 3 + 3) % 3] * pow(10, floor((double)k / 3));
    else if (scale->logarithmic)
        tick.value = pow(10, tick.value);
    const int digits = max_int(4, 2 + (int)log10(1 + fabs((double)k))); /* to tell k from k + 1 */
    if (scale->logarithmic && step >= THIRD)
        snprintf(tick.label, sizeof tick.label, "%.0e", tick.value);
    else
        snprintf(tick.label, sizeof tick.label, "%.*g", min_int(digits, 15), tick.value);
    return tick;
}

static void write_text(FILE *file, double x, double y, const char *attributes, const char *text)
{
    fprintf(file, "<text x=\"%.1f\" y=\"%.1f\" %s>", x, y, attributes);
    output_xml_text(file, text);
    fputs("</text>\n", file);
}

static void write_ticks(FILE *file, const Scale *scale, bool is_x, double left)
{
    const double step = tick_step(scale);
    double free_from = 0; /* to the right of the last label on x */
    for (long k = lround(floor(scale->low / step)); ((double)k - 1) * step <= scale->high; k++) {
        const Tick tick = tick_at(scale, step, k);
        if (measure(scale, tick.value) < scale->low || measure(scale, tick.value) > scale->high)
            continue;
        const double at = pixel(scale, tick.value);
        const double half_width = LETTER * (double)strlen(tick.label) / 2;
        fprintf(file, "<path d=\"M%.1f %.1f%c%d\" stroke=\"#ddd\"/>\n", is_x ? at : left,
                is_x ? TOP : at, is_x ? 'v' : 'h', is_x ? HEIGHT : WIDTH);
        if (!is_x) {
            write_text(file, left - 6, at + 4, "text-anchor=\"end\"", tick.label);
        } else if (at - half_width >= free_from) {
            write_text(file, at, TOP + HEIGHT + 17, "text-anchor=\"middle\"", tick.label);
            free_from = at + half_width + LETTER / 2;
        }
    }
}

static const char *colour_of(const Curve *curve)
{
    return COLOURS[curve->colour % LENGTH(COLOURS)];
}

static void close_line(FILE *file, const Curve *curve)
{
    fprintf(file, "\" fill=\"none\" stroke=\"%s\" stroke-width=\"1.6\"%s/>\n", colour_of(curve),
            curve->style ? " stroke-dasharray=\"5 4\"" : "");
}

static bool has_marks(const Curve *curve)
{
    return curve->count <= 32;
}

static void write_mark(FILE *file, const Curve *curve, double x, double y)
{
    static const char *const outlines[] = {"m-5 -5h10v10h-10z", "m0 -7l7 7l-7 7l-7 -7z",
                                           "m0 -7l6 11h-12z"};
    if (curve->style == 0)
        fprintf(file, "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"3\" fill=\"%s\"/>\n", x, y,
                colour_of(curve));
    else
        fprintf(file, "<path d=\"M%.1f %.1f%s\" fill=\"none\" stroke=\"%s\"/>\n", x, y,
                outlines[(curve->style - 1) % LENGTH(outlines)], colour_of(curve));
}

static void write_triangle(FILE *file, const Curve *curve, const Scale *x, const Scale *y)
{
    const int k = curve->count - 2;
    const double x0 = pixel(x, curve->x[k]);
    const double x1 = pixel(x, curve->x[k + 1]);
    const double y0 = pixel(y, curve->y[k]) + 14;
    const double y1 = pixel(y, curve->y[k] * pow(curve->x[k + 1] / curve->x[k], curve->slope)) + 14;
    if (!isfinite(x0 + x1 + y0 + y1))
        return;
    char label[16];
    snprintf(label, sizeof label, "%d", abs(curve->slope));
    fprintf(file,
            "<polygon class=\"slope\" points=\"%.1f,%.1f %.1f,%.1f %.1f,%.1f\" fill=\"none\" "
            "stroke=\"#555\"/>\n",
            x0, y0, x1, y1, x0, y1);
    write_text(file, x0 - 5, (y0 + y1) / 2 + 5, "text-anchor=\"end\" fill=\"#555\"", label);
}

static void write_curve(FILE *file, const Curve *curve, const Scale *x, const Scale *y)
{
    char pen = 'M';
    fputs("<path d=\"", file);
    for (int k = 0; k < curve->count; k++) {
        const double px = pixel(x, curve->x[k]);
        const double py = pixel(y, curve->y[k]);
        if (isfinite(px + py))
            fprintf(file, "%c%.1f %.1f", pen, px, py);
        pen = isfinite(px + py) ? 'L' : 'M';
    }
    close_line(file, curve);
    for (int k = 0; k < curve->count && has_marks(curve); k++)
        if (isfinite(pixel(x, curve->x[k]) + pixel(y, curve->y[k])))
            write_mark(file, curve, pixel(x, curve->x[k]), pixel(y, curve->y[k]));
    if (curve->slope && curve->count >= 2)
        write_triangle(file, curve, x, y);
}

static void write_plot(FILE *file, const Plot *plot, double left)
{
    const Scale x = fit(plot, true, left, WIDTH);
    const Scale y = fit(plot, false, TOP + HEIGHT, -HEIGHT);
    write_ticks(file, &x, true, left);
    write_ticks(file, &y, false, left);
    fprintf(
        file,
        "<rect x=\"%.0f\" y=\"%d\" width=\"%d\" height=\"%d\" fill=\"none\" stroke=\"#333\"/>\n",
        left, TOP, WIDTH, HEIGHT);
    write_text(file, left + WIDTH / 2.0, TOP + HEIGHT + 38, "text-anchor=\"middle\"",
               plot->x.label);
    write_text(file, -TOP - HEIGHT / 2.0, left - 72,
               "text-anchor=\"middle\" transform=\"rotate(-90)\"", plot->y.label);
    for (int c = 0; c < plot->count; c++)
        write_curve(file, &plot->curve[c], &x, &y);
}

static int legend_width(const Plot *plot)
{
    int width = LEGEND;
    for (int c = 0; c < plot->count; c++)
        width = max_int(width, 60 + 7 * (int)strnlen(plot->curve[c].label, 80));
    return width;
}

static int height_of(const Plot *plot)
{
    return max_int(HEIGHT + BOTTOM, LINE * (plot->count + 1));
}

static void write_legend(FILE *file, const Plot *plot, int left)
{
    for (int c = 0; c < plot->count; c++) {
        const int y = TOP + 10 + LINE * c;
        fprintf(file, "<path d=\"M%d %dh32", left + 14, y);
        close_line(file, &plot->curve[c]);
        if (has_marks(&plot->curve[c]))
            write_mark(file, &plot->curve[c], left + 30, y);
        write_text(file, left + 53, y + 4, "", plot->curve[c].label);
    }
}

static void open_picture(FILE *file, const char *title, int width, int height)
{
    fprintf(file,
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\" "
            "viewBox=\"0 0 %d %d\" font-family=\"sans-serif\" font-size=\"12\">\n"
            "<rect width=\"100%%\" height=\"100%%\" fill=\"white\"/>\n",
            width, height, width, height);
    write_text(file, LEFT, 27, "font-size=\"15\"", title);
}

void plot_write_svg(FILE *file, const char *title, const Plot *plots, int count)
{
    const int right = count * (LEFT + WIDTH);
    open_picture(file, title, right + legend_width(plots), TOP + height_of(plots));
    for (int p = 0; p < count; p++)
        write_plot(file, &plots[p], LEFT + p * (LEFT + WIDTH));
    write_legend(file, plots, right);
    fputs("</svg>\n", file);
}

void plot_write_column(FILE *file, const char *title, const Plot *plots, int count)
{
    int legend = 0;
    int height = TOP;
    for (int p = 0; p < count; p++) {
        legend = max_int(legend, legend_width(&plots[p]));
        height += height_of(&plots[p]);
    }
    open_picture(file, title, LEFT + WIDTH + legend, height);
    for (int p = 0, down = 0; p < count; down += height_of(&plots[p++])) {
        fprintf(file, "<g transform=\"translate(0 %d)\">\n", down);
        write_plot(file, &plots[p], LEFT);
        write_legend(file, &plots[p], LEFT + WIDTH);
        fputs("</g>\n", file);
    }
    fputs("</svg>\n", file);
}
