/* Richardson's iteration, x += M (b - A x): the preconditioner as a solver, such as plain cycles of
 * multigrid. It converges only if M is good. */
#include "linalg/krylov/krylov.h"

#include "linalg/memory.h"
#include "linalg/vector.h"

static LinearReason pass(const KrylovPass *k, double *r, double *x, int *iterations)
{
    const int n = k->A->n;
    const double runaway = 1e8 * vector_norm(n, r);
    double *z = NEW_UNSET(double, n);
    double *v = NEW_UNSET(double, n);
    LinearReason reason = LINEAR_MAX_ITERATIONS;
    while (reason == LINEAR_MAX_ITERATIONS && *iterations < k->options.max_iterations) {
        ++*iterations;
        krylov_step(k, r, z, v);
        reason = krylov_advance(k, 1, z, v, r, x);
        if (vector_norm(n, r) > runaway)
            reason = LINEAR_DIVERGED;
    }
    free(z);
    free(v);
    return reason;
}

LinearResult krylov_richardson(Operator *A, Operator *M, const double *b, double *x,
                               KrylovOptions options)
{
    return krylov_in_passes(pass, A, M, b, x, options);
}
