#include "physics/electro/lean.h"

#include "linalg/machine.h"
#include "linalg/memory.h"
#include "linalg/read_ahead.h"
#include "linalg/vector.h"

static Schedule schedule_rows(const Graph *upper)
{
    enum { LEAST_CHUNK = 2048 };
    Planner planner = planner_begin(upper->rows, LEAST_CHUNK, upper->rows);
    for (int i = 0; i < upper->rows; i++) {
        planner_write(&planner, i, 1, &i);
        planner_write(&planner, i, graph_degree(upper, i), upper->column + upper->start[i]);
    }
    return planner_finish(&planner);
}

INLINE Twin swapped(Twin a)
{
    return (Twin){a[1], a[0]};
}

/* Each block serves its own row, and the row of its mirror image. */
INLINE void add_rows(bool is_lumped, const LeanMatrix *lean, Range rows, const Twin *x, Twin *y)
{
    const Twin *a = (const Twin *)lean->diagonals;
    const double *c = lean->coupling;
    const Twin *own = (const Twin *)lean->own;
    const size_t *start = lean->upper.start;
    const int *column = lean->upper.column;
    for (size_t i = rows.from; i < (size_t)rows.to; i++) {
        const Twin x_i = x[i];
        const size_t first = start[i];
        const size_t end = start[i + 1];
        read_ahead(column + first, sizeof *column, DOWNWARDS);
        if (!is_lumped)
            read_ahead(c + first, sizeof *c, DOWNWARDS);
        Twin sum = own[2 * i] * x_i[0] + own[2 * i + 1] * x_i[1];
        for (size_t k = first; k < end; k++) {
            read_ahead(a + k, sizeof *a, DOWNWARDS);
            const int j = column[k];
            sum += is_lumped ? a[k] * x[j] : a[k] * x[j] + c[k] * swapped(x[j]);
            y[j] += is_lumped ? a[k] * x_i : a[k] * x_i + c[k] * swapped(x_i);
        }
        y[i] += sum;
    }
}

static void apply(Operator *self, const double *x, double *y)
{
    const LeanMatrix *lean = (const LeanMatrix *)self;
    const Schedule *schedule = &lean->schedule;
    vector_zero(self->n, y);
    OMP(parallel if (schedule_wants_threads(schedule)))
    for (int colour = 0; colour < schedule->colours; colour++) {
        OMP(for)
        for (int c = schedule->colour_start[colour]; c < schedule->colour_start[colour + 1]; c++) {
            const Range rows = schedule_chunk(schedule, schedule->by_colour[c]);
            if (lean->coupling)
                add_rows(false, lean, rows, (const Twin *)x, (Twin *)y);
            else
                add_rows(true, lean, rows, (const Twin *)x, (Twin *)y);
        }
    }
}

LeanMatrix lean_create(const Matrix *A, bool is_lumped)
{
    const Graph upper = graph_triangle(&A->pattern, NULL, ABOVE_DIAGONAL);
    const LeanMatrix lean = {{.n = matrix_rows(A), .apply = apply},
                             .upper = upper,
                             .diagonals = NEW_TABLE(double, graph_edges(&upper), 2),
                             .coupling = is_lumped ? NULL : NEW(double, graph_edges(&upper)),
                             .own = NEW_TABLE(double, upper.rows, 4),
                             .schedule = schedule_rows(&upper)};
    OMP(parallel for if (threads_repay((double)graph_edges(&upper))))
    for (int i = 0; i < upper.rows; i++) {
        const double *block = matrix_find(A, i, i);
        memcpy(lean.own + 4 * (size_t)i, block, 4 * sizeof(double));
        for (size_t k = upper.start[i]; k < upper.start[i + 1]; k++) {
            block += 4;
            lean.diagonals[2 * k] = block[0];
            lean.diagonals[2 * k + 1] = block[3];
            if (!is_lumped)
                lean.coupling[k] = block[1];
        }
    }
    return lean;
}

void lean_free(LeanMatrix *lean)
{
    graph_free(&lean->upper);
    free(lean->diagonals);
    free(lean->coupling);
    free(lean->own);
}
