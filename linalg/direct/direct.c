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
    double *diagonal;    /* the sizes of its entries when the scales were chosen */
    double *factorised_diagonal; /* and when it was last factorised */
    double work;
    double bytes;
    bool is_factorised;
    double *y;
    double *x;
    double *scratch;
} Direct;

/* A power of two near 1 / sqrt(largest), since scaling by it rounds nothing. */
static double balancing_factor(double largest)
{
    return largest > 0 && isfinite(largest) ? ldexp(1, -ilogb(largest) / 2) : 1;
}

INLINE void find_largest(int n, const Direct *direct, double *in_row, double *in_column)
{
    const ScaledMatrix *s = &direct->scaled;
    const Graph *pattern = &s->A->pattern;
    for (int i = 0; i < pattern->rows; i++)
        for (size_t k = pattern->start[i]; k < pattern->start[i + 1]; k++) {
            const int row = n * direct->analysis.rank[i];
            const int column = n * direct->analysis.rank[pattern->column[k]];
            for (int c = column; c < column + n; c++)
                for (int r = row; r < row + n; r++) {
                    const double a = s->A->value[(k * n + c - column) * n + r - row];
                    const double size = fabs(a) * s->row[r] * s->column[c];
                    in_row[r] = size > in_row[r] ? size : in_row[r];
                    in_column[c] = size > in_column[c] ? size : in_column[c];
                }
        }
}

/* Ruiz's iteration brings the largest entry of each row and column near 1. In its first round only
 * unknowns with a zero diagonal move, as that fixes a constraint's scale whatever its units. */
static void equilibrate(Direct *direct)
{
    enum { MAX_ROUNDS = 12 };
    const int n = direct->base.base.n;
    double *row = direct->scaled.row;
    double *column = direct->scaled.column;
    for (int i = 0; i < n; i++)
        row[i] = column[i] = balancing_factor(direct->diagonal[i]);
    bool settled = false;
    for (int round = 0; round < MAX_ROUNDS && !settled; round++) {
        double *in_row = memset(direct->y, 0, n * sizeof(double));
        double *in_column = memset(direct->x, 0, n * sizeof(double));
        WITH_BLOCK_SIZE(direct->block, find_largest, direct, in_row, in_column)
        settled = true;
        for (int i = 0; i < n; i++) {
            if (fabs(in_row[i] - 2) < 1.875 && fabs(in_column[i] - 2) < 1.875)
                continue;
            const double power = round > 0 ? 1 : direct->diagonal[i] == 0 ? 2 : 0;
            row[i] *= pow(balancing_factor(in_row[i]), power);
            column[i] *= pow(balancing_factor(in_column[i]), power);
            settled = false;
        }
    }
}

static void read_diagonal(const Direct *direct, const Matrix *A, double *diagonal)
{
    const int n = direct->block;
    for (int i = 0; i < A->pattern.rows; i++) {
        const double *block = matrix_find(A, i, i);
        for (int r = 0; r < n; r++)
            diagonal[direct->analysis.rank[i] * n + r] = block ? fabs(block[r + n * r]) : 0;
    }
}

/* The greatest relative change of an entry; infinite if one is zero, as that says nothing. */
static double change_between(int n, const double *a, const double *b)
{
    double greatest = 0;
    for (int i = 0; i < n; i++) {
        const double change = fabs(a[i] - b[i]) / (a[i] < b[i] ? a[i] : b[i]);
        if (!(change <= greatest))
            greatest = isnan(change) ? INFINITY : change;
    }
    return greatest;
}

/* Scales anew only if the diagonal has changed much since the last time. */
static void rescale(Direct *direct, const Matrix *A)
{
    const int n = direct->base.base.n;
    direct->scaled.A = A;
    read_diagonal(direct, A, direct->factorised_diagonal);
    if (change_between(n, direct->factorised_diagonal, direct->diagonal) > 64) {
        memcpy(direct->diagonal, direct->factorised_diagonal, n * sizeof(double));
        equilibrate(direct);
    }
}

