/* One solve, by the method and the preconditioner that the options name. */
#include "linalg/solver.h"

#include "linalg/direct/direct.h"
#include "linalg/memory.h"
#include "linalg/profile.h"
#include "linalg/vector.h"

#include <math.h>

const char *const LINEAR_METHOD_NAMES[] = {"direct",   "cg",  "gmres",      "fgmres",
                                           "bicgstab", "gcr", "richardson", NULL};
const char *const PRECONDITIONER_NAMES[] = {"amg", "ilu",  "jacobi", "none",        "as",
                                            "ras", "gdsw", "block",  "coupled-amg", NULL};
const char *const LOCAL_SOLVER_NAMES[] = {"ilu", "lu", NULL};

LinearOptions linear_defaults(void)
{
    return (LinearOptions){.method = METHOD_GMRES,
                           .preconditioner = PRECONDITIONER_AMG,
                           .subdomains = 16,
                           .overlap = 1,
                           .max_iterations = 2000,
                           .restart = 200,
                           .reuse_factors = true,
                           .saddle = {.smoothing_steps = 6, .damping = 0.78}};
}

bool lu_is_cheap(int dim, double unknowns)
{
    return unknowns < (dim == 2 ? 600e3 : 40e3);
}

void linear_solver_reset(LinearSolver *solver)
{
    if (solver->M)
        solver->M->destroy(solver->M);
    solver->M = NULL;
    joined_free(&solver->joined);
    solver->first_pace = 0;
}

/* An iteration leaves room for the matrix and for GMRES's basis. */
static double room_for_factors(const LinearOptions *o)
{
    return o->memory > 0 ? o->memory
                         : (o->method == METHOD_DIRECT ? 0.6 : 0.5) * memory_installed();
}

static SchwarzOptions schwarz_options(const LinearOptions *o)
{
    const bool in_turn = o->preconditioner == PRECONDITIONER_GDSW && o->multiplicative;
    return (SchwarzOptions){.subdomains = o->subdomains,
                            .overlap = o->overlap,
                            .local = o->local,
                            .ilu_level = o->ilu_level,
                            .restricted = o->preconditioner == PRECONDITIONER_RAS || in_turn,
                            .multiplicative = in_turn,
                            .max_bytes = room_for_factors(o),
                            .monitor = o->monitor};
}

/* NULL if there is to be none, or if it would not fit. */
static Preconditioner *create_preconditioner(const LinearOptions *options, Grid K)
{
    const Matrix *A = K.block;
    switch (options->preconditioner) {
    case PRECONDITIONER_AMG:
    case PRECONDITIONER_BLOCK:
        if (K.fields > 1)
            return block_triangular_create(K, &options->saddle, options->hints, options->monitor);
        return amg_create(A, options->hints, options->monitor);
    case PRECONDITIONER_COUPLED_AMG:
        return coupled_amg_create(A, &options->saddle, room_for_factors(options), options->monitor);
    case PRECONDITIONER_ILU:
        return ilu_create_within(A, options->ilu_level, room_for_factors(options));
    case PRECONDITIONER_JACOBI:
        return jacobi_create(A);
    case PRECONDITIONER_AS:
    case PRECONDITIONER_RAS:
        return schwarz_create(A, schwarz_options(options));
    case PRECONDITIONER_GDSW:
        return gdsw_create(A, options->hints, schwarz_options(options));
    default:
        return NULL;
    }
}

static LinearReason make_or_update(LinearSolver *solver, Grid K)
{
    const Matrix *A = K.block;
    const LinearOptions *o = &solver->options;
    const bool is_direct = o->method == METHOD_DIRECT;
    if (!solver->M)
        solver->M = is_direct ? direct_create(A, room_for_factors(o)) : create_preconditioner(o, K);
    if (!solver->M && (is_direct || o->preconditioner != PRECONDITIONER_NONE))
        return LINEAR_TOO_LARGE;
    if (solver->M && !solver->M->update(solver->M, A))
        return is_direct ? LINEAR_SINGULAR : LINEAR_PRECONDITIONER_FAILED;
    return LINEAR_CONVERGED;
}

static LinearReason prepare(LinearSolver *solver, Grid K)
{
    const Phase outer = profile_enter(PHASE_PRECONDITIONERS);
    const LinearReason reason = make_or_update(solver, K);
    profile_leave(outer);
    return reason;
}

/* GMRES around the factors. With new ones, its first step is nearly always enough. */
static LinearResult refine(Preconditioner *LU, const Matrix *A, const double *b, double *x,
                           double rtol, int limit)
{
    MatrixOperator product = matrix_operator(A);
    return krylov_gmres(&product.base, &LU->base, b, x,
                        (KrylovOptions){rtol, limit, limit, .flexible = true});
}

enum { MAX_REFINEMENTS = 4 };

