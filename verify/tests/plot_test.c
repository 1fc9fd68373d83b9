/* The axes of plots. */
#include "verify/tests/test.h"

#include "verify/plot.h"

static const char *plot_between(Test *t, double from, double to, bool logarithmic)
{
    const Curve curve = {"c", .count = 2, .x = (double[]){from, to}, .y = (double[]){1, 2}};
    FILE *file = fopen(test_path(t, "plot.svg"), "w");
    plot_write_svg(file, "", &(Plot){{"x", logarithmic}, {"y", false}, 1, &curve}, 1);
    fclose(file);
    return test_read(t, test_path(t, "plot.svg"));
}

TEST(plot_labels_neither_touch_nor_repeat)
{
    static const struct {
        double from;
        double to;
        bool logarithmic;
    } axes[] = {
        {71874, 2185454, true},    {4, 64, true},           {3e-7, 8e-6, true}, {1e-9, 1e3, true},
        {1000.01, 1000.02, false}, {-3.5e-5, -2e-5, false}, {0, 0.03, false}};
    static const char TICK[] = "\" y=\"383.0\" text-anchor=\"middle\">";
    for (int k = 0; k < LENGTH(axes); k++) {
        const char *svg = plot_between(t, axes[k].from, axes[k].to, axes[k].logarithmic);
        double right = 0;
        double last = -INFINITY;
        int labels = 0;
        test_context(t, "from %g to %g", axes[k].from, axes[k].to);
        for (const char *at = strstr(svg, "<text x=\""); at; at = strstr(at + 1, "<text x=\"")) {
            char *end = NULL;
            const double x = strtod(at + strlen("<text x=\""), &end);
            if (strncmp(end, TICK, strlen(TICK)) != 0)
                continue;
            const char *label = end + strlen(TICK);
            const double value = strtod(label, &end);
            const double width = 7.6 * (double)(end - label); /* digits of DejaVu Sans at 12 px */
            CHECK(value > last && x - width / 2 > right);
            last = value;
            right = x + width / 2;
            labels++;
        }
        CHECK(labels >= 3);
    }
}