int direct_reuse_budget(const Preconditioner *self, const Matrix *A, double rtol)
{
    const Direct *direct = (const Direct *)self;
    const double entries = direct->analysis.entries;
    /* Costs count in the time to read one entry of the factors; the weights are measured. */
    const double factorisation = direct->work / 60 + 3.5 * entries;
    const double budget = fmin(factorisation / (entries + (double)matrix_entries(A)), 40);
    if (!direct->is_factorised)
        return 0;
    read_diagonal(direct, A, direct->scratch);
    const double change =
        change_between(self->base.n, direct->scratch, direct->factorised_diagonal);
    return pow(change, budget) < rtol ? (int)budget : 0;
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
    rescale(direct, A);
    const double work = direct->work;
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
    direct->is_factorised = pivots == self->base.n;
    return direct->is_factorised;
}

/* For n vectors side by side; the work arrays y, z and w are as long as b. */
INLINE void solve(size_t n, const Direct *direct, const double *b, double *x, double *y, double *z,
                  double *w)
{
    const Analysis *a = &direct->analysis;
    const size_t block = n * direct->block;
    const size_t blocks = direct->base.base.n / direct->block;
    for (size_t j = 0, i = 0; j < blocks; j++)
        for (size_t k = 0; k < block; k++, i++)
            y[i] = direct->scaled.row[i / n] * b[block * a->order[j] + k];
    for (int f = 0; f < a->fronts; f++) {
        front_prefetch(&direct->fronts[min_int(f + 1, a->fronts - 1)], false);
        front_forward(&direct->fronts[f], (int)n, y, w);
    }
    for (int f = a->fronts - 1; f >= 0; f--) {
        front_prefetch(&direct->fronts[max_int(f - 1, 0)], true);
        front_backward(&direct->fronts[f], (int)n, y, z, w);
    }
    for (size_t j = 0, i = 0; j < blocks; j++)
        for (size_t k = 0; k < block; k++, i++)
            x[block * a->order[j] + k] = direct->scaled.column[i / n] * z[i];
}

static void apply(Operator *self, const double *b, double *x)
{
    const Direct *direct = (const Direct *)self;
    solve(1, direct, b, x, direct->y, direct->x, direct->scratch);
}

void direct_solve_batch(const Preconditioner *self, double *x)
{
    const size_t length = (size_t)DIRECT_BATCH * self->base.n;
    double *work = NEW_UNSET(double, 3 * length);
    solve(DIRECT_BATCH, (const Direct *)self, x, x, work, work + length, work + 2 * length);
    free(work);
}

static void destroy(Preconditioner *self)
{
    Direct *direct = (Direct *)self;
    fronts_free(direct->fronts, direct->analysis.fronts);
    analysis_free(&direct->analysis);
    free(direct->scaled.row);
    free(direct->scaled.column);
    free(direct->diagonal);
    free(direct->factorised_diagonal);
    free(direct->y);
    free(direct->x);
    free(direct->scratch);
    free(direct);
}

static double bytes_needed(const Analysis *analysis, const Matrix *A)
{
    enum { VECTORS = 7 };
    return sizeof(double) * (analysis->entries + (double)VECTORS * matrix_rows(A)) +
           (double)(sizeof(Placement) * graph_edges(&A->pattern) +
                    sizeof(Front) * analysis->fronts);
}

bool direct_is_factorised(const Preconditioner *self)
{
    return ((const Direct *)self)->is_factorised;
}

double direct_bytes(const Preconditioner *self)
{
    return ((const Direct *)self)->bytes;
}

double direct_bytes_needed(const Matrix *A)
{
    Analysis analysis = analysis_create(A);
    const double bytes = bytes_needed(&analysis, A);
    analysis_free(&analysis);
    return bytes;
}

Preconditioner *direct_create(const Matrix *A, double max_bytes)
{
    Analysis analysis = analysis_create(A);
    const double bytes = bytes_needed(&analysis, A);
    if (bytes > max_bytes) {
        analysis_free(&analysis);
        return NULL;
    }
    const int n = matrix_rows(A);
    Direct *direct = NEW(Direct, 1);
    *direct = (Direct){.base = {{.n = n, .apply = apply}, update, destroy},
                       .analysis = analysis,
                       .fronts = fronts_create(&analysis, A),
                       .block = A->height,
                       .bytes = bytes,
                       .scaled = {NULL, NEW(double, n), NEW(double, n)},
                       .diagonal = NEW(double, n),
                       .factorised_diagonal = NEW(double, n),
                       .y = NEW(double, n),
                       .x = NEW(double, n),
                       .scratch = NEW(double, n)};
    for (int f = 0; f < analysis.fronts; f++)
        direct->work += analysis.parent[f] < 0 ? analysis.work[f] : 0;
    return &direct->base;
}
