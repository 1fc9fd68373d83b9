/* The bidomain's F' maps a constant to 0. For the linear solvers it gains a spring on u_e at one
 * node. No current flows through that, as the currents of any F add up to 0; so it just picks the
 * solution in which that u_e stays as it is. */
#include "physics/electro/system.h"

#include "linalg/machine.h"
#include "linalg/memory.h"
#include "linalg/profile.h"
#include "linalg/vector.h"
#include "physics/electro/split.h"

#include <float.h>

void system_membrane_potential(const StepSystem *system, const double *x, double *v)
{
    if (system->potentials == 1) {
        vector_copy(system->nodes, x, v);
        return;
    }
    OMP(parallel for if (threads_repay(system->nodes)))
    for (int i = 0; i < system->nodes; i++)
        v[i] = x[2 * (size_t)i + INTRA] - x[2 * (size_t)i + EXTRA];
}

/* Entry p of B^T: a current leaves the cells, and enters the space between them. */
static double side(int p)
{
    return p == INTRA ? 1 : -1;
}

void system_begin_step(StepSystem *system, const double *x_old, const double *v_old)
{
    const TissueMatrices *matrices = system->matrices;
    const size_t n = system->potentials;
    const double rate = 1 / system->membrane->tau;
    const bool is_lumped = !matrices->M.value;
    double *nodal = is_lumped ? system->I : system->v;
    OMP(parallel for if (threads_repay(system->nodes)))
    for (int i = 0; i < system->nodes; i++)
        nodal[i] = (is_lumped ? matrices->lumped[i] : 1) * (rate * v_old[i] - system->I_old[i]);
    if (!is_lumped)
        matrix_multiply(&matrices->M, nodal, system->I);
    OMP(parallel for if (threads_repay(system->nodes)))
    for (int i = 0; i < system->nodes; i++)
        for (size_t p = 0; p < n; p++)
            system->b[i * n + p] = side((int)p) * system->I[i];
    system->rounding_scale = 8 * system->diagonal_scale * vector_norm(system->base.n, x_old);
}

void system_multiply(StepSystem *system, const double *x, double *y)
{
    if (system->potentials == 2)
        system->lean.base.apply(&system->lean.base, x, y);
    else
        matrix_multiply(&system->matrices->A, x, y);
}

static Evaluation residual(NonlinearSystem *self, const double *x, double *r)
{
    StepSystem *system = (StepSystem *)self;
    const Evaluation evaluation = {true, system->rounding_scale};
    system_multiply(system, x, r);
    if (!system->is_implicit) {
        vector_add(self->n, -1, system->b, r);
        return evaluation;
    }
    const size_t n = system->potentials;
    system_membrane_potential(system, x, system->v);
    membrane_current(system->membrane, system->v, system->I);
    OMP(parallel for if (threads_repay(self->n)))
    for (int i = 0; i < system->nodes; i++) {
        const double change = system->matrices->lumped[i] * (system->I[i] - system->I_old[i]);
        r[i * n] += change - system->b[i * n];
        if (n == 2)
            r[i * n + EXTRA] -= change + system->b[i * n + EXTRA];
    }
    return evaluation;
}

/* The first so many diagonal blocks of A become its own, or those of F' = A + B^T m slope B. */
static void set_diagonal(const StepSystem *system, int nodes, bool with_slope)
{
    const int n = system->potentials;
    OMP(parallel for if (threads_repay(4.0 * nodes)))
    for (int i = 0; i < nodes; i++) {
        const double added = with_slope ? system->matrices->lumped[i] * system->slope[i] : 0;
        double *block = matrix_block(&system->matrices->A, system->diagonal_at[i]);
        for (int e = 0; e < n * n; e++)
            block[e] = system->diagonal[(size_t)i * n * n + e] + side(e / n) * side(e % n) * added;
        if (n == 2)
            memcpy(system->lean.own + 4 * (size_t)i, block, 4 * sizeof *block);
    }
}

/* Turns A into F' with the spring, for as long as a linear solver needs that. */
static const Matrix *lend_jacobian(const StepSystem *system)
{
    if (system->is_implicit)
        set_diagonal(system, system->nodes, true);
    if (system->lean.own) { /* a bidomain: its spring is as stiff as K_e there */
        const double *own = system->diagonal;
        system->lean.own[3] += own[3] + own[1];
        matrix_block(&system->matrices->A, system->diagonal_at[0])[3] = system->lean.own[3];
    }
    return &system->matrices->A;
}

