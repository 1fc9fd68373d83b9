/* Restarted GMRES, preconditioned on the right, and its flexible form (Saad 1993).
 *
 *   A Z = V H,  Z = M V,  x += Z y,  y minimises |beta e_1 - H y|
 *
 * V is orthonormal, and Givens rotations keep H triangular. The flexible form stores Z; the plain
 * form saves that memory and applies M once more, to V y. */
#include "linalg/krylov/krylov.h"

#include "linalg/machine.h"
#include "linalg/memory.h"
#include "linalg/vector.h"

#include <math.h>

/* What step j of a cycle keeps. Its arrays are allocated when the step is first reached. */
typedef struct {
    double *v;
    double *z;
    double *h;     /* column j of H, rotated */
    double cosine; /* of rotation j */
    double sine;
    double g; /* entry j of beta e_1, rotated; then of y */
} Step;

typedef struct {
    Operator *A;
    Operator *M;
    bool flexible;
    bool borrows; /* it may take A z from M */
    Step *step;
} Gmres;

static double *lazily(double **array, int n)
{
    if (!*array)
        *array = NEW_UNSET(double, n);
    return *array;
}

/* w = A z for z = M v. An error in w counts in proportion to the present residual, so it may grow
 * as that falls (Simoncini and Szyld 2003). */
static void multiply(const Gmres *gmres, const Step *step, const double *z, double target,
                     double *w)
{
    if (gmres->borrows) {
        vector_copy(gmres->A->n, step->v, w);
        if (operator_add_excess(gmres->M, z, 0.1 * target / fabs(step->g), w))
            return;
    }
    gmres->A->apply(gmres->A, z, w);
}

/* v_{j+1} = A M v_j, made orthonormal to v_0 ... v_j by modified Gram-Schmidt. */
static void extend_basis(const Gmres *gmres, int j, double target)
{
    const int n = gmres->A->n;
    Step *step = gmres->step;
    double *z = lazily(&step[gmres->flexible ? j : 0].z, n);
    double *w = lazily(&step[j + 1].v, n);
    double *h = lazily(&step[j].h, j + 2);
    operator_precondition(gmres->M, n, step[j].v, z);
    multiply(gmres, &step[j], z, target, w);
    h[0] = vector_dot(n, w, step[0].v);
    for (int i = 0; i <= j; i++) /* v_{j+1} is w itself, so the last product is |w|^2 */
        h[i + 1] = vector_add_dot(n, -h[i], step[i].v, w, step[i + 1].v);
    h[j + 1] = sqrt(h[j + 1]);
    if (h[j + 1] > 0)
        vector_scale(n, 1 / h[j + 1], w, w);
}

/* Clears H_{j+1,j}. False if H is singular or not finite. */
static bool rotate(Step *step, int j)
{
    double *h = step[j].h;
    for (int i = 0; i < j; i++) {
        const double upper = step[i].cosine * h[i] + step[i].sine * h[i + 1];
        h[i + 1] = step[i].cosine * h[i + 1] - step[i].sine * h[i];
        h[i] = upper;
    }
    const double length = hypot(h[j], h[j + 1]);
    if (!(length > 0 && isfinite(length)))
        return false;
    step[j].cosine = h[j] / length;
    step[j].sine = h[j + 1] / length;
    h[j] = length;
    step[j + 1].g = -step[j].sine * step[j].g;
    step[j].g *= step[j].cosine;
    return true;
}

static void update_solution(const Gmres *gmres, int steps, double *x)
{
    const int n = gmres->A->n;
    Step *step = gmres->step;
    for (int j = steps - 1; j >= 0; j--) {
        step[j].g /= step[j].h[j];
        for (int i = 0; i < j; i++)
            step[i].g -= step[j].h[i] * step[j].g;
    }
    if (gmres->flexible) {
        for (int j = 0; j < steps; j++)
            vector_add(n, step[j].g, step[j].z, x);
    } else if (steps > 0) {
        double *Vy = step[steps].v;
        vector_zero(n, Vy);
        for (int j = 0; j < steps; j++)
            vector_add(n, step[j].g, step[j].v, Vy);
        operator_precondition(gmres->M, n, Vy, step[0].z);
        vector_add(n, 1, step[0].z, x);
    }
}

/* One cycle from the residual in v_0, whose norm is beta. Returns the number of steps. */
static int cycle(const Gmres *gmres, double beta, double target, int limit, double *x)
{
    Step *step = gmres->step;
    vector_scale(gmres->A->n, 1 / beta, step[0].v, step[0].v);
    step[0].g = beta;
    int steps = 0;
    while (steps < limit && fabs(step[steps].g) > target) {
        extend_basis(gmres, steps, target);
        if (!rotate(step, steps))
            break;
        steps++;
    }
    update_solution(gmres, steps, x);
    return steps;
}

int gmres_cycle_length(int n, KrylovOptions options, double bytes)
{
    enum { SHORTEST = 10 };
    const double step_bytes = sizeof(double) * (options.flexible ? 2.0 : 1.0) * n;
    return (int)fmin(options.restart, fmax(bytes / step_bytes - 2, SHORTEST));
}

LinearResult krylov_gmres(Operator *A, Operator *M, const double *b, double *x,
                          KrylovOptions options)
{
    const double norm_b = vector_norm(A->n, b);
    const double target = options.rtol * norm_b;
    options.flexible |= M && M->inexact;
    options.restart = gmres_cycle_length(A->n, options, 0.3 * memory_installed());
    Gmres gmres = {A, M, options.flexible, options.is_made_of_A && M && M->add_excess,
                   NEW(Step, options.restart + 1)};
    LinearResult result = {isfinite(norm_b) ? LINEAR_CONVERGED : LINEAR_NOT_FINITE, 0, 0};
    double *r = gmres.step[0].v = COPY(double, b, A->n);
    double beta = norm_b;
    vector_zero(A->n, x);
    while (result.reason == LINEAR_CONVERGED && beta > target) {
        const double before = beta;
        const int limit = min_int(options.restart, options.max_iterations - result.iterations);
        result.iterations += cycle(&gmres, beta, target, limit, x);
        beta = operator_residual(A, b, x, r);
        if (gmres.borrows && beta > target && result.iterations < options.max_iterations)
            gmres.borrows = false; /* that may be why it has missed */
        else if (!isfinite(beta))
            result.reason = LINEAR_NOT_FINITE;
        else if (beta > target && result.iterations >= options.max_iterations)
            result.reason = LINEAR_MAX_ITERATIONS;
        else if (beta > target && beta > 0.999 * before)
            result.reason = LINEAR_STAGNATED;
    }
    result.reduction = norm_b == 0 ? 0 : beta / norm_b;
    for (int j = 0; j <= options.restart; j++) {
        free(gmres.step[j].v);
        free(gmres.step[j].z);
        free(gmres.step[j].h);
    }
    free(gmres.step);
    return result;
}
