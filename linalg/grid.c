#include "linalg/grid.h"

#include "linalg/block.h"
#include "linalg/machine.h"
#include "linalg/memory.h"
#include "linalg/vector.h"

int grid_offset(Grid K, int f)
{
    int offset = 0;
    for (int g = 0; g < f; g++)
        offset += matrix_rows(grid_block(K, g, g));
    return offset;
}

void grid_multiply_row(Grid K, int f, const double *x, double *y_f)
{
    matrix_multiply(grid_block(K, f, 0), x, y_f);
    for (int g = 1; g < K.fields; g++)
        matrix_multiply_add(grid_block(K, f, g), 1, x + grid_offset(K, g), y_f);
}

static void apply_grid(Operator *self, const double *x, double *y)
{
    const Grid K = ((const GridOperator *)self)->K;
    for (int f = 0; f < K.fields; f++)
        grid_multiply_row(K, f, x, y + grid_offset(K, f));
}

GridOperator grid_operator(Grid K)
{
    return (GridOperator){{.n = grid_offset(K, K.fields), .apply = apply_grid}, K};
}

void grid_eliminate(Grid K, const bool *fixed, double *b)
{
    for (int f = 0; f < K.fields; f++) {
        const int row = grid_offset(K, f);
        for (int g = 0; g < K.fields; g++) {
            const int column = grid_offset(K, g);
            matrix_clear_fixed(grid_block(K, f, g), fixed + row, fixed + column, b + column,
                               b + row);
        }
    }
    double scale = 0; /* stands in for a diagonal that is zero; found once one is */
    for (int f = 0; f < K.fields; f++) {
        const Matrix *D = grid_block(K, f, f);
        const int first = grid_offset(K, f);
        const int n = D->height;
        for (int i = 0; i < matrix_rows(D); i++)
            if (fixed[first + i]) {
                double *diagonal = matrix_find(D, i / n, i / n) + i % n * (n + 1);
                if (f == 0 ? !(*diagonal > 0) : *diagonal == 0) {
                    scale = scale == 0 ? matrix_diagonal_scale(K.block) : scale;
                    *diagonal = f == 0 ? scale : -scale;
                }
                b[first + i] = 0;
            }
    }
}

/* Where a field's unknowns lie in the joined matrix. */
typedef struct {
    int node; /* of its first */
    int slot; /* of its first component in a block */
} Seat;

/* Seats the fields, and returns the size of a block and the number of nodes. */
static Seat seat_fields(Grid K, Seat *seat)
{
    Seat end = {0, 0};
    for (int f = 0; f < K.fields; f++) {
        const Matrix *D = grid_block(K, f, f);
        const Matrix *before = f > 0 ? grid_block(K, f - 1, f - 1) : NULL;
        if (before && graph_equal(&before->pattern, &D->pattern) &&
            seat[f - 1].slot + before->height + D->height <= MAX_BLOCK) {
            seat[f] = (Seat){seat[f - 1].node, seat[f - 1].slot + before->height};
        } else {
            seat[f] = (Seat){end.node, 0};
            end.node += D->pattern.rows;
        }
        end.slot = max_int(end.slot, seat[f].slot + D->height);
    }
    return end;
}

/* The first field on each set of nodes speaks for the others. */
static Graph joined_pattern(Grid K, const Seat *seat, int nodes)
{
    size_t edges = 0;
    for (int k = 0; k < K.fields * K.fields; k++)
        if (seat[k / K.fields].slot == 0 && seat[k % K.fields].slot == 0)
            edges += graph_edges(&K.block[k].pattern);
    const Graph pattern = graph_allocate(nodes, nodes, edges);
    edges = 0;
    for (int f = 0; f < K.fields; f++)
        for (int i = 0; seat[f].slot == 0 && i < grid_block(K, f, f)->pattern.rows; i++) {
            for (int g = 0; g < K.fields; g++) {
                const Graph *part = &grid_block(K, f, g)->pattern;
                for (size_t k = part->start[i]; seat[g].slot == 0 && k < part->start[i + 1]; k++)
                    pattern.column[edges++] = seat[g].node + part->column[k];
            }
            pattern.start[seat[f].node + i + 1] = edges;
        }
    return pattern;
}

static Joined joined_create(Grid K)
{
    Seat *seat = NEW(Seat, K.fields);
    const Seat end = seat_fields(K, seat);
    const int n = grid_offset(K, K.fields);
    const Joined joined = {matrix_create(joined_pattern(K, seat, end.node), end.slot, end.slot), n,
                           NEW(int, n)};
    for (int f = 0, next = 0; f < K.fields; f++) {
        const Matrix *D = grid_block(K, f, f);
        for (int i = 0; i < matrix_rows(D); i++)
            joined.place[next++] =
                (seat[f].node + i / D->height) * end.slot + seat[f].slot + i % D->height;
    }
    for (int i = 0; i < end.node; i++) /* for the spare unknowns; the others are overwritten */
        block_identity(end.slot, matrix_find(&joined.A, i, i));
    free(seat);
    return joined;
}

INLINE void copy_row(int h, int w, const Matrix *part, int i, Seat row, Seat column,
                     const Matrix *A)
{
    const int n = A->height;
    size_t at = graph_find(&A->pattern, row.node + i, column.node);
    for (size_t k = part->pattern.start[i]; k < part->pattern.start[i + 1]; k++, at++) {
        double *to = matrix_block(A, at) + row.slot + n * column.slot;
        for (int c = 0; c < w; c++)
            for (int r = 0; r < h; r++)
                to[r + n * c] = part->value[(k * w + c) * h + r];
    }
}

void joined_update(Joined *joined, Grid K)
{
    if (!joined->place)
        *joined = joined_create(K);
    Seat *seat = NEW(Seat, K.fields);
    seat_fields(K, seat);
    for (int k = 0; k < K.fields * K.fields; k++) {
        const Matrix *part = &K.block[k];
        const Seat row = seat[k / K.fields];
        const Seat column = seat[k % K.fields];
        OMP(parallel for if (threads_repay((double)matrix_entries(part))))
        for (int i = 0; i < part->pattern.rows; i++)
            WITH_BLOCK_SHAPE(part->height, part->width, copy_row, part, i, row, column, &joined->A)
    }
    free(seat);
}

void joined_free(Joined *joined)
{
    matrix_free(&joined->A);
    free(joined->place);
    *joined = (Joined){0};
}
