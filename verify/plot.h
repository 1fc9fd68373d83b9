/* Line plots as SVG. */
#ifndef VERIFY_PLOT_H
#define VERIFY_PLOT_H

#include <stdbool.h>
#include <stdio.h>

enum { COLOUR_COUNT = 7 };

typedef struct {
    const char *label;
    int colour;
    int style; /* 0: a full line with dots; others are dashed, with open marks */
    int slope; /* if not 0, a triangle of this slope goes under the last segment (log-log only) */
    int count;
    double *x;
    double *y; /* a point that cannot be drawn leaves a gap */
} Curve;

void curve_add(Curve *curve, double x, double y);
void curves_free(Curve *curves, int count); /* their points, and the array */

typedef struct {
    const char *label;
    bool logarithmic;
} Axis;

typedef struct {
    Axis x;
    Axis y;
    int count;
    const Curve *curve;
} Plot;

/* The plots side by side, with the first one's legend. */
void plot_write_svg(FILE *file, const char *title, const Plot *plots, int count);
/* The plots one below the other, each with its own legend. */
void plot_write_column(FILE *file, const char *title, const Plot *plots, int count);

#endif
