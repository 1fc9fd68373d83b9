/* M = D^-1, where D holds the diagonal blocks of A. */
#include "linalg/memory.h"
#include "linalg/preconditioner.h"
#include "linalg/vector.h"

typedef struct {
    Preconditioner base;
    int size; /* of a block */
    double *inverses;
} Jacobi;

static void apply(Operator *self, const double *r, double *z)
{
    const Jacobi *jacobi = (const Jacobi *)self;
    vector_copy(self->n, r, z);
    diagonal_multiply(self->n / jacobi->size, jacobi->size, jacobi->inverses, z);
}

static bool update(Preconditioner *self, const Matrix *A)
{
    return matrix_invert_diagonal(A, ((Jacobi *)self)->inverses);
}

static void destroy(Preconditioner *self)
{
    free(((Jacobi *)self)->inverses);
    free(self);
}

Preconditioner *jacobi_create(const Matrix *A)
{
    Jacobi *jacobi = NEW(Jacobi, 1);
    jacobi->base = (Preconditioner){{.n = matrix_rows(A), .apply = apply}, update, destroy};
    jacobi->size = A->height;
    jacobi->inverses = NEW(double, (size_t)matrix_rows(A) * A->height);
    return &jacobi->base;
}
