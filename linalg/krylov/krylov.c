/* What the Krylov methods share. */
#include "linalg/krylov/krylov.h"

#include "linalg/memory.h"
#include "linalg/vector.h"

static void apply_matrix(Operator *self, const double *x, double *y)
{
    matrix_multiply(((const MatrixOperator *)self)->A, x, y);
}

MatrixOperator matrix_operator(const Matrix *A)
{
    return (MatrixOperator){{.n = matrix_rows(A), .apply = apply_matrix}, A};
}

double operator_residual(Operator *A, const double *b, const double *x, double *r)
{
    A->apply(A, x, r);
    vector_blend(A->n, b, -1, r);
    return vector_norm(A->n, r);
}

void operator_precondition(Operator *M, int n, const double *r, double *z)
{
    if (M)
        M->apply(M, r, z);
    else
        vector_copy(n, r, z);
}

bool operator_add_excess(Operator *M, const double *z, double tolerance, double *v)
{
    return M->add_excess && M->add_excess(M, z, tolerance, v);
}

void krylov_step(const KrylovPass *pass, const double *p, double *z, double *v)
{
    operator_precondition(pass->M, pass->A->n, p, z);
    pass->A->apply(pass->A, z, v);
}

LinearReason krylov_advance(const KrylovPass *pass, double alpha, const double *z, const double *v,
                            double *r, double *x)
{
    const int n = pass->A->n;
    if (!isfinite(alpha))
        return LINEAR_NOT_FINITE;
    vector_add(n, alpha, z, x);
    const double norm = sqrt(vector_add_dot(n, -alpha, v, r, r));
    if (!isfinite(norm))
        return LINEAR_NOT_FINITE;
    return norm <= pass->target ? LINEAR_CONVERGED : LINEAR_MAX_ITERATIONS;
}

LinearResult krylov_in_passes(KrylovMethod *method, Operator *A, Operator *M, const double *b,
                              double *x, KrylovOptions options)
{
    const double norm_b = vector_norm(A->n, b);
    const KrylovPass pass = {A, M, options, options.rtol * norm_b};
    LinearResult result = {LINEAR_CONVERGED, 0, 0};
    vector_zero(A->n, x);
    if (norm_b == 0)
        return result;
    double *r = COPY(double, b, A->n);
    result.reduction = 1;
    while (result.reason == LINEAR_CONVERGED && result.reduction > options.rtol) {
        const double before = result.reduction;
        result.reason = method(&pass, r, x, &result.iterations);
        const bool is_rough = options.rtol > 1e-4; /* so that the drift of r cannot matter */
        result.reduction =
            (is_rough ? vector_norm(A->n, r) : operator_residual(A, b, x, r)) / norm_b;
        if (result.reason == LINEAR_CONVERGED && result.reduction > fmax(options.rtol, before / 2))
            result.reason = LINEAR_STAGNATED;
    }
    free(r);
    return result;
}

const char *linear_reason_text(LinearReason reason)
{
    static const char *const texts[] = {
        [LINEAR_CONVERGED] = "converged",
        [LINEAR_MAX_ITERATIONS] = "it reached its limit of iterations",
        [LINEAR_STAGNATED] = "its residual stopped falling",
        [LINEAR_INDEFINITE] = "CG met a matrix that is not positive definite; use gmres",
        [LINEAR_NOT_FINITE] = "it met a value that is not finite",
        [LINEAR_PRECONDITIONER_FAILED] = "the preconditioner met a singular pivot",
        [LINEAR_SINGULAR] = "the matrix is singular",
        [LINEAR_TOO_LARGE] = "the factors would not fit in memory",
        [LINEAR_DIVERGED] = "its residual grew without bound",
        [LINEAR_NOT_EQUAL_ORDER] = "coupled-amg needs a pressure on the nodes of the other field",
    };
    return texts[reason];
}
