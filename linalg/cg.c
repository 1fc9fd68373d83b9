/* Preconditioned conjugate gradients: x minimises the A-norm of the error on the Krylov space. */
#include "linalg/krylov.h"

#include "linalg/memory.h"
#include "linalg/vector.h"

#include <math.h>

/* Iterates until the updated residual r is within the target. */
static LinearReason iterate(Operator *A, Operator *M, double target, int limit, double *r,
                            double *x, int *iterations)
{
    const int n = A->n;
    double *p = NEW(double, n);
    double *z = NEW_UNSET(double, n);
    double *Ap = NEW_UNSET(double, n);
    double previous_rz = INFINITY;
    LinearReason reason = LINEAR_MAX_ITERATIONS;
    while (reason == LINEAR_MAX_ITERATIONS && *iterations < limit) {
        operator_precondition(M, n, r, z);
        const double rz = vector_dot(n, r, z);
        vector_blend(n, z, rz / previous_rz, p); /* p = z + beta p */
        previous_rz = rz;
        A->apply(A, p, Ap);
        const double pAp = vector_dot(n, p, Ap);
        if (!(pAp > 0 && rz > 0)) {
            reason = isfinite(pAp) ? LINEAR_INDEFINITE : LINEAR_NOT_FINITE;
            break;
        }
        vector_add(n, rz / pAp, p, x);   /* x += alpha p */
        vector_add(n, -rz / pAp, Ap, r); /* r -= alpha A p */
        ++*iterations;
        if (vector_norm(n, r) <= target)
            reason = LINEAR_CONVERGED;
    }
    free(p);
    free(z);
    free(Ap);
    return reason;
}

LinearResult krylov_cg(Operator *A, Operator *M, const double *b, double *x, KrylovOptions options)
{
    const double norm_b = vector_norm(A->n, b);
    LinearResult result = {LINEAR_CONVERGED, 0, 0};
    vector_zero(A->n, x);
    if (norm_b == 0)
        return result;
    double *r = COPY(double, b, A->n);
    result.reduction = 1;
    /* The updated residual drifts from the true one, so start again from that if need be. */
    while (result.reason == LINEAR_CONVERGED && result.reduction > options.rtol) {
        const double before = result.reduction;
        result.reason =
            iterate(A, M, options.rtol * norm_b, options.max_iterations, r, x, &result.iterations);
        result.reduction = operator_residual(A, b, x, r) / norm_b;
        if (result.reason == LINEAR_CONVERGED && result.reduction > fmax(options.rtol, before / 2))
            result.reason = LINEAR_STAGNATED;
    }
    free(r);
    return result;
}
