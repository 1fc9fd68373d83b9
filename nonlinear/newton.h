/* nonlinear: F(x) = 0 on plain vectors, with load ramps, time schemes and fixed points. It knows
 * no mesh.
 * May use: all of linalg.
 *
 * newton_solve drives Newton's method and those that do with less of the Jacobian, or none.
 * Every test here compares a residual with another residual, so none depends on the units. */
#ifndef NONLINEAR_NEWTON_H
#define NONLINEAR_NEWTON_H

#include "nonlinear/increments.h"

#include <stdio.h>

typedef struct {
    bool admissible; /* false if x lies outside the domain of F, as when a cell is inverted */
    double scale;    /* of the terms that cancel in F(x): epsilon times it is the rounding error */
} Evaluation;

/* The first member of a model's struct, to which its functions cast self. Name the members in its
 * initialiser: those after `correction` may be left out. */
typedef struct NonlinearSystem NonlinearSystem;
struct NonlinearSystem {
    int n;
    Evaluation (*residual)(NonlinearSystem *self, const double *x, double *r);
    /* Solves F'(x) dx = -r to the relative tolerance eta. */
    LinearResult (*correction)(NonlinearSystem *self, const double *x, const double *r, double eta,
                               double *dx);
    /* For ramps: makes F that of the given share of the load. */
    void (*set_load)(NonlinearSystem *self, double load);

    /* F is the gradient of an energy. L-BFGS, NCG and the critical-point search need that. */
    bool is_gradient;
    /* Some equations prescribe unknowns, and only a full Newton step carries those values into the
     * others. So every method then begins with one. */
    bool lifts;
    /* For L-BFGS: freeze keeps J = F'(x), or a matrix near it, and frozen_solve sets z ~ J^-1 r.
     * They pass on what linear_prepare and linear_apply (linalg/solver.h) take and return. */
    LinearReason (*freeze)(NonlinearSystem *self, const double *x);
    LinearResult (*frozen_solve)(NonlinearSystem *self, const double *r, int steps, double *z);
    /* For Anderson's method: a factor for each unknown that brings all to one unit. */
    const double *weight;
    /* Set by the solver for each correction: the Jacobian of the last one will do, even if that was
     * in an earlier solve. A system is free to make a new one. */
    bool may_lag;
};

typedef enum {
    NEWTON_EXACT,
    NEWTON_INEXACT,
    NEWTON_LBFGS_PREONLY, /* H_0 is the preconditioner */
    NEWTON_LBFGS_JAC_LOW, /* H_0 is a few Krylov steps */
    NEWTON_NGMRES,
    NEWTON_NCG,
    NEWTON_ANDERSON /* the corrections, accelerated */
} NewtonMethod;

typedef enum { FORCING_CAPPED, FORCING_CHOICE_1, FORCING_CHOICE_2 } Forcing;
typedef enum { BETA_FR, BETA_PRP, BETA_DY, BETA_CD } ConjugateBeta;

typedef enum {
    LINE_SEARCH_NONE,          /* full steps; one that leaves the domain ends the solve */
    LINE_SEARCH_GUARDED,       /* full steps, halved while they leave the domain or blow |F| up */
    LINE_SEARCH_BACKTRACKING,  /* halved until |F| falls (Armijo) */
    LINE_SEARCH_CRITICAL_POINT /* to where the energy is least along the line */
} LineSearch;

/* In the order of the enums, and closed by NULL. */
extern const char *const NEWTON_METHOD_NAMES[];
extern const char *const LINE_SEARCH_NAMES[];

enum { MAX_LOGGED = 400 };

/* The first norms of F in a series of solves, for a plot. */
typedef struct {
    int count;
    struct {
        int iteration;
        double norm;
    } entry[MAX_LOGGED];
} ResidualLog;

typedef struct {
    NewtonMethod method;
    LineSearch line_search;
    double rtol; /* stop at |F| <= max(rtol |F(x_0)|, atol) */
    double atol;
    double linear_rtol; /* eta of the exact method */
    int max_iterations;
    Forcing forcing; /* these two are for the inexact method */
    double eta_0;
    Increments *increments; /* optional: their sizes replace rtol, atol and the forcing term */
    double lag;      /* a Jacobian is kept while its steps cut |F| by this factor; 0 keeps none */
    int memory;      /* m of L-BFGS and NGMRES, and Anderson's depth */
    int inner_steps; /* of jac-low */
    ConjugateBeta beta;
    FILE *monitor;    /* one line an iteration; NULL is silent */
    ResidualLog *log; /* or NULL */
} NewtonOptions;

typedef enum {
    NEWTON_CONVERGED,
    NEWTON_AT_ROUND_OFF, /* converged too: |F| is as small as rounding lets it be */
    NEWTON_MAX_ITERATIONS,
    NEWTON_DIVERGED,
    NEWTON_LEFT_DOMAIN,
    NEWTON_NOT_FINITE,
    NEWTON_LINE_SEARCH_FAILED,
    NEWTON_LINEAR_FAILED,
    NEWTON_NOT_CONVEX,
    NEWTON_UNSUITED /* the system lacks what the method or its line search needs */
} NewtonReason;

typedef struct {
    NewtonReason reason;
    LinearReason linear_reason; /* of the last linear solve */
    int iterations;
    int linear_iterations;
} NewtonResult;

NewtonOptions newton_defaults_of(NewtonMethod method);

bool is_newton_method(NewtonMethod method);             /* exact or inexact */
const char *newton_iteration_word(NewtonMethod method); /* as in "5 Newton iterations" */
bool newton_needs_gradient(const NewtonOptions *options);

/* x holds x_0 on entry and the last iterate on return. If there is a guess, the iteration starts
 * from it where it is admissible; the tolerance still refers to x_0. */
NewtonResult newton_solve(NonlinearSystem *system, double *x, const double *guess,
                          const NewtonOptions *options);

bool newton_converged(NewtonReason reason);
const char *newton_reason_name(NewtonReason reason); /* one word, for programs */
const char *newton_reason_text(NewtonReason reason);

#endif
