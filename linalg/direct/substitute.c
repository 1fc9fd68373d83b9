/* Forward and backward substitution with the factors of one front. */
#include "linalg/direct/front.h"

#include "linalg/machine.h"

enum { STRIP = 4 }; /* columns at a time: each is a stream from memory, and several overlap */

/* w_i -= sum over j < count of a_ij s_j, for from <= i < to. */
static void subtract_columns(int from, int to, int count, const double *restrict a, size_t stride,
                             const double *s, double *restrict w)
{
    if (count == STRIP) {
        const double s0 = s[0];
        const double s1 = s[1];
        const double s2 = s[2];
        const double s3 = s[3];
        for (int i = from; i < to; i++)
            w[i] -=
                s0 * a[i] + s1 * a[i + stride] + s2 * a[i + 2 * stride] + s3 * a[i + 3 * stride];
        return;
    }
    for (int j = 0; j < count; j++, a += stride) {
        const double sj = s[j];
        for (int i = from; i < to; i++)
            w[i] -= sj * a[i];
    }
}

void front_forward(const Front *front, double *y, double *w)
{
    const int m = front->dense.size;
    for (int i = 0; i < m; i++)
        w[i] = y[front->dense.row[i]];
    for (int first = 0; first < front->pivots; first += STRIP) {
        const int end = min_int(first + STRIP, front->pivots);
        const double *L = front->factors + (size_t)m * first;
        for (int j = first; j < end; j++)
            for (int i = j + 1; i < end; i++)
                w[i] -= L[i + (size_t)m * (j - first)] * w[j];
        subtract_columns(end, m, end - first, L, m, w + first, w);
    }
    for (int i = 0; i < m; i++)
        y[front->dense.row[i]] = w[i];
}

void front_backward(const Front *front, const double *y, double *x, double *w)
{
    const int m = front->dense.size;
    const int k = front->pivots;
    for (int i = 0; i < m; i++)
        w[i] = i < k ? y[front->dense.row[i]] : x[front->dense.column[i]];
    const double *U12 = front->factors + (size_t)m * k;
    for (int j = k; j < m; j += STRIP)
        subtract_columns(0, k, min_int(STRIP, m - j), U12 + (size_t)k * (j - k), k, w + j, w);
    for (int end = k; end > 0; end -= STRIP) {
        const int first = max_int(end - STRIP, 0);
        for (int j = end - 1; j >= first; j--) {
            const double *u = front->factors + (size_t)m * j;
            w[j] /= u[j];
            for (int i = first; i < j; i++)
                w[i] -= u[i] * w[j];
        }
        subtract_columns(0, first, end - first, front->factors + (size_t)m * first, m, w + first,
                         w);
    }
    for (int j = 0; j < k; j++)
        x[front->dense.column[j]] = w[j];
}