/* How many iterations to try with the factors that the solver has. */
static int budget_of_old_factors(const LinearSolver *solver, const Matrix *A, double rtol)
{
    if (!solver->M || !direct_is_factorised(solver->M))
        return 0;
    if (solver->is_unchanged)
        return MAX_REFINEMENTS;
    return solver->options.reuse_factors ? direct_reuse_budget(solver->M, A, rtol) : 0;
}

static LinearResult solve_directly(LinearSolver *solver, const Matrix *A, const double *b,
                                   double *x, double rtol)
{
    const int budget = budget_of_old_factors(solver, A, rtol);
    LinearResult with_old = {0};
    if (budget > 0) {
        with_old = refine(solver->M, A, b, x, rtol, budget);
        if (with_old.reason == LINEAR_CONVERGED)
            return with_old;
    }
    const LinearReason prepared = prepare(solver, (Grid){1, A});
    if (prepared != LINEAR_CONVERGED)
        return (LinearResult){prepared, with_old.iterations, 1};
    LinearResult result = refine(solver->M, A, b, x, rtol, MAX_REFINEMENTS);
    result.iterations += with_old.iterations;
    if (result.reason == LINEAR_MAX_ITERATIONS)
        result.reason = LINEAR_STAGNATED;
    return result;
}

static LinearResult run_krylov(LinearSolver *solver, Grid K, const double *b, double *x,
                               double rtol, int limit)
{
    const LinearOptions *o = &solver->options;
    GridOperator plain = grid_operator(K);
    Operator *A = solver->product ? solver->product : &plain.base;
    Operator *M = solver->M ? &solver->M->base : NULL;
    const KrylovOptions options = {rtol, limit, o->restart, o->method == METHOD_FGMRES,
                                   .is_made_of_A = !solver->is_only_near};
    switch (o->method) {
    case METHOD_CG:
        return krylov_cg(A, M, b, x, options);
    case METHOD_BICGSTAB:
        return krylov_bicgstab(A, M, b, x, options);
    case METHOD_GCR:
        return krylov_gcr(A, M, b, x, options);
    case METHOD_RICHARDSON:
        return krylov_richardson(A, M, b, x, options);
    default:
        return krylov_gmres(A, M, b, x, options);
    }
}

LinearReason linear_prepare(LinearSolver *solver, const Matrix *A)
{
    return prepare(solver, (Grid){1, A});
}

LinearResult linear_apply(LinearSolver *solver, const Matrix *A, const double *b, double *x,
                          int steps)
{
    const Phase outer = profile_enter(PHASE_LINEAR_SOLVES);
    LinearResult result = {LINEAR_CONVERGED, 1, NAN};
    if (steps == 0 || solver->options.method == METHOD_DIRECT)
        operator_precondition(solver->M ? &solver->M->base : NULL, matrix_rows(A), b, x);
    else
        result = run_krylov(solver, (Grid){1, A}, b, x, 1e-10, steps);
    if (result.reason == LINEAR_MAX_ITERATIONS || result.reason == LINEAR_STAGNATED)
        result.reason = LINEAR_CONVERGED;
    profile_leave(outer);
    return result;
}

static LinearResult iterate(LinearSolver *solver, Grid K, const double *b, double *x, double rtol)
{
    const LinearReason prepared =
        solver->M && solver->is_unchanged ? LINEAR_CONVERGED : prepare(solver, K);
    if (prepared != LINEAR_CONVERGED)
        return (LinearResult){prepared, 0, 1};
    return run_krylov(solver, K, b, x, rtol, solver->options.max_iterations);
}

bool preconditioner_is_multigrid(PreconditionerKind kind)
{
    return kind == PRECONDITIONER_AMG || kind == PRECONDITIONER_BLOCK;
}

LinearResult linear_solve_once(LinearSolver *solver, Grid K, const double *b, double *x,
                               double rtol)
{
    const bool is_direct = solver->options.method == METHOD_DIRECT;
    if (K.fields == 1 ||
        (!is_direct && preconditioner_is_multigrid(solver->options.preconditioner)))
        return is_direct ? solve_directly(solver, K.block, b, x, rtol)
                         : iterate(solver, K, b, x, rtol);
    Joined *joined = &solver->joined;
    if (!solver->is_unchanged || !joined->place)
        joined_update(joined, K);
    const Matrix *A = &joined->A;
    double *joined_b = NEW(double, matrix_rows(A));
    double *joined_x = NEW(double, matrix_rows(A));
    for (int i = 0; i < joined->unknowns; i++)
        joined_b[joined->place[i]] = b[i];
    const LinearResult result = linear_solve_once(solver, (Grid){1, A}, joined_b, joined_x, rtol);
    for (int i = 0; i < joined->unknowns; i++)
        x[i] = joined_x[joined->place[i]];
    free(joined_b);
    free(joined_x);
    return result;
}
