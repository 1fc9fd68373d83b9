/* ILU(k): Gaussian elimination on blocks that drops all fill above level k.
 *
 *   level(i, j) = 0 where A has a block,  else min over p of level(i, p) + level(p, j) + 1
 *
 * A ~ (I + L) D (I + U). L and U have no units, so single precision holds them for any A. All sums
 * are in double precision, which keeps the preconditioner linear. */
#include "linalg/machine.h"
#include "linalg/memory.h"
#include "linalg/preconditioner.h"
#include "linalg/single.h"

typedef struct {
    Preconditioner base;
    SingleMatrix L; /* apart, so that each substitution reads one stream */
    SingleMatrix U;
    double *inverse; /* of each block of D */
} Ilu;

/* The row in the making, as a sorted linked list that starts at next[n] and ends with n. */
typedef struct {
    int *next;
    int *level;
} Row;

/* Enters column j, searching from the listed column `after`. Returns j. */
static int enter(Row *row, int after, int j, int level)
{
    while (row->next[after] < j)
        after = row->next[after];
    if (row->next[after] == j) {
        row->level[j] = min_int(row->level[j], level);
    } else {
        row->next[j] = row->next[after];
        row->next[after] = j;
        row->level[j] = level;
    }
    return j;
}

/* Gives up once it has more than max_edges. */
static Graph fill_pattern(const Graph *A, int max_level, double max_edges)
{
    const int n = A->rows;
    Graph LU = {n, n, NEW(size_t, n + 1), NULL};
    size_t *diagonal = NEW(size_t, n); /* the edge of each row */
    Row row = {NEW(int, n + 1), NEW(int, n + 1)};
    int *level = NULL;
    size_t edges = 0;
    for (int i = 0; i < n; i++) {
        LU.start[i + 1] = edges;
        if ((double)edges > max_edges)
            continue;
        row.next[n] = n;
        int last = n;
        for (size_t k = A->start[i]; k < A->start[i + 1]; k++)
            last = enter(&row, last, A->column[k], 0);
        enter(&row, n, i, 0);
        for (int p = row.next[n]; p < n; p = row.next[p]) {
            GROW(int, LU.column, edges)[edges] = p;
            GROW(int, level, edges)[edges] = row.level[p];
            if (p == i)
                diagonal[i] = edges;
            edges++;
            if (p >= i)
                continue;
            last = p;
            for (size_t k = diagonal[p] + 1; k < LU.start[p + 1]; k++)
                if (row.level[p] + level[k] < max_level)
                    last = enter(&row, last, LU.column[k], row.level[p] + level[k] + 1);
        }
        LU.start[i + 1] = edges;
    }
    free(diagonal);
    free(level);
    free(row.next);
    free(row.level);
    return LU;
}

/* One row while it is eliminated, with its blocks packed. */
typedef struct {
    Lanes *blocks;
    Lanes **block_of; /* [j] is block (i, j), or NULL where fill is dropped */
} WorkRow;

/* Row i of A, with zeros for its fill. */
INLINE void load_row(int n, const Ilu *ilu, const Matrix *A, int i, const WorkRow *row)
{
    const Graph *const parts[] = {&ilu->L.pattern, &ilu->U.pattern};
    const size_t size = (size_t)n * packs(n);
    size_t blocks = 1;
    row->block_of[i] = row->blocks;
    for (int p = 0; p < LENGTH(parts); p++)
        for (size_t k = parts[p]->start[i]; k < parts[p]->start[i + 1]; k++)
            row->block_of[parts[p]->column[k]] = row->blocks + size * blocks++;
    memset(row->blocks, 0, blocks * size * sizeof(Lanes));
    for (size_t k = A->pattern.start[i]; k < A->pattern.start[i + 1]; k++)
        block_pack(n, n, A->value + k * n * n, row->block_of[A->pattern.column[k]]);
}

/* A_ij -= A_ip U_pj for each j after p. */
INLINE void subtract_row(int n, const SingleMatrix *U, int p, const WorkRow *row)
{
    Lanes minus_a[MAX_BLOCK * MAX_PACKS];
    for (int e = 0; e < n * packs(n); e++)
        minus_a[e] = -row->block_of[p][e];
    Lanes *const *block_of = row->block_of;
    const int *column = U->pattern.column;
    const float *value = U->value;
    const size_t end = U->pattern.start[p + 1];
    for (size_t k = U->pattern.start[p]; k < end; k++) {
        read_ahead(value + k * n * n, sizeof *value * n * n, DOWNWARDS);
        if (!block_of[column[k]])
            continue;
        double u[MAX_BLOCK * MAX_BLOCK];
        for (int e = 0; e < n * n; e += LANES)
            lanes_store(u + e, lanes_load_single(value + k * n * n + e));
        packed_add_product(n, n, n, minus_a, u, block_of[column[k]]);
    }
}

/* Sets c = a b, where a is packed, and rounds it. */
INLINE void store_product(int n, const Lanes *a, const double *b, float *c)
{
    Lanes product[MAX_BLOCK * MAX_PACKS];
    for (int e = 0; e < n * packs(n); e++)
        product[e] = lanes_all(0);
    packed_add_product(n, n, n, a, b, product);
    for (int j = 0; j < n; j++)
        for (int r = 0; r < n; r++)
            c[r + n * j] = (float)product[j * packs(n) + r / LANES][r % LANES];
}

