/* A front gathers its part of A and its children's Schur complements, and eliminates what it can:
 *
 *   [F11 F12]   [L11  ] [U11 U12]
 *   [F21 F22] = [L21 I] [     S ]      S goes on to the parent */
#include "linalg/direct/front.h"

#include "linalg/block.h"
#include "linalg/machine.h"
#include "linalg/memory.h"

#include <string.h>

static int own_blocks(const Analysis *a, int f)
{
    return a->first[f + 1] - a->first[f];
}

static int place_in_front(const Analysis *a, int f, int block)
{
    if (block < a->first[f + 1])
        return block - a->first[f];
    return own_blocks(a, f) + (int)(graph_find(&a->border, f, block) - a->border.start[f]);
}

/* A block belongs to the front that first eliminates its row or its column. Counts the blocks of
 * each front while there is no room for them; afterwards lists them. */
static void place_blocks(const Analysis *a, const Graph *pattern, const int *front_of,
                         Front *fronts)
{
    for (int i = 0; i < pattern->rows; i++)
        for (size_t k = pattern->start[i]; k < pattern->start[i + 1]; k++) {
            const int row = a->rank[i];
            const int column = a->rank[pattern->column[k]];
            const int f = front_of[min_int(row, column)];
            if (fronts[f].placements)
                fronts[f].placements[fronts[f].placement_count] =
                    (Placement){k, place_in_front(a, f, row), place_in_front(a, f, column)};
            fronts[f].placement_count++;
        }
}

Front *fronts_create(const Analysis *a, const Matrix *A)
{
    Front *fronts = NEW(Front, a->fronts);
    int *front_of = NEW(int, A->pattern.rows);
    for (int f = 0; f < a->fronts; f++) {
        for (int j = a->first[f]; j < a->first[f + 1]; j++)
            front_of[j] = f;
        fronts[f].in_parent = NEW(int, graph_degree(&a->border, f));
        for (int k = 0; k < graph_degree(&a->border, f); k++)
            fronts[f].in_parent[k] =
                place_in_front(a, a->parent[f], a->border.column[a->border.start[f] + k]);
    }
    place_blocks(a, &A->pattern, front_of, fronts);
    Placement *placements = NEW_UNSET(Placement, graph_edges(&A->pattern));
    double *reserved = NEW_UNSET(double, a->entries);
    for (int f = 0; f < a->fronts; f++) {
        const size_t own = own_blocks(a, f);
        Front *front = &fronts[f];
        front->placements = placements;
        front->factors = front->reserved = reserved;
        front->room = own * (own + 2 * (size_t)graph_degree(&a->border, f)) * A->height * A->width;
        placements += front->placement_count;
        reserved += front->room;
        front->placement_count = 0;
    }
    place_blocks(a, &A->pattern, front_of, fronts);
    free(front_of);
    return fronts;
}

void fronts_free(Front *fronts, int count)
{
    for (Front *front = fronts; front < fronts + count; front++) {
        free(front->in_parent);
        free(front->dense.a);
        free(front->dense.row);
        free(front->dense.column);
        if (front->factors != front->reserved)
            free(front->factors);
    }
    free(fronts->placements);
    free(fronts->reserved);
    free(fronts);
}

static int delayed_by(const Front *front)
{
    return front->dense.candidates - front->pivots;
}

/* How a place counted in blocks becomes an index of the dense front. */
typedef struct {
    int block;   /* unknowns in one */
    int own;     /* unknowns of the front itself */
    int delayed; /* unknowns that came from its children */
} Layout;

static int index_of(Layout layout, int place)
{
    return place * layout.block + (place * layout.block < layout.own ? 0 : layout.delayed);
}

/* Makes a zero front and labels all its rows and columns but the delayed ones. */
static void open_front(const Analysis *a, int f, Layout layout, DenseFront *dense)
{
    const int size = layout.own + layout.delayed + layout.block * graph_degree(&a->border, f);
    if (size != dense->size) {
        free(dense->row);
        free(dense->column);
        dense->row = NEW(int, size);
        dense->column = NEW(int, size);
    }
    dense->size = size;
    dense->candidates = layout.own + layout.delayed;
    dense->a = NEW_TABLE(double, size, size);
    for (int i = 0; i < layout.own; i++)
        dense->row[i] = layout.block * a->first[f] + i;
    int next = dense->candidates;
    for (size_t k = a->border.start[f]; k < a->border.start[f + 1]; k++)
        for (int r = 0; r < layout.block; r++)
            dense->row[next++] = layout.block * a->border.column[k] + r;
    memcpy(dense->column, dense->row, size * sizeof(int));
}

