/* Approximations of S = C + B2 A^-1 B1^T that are sparse matrices.
 *
 * Where A is theta times a Laplacian, B2 A^-1 B1^T is close to M_p / theta on any mesh: that is the
 * inf-sup condition. Where A is mostly a mass matrix, its diagonal can stand for it. */
#include "linalg/saddle/schur.h"

#include "linalg/memory.h"
#include "linalg/vector.h"

typedef struct {
    Preconditioner base;
    Grid K;
    SchurKind kind;
    const SchurHints *hints;
    Matrix S;
    Preconditioner *inverse;
} Schur;

Matrix schur_of_diagonal(Grid K, double factor)
{
    const Matrix *A = grid_block(K, 0, 0);
    const int entries = matrix_rows(A) * A->width;
    double *inverses = NEW_UNSET(double, entries);
    Matrix S = {0};
    if (matrix_invert_diagonal(A, inverses)) {
        vector_scale(entries, 1 / factor, inverses, inverses);
        Matrix scaled = matrix_copy(grid_block(K, 0, 1));
        matrix_scale_rows(&scaled, inverses);
        S = matrix_product(grid_block(K, 1, 0), &scaled);
        matrix_add(&S, -1, grid_block(K, 1, 1));
        matrix_free(&scaled);
    }
    free(inverses);
    return S;
}

/* The rows of a stabilisation sum to zero, and those of M_p / kappa give 1 / kappa. */
static void form_diagonal_mass(const Matrix *minus_C, const SchurHints *hints, const Matrix *S)
{
    const Graph *pattern = &S->pattern;
    const int n = S->height;
    for (int i = 0; i < pattern->rows; i++)
        for (int e = 0; e < n * n; e += n + 1) {
            double compliance = 0;
            double volume = 0;
            for (size_t k = pattern->start[i]; k < pattern->start[i + 1]; k++) {
                compliance -= matrix_block(minus_C, k)[e];
                volume += matrix_block(hints->mass, k)[e];
            }
            matrix_find(S, i, i)[e] =
                (1 / hints->theta + compliance / volume) * matrix_find(hints->mass, i, i)[e];
        }
}

static bool form(Schur *schur)
{
    const Matrix *minus_C = grid_block(schur->K, 1, 1);
    if (schur->kind == SCHUR_SIMPLE) {
        matrix_free(&schur->S);
        schur->S = schur_of_diagonal(schur->K, 1);
        return schur->S.value;
    }
    if (!schur->S.value)
        schur->S = matrix_create(graph_copy(&minus_C->pattern), minus_C->height, minus_C->width);
    if (schur->kind == SCHUR_DIAGONAL_MASS) {
        form_diagonal_mass(minus_C, schur->hints, &schur->S);
    } else {
        vector_zero(matrix_entries(&schur->S), schur->S.value);
        matrix_add(&schur->S, -1, minus_C);
        matrix_add(&schur->S, 1 / schur->hints->theta, schur->hints->mass);
    }
    return true;
}

static bool update(Preconditioner *self, const Matrix *blocks)
{
    Schur *schur = (Schur *)self;
    schur->K.block = blocks;
    if (!form(schur))
        return false;
    if (!schur->inverse)
        schur->inverse = schur->kind == SCHUR_DIAGONAL_MASS
                             ? jacobi_create(&schur->S)
                             : amg_create(&schur->S, (AmgHints){0}, NULL);
    return schur->inverse->update(schur->inverse, &schur->S);
}

static void apply(Operator *self, const double *r, double *z)
{
    Operator *inverse = &((Schur *)self)->inverse->base;
    inverse->apply(inverse, r, z);
}

static void destroy(Preconditioner *self)
{
    Schur *schur = (Schur *)self;
    if (schur->inverse)
        schur->inverse->destroy(schur->inverse);
    matrix_free(&schur->S);
    free(schur);
}

Preconditioner *schur_create(Grid K, const SaddleOptions *options)
{
    const SchurHints *hints = &options->hints;
    SchurKind kind = options->schur;
    if (kind == SCHUR_AUTO || kind == SCHUR_PCD)
        kind = hints->laplacian ? SCHUR_PCD : SCHUR_MASS;
    if (kind == SCHUR_PCD)
        return pcd_create(K, hints);
    const int n = matrix_rows(grid_block(K, 1, 1));
    Schur *schur = NEW(Schur, 1);
    *schur = (Schur){.base = {{n, apply, .inexact = true}, update, destroy},
                     .K = K,
                     .kind = hints->mass ? kind : SCHUR_SIMPLE,
                     .hints = hints};
    return &schur->base;
}
