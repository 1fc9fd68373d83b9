/* ILU(k): Gaussian elimination on blocks that drops all fill above level k.
 *
 *   level(i, j) = 0 where A has a block,  else min over p of level(i, p) + level(p, j) + 1
 *
 * L (whose diagonal is the identity) and U share one matrix; U's diagonal is stored inverted. */
#include "linalg/block.h"
#include "linalg/machine.h"
#include "linalg/memory.h"
#include "linalg/preconditioner.h"
#include "linalg/vector.h"

typedef struct {
    Preconditioner base;
    Matrix LU;
    size_t *diagonal; /* where each row has it */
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
static Graph fill_pattern(const Graph *A, int max_level, double max_edges, size_t *diagonal)
{
    const int n = A->rows;
    Graph LU = {n, n, NEW(size_t, n + 1), NULL};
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

/* L_ip = A_ip U_pp^-1, and A_ij -= L_ip U_pj for each j after p. */
INLINE void eliminate_block(int h, int w, const Ilu *ilu, int p, const WorkRow *row, double *l)
{
    const Matrix *LU = &ilu->LU;
    Lanes minus_l[MAX_BLOCK * MAX_PACKS];
    for (int e = 0; e < w * packs(h); e++)
        minus_l[e] = lanes_all(0);
    packed_add_product(h, w, w, row->block_of[p], LU->value + ilu->diagonal[p] * h * w, minus_l);
    block_unpack(h, w, minus_l, l);
    for (int e = 0; e < w * packs(h); e++)
        minus_l[e] = -minus_l[e];
    const size_t first = ilu->diagonal[p] + 1;
    const size_t count = LU->pattern.start[p + 1] - first;
    const int *column = LU->pattern.column + first;
    const double *u = LU->value + first * h * w;
    Lanes *const *block_of = row->block_of;
    for (size_t m = 0; m < count; m++, u += h * w) {
        read_ahead(u, sizeof *u * h * w, DOWNWARDS);
        if (block_of[column[m]])
            packed_add_product(h, w, w, minus_l, u, block_of[column[m]]);
    }
}

INLINE void eliminate_row(int h, int w, const Ilu *ilu, const Matrix *A, int i, const WorkRow *row)
{
    const Graph *pattern = &ilu->LU.pattern;
    const size_t first = pattern->start[i];
    const size_t end = pattern->start[i + 1];
    const size_t size = (size_t)w * packs(h);
    memset(row->blocks, 0, (end - first) * size * sizeof(Lanes));
    for (size_t k = first; k < end; k++)
        row->block_of[pattern->column[k]] = row->blocks + (k - first) * size;
    for (size_t k = A->pattern.start[i]; k < A->pattern.start[i + 1]; k++)
        block_pack(h, w, A->value + k * h * w, row->block_of[A->pattern.column[k]]);
    for (size_t k = first; k < end; k++) {
        const int j = pattern->column[k];
        if (j < i)
            eliminate_block(h, w, ilu, j, row, ilu->LU.value + k * h * w);
        else
            block_unpack(h, w, row->block_of[j], ilu->LU.value + k * h * w);
        row->block_of[j] = NULL;
    }
}

static bool update(Preconditioner *self, const Matrix *A)
{
    const Ilu *ilu = (const Ilu *)self;
    const Graph *pattern = &ilu->LU.pattern;
    const int n = A->height;
    int longest = 0;
    for (int i = 0; i < pattern->rows; i++)
        longest = max_int(longest, graph_degree(pattern, i));
    const WorkRow row = {NEW_TABLE(Lanes, longest, n * packs(n)), NEW(Lanes *, pattern->rows)};
    bool regular = true;
    for (int i = 0; i < pattern->rows && regular; i++) {
        WITH_BLOCK_SHAPE(n, n, eliminate_row, ilu, A, i, &row)
        double *pivot = matrix_block(&ilu->LU, ilu->diagonal[i]);
        regular = block_invert(n, pivot, pivot);
    }
    free(row.blocks);
    free(row.block_of);
    return regular;
}

/* z_i -= the blocks from ... to - 1 times their parts of z. */
INLINE void subtract_blocks(int h, int w, const Matrix *LU, size_t from, size_t to, RowOrder order,
                            const double *z, double *zi)
{
    Lanes sum[MAX_PACKS];
    blocks_times_vector(h, w, LU->value + from * h * w, LU->pattern.column + from, to - from, order,
                        z, sum);
    for (int r = 0; r < h; r++)
        zi[r] -= sum[r / LANES][r % LANES];
}

INLINE void substitute(int h, int w, const Ilu *ilu, double *z)
{
    const Matrix *LU = &ilu->LU;
    for (int i = 0; i < LU->pattern.rows; i++)
        subtract_blocks(h, w, LU, LU->pattern.start[i], ilu->diagonal[i], DOWNWARDS, z,
                        z + (size_t)i * h);
    for (int i = LU->pattern.rows - 1; i >= 0; i--) {
        double *zi = z + (size_t)i * h;
        subtract_blocks(h, w, LU, ilu->diagonal[i] + 1, LU->pattern.start[i + 1], UPWARDS, z, zi);
        block_product(h, w, 1, matrix_block(LU, ilu->diagonal[i]), zi, zi);
    }
}

static void apply(Operator *self, const double *r, double *z)
{
    const Ilu *ilu = (const Ilu *)self;
    vector_copy(self->n, r, z);
    WITH_BLOCK_SHAPE(ilu->LU.height, ilu->LU.width, substitute, ilu, z)
}

static void destroy(Preconditioner *self)
{
    Ilu *ilu = (Ilu *)self;
    matrix_free(&ilu->LU);
    free(ilu->diagonal);
    free(ilu);
}

/* While the pattern grows, each edge also has a level, and both arrays have room to spare. */
static double bytes_per_edge(const Matrix *A)
{
    return (double)(sizeof(double) * A->height * A->width + 2 * sizeof(int));
}

double ilu_bytes(const Preconditioner *self)
{
    const Matrix *LU = &((const Ilu *)self)->LU;
    return bytes_per_edge(LU) * (double)graph_edges(&LU->pattern);
}

Preconditioner *ilu_create_within(const Matrix *A, int level, double max_bytes)
{
    const double max_edges = max_bytes / bytes_per_edge(A);
    Ilu *ilu = NEW(Ilu, 1);
    ilu->base = (Preconditioner){{.n = matrix_rows(A), .apply = apply}, update, destroy};
    ilu->diagonal = NEW(size_t, A->pattern.rows);
    ilu->LU.pattern = fill_pattern(&A->pattern, level, max_edges, ilu->diagonal);
    if ((double)graph_edges(&ilu->LU.pattern) > max_edges) {
        destroy(&ilu->base);
        return NULL;
    }
    ilu->LU = matrix_create(ilu->LU.pattern, A->height, A->width);
    return &ilu->base;
}

Preconditioner *ilu_create(const Matrix *A, int level)
{
    return ilu_create_within(A, level, INFINITY);
}
