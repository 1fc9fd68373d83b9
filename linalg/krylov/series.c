/* A guess by projection (Fischer 1998), for a symmetric positive A. With the last changes d_j of
 * the solution, x -= sum c_j d_j has the least error in the norm of A if
 *
 *   sum_j (d_i . A d_j) c_j = d_i . r
 *
 * A poor c costs iterations, but no accuracy. */
#include "linalg/krylov/series.h"

#include "linalg/machine.h"
#include "linalg/memory.h"
#include "linalg/vector.h"

#include <math.h>

Series series_create(int n)
{
    Series series = {.n = n, .x = NEW(double, n), .Ax = NEW(double, n)};
    for (int j = 0; j < SERIES_DEPTH; j++) {
        series.d[j] = NEW_UNSET(double, n);
        series.Ad[j] = NEW_UNSET(double, n);
    }
    return series;
}

void series_free(Series *series)
{
    for (int j = 0; j < SERIES_DEPTH; j++) {
        free(series->d[j]);
        free(series->Ad[j]);
    }
    free(series->x);
    free(series->Ax);
}

static int count_changes(const Series *series)
{
    return min_int(series->seen - 1, SERIES_DEPTH);
}

/* The change from *last to now becomes the first of the list, and the oldest one drops out. */
static void push_change(int n, double *changes[SERIES_DEPTH], double **last, const double *now)
{
    double *oldest = changes[SERIES_DEPTH - 1];
    for (int j = SERIES_DEPTH - 1; j > 0; j--)
        changes[j] = changes[j - 1];
    changes[0] = *last;
    vector_blend(n, now, -1, changes[0]);
    *last = oldest;
    vector_copy(n, now, *last);
}

void series_note(Series *series, const double *x, const double *Ax)
{
    push_change(series->n, series->d, &series->x, x);
    push_change(series->n, series->Ad, &series->Ax, Ax);
    series->seen++;
    for (int i = SERIES_DEPTH - 1; i > 0; i--)
        for (int j = i; j < SERIES_DEPTH; j++)
            series->gram[i][j] = series->gram[i - 1][j - 1];
    for (int j = 0; j < count_changes(series); j++)
        series->gram[0][j] = vector_dot(series->n, series->d[0], series->Ad[j]);
}

/* gram = R^T R by Cholesky. It stops at a change that the newer ones all but span, and returns how
 * many it took. */
static int factorise(const Series *series, double R[SERIES_DEPTH][SERIES_DEPTH])
{
    for (int j = 0; j < count_changes(series); j++)
        for (int i = 0; i <= j; i++) {
            double rest = series->gram[i][j];
            for (int k = 0; k < i; k++)
                rest -= R[k][i] * R[k][j];
            if (i == j && !(rest > 1e-12 * series->gram[j][j]))
                return j;
            R[i][j] = i == j ? sqrt(rest) : rest / R[i][i];
        }
    return count_changes(series);
}

void series_improve(const Series *series, double *x, double *r)
{
    double R[SERIES_DEPTH][SERIES_DEPTH] = {0};
    double c[SERIES_DEPTH] = {0};
    const int m = factorise(series, R);
    for (int j = 0; j < m; j++) {
        c[j] = vector_dot(series->n, series->d[j], r);
        for (int i = 0; i < j; i++)
            c[j] -= R[i][j] * c[i];
        c[j] /= R[j][j];
    }
    for (int j = m - 1; j >= 0; j--) {
        for (int k = j + 1; k < m; k++)
            c[j] -= R[j][k] * c[k];
        c[j] /= R[j][j];
        vector_add(series->n, -c[j], series->d[j], x);
        vector_add(series->n, -c[j], series->Ad[j], r);
    }
}
