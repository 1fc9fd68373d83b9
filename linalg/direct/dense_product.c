/* C -= A B and B = L^-1 B, where the direct solver spends its time. As in Goto and van de Geijn
 * (2008), a piece of A is packed to stay in cache, and a tile of C stays in registers. */
#include "linalg/direct/dense.h"

#include "linalg/lanes.h"
#include "linalg/machine.h"
#include "linalg/memory.h"

enum {
    TILE_PACKS = 3,
    TILE_ROWS = TILE_PACKS * WIDE,
    TILE_COLUMNS = WIDE == 8 ? 8 : 4, /* the sums, 3 of A and 1 of B fill 32 or 16 registers */
    PIECE_ROWS = 8 * TILE_ROWS,
    PIECE_DEPTH = 256,
    SMALL_PIECE = 1024, /* in vectors; fits on the stack */
    SMALL_TRIANGLE = 24
};

/* Lays m rows of A out tile by tile, padded with zeros. */
static void pack(int m, int k, const double *A, size_t stride, Wide *packed)
{
    for (int i = 0; i < m; i += TILE_ROWS)
        for (int p = 0; p < k; p++, packed += TILE_PACKS) {
            const double *from = A + i + stride * p;
            if (i + TILE_ROWS <= m)
                memcpy(packed, from, sizeof(double) * TILE_ROWS);
            else
                for (int r = 0; r < TILE_ROWS; r++)
                    packed[r / WIDE][r % WIDE] = i + r < m ? from[r] : 0;
        }
}

/* Else gcc loads the value again at each use, and the loads rather than the products set
 * the pace. */
INLINE Wide in_register(Wide a)
{
#ifdef __AVX__
    __asm__("" : "+v"(a));
#endif
    return a;
}

INLINE void subtract_from(double *c, Wide s)
{
    Wide value;
    memcpy(&value, c, sizeof value);
    value -= s;
    memcpy(c, &value, sizeof value);
}

/* One tile of m by n entries, whose rows fill the given number of packs. */
INLINE void subtract_tile(int packs, int m, int n, int k, const Wide *a, const double *B, double *C,
                          size_t stride)
{
    const double *b[TILE_COLUMNS];
    Wide sum[TILE_COLUMNS][TILE_PACKS];
    for (int j = 0; j < TILE_COLUMNS; j++) {
        b[j] = B + stride * min_int(j, n - 1);
        __builtin_prefetch(C + stride * min_int(j, n - 1) + m - 1, 1);
        for (int r = 0; r < packs; r++)
            sum[j][r] = (Wide){0};
    }
    for (int p = 0; p < k; p++, a += TILE_PACKS) {
        Wide column[TILE_PACKS];
        for (int r = 0; r < packs; r++)
            column[r] = in_register(a[r]);
        for (int j = 0; j < TILE_COLUMNS; j++)
            for (int r = 0; r < packs; r++)
                sum[j][r] += column[r] * b[j][p];
    }
    for (int j = 0; j < TILE_COLUMNS && j < n; j++)
        for (int r = 0; r < packs; r++) {
            double *c = C + stride * j + WIDE * r;
            const Wide s = sum[j][r];
            if (WIDE * (r + 1) <= m)
                subtract_from(c, s);
            else
                for (int l = 0; l < WIDE && WIDE * r + l < m; l++)
                    c[l] -= s[l];
        }
}

static void subtract_piece(int m, int n, int k, const Wide *packed, const double *B, double *C,
                           size_t stride)
{
    for (int j = 0; j < n; j += TILE_COLUMNS)
        for (int i = 0; i < m; i += TILE_ROWS) {
            const Wide *a = packed + (size_t)(i / WIDE) * k;
            const double *b = B + stride * j;
            double *c = C + i + stride * j;
            if (i + TILE_ROWS <= m && j + TILE_COLUMNS <= n)
                subtract_tile(TILE_PACKS, TILE_ROWS, TILE_COLUMNS, k, a, b, c, stride);
            else if (m - i > 2 * WIDE)
                subtract_tile(TILE_PACKS, min_int(m - i, TILE_ROWS), n - j, k, a, b, c, stride);
            else if (m - i > WIDE)
                subtract_tile(2, m - i, n - j, k, a, b, c, stride);
            else
                subtract_tile(1, m - i, n - j, k, a, b, c, stride);
        }
}

