/* Forward and backward substitution with the factors of one front. Vectors hold n right-hand sides
 * side by side: entry i of the c-th is w[n i + c]. */
#include "linalg/direct/front.h"

#include "linalg/direct/direct.h"
#include "linalg/machine.h"

enum { STRIP = 4 }; /* columns at a time: each is a stream from memory, and several overlap */

/* w_i -= sum over j < count of a_ij s_j, for from <= i < to. */
INLINE void subtract_columns(int n, int from, int to, int count, const double *restrict a,
                             size_t stride, const double *restrict s, double *restrict w)
{
    for (size_t i = from; i < (size_t)to && count == STRIP; i++) {
        const double a0 = a[i];
        const double a1 = a[i + stride];
        const double a2 = a[i + 2 * stride];
        const double a3 = a[i + 3 * stride];
        if (n == 1)
            w[i] -= a0 * s[0] + a1 * s[1] + a2 * s[2] + a3 * s[3];
        for (int c = 0; c + LANES <= n; c += LANES)
            lanes_store(w + n * i + c, lanes_load(w + n * i + c) - a0 * lanes_load(s + c) -
                                           a1 * lanes_load(s + n + c) -
                                           a2 * lanes_load(s + 2 * n + c) -
                                           a3 * lanes_load(s + 3 * n + c));
    }
    for (int j = 0; j < count && count < STRIP; j++)
        for (size_t i = from; i < (size_t)to; i++)
            for (int c = 0; c < n; c++)
                w[n * i + c] -= a[i + stride * j] * s[n * j + c];
}

INLINE void copy_entry(size_t n, double *to, int i, const double *from, int k)
{
    memcpy(to + n * i, from + n * k, n * sizeof *to);
}

INLINE void forward(int n, const Front *front, double *y, double *w)
{
    const int m = front->dense.size;
    for (int i = 0; i < m; i++)
        copy_entry(n, w, i, y, front->dense.row[i]);
    for (int first = 0; first < front->pivots; first += STRIP) {
        const int end = min_int(first + STRIP, front->pivots);
        for (int j = first; j < end; j++)
            subtract_columns(n, j + 1, end, 1, front->factors + (size_t)m * j, m, w + n * j, w);
        subtract_columns(n, end, m, end - first, front->factors + (size_t)m * first, m,
                         w + n * first, w);
    }
    for (int i = 0; i < m; i++)
        copy_entry(n, y, front->dense.row[i], w, i);
}

INLINE void backward(int n, const Front *front, const double *y, double *x, double *w)
{
    const int m = front->dense.size;
    const int k = front->pivots;
    for (int i = 0; i < m; i++)
        copy_entry(n, w, i, i < k ? y : x, i < k ? front->dense.row[i] : front->dense.column[i]);
    const double *U12 = front->factors + (size_t)m * k;
    for (int j = k; j < m; j += STRIP)
        subtract_columns(n, 0, k, min_int(STRIP, m - j), U12 + (size_t)k * (j - k), k, w + n * j,
                         w);
    for (int end = k; end > 0; end -= STRIP) {
        const int first = max_int(end - STRIP, 0);
        for (int j = end - 1; j >= first; j--) {
            const double *u = front->factors + (size_t)m * j;
            for (int c = 0; c < n; c++)
                w[n * j + c] /= u[j];
            subtract_columns(n, first, j, 1, u, m, w + n * j, w);
        }
        subtract_columns(n, 0, first, end - first, front->factors + (size_t)m * first, m,
                         w + n * first, w);
    }
    for (int j = 0; j < k; j++)
        copy_entry(n, x, front->dense.column[j], w, j);
}

static void prefetch(const void *start, size_t bytes)
{
    enum { LINE = 64, MOST = 8192 };
    for (size_t at = 0; at < bytes && at < MOST; at += LINE)
        __builtin_prefetch((const char *)start + at);
}

void front_prefetch(const Front *front, bool is_backward)
{
    const size_t m = front->dense.size;
    const size_t k = front->pivots;
    prefetch(front->dense.row, m * sizeof(int));
    if (is_backward) {
        prefetch(front->dense.column, m * sizeof(int));
        prefetch(front->factors + m * k, (m - k) * k * sizeof(double));
    }
    prefetch(front->factors, m * k * sizeof(double));
}

void front_forward(const Front *front, int n, double *y, double *w)
{
    if (n == 1)
        forward(1, front, y, w);
    else
        forward(DIRECT_BATCH, front, y, w);
}

void front_backward(const Front *front, int n, const double *y, double *x, double *w)
{
    if (n == 1)
        backward(1, front, y, x, w);
    else
        backward(DIRECT_BATCH, front, y, x, w);
}