static void restore_matrix(const StepSystem *system)
{
    set_diagonal(system, system->is_implicit ? system->nodes : 1, false);
}

static void linearise(const StepSystem *system, const double *x)
{
    if (!system->is_implicit)
        return;
    system_membrane_potential(system, x, system->v);
    membrane_slope(system->membrane, system->v, system->slope);
}

void system_jacobian_product(StepSystem *system, const double *x, const double *dx, double *y)
{
    linearise(system, x);
    set_diagonal(system, system->nodes, system->is_implicit);
    system_multiply(system, dx, y);
    restore_matrix(system);
}

static LinearResult correction(NonlinearSystem *self, const double *x, const double *r, double eta,
                               double *dx)
{
    StepSystem *system = (StepSystem *)self;
    if (system->setup != LINEAR_CONVERGED)
        return (LinearResult){system->setup, 0, 1};
    linearise(system, x);
    const LinearResult result = linear_solve(&system->solver, lend_jacobian(system), r, dx, eta);
    restore_matrix(system);
    vector_scale(self->n, -1, dx, dx);
    return result;
}

static LinearReason freeze(NonlinearSystem *self, const double *x)
{
    StepSystem *system = (StepSystem *)self;
    linearise(system, x);
    if (system->solver.is_unchanged)
        return system->setup;
    const LinearReason reason = linear_prepare(&system->solver, lend_jacobian(system));
    restore_matrix(system);
    return reason;
}

static LinearResult frozen_solve(NonlinearSystem *self, const double *r, int steps, double *z)
{
    StepSystem *system = (StepSystem *)self;
    if (steps == 0)
        return linear_apply(&system->solver, &system->matrices->A, r, z, 0);
    const LinearResult result = linear_apply(&system->solver, lend_jacobian(system), r, z, steps);
    restore_matrix(system);
    return result;
}

/* The greatest ratio of diffusion to mass on the diagonal: about tau D / h^2. */
static double diffusion_number(const StepSystem *system)
{
    const size_t entries = (size_t)system->potentials * system->potentials;
    const Matrix *M = &system->matrices->M;
    double greatest = 0;
    for (int i = 0; i < system->nodes; i++) {
        const double mass =
            M->value ? M->value[system->diagonal_at[i]] : system->matrices->lumped[i];
        greatest = fmax(greatest, system->diagonal[i * entries] * system->membrane->tau / mass - 1);
    }
    return greatest;
}

/* One preconditioner, that of A, serves all steps: tau dI/dv is small, and only at a few nodes not
 * tiny. Only LU follows F'. */
static void prepare_solver(StepSystem *system, bool may_choose)
{
    LinearSolver *solver = &system->solver;
    LinearOptions *options = &solver->options;
    const bool is_direct = options->method == METHOD_DIRECT;
    const double diffusion = diffusion_number(system);
    if (may_choose && system->potentials == 1 && diffusion < 10)
        options->preconditioner = PRECONDITIONER_JACOBI;
    solver->is_unchanged = !(is_direct && system->is_implicit);
    solver->is_only_near = system->is_implicit;
    const Matrix *J = lend_jacobian(system);
    if (system->potentials == 2 && !is_direct && options->preconditioner == PRECONDITIONER_AMG) {
        solver->M = split_create(J, diffusion > 1, options->monitor);
        system->is_split = true;
        system->setup = solver->M ? LINEAR_CONVERGED : LINEAR_PRECONDITIONER_FAILED;
    } else if (solver->is_unchanged) {
        system->setup = linear_prepare(solver, J);
    }
    restore_matrix(system);
}

