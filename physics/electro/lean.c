#include "physics/electro/lean.h"

#include "linalg/block.h"
#include "linalg/machine.h"
#include "linalg/memory.h"
#include "linalg/vector.h"

/* (u_i, u_e), on which operators act as on Lanes. It may lie wherever a double may. */
typedef double Pair __attribute__((vector_size(2 * sizeof(double)), aligned(8), may_alias));

static Schedule schedule_rows(const Graph *upper)
{
    enum { LEAST_CHUNK = 2048 };
    Schedule schedule = schedule_cut(upper->rows, LEAST_CHUNK);
    ChunkSet conflicts[MAX_CHUNKS] = {0};
    ChunkSet *writers = NEW(ChunkSet, upper->rows);
    for (int i = 0; i < upper->rows; i++) {
        const int chunk = i / schedule.chunk_size;
        conflicts[chunk] |= writers[i];
        for (size_t k = upper->start[i]; k < upper->start[i + 1]; k++) {
            conflicts[chunk] |= writers[upper->column[k]];
            writers[upper->column[k]] |= (ChunkSet)1 << chunk;
        }
    }
    free(writers);
    schedule_colour(&schedule, conflicts);
    return schedule;
}

LeanMatrix lean_create(const Matrix *A)
{
    const Graph *pattern = &A->pattern;
    const int nodes = pattern->rows;
    const size_t edges = (graph_edges(pattern) - nodes) / 2;
    LeanMatrix lean = {.upper = graph_allocate(nodes, nodes, edges),
                       .diagonals = NEW_TABLE(double, edges, 2),
                       .own = NEW_TABLE(double, nodes, 4)};
    size_t edge = 0;
    for (int i = 0; i < nodes; i++) {
        const size_t diagonal = graph_find(pattern, i, i);
        memcpy(lean.own + 4 * (size_t)i, matrix_block(A, diagonal), 4 * sizeof(double));
        for (size_t k = diagonal + 1; k < pattern->start[i + 1]; k++, edge++) {
            lean.upper.column[edge] = pattern->column[k];
            lean.diagonals[2 * edge] = matrix_block(A, k)[0];
            lean.diagonals[2 * edge + 1] = matrix_block(A, k)[3];
        }
        lean.upper.start[i + 1] = edge;
    }
    lean.schedule = schedule_rows(&lean.upper);
    return lean;
}

void lean_free(LeanMatrix *lean)
{
    graph_free(&lean->upper);
    free(lean->diagonals);
    free(lean->own);
}

/* Each block serves its own row, and the row of its mirror image. */
static void add_rows(const LeanMatrix *lean, Range rows, const Pair *x, Pair *y)
{
    const Pair *a = (const Pair *)lean->diagonals;
    const Pair *own = (const Pair *)lean->own;
    const size_t *start = lean->upper.start;
    const int *column = lean->upper.column;
    for (size_t i = rows.from; i < (size_t)rows.to; i++) {
        const Pair x_i = x[i];
        const size_t first = start[i];
        const size_t end = start[i + 1];
        read_ahead(a + first, (end - first) * sizeof *a, DOWNWARDS);
        read_ahead(column + first, sizeof *column, DOWNWARDS);
        Pair sum = own[2 * i] * x_i[0] + own[2 * i + 1] * x_i[1];
        for (size_t k = first; k < end; k++) {
            const int j = column[k];
            sum += a[k] * x[j];
            y[j] += a[k] * x_i;
        }
        y[i] += sum;
    }
}

void lean_multiply(const LeanMatrix *lean, const double *x, double *y)
{
    const Schedule *schedule = &lean->schedule;
    vector_zero(2 * (size_t)lean->upper.rows, y);
    OMP(parallel if (threads_repay(4.0 * graph_edges(&lean->upper))))
    for (int colour = 0; colour < schedule->colours; colour++) {
        OMP(for)
        for (int c = schedule->colour_start[colour]; c < schedule->colour_start[colour + 1]; c++)
            add_rows(lean, schedule_chunk(schedule, schedule->by_colour[c]), (const Pair *)x,
                     (Pair *)y);
    }
}