/* With the A that the rows above leave:  L_ip = A_ip D_p^-1,  D_i = A_ii,  U_ij = D_i^-1 A_ij. */
INLINE bool eliminate_row(int n, const Ilu *ilu, int i, const WorkRow *row)
{
    const size_t size = (size_t)n * n;
    const Graph *L = &ilu->L.pattern;
    const Graph *U = &ilu->U.pattern;
    for (size_t k = L->start[i]; k < L->start[i + 1]; k++) {
        const int p = L->column[k];
        subtract_row(n, &ilu->U, p, row);
        store_product(n, row->block_of[p], ilu->inverse + p * size, ilu->L.value + k * size);
        row->block_of[p] = NULL;
    }
    double *inverse = ilu->inverse + i * size;
    block_unpack(n, n, row->block_of[i], inverse);
    const bool is_regular = block_invert(n, inverse, inverse);
    block_pack(n, n, inverse, row->block_of[i]);
    for (size_t k = U->start[i]; k < U->start[i + 1]; k++) {
        double a[MAX_BLOCK * MAX_BLOCK];
        block_unpack(n, n, row->block_of[U->column[k]], a);
        store_product(n, row->block_of[i], a, ilu->U.value + k * size);
        row->block_of[U->column[k]] = NULL;
    }
    row->block_of[i] = NULL;
    return is_regular;
}

INLINE void eliminate_rows(int n, const Ilu *ilu, const Matrix *A, const WorkRow *row,
                           bool *is_regular)
{
    for (int i = 0; i < A->pattern.rows && *is_regular; i++) {
        load_row(n, ilu, A, i, row);
        *is_regular = eliminate_row(n, ilu, i, row);
    }
}

static bool update(Preconditioner *self, const Matrix *A)
{
    const Ilu *ilu = (const Ilu *)self;
    const int n = A->height;
    int longest = 0;
    for (int i = 0; i < A->pattern.rows; i++)
        longest = max_int(longest,
                          graph_degree(&ilu->L.pattern, i) + 1 + graph_degree(&ilu->U.pattern, i));
    const WorkRow row = {NEW_TABLE(Lanes, longest, n * packs(n)), NEW(Lanes *, A->pattern.rows)};
    bool is_regular = true;
    WITH_BLOCK_SIZE(n, eliminate_rows, ilu, A, &row, &is_regular)
    free(row.blocks);
    free(row.block_of);
    return is_regular;
}

/* z_i = b - row i of S z */
INLINE void substitute_row(int n, const SingleMatrix *S, int i, RowOrder order, const double *b,
                           double *z)
{
    Lanes sum[MAX_BLOCK][MAX_PACKS]; /* one sum for each column, so that none waits */
    for (int c = 0; c < n; c++)
        for (int p = 0; p < packs(n); p++)
            sum[c][p] = lanes_all(0);
    for (size_t k = S->pattern.start[i]; k < S->pattern.start[i + 1]; k++) {
        const float *a = S->value + k * n * n;
        const double *zj = z + (size_t)S->pattern.column[k] * n;
        read_ahead(a, sizeof *a * n * n, order);
        for (int c = 0; c < n; c++)
            for (int p = 0; p < packs(n); p++)
                sum[c][p] += lanes_load_single(a + n * c + LANES * p) * zj[c];
    }
    Lanes total[MAX_PACKS] = {0};
    for (int c = 0; c < n; c++)
        for (int p = 0; p < packs(n); p++)
            total[p] += sum[c][p];
    for (int r = 0; r < n; r++)
        z[(size_t)i * n + r] = b[r] - total[r / LANES][r % LANES];
}

INLINE void substitute(int n, const Ilu *ilu, const double *r, double *z)
{
    const int rows = ilu->L.pattern.rows;
    for (int i = 0; i < rows; i++)
        substitute_row(n, &ilu->L, i, DOWNWARDS, r + (size_t)i * n, z);
    for (int i = rows - 1; i >= 0; i--) {
        double b[MAX_BLOCK];
        block_product(n, n, 1, ilu->inverse + (size_t)i * n * n, z + (size_t)i * n, b);
        substitute_row(n, &ilu->U, i, UPWARDS, b, z);
    }
}

static void apply(Operator *self, const double *r, double *z)
{
    const Ilu *ilu = (const Ilu *)self;
    WITH_BLOCK_SIZE(ilu->L.height, substitute, ilu, r, z)
}

static void destroy(Preconditioner *self)
{
    Ilu *ilu = (Ilu *)self;
    single_free(&ilu->L);
    single_free(&ilu->U);
    free(ilu->inverse);
    free(ilu);
}

/* While the pattern grows, each edge also has a level, and both arrays have room to spare. */
static double bytes_per_edge(int n)
{
    return (double)(sizeof(float) * n * n + 3 * sizeof(int));
}

double ilu_bytes(const Preconditioner *self)
{
    const Ilu *ilu = (const Ilu *)self;
    const size_t edges = graph_edges(&ilu->L.pattern) + graph_edges(&ilu->U.pattern);
    return bytes_per_edge(ilu->L.height) * ((double)edges + ilu->L.pattern.rows);
}

Preconditioner *ilu_create_within(const Matrix *A, int level, double max_bytes)
{
    const int n = A->height;
    const double max_edges = max_bytes / bytes_per_edge(n);
    Graph LU = fill_pattern(&A->pattern, level, max_edges);
    Ilu *ilu = (double)graph_edges(&LU) > max_edges ? NULL : NEW(Ilu, 1);
    if (ilu)
        *ilu = (Ilu){{{.n = matrix_rows(A), .apply = apply}, update, destroy},
                     .L = single_allocate(graph_triangle(&LU, NULL, BELOW_DIAGONAL), n, n),
                     .U = single_allocate(graph_triangle(&LU, NULL, ABOVE_DIAGONAL), n, n),
                     .inverse = NEW(double, (size_t)matrix_rows(A) * n + LANES)};
    graph_free(&LU);
    return ilu ? &ilu->base : NULL;
}

Preconditioner *ilu_create(const Matrix *A, int level)
{
    return ilu_create_within(A, level, INFINITY);
}
