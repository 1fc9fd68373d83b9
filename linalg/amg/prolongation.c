/* On each aggregate, modes = Q R: Q goes into the tentative prolongation T, and R is the coarse
 * node's modes. One damped Jacobi step then lowers the energy of T's columns:
 *
 *   P = (I - omega D^-1 A) T,   omega = 4 / (3 rho(D^-1 A))  */
#include "linalg/amg/coarsen.h"

#include "linalg/block.h"
#include "linalg/machine.h"
#include "linalg/memory.h"
#include "linalg/random.h"
#include "linalg/vector.h"

typedef struct {
    const Matrix *T;
    const int *nodes;
    int count;
} Aggregate;

/* Column m of T at the aggregate's k-th node. */
static double *column_at(Aggregate a, int k, int m)
{
    return matrix_block(a.T, a.T->pattern.start[a.nodes[k]]) + (size_t)a.T->height * m;
}

static double columns_dot(Aggregate a, int m, int p)
{
    double sum = 0;
    for (int k = 0; k < a.count; k++)
        for (int r = 0; r < a.T->height; r++)
            sum += column_at(a, k, m)[r] * column_at(a, k, p)[r];
    return sum;
}

/* Column m = keep times itself + take times column p. */
static void columns_combine(Aggregate a, int m, double keep, double take, int p)
{
    for (int k = 0; k < a.count; k++)
        for (int r = 0; r < a.T->height; r++)
            column_at(a, k, m)[r] = keep * column_at(a, k, m)[r] + take * column_at(a, k, p)[r];
}

/* Gram-Schmidt. A mode that the others span here (two nodes cannot turn about their own line)
 * leaves a zero column. */
static void orthonormalise(Aggregate a, double *R)
{
    const int modes = a.T->width;
    for (int m = 0; m < modes; m++) {
        const double given = sqrt(columns_dot(a, m, m));
        for (int p = 0; p < m; p++) {
            R[p + modes * m] = columns_dot(a, m, p);
            columns_combine(a, m, 1, -R[p + modes * m], p);
        }
        const double left = sqrt(columns_dot(a, m, m));
        const bool independent = left > 1e-9 * given;
        R[m + modes * m] = independent ? left : 0;
        columns_combine(a, m, independent ? 1 / left : 0, 0, m);
    }
}

Matrix prolongation_tentative(const Graph *aggregates, int block, int mode_count,
                              const double *modes, double *coarse_modes)
{
    Matrix T = matrix_create(graph_transpose(aggregates), block, mode_count);
    const size_t entries = (size_t)block * mode_count;
    OMP(parallel for if (threads_repay(20 * (double)matrix_entries(&T))))
    for (int c = 0; c < aggregates->rows; c++) {
        const Aggregate a = {&T, aggregates->column + aggregates->start[c],
                             graph_degree(aggregates, c)};
        for (int k = 0; k < a.count; k++)
            memcpy(column_at(a, k, 0), modes + a.nodes[k] * entries, entries * sizeof *modes);
        orthonormalise(a, coarse_modes + (size_t)c * mode_count * mode_count);
    }
    return T;
}

/* Of D^-1 A, by the power method. */
static double spectral_radius(const Matrix *A, const double *inverses)
{
    enum { STEPS = 8 };
    const int n = matrix_rows(A);
    double *x = NEW_UNSET(double, n);
    double *y = NEW_UNSET(double, n);
    Random random = {1};
    for (int i = 0; i < n; i++)
        y[i] = random_uniform(&random) - 0.5;
    for (int step = 0; step < STEPS; step++) {
        vector_scale(n, 1 / vector_norm(n, y), y, x);
        matrix_multiply(A, x, y);
        diagonal_multiply(A->pattern.rows, A->height, inverses, y);
    }
    const double radius = vector_norm(n, y);
    free(x);
    free(y);
    return radius;
}

Matrix prolongation_smooth(const Matrix *A, const double *inverses, const Matrix *T)
{
    const double omega = 4 / (3 * spectral_radius(A, inverses));
    const size_t entries = (size_t)T->height * T->width;
    Matrix P = matrix_product(A, T);
    matrix_scale_rows(&P, inverses);
    OMP(parallel for if (threads_repay((double)matrix_entries(&P))))
    for (int i = 0; i < P.pattern.rows; i++) {
        for (size_t e = P.pattern.start[i] * entries; e < P.pattern.start[i + 1] * entries; e++)
            P.value[e] *= -omega;
        for (size_t k = T->pattern.start[i]; k < T->pattern.start[i + 1]; k++) {
            double *p = matrix_find(&P, i, T->pattern.column[k]);
            for (size_t e = 0; e < entries; e++)
                p[e] += matrix_block(T, k)[e];
        }
    }
    return P;
}
