/* linalg: vectors, sparse matrices and linear solvers, and the memory, errors and threads that
 * all of corfem uses. It knows no mesh.
 * May use: all of linalg.
 *
 * This header composes a linear solver by name, for a sequence of matrices with one pattern. */
#ifndef LINALG_SOLVER_H
#define LINALG_SOLVER_H

#include "linalg/saddle/saddle.h"
#include "linalg/schwarz/schwarz.h"

typedef enum {
    METHOD_DIRECT,
    METHOD_CG,
    METHOD_GMRES,
    METHOD_FGMRES,
    METHOD_BICGSTAB,
    METHOD_GCR,
    METHOD_RICHARDSON
} LinearMethod;

typedef enum {
    PRECONDITIONER_AMG,
    PRECONDITIONER_ILU,
    PRECONDITIONER_JACOBI,
    PRECONDITIONER_NONE,
    PRECONDITIONER_AS,
    PRECONDITIONER_RAS,
    PRECONDITIONER_GDSW,
    PRECONDITIONER_BLOCK, /* block triangular; on a grid, PRECONDITIONER_AMG means this too */
    PRECONDITIONER_COUPLED_AMG
} PreconditionerKind;

/* In the order of the enums, and closed by NULL. */
extern const char *const LINEAR_METHOD_NAMES[];
extern const char *const PRECONDITIONER_NAMES[];
extern const char *const LOCAL_SOLVER_NAMES[];

typedef struct {
    LinearMethod method;
    PreconditionerKind preconditioner;
    int ilu_level;
    int subdomains; /* these three are for the Schwarz methods */
    int overlap;
    LocalSolver local;
    bool multiplicative; /* for GDSW */
    int max_iterations;
    int restart;
    double atol;        /* a residual this small is enough, whatever the relative tolerance */
    bool reuse_factors; /* refine with the last LU where that is cheaper than a new one */
    bool fall_back;     /* go over to LU if GMRES fails and LU is affordable */
    bool tries_ilu;     /* in place of multigrid, until it proves slow */
    double memory;      /* the bytes that factors may take; 0 is a share of the machine's */
    AmgHints hints;     /* on a grid, for its first field */
    SaddleOptions saddle;
    FILE *monitor; /* NULL is silent */
} LinearOptions;

/* Set the options and zero the rest. */
typedef struct {
    LinearOptions options;
    Preconditioner *M;
    Operator *product; /* if set, it multiplies by the matrix in Krylov steps, being faster */
    Joined joined;     /* a grid, where the method needs one matrix */
    bool is_unchanged; /* the caller sets this while the matrix is that of the last solve */
    bool is_only_near; /* with that: it has changed, but too little to renew M for */
    double first_pace; /* iterations for each digit gained when M was new; 0 while it is */
    int solves;        /* since the last review */
    bool is_hard;      /* GMRES struggles even at the start of a nonlinear solve */
    int hard_starts;   /* in a row */
    bool has_fallen_back;
    LinearMethod method_before;
    bool on_trial; /* it waits to hear if falling back helped */
    int vain_trials;
} LinearSolver;

LinearOptions linear_defaults(void);
bool preconditioner_is_multigrid(PreconditionerKind kind); /* amg or block */

/* Whether LU beats multigrid for a saddle point, or for many solves, on a mesh of this size. */
bool lu_is_cheap(int dim, double unknowns);

/* Solves A x = b to |b - A x| <= rtol |b|. LU refines its answer until it meets that, if it can. */
LinearResult linear_solve(LinearSolver *solver, const Matrix *A, const double *b, double *x,
                          double rtol);

/* For many rough solves with one matrix. linear_prepare makes the preconditioner of A, or its
 * factors. linear_apply then sets x ~ A^-1 b by so many Krylov steps, or by the preconditioner
 * alone if steps is 0; to miss a tolerance is no failure here. */
LinearReason linear_prepare(LinearSolver *solver, const Matrix *A);
LinearResult linear_apply(LinearSolver *solver, const Matrix *A, const double *b, double *x,
                          int steps);

/* The same for several fields. The norm adds up all equations, so a model scales them to one unit.
 * The block preconditioner works on the grid, and all else on the joined matrix. */
LinearResult linear_solve_grid(LinearSolver *solver, Grid K, const double *b, double *x,
                               double rtol);

/* The same as the options have it, without what solver_policy.c adds. */
LinearResult linear_solve_once(LinearSolver *solver, Grid K, const double *b, double *x,
                               double rtol);

/* Tells the solver whether the nonlinear solve that it served has converged. If not, a fall back on
 * LU was in vain, and is taken back. */
void linear_solver_review(LinearSolver *solver, bool converged);

/* Frees the preconditioner; a further solve would build a new one. */
void linear_solver_reset(LinearSolver *solver);

#endif
