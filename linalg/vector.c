#include "linalg/vector.h"

#include "linalg/machine.h"
#include "linalg/read_ahead.h"

enum { PIECES = 32 }; /* a sum is always cut into this many, whatever the number of threads */

void vector_zero(size_t n, double *x)
{
    OMP(parallel for if (threads_repay((double)n)))
    for (size_t p = 0; p < PIECES; p++) {
        const size_t from = n * p / PIECES;
        memset(x + from, 0, (n * (p + 1) / PIECES - from) * sizeof *x);
    }
}

void vector_copy(int n, const double *x, double *y)
{
    vector_scale(n, 1, x, y);
}

void vector_scale(int n, double a, const double *x, double *y)
{
    OMP(parallel for if (threads_repay(n)))
    for (int i = 0; i < n; i++)
        y[i] = a * x[i];
}

void vector_add(int n, double a, const double *x, double *y)
{
    OMP(parallel for if (threads_repay(n)))
    for (int i = 0; i < n; i++)
        y[i] += a * x[i];
}

void vector_sum(int n, const double *x, double a, const double *y, double *z)
{
    OMP(parallel for if (threads_repay(n)))
    for (int i = 0; i < n; i++)
        z[i] = x[i] + a * y[i];
}

void vector_blend(int n, const double *x, double b, double *y)
{
    OMP(parallel for if (threads_repay(n)))
    for (int i = 0; i < n; i++)
        y[i] = x[i] + b * y[i];
}

static double sum_of_pieces(const double partial[PIECES])
{
    double sum = 0;
    for (int p = 0; p < PIECES; p++)
        sum += partial[p];
    return sum;
}

static double dot_piece(size_t from, size_t to, const double *x, const double *y)
{
    Lanes even = {0};
    Lanes odd = {0};
    size_t i = from;
    for (; i + 2 * (size_t)LANES <= to; i += 2 * (size_t)LANES) {
        even += lanes_load(x + i) * lanes_load(y + i);
        odd += lanes_load(x + i + LANES) * lanes_load(y + i + LANES);
    }
    double sum = lanes_sum(even + odd);
    for (; i < to; i++)
        sum += x[i] * y[i];
    return sum;
}

double vector_dot(int n, const double *x, const double *y)
{
    double partial[PIECES];
    OMP(parallel for if (threads_repay(n)))
    for (size_t p = 0; p < PIECES; p++)
        partial[p] = dot_piece(n * p / PIECES, n * (p + 1) / PIECES, x, y);
    return sum_of_pieces(partial);
}

static double add_dot_piece(size_t from, size_t to, double a, const double *x, double *y,
                            const double *z)
{
    Lanes even = {0};
    Lanes odd = {0};
    size_t i = from;
    for (; i + 2 * (size_t)LANES <= to; i += 2 * (size_t)LANES) {
        read_ahead(z + i, 2 * sizeof(Lanes), DOWNWARDS);
        const Lanes first = lanes_load(y + i) + a * lanes_load(x + i);
        const Lanes second = lanes_load(y + i + LANES) + a * lanes_load(x + i + LANES);
        lanes_store(y + i, first);
        lanes_store(y + i + LANES, second);
        even += first * lanes_load(z + i);
        odd += second * lanes_load(z + i + LANES);
    }
    double sum = lanes_sum(even + odd);
    for (; i < to; i++) {
        y[i] += a * x[i];
        sum += y[i] * z[i];
    }
    return sum;
}

double vector_add_dot(int n, double a, const double *x, double *y, const double *z)
{
    double partial[PIECES];
    OMP(parallel for if (threads_repay(n)))
    for (size_t p = 0; p < PIECES; p++)
        partial[p] = add_dot_piece(n * p / PIECES, n * (p + 1) / PIECES, a, x, y, z);
    return sum_of_pieces(partial);
}

double vector_norm(int n, const double *x)
{
    return sqrt(vector_dot(n, x, x));
}

double vector_distance(int n, const double *x, const double *y)
{
    double squares = 0;
    for (int i = 0; i < n; i++)
        squares += (x[i] - y[i]) * (x[i] - y[i]);
    return sqrt(squares);
}
