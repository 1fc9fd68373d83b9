/* The small dense blocks of a block matrix. Entry (i, j) of a block of height h is a[i + h j]:
 * a column is contiguous, so one vector instruction multiplies it. */
#ifndef LINALG_BLOCK_H
#define LINALG_BLOCK_H

#include "linalg/lanes.h"
#include "linalg/read_ahead.h"

enum { MAX_BLOCK = 8 }; /* the greatest height and width */

/* Calls function(height, width, ...) with constant sizes for the common shapes: 2 or 3
 * unknowns at a node, with or without a pressure, and 3 or 6 rigid-body modes on a coarse level. */
#define WITH_BLOCK_SHAPE(height, width, function, ...)                                             \
    switch (10 * (height) + (width)) {                                                             \
        BLOCK_SHAPE_CASE(1, 1, function, __VA_ARGS__)                                              \
        BLOCK_SHAPE_CASE(1, 2, function, __VA_ARGS__)                                              \
        BLOCK_SHAPE_CASE(1, 3, function, __VA_ARGS__)                                              \
        BLOCK_SHAPE_CASE(2, 1, function, __VA_ARGS__)                                              \
        BLOCK_SHAPE_CASE(3, 1, function, __VA_ARGS__)                                              \
        BLOCK_SHAPE_CASE(4, 4, function, __VA_ARGS__)                                              \
        BLOCK_SHAPE_CASE(2, 2, function, __VA_ARGS__)                                              \
        BLOCK_SHAPE_CASE(2, 3, function, __VA_ARGS__)                                              \
        BLOCK_SHAPE_CASE(3, 2, function, __VA_ARGS__)                                              \
        BLOCK_SHAPE_CASE(3, 3, function, __VA_ARGS__)                                              \
        BLOCK_SHAPE_CASE(3, 6, function, __VA_ARGS__)                                              \
        BLOCK_SHAPE_CASE(6, 3, function, __VA_ARGS__)                                              \
        BLOCK_SHAPE_CASE(6, 6, function, __VA_ARGS__)                                              \
    default:                                                                                       \
        function(height, width, __VA_ARGS__);                                                      \
    }

#define BLOCK_SHAPE_CASE(height, width, function, ...)                                             \
    case 10 * (height) + (width):                                                                  \
        function(height, width, __VA_ARGS__);                                                      \
        break;

/* The same for square blocks: function(size, ...). */
#define WITH_BLOCK_SIZE(size, function, ...)                                                       \
    switch (size) {                                                                                \
        BLOCK_SIZE_CASE(1, function, __VA_ARGS__)                                                  \
        BLOCK_SIZE_CASE(2, function, __VA_ARGS__)                                                  \
        BLOCK_SIZE_CASE(3, function, __VA_ARGS__)                                                  \
        BLOCK_SIZE_CASE(4, function, __VA_ARGS__)                                                  \
        BLOCK_SIZE_CASE(6, function, __VA_ARGS__)                                                  \
    default:                                                                                       \
        function(size, __VA_ARGS__);                                                               \
    }

#define BLOCK_SIZE_CASE(size, function, ...)                                                       \
    case size:                                                                                     \
        function(size, __VA_ARGS__);                                                               \
        break;

/* c += s a b, where a is m by k and b is k by n. */
INLINE void block_add_product(int m, int k, int n, double s, const double *restrict a,
                              const double *restrict b, double *restrict c)
{
    for (int j = 0; j < n; j++)
        for (int p = 0; p < k; p++)
            for (int i = 0; i < m; i++)
                c[i + m * j] += s * b[p + k * j] * a[i + m * p];
}

/* c = a b, where c may be a or b. */
INLINE void block_product(int m, int k, int n, const double *a, const double *b, double *c)
{
    double product[MAX_BLOCK * MAX_BLOCK];
    memset(product, 0, sizeof(double) * m * n);
    block_add_product(m, k, n, 1, a, b, product);
    memcpy(c, product, sizeof(double) * m * n);
}

enum { MAX_PACKS = MAX_BLOCK / LANES };

/* How many Lanes hold a column. What is read past its end lands in lanes that are never stored. */
INLINE int packs(int height)
{
    return (height + LANES - 1) / LANES;
}

/* A packed block has packs(h) Lanes for each column. */
INLINE void block_pack(int h, int w, const double *a, Lanes *packed)
{
    for (int c = 0; c < w; c++)
        for (int p = 0; p < packs(h); p++)
            packed[c * packs(h) + p] = lanes_load(a + h * c + LANES * p);
}

INLINE void block_unpack(int h, int w, const Lanes *packed, double *a)
{
    for (int c = 0; c < w; c++)
        memcpy(a + h * c, packed + c * packs(h), sizeof(double) * h);
}

/* c += a b, where a is h by w and packed, b is w by n, and c is packed. */
INLINE void packed_add_product(int h, int w, int n, const Lanes *restrict a,
                               const double *restrict b, Lanes *restrict c)
{
    for (int j = 0; j < n; j++, b += w, c += packs(h)) {
        Lanes total[MAX_PACKS];
        for (int p = 0; p < packs(h); p++)
            total[p] = c[p];
        for (int k = 0; k < w; k++)
            for (int p = 0; p < packs(h); p++)
                total[p] += a[k * packs(h) + p] * b[k];
        for (int p = 0; p < packs(h); p++)
            c[p] = total[p];
    }
}

/* total = the sum over count consecutive blocks of block k times part column[k] of x. */
INLINE void blocks_times_vector(int h, int w, const double *a, const int *column, size_t count,
                                RowOrder order, const double *x, Lanes total[MAX_PACKS])
{
    Lanes sum[MAX_BLOCK][MAX_PACKS]; /* one sum for each column, so that none waits */
    for (int c = 0; c < w; c++)
        for (int p = 0; p < packs(h); p++)
            sum[c][p] = lanes_all(0);
    for (size_t k = 0; k < count; k++, a += h * w) {
        read_ahead(a, sizeof *a * h * w, order);
        for (int c = 0; c < w; c++)
            for (int p = 0; p < packs(h); p++)
                sum[c][p] += lanes_load(a + h * c + LANES * p) * x[(size_t)column[k] * w + c];
    }
    for (int p = 0; p < MAX_PACKS; p++)
        total[p] = lanes_all(0);
    for (int c = 0; c < w; c++)
        for (int p = 0; p < packs(h); p++)
            total[p] += sum[c][p];
}

void block_identity(int n, double *a);
void block_transpose(int m, int n, const double *a, double *transpose);
double block_norm(int entries, const double *a); /* Frobenius */

/* False if a is singular. The inverse may overwrite a. */
bool block_invert(int n, const double *a, double *inverse);

#endif
