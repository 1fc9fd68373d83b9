/* Pressure convection-diffusion (Kay, Loghin and Wathen 2002). If the gradient commuted with the
 * fluid's operator F = rho/dt - mu laplace + rho c . grad, then S^-1 would be M_p^-1 F_p D_p^-1:
 *
 *   S^-1 = rho/dt D_p^-1 + mu M_p^-1 + M_p^-1 C_p D_p^-1
 *
 * D_p^-1 is one cycle of multigrid, and M_p is replaced by its diagonal. */
#include "linalg/saddle/schur.h"

#include "linalg/memory.h"
#include "linalg/vector.h"

typedef struct {
    Preconditioner base;
    const SchurHints *hints;
    Preconditioner *laplacian;
    Preconditioner *mass;
    double *potential; /* D_p^-1 r */
    double *sum;
} Pcd;

static void apply(Operator *self, const double *r, double *z)
{
    const Pcd *pcd = (const Pcd *)self;
    pcd->laplacian->base.apply(&pcd->laplacian->base, r, pcd->potential);
    vector_scale(self->n, pcd->hints->theta, r, pcd->sum);
    if (pcd->hints->convection)
        matrix_multiply_add(pcd->hints->convection, 1, pcd->potential, pcd->sum);
    pcd->mass->base.apply(&pcd->mass->base, pcd->sum, z);
    vector_add(self->n, pcd->hints->inertia, pcd->potential, z);
}

static bool update(Preconditioner *self, const Matrix *blocks)
{
    const Pcd *pcd = (const Pcd *)self;
    (void)blocks;
    return pcd->mass->update(pcd->mass, pcd->hints->mass) &&
           pcd->laplacian->update(pcd->laplacian, pcd->hints->laplacian);
}

static void destroy(Preconditioner *self)
{
    Pcd *pcd = (Pcd *)self;
    pcd->laplacian->destroy(pcd->laplacian);
    pcd->mass->destroy(pcd->mass);
    free(pcd->potential);
    free(pcd->sum);
    free(pcd);
}

Preconditioner *pcd_create(Grid K, const SchurHints *hints)
{
    const int n = matrix_rows(grid_block(K, 1, 1));
    Pcd *pcd = NEW(Pcd, 1);
    *pcd = (Pcd){.base = {{n, apply, .inexact = true}, update, destroy},
                 .hints = hints,
                 .laplacian = amg_create(hints->laplacian, (AmgHints){0}, NULL),
                 .mass = jacobi_create(hints->mass),
                 .potential = NEW(double, n),
                 .sum = NEW(double, n)};
    return &pcd->base;
}
