/* A guess by projection (Fischer 1998), for a symmetric positive A. With the last changes d_j of
 * the solution, x -= sum c_j d_j has the least error in the norm of A if
 *
 *   sum_j (d_i . A d_j) c_j = d_i . r
 *
 * A poor c costs iterations, but no accuracy. */
#include "linalg/krylov/forecast.h"

#include "linalg/machine.h"
#include "linalg/memory.h"
#include "linalg/vector.h"

#include <math.h>

Forecast forecast_create(int n)
{
    Forecast forecast = {.n = n, .x = NEW(double, n), .Ax = NEW(double, n)};
    for (int j = 0; j < FORECAST_DEPTH; j++) {
        forecast.d[j] = NEW_UNSET(double, n);
        forecast.Ad[j] = NEW_UNSET(double, n);
    }
    return forecast;
}

void forecast_free(Forecast *forecast)
{
    for (int j = 0; j < FORECAST_DEPTH; j++) {
        free(forecast->d[j]);
        free(forecast->Ad[j]);
    }
    free(forecast->x);
    free(forecast->Ax);
}

static int count_changes(const Forecast *forecast)
{
    return min_int(forecast->seen - 1, FORECAST_DEPTH);
}

/* The change from *last to now becomes the first of the list, and the oldest one drops out. */
static void push_change(int n, double *changes[FORECAST_DEPTH], double **last, const double *now)
{
    double *oldest = changes[FORECAST_DEPTH - 1];
    for (int j = FORECAST_DEPTH - 1; j > 0; j--)
        changes[j] = changes[j - 1];
    changes[0] = *last;
    vector_blend(n, now, -1, changes[0]);
    *last = oldest;
    vector_copy(n, now, *last);
}

void forecast_note(Forecast *forecast, const double *x, const double *Ax)
{
    push_change(forecast->n, forecast->d, &forecast->x, x);
    push_change(forecast->n, forecast->Ad, &forecast->Ax, Ax);
    forecast->seen++;
    for (int i = FORECAST_DEPTH - 1; i > 0; i--)
        for (int j = i; j < FORECAST_DEPTH; j++)
            forecast->gram[i][j] = forecast->gram[i - 1][j - 1];
    for (int j = 0; j < count_changes(forecast); j++)
        forecast->gram[0][j] = vector_dot(forecast->n, forecast->d[0], forecast->Ad[j]);
}

/* gram = R^T R by Cholesky. It stops at a change that the newer ones all but span, and returns how
 * many it took. */
static int factorise(const Forecast *forecast, double R[FORECAST_DEPTH][FORECAST_DEPTH])
{
    for (int j = 0; j < count_changes(forecast); j++)
        for (int i = 0; i <= j; i++) {
            double rest = forecast->gram[i][j];
            for (int k = 0; k < i; k++)
                rest -= R[k][i] * R[k][j];
            if (i == j && !(rest > 1e-12 * forecast->gram[j][j]))
                return j;
            R[i][j] = i == j ? sqrt(rest) : rest / R[i][i];
        }
    return count_changes(forecast);
}

void forecast_improve(const Forecast *forecast, double *x, double *r)
{
    double R[FORECAST_DEPTH][FORECAST_DEPTH] = {0};
    double c[FORECAST_DEPTH] = {0};
    const int m = factorise(forecast, R);
    for (int j = 0; j < m; j++) {
        c[j] = vector_dot(forecast->n, forecast->d[j], r);
        for (int i = 0; i < j; i++)
            c[j] -= R[i][j] * c[i];
        c[j] /= R[j][j];
    }
    for (int j = m - 1; j >= 0; j--) {
        for (int k = j + 1; k < m; k++)
            c[j] -= R[j][k] * c[k];
        c[j] /= R[j][j];
        vector_add(forecast->n, -c[j], forecast->d[j], x);
        vector_add(forecast->n, -c[j], forecast->Ad[j], r);
    }
}
