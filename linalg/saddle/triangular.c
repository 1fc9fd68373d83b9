/* The block-triangular preconditioner (Murphy, Golub and Wathen 2000). With exact A^-1 and S^-1,
 * GMRES would end after two steps.
 *
 *   upper:  z_p = -S^-1 r_p,  z_u = A^-1 (r_u - B1^T z_p)
 *   lower:  z_u = A^-1 r_u,   z_p = -S^-1 (r_p - B2 z_u)  */
#include "linalg/saddle/saddle.h"

#include "linalg/direct/direct.h"
#include "linalg/memory.h"
#include "linalg/schedule.h"
#include "linalg/vector.h"

enum { PRESSURE = 1 };

typedef struct {
    Preconditioner base;
    Grid K;
    Triangle triangle;
    Preconditioner **diagonal; /* for each field */
    double *rest;
} BlockTriangular;

/* The field that is solved k-th. */
static int field_at(const BlockTriangular *M, int k)
{
    return M->triangle == TRIANGLE_LOWER ? k : M->K.fields - 1 - k;
}

/* y += s K_fg z_g over the fields g that are solved in those turns. */
static void add_blocks(const BlockTriangular *M, int f, Range turns, double s, const double *z,
                       double *y)
{
    for (int k = turns.from; k < turns.to; k++) {
        const int g = field_at(M, k);
        matrix_multiply_add(grid_block(M->K, f, g), s, z + grid_offset(M->K, g), y);
    }
}

static void apply(Operator *self, const double *r, double *z)
{
    const BlockTriangular *M = (const BlockTriangular *)self;
    for (int k = 0; k < M->K.fields; k++) {
        const int f = field_at(M, k);
        Operator *inverse = &M->diagonal[f]->base;
        const double sign = f == PRESSURE ? -1 : 1;
        vector_scale(inverse->n, sign, r + grid_offset(M->K, f), M->rest);
        add_blocks(M, f, (Range){0, k}, -sign, z, M->rest);
        inverse->apply(inverse, M->rest, z + grid_offset(M->K, f));
    }
}

/* Row f of K z is r_f, the excess of its own solve, and the blocks that were solved after it. */
static bool add_excess(Operator *self, const double *z, double tolerance, double *v)
{
    const BlockTriangular *M = (const BlockTriangular *)self;
    for (int k = 0; k < M->K.fields; k++) {
        const int f = field_at(M, k);
        const int first = grid_offset(M->K, f);
        if (operator_add_excess(&M->diagonal[f]->base, z + first, tolerance, v + first))
            add_blocks(M, f, (Range){k + 1, M->K.fields}, 1, z, v + first);
        else
            grid_multiply_row(M->K, f, z, v + first);
    }
    return true;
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
    *M = (BlockTriangular){
        .base = {{n, apply, .inexact = true, .add_excess = add_excess}, update, destroy},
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
