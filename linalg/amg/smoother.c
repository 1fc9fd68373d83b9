/* A sweep visits the chunks of a Schedule colour by colour, so it is true Gauss-Seidel in that
 * order on any number of threads. */
#include "linalg/amg/smoother.h"

#include "linalg/machine.h"
#include "linalg/memory.h"

enum { LEAST_CHUNK = 384 };

static Schedule schedule_rows(const Graph *pattern)
{
    Schedule schedule = schedule_cut(pattern->rows, LEAST_CHUNK);
    ChunkSet conflicts[MAX_CHUNKS] = {0};
    for (int c = 0; c < schedule.chunks; c++) {
        const Range rows = schedule_chunk(&schedule, c);
        for (size_t k = pattern->start[rows.from]; k < pattern->start[rows.to]; k++)
            conflicts[c] |= (ChunkSet)1 << pattern->column[k] / schedule.chunk_size;
    }
    schedule_colour(&schedule, conflicts);
    return schedule;
}

Smoother smoother_create(const Matrix *A)
{
    Smoother smoother = {.schedule = schedule_rows(&A->pattern)};
    int *turn = NEW(int, A->pattern.rows);
    for (int c = 0, next = 0; c < smoother.schedule.chunks; c++) {
        const Range rows = schedule_chunk(&smoother.schedule, smoother.schedule.by_colour[c]);
        for (int i = rows.from; i < rows.to; i++)
            turn[i] = next++;
    }
    const int n = A->height;
    smoother.L = single_allocate(graph_triangle(&A->pattern, turn, BELOW_DIAGONAL), n, n);
    smoother.U = single_allocate(graph_triangle(&A->pattern, turn, ABOVE_DIAGONAL), n, n);
    smoother.inverses = single_array((size_t)matrix_rows(A) * A->width);
    free(turn);
    return smoother;
}

void smoother_free(Smoother *smoother)
{
    single_free(&smoother->L);
    single_free(&smoother->U);
    free(smoother->inverses);
}

INLINE void round_block(int entries, double factor, const double *from, float *to)
{
    for (int e = 0; e < entries; e++)
        to[e] = (float)(factor * from[e]);
}

INLINE void update_row(int n, Smoother *s, const Matrix *A, int i, double factor, bool *regular)
{
    size_t lower = s->L.pattern.start[i];
    size_t upper = s->U.pattern.start[i];
    for (size_t k = A->pattern.start[i]; k < A->pattern.start[i + 1]; k++) {
        const double *a = A->value + k * n * n;
        const int j = A->pattern.column[k];
        if (j == i) {
            double inverse[MAX_BLOCK * MAX_BLOCK];
            *regular &= block_invert(n, a, inverse);
            round_block(n * n, 1 / factor, inverse, s->inverses + (size_t)i * n * n);
        } else if (lower < s->L.pattern.start[i + 1] && s->L.pattern.column[lower] == j) {
            round_block(n * n, factor, a, s->L.value + lower++ * n * n);
        } else {
            round_block(n * n, factor, a, s->U.value + upper++ * n * n);
        }
    }
}

bool smoother_update(Smoother *smoother, const Matrix *A, double factor)
{
    bool regular = true;
    OMP(parallel for reduction(&& : regular) if (threads_repay((double)matrix_entries(A))))
    for (int i = 0; i < A->pattern.rows; i++)
        WITH_BLOCK_SIZE(A->height, update_row, smoother, A, i, factor, &regular)
    return regular;
}

static bool goes_back(Sweep sweep)
{
    return sweep == SWEEP_BACKWARD || sweep == SWEEP_RETURN;
}

/* x_i = D_i^-1 (b_i - (L x)_i - (U x)_i),  or on the return  x_i -= D_i^-1 (U x)_i */
INLINE void relax(int n, const Smoother *s, Sweep sweep, int i, const float *b, float *x)
{
    const RowOrder order = goes_back(sweep) ? UPWARDS : DOWNWARDS;
    const float *inverse = s->inverses + (size_t)i * n * n;
    Column rest = {0};
    Column xi = {0};
    if (sweep == SWEEP_RETURN) {
        for (int r = 0; r < n; r++)
            xi.quad[r / QUAD][r % QUAD] = x[(size_t)i * n + r];
    } else {
        const Column lower = single_row_product(n, n, &s->L, i, order, x);
        for (int q = 0; q < quads(n); q++)
            rest.quad[q] = quad_load(b + (size_t)i * n + QUAD * q) - lower.quad[q];
    }
    if (sweep != SWEEP_FROM_ZERO) {
        const Column upper = single_row_product(n, n, &s->U, i, order, x);
        for (int q = 0; q < quads(n); q++)
            rest.quad[q] -= upper.quad[q];
    }
    for (int c = 0; c < n; c++)
        for (int q = 0; q < quads(n); q++)
            xi.quad[q] += quad_load(inverse + n * c + QUAD * q) * column_entry(&rest, c);
    for (int r = 0; r < n; r++)
        x[(size_t)i * n + r] = column_entry(&xi, r);
}

/* The same for blocks of one entry. The side that the sweep has just changed comes last, so that
 * the other need not wait for it. */
INLINE void relax_scalars(const Smoother *s, Sweep sweep, Range rows, const float *b, float *x)
{
    const SingleMatrix L = s->L;
    const SingleMatrix U = s->U;
    const float *inverse = s->inverses;
    for (int i = rows.from; i < rows.to && !goes_back(sweep); i++) {
        const float rest =
            sweep == SWEEP_FROM_ZERO ? b[i] : b[i] - scalar_row_product(&U, i, DOWNWARDS, x);
        x[i] = inverse[i] * (rest - scalar_row_product(&L, i, DOWNWARDS, x));
    }
    for (int i = rows.to - 1; i >= rows.from && goes_back(sweep); i--) {
        const float kept = sweep == SWEEP_RETURN
                               ? x[i]
                               : inverse[i] * (b[i] - scalar_row_product(&L, i, UPWARDS, x));
        x[i] = kept - inverse[i] * scalar_row_product(&U, i, UPWARDS, x);
    }
}

INLINE void relax_rows(int n, const Smoother *s, Sweep sweep, Range rows, const float *b, float *x)
{
    if (n == 1) {
        relax_scalars(s, sweep, rows, b, x);
        return;
    }
    for (int k = 0; k < rows.to - rows.from; k++)
        relax(n, s, sweep, goes_back(sweep) ? rows.to - 1 - k : rows.from + k, b, x);
}

void smoother_sweep(const Smoother *s, Sweep sweep, const float *b, float *x)
{
    const Schedule *schedule = &s->schedule;
    OMP(parallel if (schedule_wants_threads(schedule)))
    for (int k = 0; k < schedule->colours; k++) {
        const int colour = goes_back(sweep) ? schedule->colours - 1 - k : k;
        OMP(for)
        for (int c = schedule->colour_start[colour]; c < schedule->colour_start[colour + 1]; c++) {
            const Range rows = schedule_chunk(schedule, schedule->by_colour[c]);
            WITH_BLOCK_SIZE(s->L.height, relax_rows, s, sweep, rows, b, x)
        }
    }
}
