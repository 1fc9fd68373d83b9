/* With the last m differences dx_j, df_j of the iterates and of their residuals:
 *
 *   gamma minimises |f - sum gamma_j df_j|,   next = x + omega f - sum gamma_j (dx_j + omega df_j)
 *
 * On a linear map and with all differences kept, this is GMRES (Walker and Ni, 2011). */
#include "nonlinear/anderson.h"

#include "linalg/machine.h"
#include "linalg/memory.h"
#include "linalg/vector.h"

#include <math.h>

Anderson anderson_create(int n, int depth)
{
    const size_t ring = (size_t)n * (depth + 1);
    return (Anderson){n,   depth, 0, NEW(double, ring), NEW(double, ring), NEW(double, ring - n),
                      NULL};
}

void anderson_free(Anderson *anderson)
{
    free(anderson->x);
    free(anderson->f);
    free(anderson->Q);
}

/* The vector from so many iterates ago. */
static double *past(const Anderson *anderson, double *ring, int age)
{
    return ring + (size_t)anderson->n * ((anderson->seen - 1 - age) % (anderson->depth + 1));
}

void anderson_note(Anderson *anderson, const double *x, const double *f)
{
    anderson->seen++;
    vector_copy(anderson->n, x, past(anderson, anderson->x, 0));
    vector_copy(anderson->n, f, past(anderson, anderson->f, 0));
}

void anderson_retract(Anderson *anderson)
{
    anderson->seen--;
}

/* y += a times the j-th newest difference */
static void add_difference(const Anderson *anderson, double *ring, int j, double a, double *y)
{
    const double *newer = past(anderson, ring, j);
    const double *older = past(anderson, ring, j + 1);
    OMP(parallel for if (threads_repay(anderson->n)))
    for (int i = 0; i < anderson->n; i++)
        y[i] += a * (newer[i] - older[i]);
}

/* [df_0 df_1 ...] = Q R by Gram-Schmidt, newest first. It stops at a difference that the newer ones
 * all but span, which would only amplify rounding errors. Returns how many it took. */
static int factorise(const Anderson *anderson, double R[][MAX_ANDERSON_DEPTH])
{
    const int n = anderson->n;
    const int differences = min_int(anderson->seen - 1, anderson->depth);
    for (int j = 0; j < differences; j++) {
        double *q = anderson->Q + (size_t)n * j;
        vector_sum(n, past(anderson, anderson->f, j), -1, past(anderson, anderson->f, j + 1), q);
        double length = 0; /* of df_j, which is that of column j of R */
        R[0][j] = vector_dot(n, anderson->Q, q);
        for (int i = 0; i < j; i++) { /* q_j is q itself, so the last product is |q|^2 */
            const double *q_i = anderson->Q + (size_t)n * i;
            R[i + 1][j] = vector_add_dot(n, -R[i][j], q_i, q, q_i + n);
            length = hypot(length, R[i][j]);
        }
        R[j][j] = sqrt(R[j][j]);
        length = hypot(length, R[j][j]);
        if (!(R[j][j] > 1e-7 * length))
            return j;
        vector_scale(n, 1 / R[j][j], q, q);
    }
    return differences;
}

void anderson_next(Anderson *anderson, const double *x, const double *f, double omega, double *next)
{
    const int n = anderson->n;
    double R[MAX_ANDERSON_DEPTH][MAX_ANDERSON_DEPTH] = {0};
    double gamma[MAX_ANDERSON_DEPTH] = {0};
    anderson_note(anderson, x, f);
    const int m = factorise(anderson, R);
    vector_sum(n, x, omega, f, next);
    for (int j = m - 1; j >= 0; j--) { /* R gamma = Q^T f */
        gamma[j] = vector_dot(n, anderson->Q + (size_t)n * j, f);
        for (int k = j + 1; k < m; k++)
            gamma[j] -= R[j][k] * gamma[k];
        gamma[j] /= R[j][j];
        add_difference(anderson, anderson->x, j, -gamma[j], next);
        if (omega != 0)
            add_difference(anderson, anderson->f, j, -gamma[j] * omega, next);
    }
    if (!anderson->past)
        return;
    double *left = COPY(double, f, n);
    for (int j = 0; j < m; j++)
        add_difference(anderson, anderson->f, j, -gamma[j], left);
    secants_improve(anderson->past, omega, left, next);
    free(left);
}

/* [dx_0 dx_1 ...] = W R, so that the step w_j changes f by q_j. */
void anderson_keep(const Anderson *anderson, const Secants *secants)
{
    const int n = anderson->n;
    double R[MAX_ANDERSON_DEPTH][MAX_ANDERSON_DEPTH] = {0};
    const int m = factorise(anderson, R);
    double *W = NEW_TABLE(double, n, m);
    for (int j = 0; j < m; j++) {
        double *w = W + (size_t)n * j;
        add_difference(anderson, anderson->x, j, 1 / R[j][j], w);
        for (int i = 0; i < j; i++)
            vector_add(n, -R[i][j] / R[j][j], W + (size_t)n * i, w);
        secants_add(secants, w, anderson->Q + (size_t)n * j);
    }
    free(W);
}
