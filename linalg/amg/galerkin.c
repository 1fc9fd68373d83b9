/* The coarse matrix P^T A P, as the sum over fine rows i of (row i of P)^T (row i of A P). So A P,
 * which is larger than A, is never stored. */
#include "linalg/amg/coarsen.h"

#include "linalg/block.h"
#include "linalg/machine.h"
#include "linalg/memory.h"

Galerkin galerkin_create(const Matrix *A, const SingleMatrix *P, Matrix *coarse)
{
    enum { LEAST_CHUNK = 64 };
    Galerkin galerkin = {graph_product(&A->pattern, &P->pattern), {0}};
    Graph restriction = graph_transpose(&P->pattern);
    *coarse = matrix_create(graph_product(&restriction, &galerkin.AP), P->width, P->width);
    const Graph *targets = &P->pattern; /* the coarse rows that each fine one adds to */
    Planner planner = planner_begin(targets->rows, LEAST_CHUNK, targets->columns);
    for (int i = 0; i < targets->rows; i++)
        planner_write(&planner, i, graph_degree(targets, i), targets->column + targets->start[i]);
    galerkin.schedule = planner_finish(&planner);
    graph_free(&restriction);
    return galerkin;
}

INLINE void add_row(int h, int w, const SingleMatrix *P, const Graph *AP, int i, const double *row,
                    Matrix *coarse)
{
    for (size_t k = P->pattern.start[i]; k < P->pattern.start[i + 1]; k++) {
        double transpose[MAX_BLOCK * MAX_BLOCK];
        for (int c = 0; c < w; c++)
            for (int r = 0; r < h; r++)
                transpose[c + w * r] = P->value[(k * w + c) * h + r];
        size_t at = coarse->pattern.start[P->pattern.column[k]];
        for (int s = 0; s < graph_degree(AP, i); s++) {
            while (coarse->pattern.column[at] != AP->column[AP->start[i] + s])
                at++;
            block_add_product(w, h, w, 1, transpose, row + (size_t)s * h * w,
                              coarse->value + at * w * w);
        }
    }
}

void galerkin_form(const Galerkin *galerkin, const Matrix *A, const SingleMatrix *P, Matrix *coarse)
{
    const Schedule *schedule = &galerkin->schedule;
    const Matrix shape = {P->pattern, P->height, P->width, NULL};
    memset(coarse->value, 0, matrix_entries(coarse) * sizeof(double));
    OMP(parallel if (schedule_wants_threads(schedule)))
    {
        RowProduct product = row_product_create(A, &shape, &galerkin->AP);
        product.rounded = P->value;
        for (int colour = 0; colour < schedule->colours; colour++) {
            OMP(for schedule(dynamic))
            for (int c = schedule->colour_start[colour]; c < schedule->colour_start[colour + 1];
                 c++) {
                const Range rows = schedule_chunk(schedule, schedule->by_colour[c]);
                for (int i = rows.from; i < rows.to; i++) {
                    const double *row = row_product(&product, i);
                    WITH_BLOCK_SHAPE(P->height, P->width, add_row, P, &galerkin->AP, i, row, coarse)
                }
            }
        }
        row_product_free(&product);
    }
}
