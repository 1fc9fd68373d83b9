/* Making and rearranging matrices; their products are in matrix_product.c. */
#include "linalg/matrix.h"

#include "linalg/block.h"
#include "linalg/machine.h"
#include "linalg/memory.h"
#include "linalg/vector.h"

Matrix matrix_create(Graph pattern, int height, int width)
{
    Matrix A = {pattern, height, width, NULL};
    const size_t padded = matrix_entries(&A) + LANES; /* products load whole Lanes from a column */
    A.value = NEW_UNSET(double, padded);
    vector_zero(padded, A.value);
    return A;
}

Matrix matrix_copy(const Matrix *A)
{
    return (Matrix){graph_copy(&A->pattern), A->height, A->width,
                    COPY(double, A->value, matrix_entries(A) + LANES)};
}

void matrix_free(Matrix *A)
{
    graph_free(&A->pattern);
    free(A->value);
    *A = (Matrix){0};
}

double *matrix_find(const Matrix *A, int i, int j)
{
    const size_t k = graph_find(&A->pattern, i, j);
    return k < A->pattern.start[i + 1] && A->pattern.column[k] == j ? matrix_block(A, k) : NULL;
}

Matrix matrix_transpose(const Matrix *A)
{
    const Matrix T = matrix_create(graph_transpose(&A->pattern), A->width, A->height);
    size_t *next = COPY(size_t, T.pattern.start, T.pattern.rows);
    for (size_t k = 0; k < graph_edges(&A->pattern); k++)
        block_transpose(A->height, A->width, matrix_block(A, k),
                        matrix_block(&T, next[A->pattern.column[k]]++));
    free(next);
    return T;
}

Matrix matrix_principal(const Matrix *A, const int *nodes, int count)
{
    size_t room = 0;
    for (int i = 0; i < count; i++)
        room += graph_degree(&A->pattern, nodes[i]);
    Graph pattern = graph_allocate(count, count, room);
    size_t *source = NEW_UNSET(size_t, room);
    size_t edges = 0;
    for (int i = 0; i < count; i++) {
        for (size_t k = A->pattern.start[nodes[i]]; k < A->pattern.start[nodes[i] + 1]; k++) {
            const int j = (int)search_ints(nodes, count, A->pattern.column[k]);
            if (j < count && nodes[j] == A->pattern.column[k]) {
                pattern.column[edges] = j;
                source[edges++] = k;
            }
        }
        pattern.start[i + 1] = edges;
    }
    const Matrix part = matrix_create(pattern, A->height, A->width);
    for (size_t k = 0; k < edges; k++)
        memcpy(matrix_block(&part, k), matrix_block(A, source[k]),
               sizeof(double) * A->height * A->width);
    free(source);
    return part;
}

void matrix_add(const Matrix *A, double s, const Matrix *B)
{
    const int entries = A->height * A->width;
    OMP(parallel for if (threads_repay((double)matrix_entries(B))))
    for (int i = 0; i < B->pattern.rows; i++) {
        size_t at = A->pattern.start[i];
        for (size_t k = B->pattern.start[i]; k < B->pattern.start[i + 1]; k++) {
            while (at + 1 < A->pattern.start[i + 1] && A->pattern.column[at] < B->pattern.column[k])
                at++;
            for (int e = 0; e < entries && A->pattern.column[at] == B->pattern.column[k]; e++)
                A->value[at * entries + e] += s * B->value[k * entries + e];
        }
    }
}

void matrix_prune(Matrix *A, double tolerance)
{
    Graph *pattern = &A->pattern;
    double *diagonal = NEW_UNSET(double, pattern->rows);
    for (int i = 0; i < pattern->rows; i++)
        diagonal[i] = fabs(*matrix_find(A, i, i));
    size_t kept = 0;
    size_t k = 0;
    for (int i = 0; i < pattern->rows; i++) {
        for (; k < pattern->start[i + 1]; k++) {
            const int j = pattern->column[k];
            const double lesser = diagonal[i] < diagonal[j] ? diagonal[i] : diagonal[j];
            if (fabs(A->value[k]) < tolerance * lesser)
                continue;
            pattern->column[kept] = j;
            A->value[kept++] = A->value[k];
        }
        pattern->start[i + 1] = kept;
    }
    free(diagonal);
}

/* For each node, whether one of its unknowns is fixed. */
static bool *touched_nodes(int nodes, int size, const bool *fixed)
{
    bool *touched = NEW(bool, nodes);
    for (int i = 0; i < nodes; i++)
        for (int r = 0; r < size; r++)
            touched[i] |= fixed[i * size + r];
    return touched;
}

void matrix_clear_fixed(const Matrix *A, const bool *fixed_row, const bool *fixed_column,
                        const double *x, double *b)
{
    const Graph *pattern = &A->pattern;
    const int h = A->height;
    const int w = A->width;
    bool *row_touched = touched_nodes(pattern->rows, h, fixed_row);
    bool *column_touched = touched_nodes(pattern->columns, w, fixed_column);
    OMP(parallel for if (threads_repay((double)graph_edges(pattern))))
    for (int i = 0; i < pattern->rows; i++)
        for (size_t k = pattern->start[i]; k < pattern->start[i + 1]; k++) {
            const int j = pattern->column[k];
            for (int e = 0; (row_touched[i] || column_touched[j]) && e < h * w; e++) {
                const int row = i * h + e % h;
                const int column = j * w + e / h;
                if (fixed_column[column] && !fixed_row[row])
                    b[row] -= matrix_block(A, k)[e] * x[column];
                if ((fixed_column[column] || fixed_row[row]) &&
                    fixed_row + row != fixed_column + column)
                    matrix_block(A, k)[e] = 0;
            }
        }
    free(row_touched);
    free(column_touched);
}

void matrix_eliminate(Matrix *A, const bool *fixed, double *b)
{
    const int n = A->height;
    double scale = 0; /* stands in for a diagonal that is zero */
    matrix_clear_fixed(A, fixed, fixed, b, b);
    for (int i = 0; i < matrix_rows(A); i++)
        if (fixed[i]) {
            double *diagonal = matrix_find(A, i / n, i / n) + i % n * (n + 1);
            *diagonal = fabs(*diagonal);
            if (!(*diagonal > 0) && scale == 0)
                scale = matrix_diagonal_scale(A);
            *diagonal = *diagonal > 0 ? *diagonal : scale;
            b[i] = 0;
        }
}

bool matrix_invert_diagonal(const Matrix *A, double *inverses)
{
    const int n = A->height;
    bool regular = true;
    OMP(parallel for reduction(&& : regular) if (threads_repay(30.0 * matrix_rows(A))))
    for (int i = 0; i < A->pattern.rows; i++) {
        const double *diagonal = matrix_find(A, i, i);
        regular = regular && diagonal && block_invert(n, diagonal, inverses + (size_t)i * n * n);
    }
    return regular;
}

void matrix_fill_zero_diagonal(Matrix *A, double value)
{
    for (int i = 0; i < A->pattern.rows; i++) {
        double *diagonal = matrix_find(A, i, i);
        for (int r = 0; diagonal && r < A->height; r++)
            if (diagonal[r + A->height * r] == 0)
                diagonal[r + A->height * r] = value;
    }
}

double matrix_diagonal_scale(const Matrix *A)
{
    double sum = 0;
    for (int i = 0; i < A->pattern.rows; i++) {
        const double *diagonal = matrix_find(A, i, i);
        for (int r = 0; diagonal && r < A->height; r++)
            sum += fabs(diagonal[r + A->height * r]);
    }
    return sum / matrix_rows(A);
}
