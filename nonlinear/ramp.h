/* Reaches the solution under the whole load through solutions under shares of it. */
#ifndef NONLINEAR_RAMP_H
#define NONLINEAR_RAMP_H

#include "nonlinear/newton.h"

typedef enum {
    RAMP_EQUAL,    /* a given number of steps */
    RAMP_ADAPTIVE, /* the paper's rule (section 6.5) */
    RAMP_AUTO,     /* the whole load at once, and shorter steps only after a failure */
    RAMP_FEWEST    /* 1, 2, 3, ... equal steps, until a number works; counts are of that one */
} RampKind;

typedef struct {
    RampKind kind;
    int steps;        /* of RAMP_EQUAL; the most that RAMP_FEWEST tries */
    bool subdivides;  /* an equal step that fails is taken in shorter ones; else it ends the ramp */
    bool extrapolate; /* start each step from a polynomial through the last solutions */
    double rough_rtol; /* if larger than newton.rtol, it serves for all steps but the last */
    int budget;        /* of Newton iterations, after which no step is begun; 0 for no limit */
    NewtonOptions newton;
    FILE *monitor; /* one line a step; NULL is silent */
} RampOptions;

typedef struct {
    bool converged;
    NewtonResult last; /* the last Newton solve */
    double load;       /* the share that was reached */
    int steps;
    int failed_steps;
    int solves; /* by Newton's method; these three are totals, failed steps included */
    int iterations;
    int linear_iterations;
} RampResult;

/* One solve by Newton's method, as a ramp of one step. */
RampResult ramp_of_one(NewtonResult newton);

/* Adds the failed steps, the solves and the iterations. */
void ramp_add_work(RampResult *total, const RampResult *part);

typedef struct {
    const char *failure; /* the reason in words; NULL if the step converged */
    int solves;          /* by Newton's method */
    NewtonResult newton; /* the reasons of the last of them, and the counts of all */
} StepResult;

/* What a ramp drives: the first member of a struct to which solve casts self. */
typedef struct StepSolver StepSolver;
struct StepSolver {
    int n;
    /* Takes x from the last solution to the one under this share of the load. The guess may be
     * NULL. If rough_rtol is not 0, it is enough to reduce the error by that factor. */
    StepResult (*solve)(StepSolver *self, double load, double rough_rtol, double *x,
                        const double *guess);
};

/* x holds the unloaded state on entry, and on return the solution at the load that was reached. */
RampResult ramp_run(StepSolver *solver, double *x, const RampOptions *options);

/* The same, with Newton's method for each step. */
RampResult ramp_solve(NonlinearSystem *system, double *x, const RampOptions *options);

#endif
