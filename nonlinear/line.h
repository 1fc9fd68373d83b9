/* The line x + t dx on which one step is taken, and the searches for its length t. */
#ifndef NONLINEAR_LINE_H
#define NONLINEAR_LINE_H

#include "nonlinear/newton.h"

typedef struct {
    double *x;
    double *r;   /* F(x) */
    double norm; /* infinite where x is not admissible */
    Evaluation evaluation;
} Iterate;

void iterate_evaluate(NonlinearSystem *system, Iterate *it);
double iterate_round_off(const Iterate *it); /* the rounding error of its norm */
NewtonReason iterate_why_not_finite(const Iterate *it);

typedef struct {
    NonlinearSystem *system;
    double first_norm; /* |F(x_0)| */
    double target;     /* the |F| at which the solve ends */
    Iterate now;
    double *dx;
    Iterate trial;  /* at now + t dx. Between steps it is the iterate before now */
    double t;       /* 0 until the trial lies on this line */
    double first_t; /* where the search starts */
    double last_t;  /* of the step before */
} Line;

Line line_create(NonlinearSystem *system, const double *x);
void line_free(Line *line);

/* Puts the trial at t, and evaluates it unless it is there already. */
void line_try(Line *line, double t);

/* Leaves the trial at an acceptable t, or sets the reason why there is none. */
bool line_search(Line *line, LineSearch kind, NewtonReason *reason);

/* For a dx whose length means nothing, such as -F. Moves the trial from t to where F has changed by
 * its own size, give or take the factor `slack`. Returns a better guess of that place, or 0. */
double line_find_scale(Line *line, double t, double slack);

/* The trial becomes the iterate. */
void line_advance(Line *line);

#endif
