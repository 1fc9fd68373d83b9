/* The smoother of Braess and Sarazin (1997): x += [A~ B1^T; B2 -C]^-1 (b - K x), A~ = 2 diag A.
 *
 *   du = A~^-1 r_u,   z = S~^-1 (r_p - B2 du),   p -= z,   u += du + A~^-1 B1^T z
 *
 * S~ = C + B2 A~^-1 B1^T is formed, and solved by one cycle of scalar multigrid. */
#include "linalg/saddle/schur.h"
#include "linalg/saddle/smoothers.h"

#include "linalg/memory.h"
#include "linalg/vector.h"

static const double FACTOR = 2; /* so that A~ - A is positive, and the step smooths */

typedef struct {
    Relaxation base;
    Matrix block[4]; /* K as a grid */
    Matrix S;
    Preconditioner *diagonal;
    Preconditioner *schur;
    double *Kx;
    double *r; /* these two hold the velocities, and then the pressures */
    double *z;
} BraessSarazin;

/* Copies so many rows and columns of each block of K, from the given ones on. */
static void copy_part(const Matrix *K, int row, int column, const Matrix *part)
{
    double *to = part->value;
    for (size_t k = 0; k < graph_edges(&K->pattern); k++)
        for (int c = column; c < column + part->width; c++)
            for (int r = row; r < row + part->height; r++)
                *to++ = matrix_block(K, k)[r + K->height * c];
}

static bool update(Relaxation *self, const Matrix *K)
{
    BraessSarazin *s = (BraessSarazin *)self;
    const int d = K->height - 1;
    for (int k = 0; k < 4; k++)
        copy_part(K, k / 2 * d, k % 2 * d, &s->block[k]);
    if (!s->diagonal->update(s->diagonal, s->block))
        return false;
    matrix_free(&s->S);
    s->S = schur_of_diagonal((Grid){2, s->block}, FACTOR);
    if (!s->schur)
        s->schur = amg_create(&s->S, (AmgHints){0}, NULL);
    return s->schur->update(s->schur, &s->S);
}

static void step(Relaxation *self, const Matrix *K, const double *b, double *x)
{
    const BraessSarazin *s = (const BraessSarazin *)self;
    Operator *diagonal = &s->diagonal->base;
    const size_t nodes = K->pattern.rows;
    const size_t d = K->height - 1;
    double *r_p = s->r + nodes * d;
    double *z_p = s->z + nodes * d;
    matrix_multiply(K, x, s->Kx);
    for (size_t i = 0, e = 0; i < nodes; i++)
        for (size_t c = 0; c <= d; c++, e++)
            *(c < d ? s->r + i * d + c : r_p + i) = b[e] - s->Kx[e];
    diagonal->apply(diagonal, s->r, s->z);
    matrix_multiply_add(&s->block[2], -1 / FACTOR, s->z, r_p);
    s->schur->base.apply(&s->schur->base, r_p, z_p);
    matrix_multiply_add(&s->block[1], 1, z_p, s->r);
    diagonal->apply(diagonal, s->r, s->z);
    for (size_t i = 0, e = 0; i < nodes; i++)
        for (size_t c = 0; c <= d; c++, e++)
            x[e] += c < d ? s->z[i * d + c] / FACTOR : -z_p[i];
}

static void destroy(Relaxation *self)
{
    BraessSarazin *s = (BraessSarazin *)self;
    for (int k = 0; k < 4; k++)
        matrix_free(&s->block[k]);
    matrix_free(&s->S);
    s->diagonal->destroy(s->diagonal);
    if (s->schur)
        s->schur->destroy(s->schur);
    free(s->Kx);
    free(s->r);
    free(s->z);
    free(s);
}

Relaxation *braess_sarazin_create(const Matrix *K)
{
    const int n = matrix_rows(K);
    const int d = K->height - 1;
    BraessSarazin *s = NEW(BraessSarazin, 1);
    *s = (BraessSarazin){.base = {update, step, destroy},
                         .Kx = NEW(double, n),
                         .r = NEW(double, n),
                         .z = NEW(double, n)};
    for (int k = 0; k < 4; k++)
        s->block[k] = matrix_create(graph_copy(&K->pattern), k / 2 ? 1 : d, k % 2 ? 1 : d);
    s->diagonal = jacobi_create(s->block);
    return &s->base;
}
