/* Generalised conjugate residuals (Eisenstat, Elman and Schultz 1983):
 *
 *   z = M r,  v = A z, made orthonormal to the earlier v;  x += (v . r) z
 *
 * Its iterates are those of flexible GMRES, but x and r are known at every step. */
#include "linalg/krylov/krylov.h"

#include "linalg/memory.h"
#include "linalg/vector.h"

static LinearReason pass(const KrylovPass *k, double *r, double *x, int *iterations)
{
    const int n = k->A->n;
    const int length = k->options.restart;
    double **z = NEW(double *, length);
    double **v = NEW(double *, length);
    LinearReason reason = LINEAR_MAX_ITERATIONS;
    for (int j = 0; reason == LINEAR_MAX_ITERATIONS && *iterations < k->options.max_iterations;
         j = (j + 1) % length) {
        ++*iterations;
        if (!z[j]) {
            z[j] = NEW_UNSET(double, n);
            v[j] = NEW_UNSET(double, n);
        }
        krylov_step(k, r, z[j], v[j]);
        for (int i = 0; i < j; i++) {
            const double overlap = vector_dot(n, v[i], v[j]);
            vector_add(n, -overlap, v[i], v[j]);
            vector_add(n, -overlap, z[i], z[j]);
        }
        const double norm = vector_norm(n, v[j]);
        vector_scale(n, 1 / norm, v[j], v[j]);
        vector_scale(n, 1 / norm, z[j], z[j]);
        reason = krylov_advance(k, vector_dot(n, v[j], r), z[j], v[j], r, x);
    }
    for (int j = 0; j < length; j++) {
        free(z[j]);
        free(v[j]);
    }
    free(z);
    free(v);
    return reason;
}

LinearResult krylov_gcr(Operator *A, Operator *M, const double *b, double *x, KrylovOptions options)
{
    options.flexible = true;
    options.restart = gmres_cycle_length(A->n, options, 0.3 * memory_installed());
    return krylov_in_passes(pass, A, M, b, x, options);
}
