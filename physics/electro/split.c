#include "physics/electro/split.h"

#include "linalg/amg/amg.h"
#include "linalg/krylov/krylov.h"
#include "linalg/machine.h"
#include "linalg/memory.h"

#include <float.h>

typedef enum { OF_V, OF_U_E, PARTS } Part;

typedef struct {
    Preconditioner base;
    int nodes;
    Preconditioner *M[PARTS];
    double *r[PARTS];
    double *z[PARTS];
} Split;

/* Its block on the diagonal: the first entry of each block of A for v, and all four for u_e. */
static Matrix block_of(const Matrix *A, Part part)
{
    const Matrix sum = matrix_create(graph_copy(&A->pattern), 1, 1);
    const size_t edges = graph_edges(&A->pattern);
    OMP(parallel for if (threads_repay((double)edges)))
    for (size_t k = 0; k < edges; k++)
        for (int e = 0; e < (part == OF_V ? 1 : 4); e++)
            sum.value[k] += matrix_block(A, k)[e];
    return sum;
}

static void apply(Operator *self, const double *r, double *z)
{
    const Split *split = (const Split *)self;
    const size_t nodes = split->nodes;
    OMP(parallel for if (threads_repay(self->n)))
    for (size_t i = 0; i < nodes; i++) {
        split->r[OF_V][i] = r[2 * i];
        split->r[OF_U_E][i] = r[2 * i] + r[2 * i + 1];
    }
    for (int part = 0; part < PARTS; part++)
        split->M[part]->base.apply(&split->M[part]->base, split->r[part], split->z[part]);
    OMP(parallel for if (threads_repay(self->n)))
    for (size_t i = 0; i < nodes; i++) {
        z[2 * i] = split->z[OF_V][i] + split->z[OF_U_E][i];
        z[2 * i + 1] = split->z[OF_U_E][i];
    }
}

static bool update(Preconditioner *self, const Matrix *A)
{
    (void)self;
    (void)A;
    return true;
}

static void destroy(Preconditioner *self)
{
    Split *split = (Split *)self;
    for (int part = 0; part < PARTS; part++) {
        split->M[part]->destroy(split->M[part]);
        free(split->r[part]);
        free(split->z[part]);
    }
    free(split);
}

Preconditioner *split_create(const Matrix *A, bool v_needs_multigrid, FILE *monitor)
{
    Split *split = NEW(Split, 1);
    split->base = (Preconditioner){{matrix_rows(A), apply, .inexact = true}, update, destroy};
    split->nodes = A->pattern.rows;
    bool is_regular = true;
    for (Part part = OF_V; part < PARTS; part++) {
        Matrix block = block_of(A, part);
        matrix_prune(&block, FLT_EPSILON); /* right angles leave many zeros in K */
        split->M[part] = part == OF_U_E || v_needs_multigrid
                             ? amg_create(&block, (AmgHints){0}, monitor)
                             : jacobi_create(&block);
        is_regular &= split->M[part]->update(split->M[part], &block);
        split->r[part] = NEW(double, split->nodes);
        split->z[part] = NEW(double, split->nodes);
        matrix_free(&block);
    }
    if (is_regular)
        return &split->base;
    destroy(&split->base);
    return NULL;
}

void split_correct_u_e(const Preconditioner *self, const Matrix *A, const double *r, double *x)
{
    const Split *split = (const Split *)self;
    double *b = split->r[OF_U_E];
    double *u_e = split->z[OF_U_E];
    for (size_t i = 0; i < (size_t)split->nodes; i++)
        b[i] = -r[2 * i] - r[2 * i + 1];
    Matrix K = block_of(A, OF_U_E);
    MatrixOperator product = matrix_operator(&K);
    krylov_cg(&product.base, &split->M[OF_U_E]->base, b, u_e,
              (KrylovOptions){.rtol = 1e-8, .max_iterations = 1000});
    for (size_t i = 0; i < 2 * (size_t)split->nodes; i++)
        x[i] += u_e[i / 2];
    matrix_free(&K);
}
