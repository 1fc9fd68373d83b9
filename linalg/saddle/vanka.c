/* The multiplicative smoother of Vanka (1986). The patch of a node is its pressure and the
 * displacements of all its neighbours. With R_i picking them, patch after patch,
 *
 *   x += omega R_i^T (R_i K R_i^T)^-1 R_i (b - K x)
 *
 * The inverses are kept in single precision, as reading them is most of the work. */
#include "linalg/saddle/smoothers.h"

#include "linalg/block.h"
#include "linalg/direct/dense.h"
#include "linalg/machine.h"
#include "linalg/memory.h"
#include "linalg/schedule.h"

typedef struct {
    Relaxation base;
    double omega;
    Schedule schedule;
    int largest;   /* patch */
    size_t *start; /* of each patch's inverse */
    float *inverse;
    double scale; /* of K's diagonal; the inverses are those of K over it */
} Vanka;

static int patch_size(const Matrix *K, int i)
{
    return graph_degree(&K->pattern, i) * (K->height - 1) + 1;
}

/* R_i K R_i^T, by columns that lie stride apart. The pressure comes last. */
static void copy_patch(const Matrix *K, int i, size_t stride, double *a)
{
    const Graph *pattern = &K->pattern;
    const int *node = pattern->column + pattern->start[i];
    const int nodes = graph_degree(pattern, i);
    const int d = K->height - 1;
    for (int m = 0; m < nodes; m++) {
        size_t k = pattern->start[node[m]];
        for (int n = 0; n < nodes; n++) {
            while (k + 1 < pattern->start[node[m] + 1] && pattern->column[k] < node[n])
                k++;
            for (int c = 0; c < d + (node[n] == i) && pattern->column[k] == node[n]; c++)
                for (int r = 0; r < d + (node[m] == i); r++)
                    a[(r < d ? m * d + r : nodes * d) + stride * (c < d ? n * d + c : nodes * d)] =
                        matrix_block(K, k)[r + K->height * c];
        }
    }
}

/* s makes the displacements' diagonal 1, and the pressure's row of about that size. */
static void scale_patch(int n, size_t stride, double *a, double *s)
{
    double squares = fabs(a[(n - 1) * (stride + 1)]);
    for (int j = 0; j < n - 1; j++) {
        s[j] = 1 / sqrt(fabs(a[j * (stride + 1)]));
        squares += fabs(a[n - 1 + stride * j] * a[j + stride * (n - 1)]) * s[j] * s[j];
    }
    s[n - 1] = 1 / sqrt(squares);
    for (int j = 0; j < n; j++)
        for (int r = 0; r < n; r++)
            a[r + stride * j] *= s[r] * s[j];
}

/* Eliminating the patch a from [a I; -t I 0] leaves t a^-1; a tiny t keeps it out of the choice
 * of pivots. The front has room for the largest patch, and s for its scales. */
static bool invert_patch(const Vanka *vanka, const Matrix *K, int i, DenseFront front, double *s)
{
    const double t = 0x1p-100;
    const int n = front.candidates = patch_size(K, i);
    const size_t stride = front.size = 2 * n;
    memset(front.a, 0, stride * stride * sizeof(double));
    copy_patch(K, i, stride, front.a);
    scale_patch(n, stride, front.a, s);
    for (int j = 0; j < n; j++) {
        front.a[j + stride * (n + j)] = 1;
        front.a[n + j + stride * j] = -t;
    }
    if (dense_factorise(&front) < n)
        return false;
    float *inverse = vanka->inverse + vanka->start[i];
    for (int j = 0; j < n; j++)
        for (int r = 0; r < n; r++)
            *inverse++ =
                (float)(front.a[n + r + stride * (n + j)] * s[r] * s[j] * (vanka->scale / t));
    return true;
}

static bool update(Relaxation *self, const Matrix *K)
{
    Vanka *vanka = (Vanka *)self;
    const size_t size = 2 * (size_t)vanka->largest;
    bool regular = true;
    vanka->scale = matrix_diagonal_scale(K);
    OMP(parallel reduction(&& : regular))
    {
        const DenseFront front = {
            .a = NEW_TABLE(double, size, size), .row = NEW(int, size), .column = NEW(int, size)};
        double *s = NEW(double, size);
        OMP(for schedule(dynamic, 64))
        for (int i = 0; i < K->pattern.rows; i++)
            regular = regular && invert_patch(vanka, K, i, front, s);
        free(front.a);
        free(front.row);
        free(front.column);
        free(s);
    }
    return regular;
}

