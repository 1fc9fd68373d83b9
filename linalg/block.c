#include "linalg/block.h"

void block_identity(int n, double *a)
{
    for (int j = 0; j < n; j++)
        for (int i = 0; i < n; i++)
            a[i + n * j] = i == j;
}

void block_transpose(int m, int n, const double *a, double *transpose)
{
    for (int j = 0; j < n; j++)
        for (int i = 0; i < m; i++)
            transpose[j + n * i] = a[i + m * j];
}

double block_norm(int entries, const double *a)
{
    double sum = 0;
    for (int k = 0; k < entries; k++)
        sum += a[k] * a[k];
    return sqrt(sum);
}

INLINE void swap_rows(int n, double *a, int i, int k)
{
    for (int j = 0; j < n; j++) {
        const double kept = a[i + n * j];
        a[i + n * j] = a[k + n * j];
        a[k + n * j] = kept;
    }
}

/* Gauss-Jordan elimination with row pivoting turns [a | I] into [I | inverse]. */
INLINE bool invert(int n, const double *given, double *inverse)
{
    double a[MAX_BLOCK * MAX_BLOCK];
    memcpy(a, given, sizeof(double) * n * n);
    block_identity(n, inverse);
    for (int k = 0; k < n; k++) {
        int pivot = k;
        for (int i = k + 1; i < n; i++)
            if (fabs(a[i + n * k]) > fabs(a[pivot + n * k]))
                pivot = i;
        swap_rows(n, a, pivot, k);
        swap_rows(n, inverse, pivot, k);
        const double reciprocal = 1 / a[k + n * k];
        if (!isfinite(reciprocal))
            return false;
        for (int j = 0; j < n; j++) {
            a[k + n * j] *= reciprocal;
            inverse[k + n * j] *= reciprocal;
        }
        for (int i = 0; i < n; i++) {
            const double factor = i == k ? 0 : a[i + n * k];
            for (int j = 0; j < n; j++) {
                a[i + n * j] -= factor * a[k + n * j];
                inverse[i + n * j] -= factor * inverse[k + n * j];
            }
        }
    }
    return true;
}

bool block_invert(int n, const double *a, double *inverse)
{
    return n == 3 ? invert(3, a, inverse) : invert(n, a, inverse);
}
