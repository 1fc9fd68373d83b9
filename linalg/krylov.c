/* What the Krylov methods share. */
#include "linalg/krylov.h"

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
    };
    return texts[reason];
}
