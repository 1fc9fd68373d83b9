/* P R A C Q = L U: R and C scale, P and Q permute (Duff and Reid 1984). */
#include "linalg/direct/direct.h"

#include "linalg/block.h"
#include "linalg/direct/front.h"
#include "linalg/machine.h"
#include "linalg/memory.h"

typedef struct {
    Preconditioner base;
    Analysis analysis;
    Front *fronts;
    int block;
    ScaledMatrix scaled; /* its scales, like the vectors below, are in the order of elimination */
    double *y;
    double *x;
    double *scratch;
} Direct;

/* A power of two near 1 / sqrt(largest), since scaling by it rounds nothing. */
static double balancing_factor(double largest)
{
    return largest > 0 && isfinite(largest) ? ldexp(1, -ilogb(largest) / 2) : 1;
}

INLINE void find_largest(int h, int w, const Direct *direct, double *in_row, double *in_column)
{
    const ScaledMatrix *s = &direct->scaled;
    const Graph *pattern = &s->A->pattern;
    for (int i = 0; i < pattern->rows; i++)
        for (size_t k = pattern->start[i]; k < pattern->start[i + 1]; k++) {
            const int row = h * direct->analysis.rank[i];
            const int column = w * direct->analysis.rank[pattern->column[k]];
            for (int c = column; c < column + w; c++)
                for (int r = row; r < row + h; r++) {
                    const double a = s->A->value[(k * w + c - column) * h + r - row];
                    const double size = fabs(a) * s->row[r] * s->column[c];
                    in_row[r] = size > in_row[r] ? size : in_row[r];
                    in_column[c] = size > in_column[c] ? size : in_column[c];
                }
        }
}

/* Ruiz's scaling brings the largest entry of each row and column near 1, so that pivots are
 * chosen alike in any units. It starts from the scales of the matrix before. */
static void equilibrate(Direct *direct)
{
    enum { MAX_ROUNDS = 12 };
    const int n = direct->base.base.n;
    bool settled = false;
    for (int round = 0; round < MAX_ROUNDS && !settled; round++) {
        double *in_row = memset(direct->y, 0, n * sizeof(double));
        double *in_column = memset(direct->x, 0, n * sizeof(double));
        WITH_BLOCK_SHAPE(direct->block, direct->block, find_largest, direct, in_row, in_column)
        settled = true;
        for (int i = 0; i < n; i++) {
            if (fabs(in_row[i] - 2) < 1.875 && fabs(in_column[i] - 2) < 1.875)
                continue;
            direct->scaled.row[i] *= balancing_factor(in_row[i]);
            direct->scaled.column[i] *= balancing_factor(in_column[i]);
            settled = false;
        }
    }
}

static void factorise_subtree(Direct *direct, int root)
{
    const Graph *children = &direct->analysis.children;
    int first = root;
    for (int f = root; f >= first; f--)
        if (graph_degree(children, f) > 0)
            first = min_int(first, children->column[children->start[f]]);
    for (int f = first; f <= root; f++)
        front_factorise(&direct->analysis, &direct->scaled, direct->fronts, f);
}

/* Small subtrees go to one thread each. The fronts above them are large enough to share. */
static bool update(Preconditioner *self, const Matrix *A)
{
    Direct *direct = (Direct *)self;
    const Analysis *a = &direct->analysis;
    direct->scaled.A = A;
    equilibrate(direct);
    double work = 0;
    for (int f = 0; f < a->fronts; f++)
        work += a->parent[f] < 0 ? a->work[f] : 0;
    const double small = threads_repay(0.02 * work) ? work / (6 * threads_count()) : 0;
    OMP(parallel for schedule(dynamic) if (small > 0))
    for (int f = 0; f < a->fronts; f++)
        if (a->work[f] <= small && (a->parent[f] < 0 || a->work[a->parent[f]] > small))
            factorise_subtree(direct, f);
    int pivots = 0;
    for (int f = 0; f < a->fronts; f++) {
        if (a->work[f] > small)
            front_factorise(a, &direct->scaled, direct->fronts, f);
        pivots += direct->fronts[f].pivots;
    }
    return pivots == self->base.n;
}

static void apply(Operator *self, const double *b, double *x)
{
    const Direct *direct = (const Direct *)self;
    const Analysis *a = &direct->analysis;
    const int n = direct->block;
    for (int j = 0, i = 0; i < self->n; j++)
        for (int r = 0; r < n; r++, i++)
            direct->y[i] = direct->scaled.row[i] * b[n * a->order[j] + r];
    for (int f = 0; f < a->fronts; f++)
        front_forward(&direct->fronts[f], direct->y, direct->scratch);
    for (int f = a->fronts - 1; f >= 0; f--)
        front_backward(&direct->fronts[f], direct->y, direct->x, direct->scratch);
    for (int j = 0, i = 0; i < self->n; j++)
        for (int r = 0; r < n; r++, i++)
            x[n * a->order[j] + r] = direct->scaled.column[i] * direct->x[i];
}

static void destroy(Preconditioner *self)
{
    Direct *direct = (Direct *)self;
    fronts_free(direct->fronts, direct->analysis.fronts);
    analysis_free(&direct->analysis);
    free(direct->scaled.row);
    free(direct->scaled.column);
    free(direct->y);
    free(direct->x);
    free(direct->scratch);
    free(direct);
}

Preconditioner *direct_create(const Matrix *A, double max_bytes)
{
    Analysis analysis = analysis_create(A);
    if (analysis.entries * sizeof(double) > max_bytes) {
        analysis_free(&analysis);
        return NULL;
    }
    const int n = matrix_rows(A);
    Direct *direct = NEW(Direct, 1);
    *direct = (Direct){.base = {{.n = n, .apply = apply}, update, destroy},
                       .analysis = analysis,
                       .fronts = fronts_create(&analysis, &A->pattern),
                       .block = A->height,
                       .scaled = {A, NEW(double, n), NEW(double, n)},
                       .y = NEW(double, n),
                       .x = NEW(double, n),
                       .scratch = NEW(double, n)};
    for (int i = 0; i < n; i++)
        direct->scaled.row[i] = direct->scaled.column[i] = 1;
    return &direct->base;
}