StepSystem *system_create(TissueMatrices *matrices, const Membrane *membrane, bool is_implicit,
                          LinearOptions linear, bool may_choose)
{
    const Matrix *A = &matrices->A;
    const int nodes = A->pattern.rows;
    const size_t entries = (size_t)A->height * A->width;
    StepSystem *system = NEW(StepSystem, 1);
    *system = (StepSystem){.base = {.n = matrix_rows(A),
                                    .residual = residual,
                                    .correction = correction,
                                    .is_gradient = true,
                                    .freeze = freeze,
                                    .frozen_solve = frozen_solve},
                           .nodes = nodes,
                           .potentials = A->height,
                           .is_implicit = is_implicit,
                           .matrices = matrices,
                           .membrane = membrane,
                           .solver = {.options = linear},
                           .b = NEW(double, matrix_rows(A)),
                           .I_old = NEW(double, nodes),
                           .diagonal_scale = matrix_diagonal_scale(A),
                           .v = NEW(double, nodes),
                           .I = NEW(double, nodes),
                           .slope = NEW(double, nodes),
                           .diagonal = NEW_TABLE(double, nodes, entries),
                           .diagonal_at = NEW(size_t, nodes)};
    for (int i = 0; i < nodes; i++) {
        system->diagonal_at[i] = graph_find(&A->pattern, i, i);
        memcpy(system->diagonal + i * entries, matrix_block(A, system->diagonal_at[i]),
               entries * sizeof(double));
    }
    if (system->potentials == 2) {
        system->lean = lean_create(A, !matrices->M.value);
        system->solver.product = &system->lean.base;
    }
    const Phase outer = profile_enter(PHASE_PRECONDITIONERS);
    prepare_solver(system, may_choose);
    profile_leave(outer);
    return system;
}

void system_free(StepSystem *system)
{
    linear_solver_reset(&system->solver);
    forecast_free(&system->forecast);
    lean_free(&system->lean);
    free(system->b);
    free(system->I_old);
    free(system->v);
    free(system->I);
    free(system->slope);
    free(system->diagonal);
    free(system->diagonal_at);
    free(system);
}

void system_add_initial_u_e(StepSystem *system, double *x)
{
    const Phase outer = profile_enter(PHASE_LINEAR_SOLVES);
    double *r = NEW_UNSET(double, system->base.n);
    system_multiply(system, x, r);
    const Matrix *J = lend_jacobian(system);
    Preconditioner *split = system->is_split ? system->solver.M : split_create(J, false, NULL);
    if (split) /* else the first step fails, and says why */
        split_correct_u_e(split, J, r, x);
    if (split && !system->is_split)
        split->destroy(split);
    restore_matrix(system);
    free(r);
    profile_leave(outer);
}

/* |m (v - v_old) / tau| */
static double capacitive_current(const StepSystem *system, const double *v_old, const double *x)
{
    system_membrane_potential(system, x, system->v);
    OMP(parallel for if (threads_repay(system->nodes)))
    for (int i = 0; i < system->nodes; i++)
        system->v[i] = system->matrices->lumped[i] * (system->v[i] - v_old[i]);
    return vector_norm(system->nodes, system->v) / system->membrane->tau;
}

NewtonResult system_solve_linear(StepSystem *system, const double *v_old, double *x,
                                 const NewtonOptions *options)
{
    const int n = system->base.n;
    double *r = NEW_UNSET(double, n);
    double *dx = NEW_UNSET(double, n);
    const Evaluation evaluation = residual(&system->base, x, r);
    if (system->forecast.n > 0) {
        vector_copy(n, r, dx);
        vector_add(n, 1, system->b, dx); /* A x */
        forecast_note(&system->forecast, x, dx);
        forecast_improve(&system->forecast, x, r);
    }
    const double norm = vector_norm(n, r);
    const double current = fmax(norm, capacitive_current(system, v_old, x));
    const double least = fmax(options->atol, DBL_EPSILON * evaluation.scale);
    const double target = fmax(options->rtol * current, least);
    NewtonResult result = {.reason = isfinite(norm) ? NEWTON_CONVERGED : NEWTON_NOT_FINITE};
    if (isfinite(norm) && norm > target) {
        const LinearResult linear = correction(&system->base, x, r, target / norm, dx);
        const bool is_solved = linear.reason == LINEAR_CONVERGED ||
                               (linear.reason == LINEAR_STAGNATED && linear.reduction < 1e-8);
        result = (NewtonResult){is_solved ? NEWTON_CONVERGED : NEWTON_LINEAR_FAILED, linear.reason,
                                1, linear.iterations};
        if (is_solved)
            vector_add(n, 1, dx, x);
    }
    free(r);
    free(dx);
    return result;
}
