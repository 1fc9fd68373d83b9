/* BiCGStab (van der Vorst 1992), preconditioned on the right. An iteration is a step of the
 * biconjugate gradients and a step that minimises the residual, so it applies A and M twice. */
#include "linalg/krylov/krylov.h"

#include "linalg/memory.h"
#include "linalg/vector.h"

#include <math.h>

static LinearReason pass(const KrylovPass *k, double *r, double *x, int *iterations)
{
    const int n = k->A->n;
    double *shadow = COPY(double, r, n);
    double *p = COPY(double, r, n);
    double *z = NEW_UNSET(double, n);
    double *v = NEW_UNSET(double, n);
    double *t = NEW_UNSET(double, n);
    double rho = vector_dot(n, shadow, r);
    LinearReason reason = LINEAR_MAX_ITERATIONS;
    while (reason == LINEAR_MAX_ITERATIONS && *iterations < k->options.max_iterations) {
        ++*iterations;
        krylov_step(k, p, z, v);
        const double alpha = rho / vector_dot(n, shadow, v);
        reason = krylov_advance(k, alpha, z, v, r, x);
        if (reason != LINEAR_MAX_ITERATIONS)
            break;
        krylov_step(k, r, z, t);
        const double omega = vector_dot(n, t, r) / vector_dot(n, t, t);
        reason = krylov_advance(k, omega, z, t, r, x);
        const double next_rho = vector_dot(n, shadow, r);
        vector_add(n, -omega, v, p); /* p = r + beta (p - omega v) */
        vector_blend(n, r, next_rho / rho * alpha / omega, p);
        rho = next_rho;
    }
    free(shadow);
    free(p);
    free(z);
    free(v);
    free(t);
    return reason;
}

LinearResult krylov_bicgstab(Operator *A, Operator *M, const double *b, double *x,
                             KrylovOptions options)
{
    return krylov_in_passes(pass, A, M, b, x, options);
}
