#include "physics/electro/lean.h"

#include "linalg/machine.h"
#include "linalg/memory.h"
#include "linalg/read_ahead.h"
#include "linalg/vector.h"

/* (u_i, u_e), on which operators act as on Lanes. It may lie wherever a double may. */
typedef double Pair __attribute__((vector_size(2 * sizeof(double)), aligned(8), may_alias));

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

LeanMatrix lean_create(const Matrix *A)
{
    const Graph upper = graph_triangle(&A->pattern, NULL, ABOVE_DIAGONAL);
    const LeanMatrix lean = {.upper = upper,
                             .diagonals = NEW_TABLE(double, graph_edges(&upper), 2),
                             .own = NEW_TABLE(double, upper.rows, 4),
                             .schedule = schedule_rows(&upper)};
    for (int i = 0; i < upper.rows; i++) {
        const double *block = matrix_find(A, i, i);
        memcpy(lean.own + 4 * (size_t)i, block, 4 * sizeof(double));
        for (size_t k = upper.start[i]; k < upper.start[i + 1]; k++) {
            block += 4;
            lean.diagonals[2 * k] = block[0];
            lean.diagonals[2 * k + 1] = block[3];
        }
    }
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
