/* Reaches the solution under the whole load through solutions under shares of it. */
#ifndef NONLINEAR_RAMP_H
#define NONLINEAR_RAMP_H

#include "nonlinear/newton.h"

typedef enum {
    RAMP_EQUAL,    /* a given number of steps; a failure ends it */
    RAMP_ADAPTIVE, /* the paper's rule (section 6.5) */
    RAMP_AUTO,     /* the whole load at once, and shorter steps only after a failure */
    RAMP_FEWEST    /* 1, 2, 3, ... equal steps, until a number works; counts are of that one */
} RampKind;

typedef struct {
    RampKind kind;
    int steps;         /* of RAMP_EQUAL; the most that RAMP_FEWEST tries */
    bool extrapolate;  /* start each step from a polynomial through the last solutions */
    double rough_rtol; /* if larger than newton.rtol, it serves for all steps but the last */
    NewtonOptions newton;
    FILE *monitor; /* one line a step; NULL is silent */
} RampOptions;

typedef struct {
    NewtonResult last; /* the last solve, whose reason is the ramp's */
    double load;       /* the share that was reached */
    int steps;
    int failed_steps;
    int iterations; /* totals, failed steps included */
    int linear_iterations;
} RampResult;

/* x holds the unloaded state on entry, and on return the solution at the load that was reached. */
RampResult ramp_solve(NonlinearSystem *system, double *x, const RampOptions *options);

#endif
