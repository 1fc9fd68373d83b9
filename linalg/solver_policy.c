/* What a solver learns from solve to solve: when a preconditioner has grown stale, and when to give
 * up an iteration for LU. */
#include "linalg/solver.h"

#include "linalg/direct/direct.h"
#include "linalg/profile.h"
#include "linalg/vector.h"

#include <math.h>

/* Iterations for each digit gained. */
static double pace_of(LinearResult result)
{
    return result.iterations / fmax(-log10(result.reduction), 1);
}

/* Multigrid and GDSW keep their modes from matrix to matrix, until they fail or slow to half. */
static void retire_if_slow(LinearSolver *solver, LinearResult result)
{
    const double pace = pace_of(result);
    if (solver->first_pace == 0)
        solver->first_pace = fmax(pace, 3);
    if (result.reason != LINEAR_CONVERGED || pace > 2 * solver->first_pace)
        linear_solver_reset(solver);
}

/* ILU is the cheapest where a mass matrix keeps errors local, and slow where none does. */
static LinearResult try_ilu(LinearSolver *solver, Grid K, const double *b, double *x, double rtol)
{
    const double slow_pace = 35;
    solver->options.preconditioner = PRECONDITIONER_ILU;
    const LinearResult first = linear_solve_once(solver, K, b, x, rtol);
    if (first.reason == LINEAR_CONVERGED && pace_of(first) < slow_pace)
        return first;
    linear_solver_reset(solver);
    solver->options.tries_ilu = false;
    solver->options.preconditioner = PRECONDITIONER_AMG;
    if (first.reason == LINEAR_CONVERGED)
        return first;
    LinearResult second = linear_solve_once(solver, K, b, x, rtol);
    second.iterations += first.iterations;
    return second;
}

static void fall_back(LinearSolver *solver, Grid K, LinearReason reason)
{
    const double affordable_bytes = 2e9; /* a limit of its own, so all machines take one path */
    linear_solver_reset(solver);
    if (K.fields > 1)
        joined_update(&solver->joined, K);
    solver->M = direct_create(K.fields > 1 ? &solver->joined.A : K.block, affordable_bytes);
    solver->has_fallen_back = solver->M != NULL;
    solver->on_trial = solver->has_fallen_back && !solver->is_hard;
    if (!solver->M) {
        joined_free(&solver->joined);
        solver->options.fall_back = false;
        solver->options.max_iterations = linear_defaults().max_iterations;
        return;
    }
    if (solver->options.monitor)
        fprintf(solver->options.monitor, "    %s failed (%s); going on with LU\n",
                LINEAR_METHOD_NAMES[solver->options.method], linear_reason_text(reason));
    solver->method_before = solver->options.method;
    solver->options.method = METHOD_DIRECT;
}

void linear_solver_review(LinearSolver *solver, bool converged)
{
    if (solver->on_trial && !converged) {
        linear_solver_reset(solver);
        solver->options.method = solver->method_before;
        solver->has_fallen_back = false;
        solver->vain_trials++;
    }
    solver->on_trial = false;
    solver->solves = 0;
}

/* An iterate that has run away defeats GMRES too, and LU would only make its failure slow. */
static bool may_fall_back(const LinearSolver *solver)
{
    enum { MAX_VAIN_TRIALS = 3 };
    return solver->options.fall_back && (solver->is_hard || solver->vain_trials < MAX_VAIN_TRIALS);
}

static void note_start(LinearSolver *solver, LinearResult result, int needed)
{
    const bool was_hard = result.iterations > solver->options.max_iterations / 3;
    solver->hard_starts = was_hard ? solver->hard_starts + 1 : 0;
    solver->is_hard |= solver->hard_starts >= needed;
}

static bool is_equal_order(Grid K)
{
    return K.fields == 2 && K.block[3].height == 1 &&
           graph_equal(&K.block[0].pattern, &K.block[3].pattern);
}

static LinearResult solve_or_fall_back(LinearSolver *solver, Grid K, const double *b, double *x,
                                       double rtol)
{
    if (solver->options.method == METHOD_DIRECT) /* a hard problem needs exact Newton steps */
        return linear_solve_once(solver, K, b, x,
                                 solver->has_fallen_back ? fmin(rtol, 1e-8) : rtol);
    if (solver->options.atol > 0) /* but every solve makes some progress */
        rtol =
            fmax(rtol, fmin(solver->options.atol / vector_norm(grid_offset(K, K.fields), b), 0.5));
    if (solver->options.preconditioner == PRECONDITIONER_COUPLED_AMG && !is_equal_order(K))
        return (LinearResult){LINEAR_NOT_EQUAL_ORDER, 0, 1};
    const LinearResult first = solver->options.tries_ilu ? try_ilu(solver, K, b, x, rtol)
                                                         : linear_solve_once(solver, K, b, x, rtol);
    /* With a pressure field, one hard start is mostly too large a load. */
    if (solver->solves++ == 0)
        note_start(solver, first, K.fields > 1 ? 2 : 1);
    const PreconditionerKind kind = solver->options.preconditioner;
    if ((preconditioner_is_multigrid(kind) || kind == PRECONDITIONER_GDSW) && solver->M &&
        !solver->is_unchanged)
        retire_if_slow(solver, first);
    if (first.reason == LINEAR_CONVERGED || !may_fall_back(solver))
        return first;
    fall_back(solver, K, first.reason);
    LinearResult second = solve_or_fall_back(solver, K, b, x, rtol);
    second.iterations += first.iterations;
    return second;
}

LinearResult linear_solve_grid(LinearSolver *solver, Grid K, const double *b, double *x,
                               double rtol)
{
    const Phase outer = profile_enter(PHASE_LINEAR_SOLVES);
    const LinearResult result = solve_or_fall_back(solver, K, b, x, rtol);
    profile_leave(outer);
    return result;
}

LinearResult linear_solve(LinearSolver *solver, const Matrix *A, const double *b, double *x,
                          double rtol)
{
    return linear_solve_grid(solver, (Grid){1, A}, b, x, rtol);
}
