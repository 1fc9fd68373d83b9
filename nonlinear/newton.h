/* nonlinear: F(x) = 0 on plain vectors. It knows no mesh and includes only linalg.
 *
 * Every test here compares a residual with another residual, so none depends on the units. */
#ifndef NONLINEAR_NEWTON_H
#define NONLINEAR_NEWTON_H

#include "linalg/krylov.h"

#include <stdio.h>

typedef struct {
    bool admissible; /* false if x lies outside the domain of F, as when a cell is inverted */
    double scale;    /* of the terms that cancel in F(x): epsilon times it is the rounding error */
} Evaluation;

/* The first member of a model's struct, to which its functions cast self. */
typedef struct NonlinearSystem NonlinearSystem;
struct NonlinearSystem {
    int n;
    Evaluation (*residual)(NonlinearSystem *self, const double *x, double *r);
    /* Solves F'(x) dx = -r to the relative tolerance eta. */
    LinearResult (*correction)(NonlinearSystem *self, const double *x, const double *r, double eta,
                               double *dx);
    /* For ramps: makes F that of the given share of the load. */
    void (*set_load)(NonlinearSystem *self, double load);
};

typedef enum { NEWTON_EXACT, NEWTON_INEXACT } NewtonMethod;

typedef enum {
    LINE_SEARCH_NONE,        /* full steps; one that leaves the domain ends the solve */
    LINE_SEARCH_GUARDED,     /* full steps, halved while they leave the domain or blow |F| up */
    LINE_SEARCH_BACKTRACKING /* halved until |F| falls (Armijo) */
} LineSearch;

/* In the order of the enums, and closed by NULL. */
extern const char *const NEWTON_METHOD_NAMES[];
extern const char *const LINE_SEARCH_NAMES[];

typedef struct {
    NewtonMethod method;
    LineSearch line_search;
    double rtol; /* stop at |F| <= max(rtol |F(x_0)|, atol) */
    double atol;
    double linear_rtol; /* eta of the exact method */
    int max_iterations;
    FILE *monitor; /* one line an iteration; NULL is silent */
} NewtonOptions;

typedef enum {
    NEWTON_CONVERGED,
    NEWTON_AT_ROUND_OFF, /* converged too: |F| is as small as rounding lets it be */
    NEWTON_MAX_ITERATIONS,
    NEWTON_DIVERGED,
    NEWTON_LEFT_DOMAIN,
    NEWTON_NOT_FINITE,
    NEWTON_LINE_SEARCH_FAILED,
    NEWTON_LINEAR_FAILED
} NewtonReason;

typedef struct {
    NewtonReason reason;
    LinearReason linear_reason; /* of the last linear solve */
    int iterations;
    int linear_iterations;
} NewtonResult;

NewtonOptions newton_defaults(void);

/* x holds x_0 on entry and the last iterate on return. If there is a guess, the iteration starts
 * from it where it is admissible; the tolerance still refers to x_0. */
NewtonResult newton_solve(NonlinearSystem *system, double *x, const double *guess,
                          const NewtonOptions *options);

bool newton_converged(NewtonReason reason);
const char *newton_reason_name(NewtonReason reason); /* one word, for programs */
const char *newton_reason_text(NewtonReason reason);

#endif