/* R_i (b - K x) */
INLINE void patch_residual(int h, int w, const Matrix *K, int i, const double *b, const double *x,
                           double *r)
{
    const Graph *pattern = &K->pattern;
    double *pressure = r + patch_size(K, i) - 1;
    for (size_t k = pattern->start[i]; k < pattern->start[i + 1]; k++) {
        const int j = pattern->column[k];
        Lanes sum[MAX_PACKS];
        blocks_times_vector(h, w, K->value + pattern->start[j] * h * w,
                            pattern->column + pattern->start[j], graph_degree(pattern, j),
                            DOWNWARDS, x, sum);
        for (int c = 0; c < h - 1; c++)
            *r++ = b[(size_t)j * h + c] - sum[c / LANES][c % LANES];
        if (j == i)
            *pressure = b[(size_t)j * h + h - 1] - sum[(h - 1) / LANES][(h - 1) % LANES];
    }
}

static void relax(const Vanka *vanka, const Matrix *K, int i, const double *b, double *x,
                  double *restrict r, double *restrict z)
{
    const int n = patch_size(K, i);
    const int h = K->height;
    const double factor = vanka->omega / vanka->scale;
    WITH_BLOCK_SHAPE(h, h, patch_residual, K, i, b, x, r)
    const float *inverse = vanka->inverse + vanka->start[i];
    memset(z, 0, n * sizeof(double));
    for (int j = 0; j < n; j++, inverse += n)
        for (int m = 0; m < n; m++)
            z[m] += inverse[m] * r[j];
    for (size_t k = K->pattern.start[i]; k < K->pattern.start[i + 1]; k++)
        for (int c = 0; c < h - 1; c++)
            x[(size_t)K->pattern.column[k] * h + c] += factor * *z++;
    x[(size_t)i * h + h - 1] += factor * *z;
}

static void step(Relaxation *self, const Matrix *K, const double *b, double *x)
{
    const Vanka *vanka = (const Vanka *)self;
    const Schedule *schedule = &vanka->schedule;
    OMP(parallel if (schedule_wants_threads(schedule)))
    {
        double *work = NEW(double, 2 * vanka->largest);
        for (int colour = 0; colour < schedule->colours; colour++) {
            OMP(for schedule(dynamic))
            for (int c = schedule->colour_start[colour]; c < schedule->colour_start[colour + 1];
                 c++) {
                const Range nodes = schedule_chunk(schedule, schedule->by_colour[c]);
                for (int i = nodes.from; i < nodes.to; i++)
                    relax(vanka, K, i, b, x, work, work + vanka->largest);
            }
        }
        free(work);
    }
}

/* A patch writes its neighbours and reads theirs, so patches conflict up to three edges apart. */
static Schedule schedule_patches(const Graph *pattern)
{
    enum { LEAST_CHUNK = 512, REACH = 3 };
    Schedule schedule = schedule_cut(pattern->rows, LEAST_CHUNK);
    ChunkSet *near = NEW(ChunkSet, pattern->rows);
    for (int i = 0; i < pattern->rows; i++)
        near[i] = (ChunkSet)1 << i / schedule.chunk_size;
    for (int edge = 0; edge < REACH; edge++) {
        ChunkSet *before = COPY(ChunkSet, near, pattern->rows);
        for (int i = 0; i < pattern->rows; i++)
            for (size_t k = pattern->start[i]; k < pattern->start[i + 1]; k++)
                near[i] |= before[pattern->column[k]];
        free(before);
    }
    ChunkSet conflicts[MAX_CHUNKS] = {0};
    for (int i = 0; i < pattern->rows; i++)
        conflicts[i / schedule.chunk_size] |= near[i];
    schedule_colour(&schedule, conflicts);
    free(near);
    return schedule;
}

static void destroy(Relaxation *self)
{
    free(((Vanka *)self)->start);
    free(((Vanka *)self)->inverse);
    free(self);
}

double vanka_bytes(const Matrix *K)
{
    double entries = 0;
    for (int i = 0; i < K->pattern.rows; i++)
        entries += pow(patch_size(K, i), 2);
    return sizeof(float) * entries;
}

Relaxation *vanka_create(const Matrix *K, double omega)
{
    const int patches = K->pattern.rows;
    Vanka *vanka = NEW(Vanka, 1);
    *vanka = (Vanka){.base = {update, step, destroy},
                     .omega = omega,
                     .schedule = schedule_patches(&K->pattern),
                     .start = NEW(size_t, patches + 1)};
    for (int i = 0; i < patches; i++) {
        const int n = patch_size(K, i);
        vanka->largest = max_int(vanka->largest, n);
        vanka->start[i + 1] = vanka->start[i] + (size_t)n * n;
    }
    vanka->inverse = NEW_UNSET(float, vanka->start[patches]);
    return &vanka->base;
}
