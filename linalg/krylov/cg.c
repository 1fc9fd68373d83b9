/* Preconditioned conjugate gradients: x minimises the A-norm of the error on the Krylov space. */
#include "linalg/krylov/krylov.h"

#include "linalg/memory.h"
#include "linalg/vector.h"

#include <math.h>

static LinearReason pass(const KrylovPass *k, double *r, double *x, int *iterations)
{
    const int n = k->A->n;
    double *p = NEW(double, n);
    double *z = NEW_UNSET(double, n);
    double *Ap = NEW_UNSET(double, n);
    double previous_rz = INFINITY;
    LinearReason reason = LINEAR_MAX_ITERATIONS;
    while (reason == LINEAR_MAX_ITERATIONS && *iterations < k->options.max_iterations) {
        operator_precondition(k->M, n, r, z);
        const double rz = vector_dot(n, r, z);
        vector_blend(n, z, rz / previous_rz, p); /* p = z + beta p */
        previous_rz = rz;
        k->A->apply(k->A, p, Ap);
        const double pAp = vector_dot(n, p, Ap);
        if (!(pAp > 0 && rz > 0)) {
            reason = isfinite(pAp) ? LINEAR_INDEFINITE : LINEAR_NOT_FINITE;
            break;
        }
        ++*iterations;
        reason = krylov_advance(k, rz / pAp, p, Ap, r, x);
    }
    free(p);
    free(z);
    free(Ap);
    return reason;
}

LinearResult krylov_cg(Operator *A, Operator *M, const double *b, double *x, KrylovOptions options)
{
    return krylov_in_passes(pass, A, M, b, x, options);
}
