/* The block-triangular preconditioner (Murphy, Golub and Wathen 2000). With exact A^-1 and S^-1,
 * GMRES would end after two steps.
 *
 *   upper:  z_p = -S^-1 r_p,  z_u = A^-1 (r_u - B1^T z_p)
 *   lower:  z_u = A^-1 r_u,   z_p = -S^-1 (r_p - B2 z_u)  */
#include "linalg/saddle/saddle.h"

#include "linalg/direct/direct.h"
#include "linalg/memory.h"
#include "linalg/vector.h"

enum { PRESSURE = 1 };

typedef struct {
    Preconditioner base;
    Grid K;
    Triangle triangle;
    Preconditioner **diagonal; /* for each field */
    double *rest;
} BlockTriangular;

static void apply(Operator *self, const double *r, double *z)
{
    const BlockTriangular *M = (const BlockTriangular *)self;
    const Grid K = M->K;
    const int step = M->triangle == TRIANGLE_LOWER ? 1 : -1;
    const int first = step > 0 ? 0 : K.fields - 1;
    for (int f = first; f >= 0 && f < K.fields; f += step) {
        Operator *inverse = &M->diagonal[f]->base;
        const double sign = f == PRESSURE ? -1 : 1;
        vector_scale(inverse->n, sign, r + grid_offset(K, f), M->rest);
        for (int g = first; g != f; g += step)
            matrix_multiply_add(grid_block(K, f, g), -sign, z + grid_offset(K, g), M->rest);
        inverse->apply(inverse, M->rest, z + grid_offset(K, f));
    }
}

static bool update(Preconditioner *self, const Matrix *blocks)
{
    BlockTriangular *M = (BlockTriangular *)self;
    M->K.block = blocks;
    for (int f = 0; f < M->K.fields; f++)
        if (!M->diagonal[f]->update(M->diagonal[f],
                                    f == PRESSURE ? blocks : grid_block(M->K, f, f)))
            return false;
    return true;
}

static void destroy(Preconditioner *self)
{
    BlockTriangular *M = (BlockTriangular *)self;
    for (int f = 0; f < M->K.fields; f++)
        M->diagonal[f]->destroy(M->diagonal[f]);
    free(M->diagonal);
    free(M->rest);
    free(M);
}

static Preconditioner *inner_create(const Matrix *A, InnerSolver inner, AmgHints hints,
                                    FILE *monitor)
{
    if (inner == INNER_AMG)
        return amg_create(A, hints, monitor);
    return inner == INNER_ILU ? ilu_create(A, 0) : direct_create(A, memory_installed() / 2);
}

Preconditioner *block_triangular_create(Grid K, const SaddleOptions *options, AmgHints hints,
                                        FILE *monitor)
{
    Preconditioner *first = inner_create(K.block, options->inner, hints, monitor);
    if (!first)
        return NULL;
    const int n = grid_offset(K, K.fields);
    BlockTriangular *M = NEW(BlockTriangular, 1);
    *M = (BlockTriangular){.base = {{n, apply, .inexact = true}, update, destroy},
                           .K = K,
                           .triangle = options->triangle,
                           .diagonal = NEW(Preconditioner *, K.fields),
                           .rest = NEW(double, n)};
    M->diagonal[0] = first;
    M->diagonal[PRESSURE] = schur_create(K, options);
    for (int f = PRESSURE + 1; f < K.fields; f++)
        M->diagonal[f] = amg_create(grid_block(K, f, f), (AmgHints){0}, NULL);
    return &M->base;
}