/* The product for at most PIECE_ROWS rows. */
static void subtract_rows(int m, int n, int k, const double *A, const double *B, double *C,
                          size_t stride)
{
    Wide small[SMALL_PIECE];
    const int needed = (m + TILE_ROWS - 1) / TILE_ROWS * TILE_PACKS * min_int(k, PIECE_DEPTH);
    Wide *packed = needed <= SMALL_PIECE ? small : NEW_UNSET(Wide, needed);
    for (int p = 0; p < k; p += PIECE_DEPTH) {
        const int depth = min_int(PIECE_DEPTH, k - p);
        pack(m, depth, A + stride * p, stride, packed);
        subtract_piece(m, n, depth, packed, B + p, C, stride);
    }
    if (packed != small)
        free(packed);
}

void dense_subtract_product(int m, int n, int k, const double *A, const double *B, double *C,
                            size_t stride)
{
    if (m > PIECE_ROWS && threads_repay(0.1 * m * n * k)) {
        OMP(parallel for schedule(dynamic))
        for (int i = 0; i < m; i += PIECE_ROWS)
            subtract_rows(min_int(PIECE_ROWS, m - i), n, k, A + i, B, C + i, stride);
    } else { /* even a parallel region of one thread costs more than a small product */
        for (int i = 0; i < m; i += PIECE_ROWS)
            subtract_rows(min_int(PIECE_ROWS, m - i), n, k, A + i, B, C + i, stride);
    }
}

/* Forward substitution with the columns of B across the lanes. */
static void solve_small(int k, int n, const double *L, double *B, size_t stride)
{
    enum { WIDTH = 2 * LANES };
    for (int j = 0; j < n; j += WIDTH) {
        double *b[WIDTH];
        for (int l = 0; l < WIDTH; l++)
            b[l] = B + stride * min_int(j + l, n - 1);
        Lanes x[SMALL_TRIANGLE][2];
        for (int i = 0; i < k; i++) {
            Lanes xi[2] = {lanes_gather((const double **)b, i),
                           lanes_gather((const double **)b + LANES, i)};
            for (int p = 0; p < i; p++) {
                xi[0] -= L[i + stride * p] * x[p][0];
                xi[1] -= L[i + stride * p] * x[p][1];
            }
            x[i][0] = xi[0];
            x[i][1] = xi[1];
            for (int l = 0; l < WIDTH; l++)
                b[l][i] = xi[l / LANES][l % LANES];
        }
    }
}

static void solve_by_halves(int k, int n, const double *L, double *B, size_t stride)
{
    if (k <= SMALL_TRIANGLE) {
        solve_small(k, n, L, B, stride);
        return;
    }
    const int h = k - k / 2 / WIDE * WIDE; /* the rows below h fill whole vectors */
    solve_by_halves(h, n, L, B, stride);
    dense_subtract_product(k - h, n, h, L + h, B, B + h, stride);
    solve_by_halves(k - h, n, L + h + stride * h, B + h, stride);
}

void dense_solve_lower(int k, int n, const double *L, double *B, size_t stride)
{
    enum { STRIP = 128 };
    if (n > STRIP && threads_repay(0.1 * k * k * n)) {
        OMP(parallel for schedule(dynamic))
        for (int j = 0; j < n; j += STRIP)
            solve_by_halves(k, min_int(STRIP, n - j), L, B + stride * j, stride);
    } else {
        solve_by_halves(k, n, L, B, stride);
    }
}