INLINE void add_matrix(int n, const ScaledMatrix *scaled, Layout layout, const Front *front)
{
    enum { AHEAD = 16 };
    const DenseFront *dense = &front->dense;
    for (int p = 0; p < front->placement_count; p++) {
        const Placement *placement = &front->placements[p];
        const double *a = scaled->A->value + placement->block * n * n;
        if (p + AHEAD < front->placement_count)
            __builtin_prefetch(scaled->A->value + placement[AHEAD].block * n * n);
        const int i = index_of(layout, placement->row);
        const int j = index_of(layout, placement->column);
        const double *row_scale = scaled->row + dense->row[i];
        const double *column_scale = scaled->column + dense->column[j];
        double *to = dense->a + i + (size_t)dense->size * j;
        for (int c = 0; c < n; c++, to += dense->size)
            for (int r = 0; r < n; r++)
                to[r] = row_scale[r] * a[r + n * c] * column_scale[c];
    }
}

/* Entries from ... to - 1 of a child's Schur complement go to consecutive entries of its parent. */
typedef struct {
    int from;
    int to;
} Run;

static void add_column(const double *restrict source, const int *index, const Run *runs,
                       int run_count, double *restrict column)
{
    for (const Run *run = runs; run < runs + run_count; run++) {
        double *target = column + index[run->from];
        for (int i = 0; i < run->to - run->from; i++)
            target[i] += source[run->from + i];
    }
}

/* The "extend-add" of a child, whose delayed unknowns go to first_delayed and on. */
static void add_child(const Front *child, Layout layout, int first_delayed, DenseFront *dense)
{
    const DenseFront *source = &child->dense;
    const int n = source->size - child->pivots;
    int *index = NEW_UNSET(int, n);
    for (int i = 0; i < delayed_by(child); i++) {
        index[i] = first_delayed + i;
        dense->row[index[i]] = source->row[child->pivots + i];
        dense->column[index[i]] = source->column[child->pivots + i];
    }
    for (int i = delayed_by(child), k = 0; i < n; k++)
        for (int r = 0; r < layout.block; r++)
            index[i++] = index_of(layout, child->in_parent[k]) + r;
    Run *runs = NEW_UNSET(Run, n);
    int run_count = 0;
    for (int i = 0; i < n; i++) {
        if (i == 0 || index[i] != index[i - 1] + 1)
            runs[run_count++].from = i;
        runs[run_count - 1].to = i + 1;
    }
    const double *S = source->a + ((size_t)source->size + 1) * child->pivots;
    OMP(parallel for if (threads_repay((double)n * n)))
    for (int j = 0; j < n; j++)
        add_column(S + (size_t)source->size * j, index, runs, run_count,
                   dense->a + (size_t)dense->size * index[j]);
    free(runs);
    free(index);
}

static void keep_factors(Front *front)
{
    const size_t m = front->dense.size;
    const size_t k = front->pivots;
    const size_t entries = k * (2 * m - k);
    if (front->factors != front->reserved)
        free(front->factors);
    front->factors = entries <= front->room ? front->reserved : NEW_UNSET(double, entries);
    memcpy(front->factors, front->dense.a, m * k * sizeof(double));
    for (size_t j = k; j < m; j++)
        memcpy(front->factors + (m + j - k) * k, front->dense.a + m * j, k * sizeof(double));
}

static void close_front(Front *front)
{
    free(front->dense.a);
    front->dense.a = NULL;
}

void front_factorise(const Analysis *a, const ScaledMatrix *scaled, Front *fronts, int f)
{
    Front *front = &fronts[f];
    const int *children = a->children.column + a->children.start[f];
    const int child_count = graph_degree(&a->children, f);
    Layout layout = {scaled->A->height, scaled->A->height * own_blocks(a, f), 0};
    for (int c = 0; c < child_count; c++)
        layout.delayed += delayed_by(&fronts[children[c]]);
    open_front(a, f, layout, &front->dense);
    WITH_BLOCK_SIZE(layout.block, add_matrix, scaled, layout, front)
    int first_delayed = layout.own;
    for (int c = 0; c < child_count; c++) {
        Front *child = &fronts[children[c]];
        add_child(child, layout, first_delayed, &front->dense);
        first_delayed += delayed_by(child);
        close_front(child);
    }
    front->pivots = dense_factorise(&front->dense);
    keep_factors(front);
    if (a->parent[f] < 0)
        close_front(front);
}
