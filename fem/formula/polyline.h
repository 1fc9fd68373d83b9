/* A function given by a table: linear between its rows, and constant before the first and after the
 * last. Two rows with one x make a jump, at which the later row holds. */
#ifndef FEM_FORMULA_POLYLINE_H
#define FEM_FORMULA_POLYLINE_H

#include "fem/formula/dimension.h"

typedef struct Polyline Polyline;
struct Polyline {
    char *name; /* its file and column */
    int rows;
    double *x; /* in SI, and never falling */
    double *y;
    Dimension x_dimension;
    Dimension y_dimension;
    Polyline *next;
};

/* Its value, or its slope to the right of x. */
double polyline_at(const Polyline *polyline, bool is_slope, double x);

void polylines_free(Polyline *list);

#endif
