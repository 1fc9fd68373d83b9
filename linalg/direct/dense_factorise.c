/* Partial LU of a front, recursively by halves of its columns, with threshold pivoting.
 *
 * A pivot must come from a candidate row, yet be at least THRESHOLD times the largest entry of its
 * whole column. A column that has none is delayed: it becomes a candidate of the parent front,
 * where more rows are complete. That is what lets the zero diagonal of a saddle point through. */
#include "linalg/direct/dense.h"

#include "linalg/lanes.h"
#include "linalg/machine.h"

enum { NARROW = 8 };

static const double THRESHOLD = 0.01;
static const double PREFER_DIAGONAL = 0.1;
static const double NEGLIGIBLE = 1e-15; /* the matrix was scaled to have entries up to 1 */

static double *column_of(const DenseFront *front, int j)
{
    return front->a + (size_t)front->size * j;
}

/* Swaps two rows or two columns, and their labels. */
static void swap_lines(int count, size_t step, double *a, double *b, int *label_a, int *label_b)
{
    if (a == b)
        return;
    for (size_t k = 0; k < count * step; k += step) {
        const double kept = a[k];
        a[k] = b[k];
        b[k] = kept;
    }
    const int kept = *label_a;
    *label_a = *label_b;
    *label_b = kept;
}

static void swap_rows(const DenseFront *f, int i, int k)
{
    swap_lines(f->size, f->size, f->a + i, f->a + k, f->row + i, f->row + k);
}

static void swap_columns(const DenseFront *f, int j, int k)
{
    swap_lines(f->size, 1, column_of(f, j), column_of(f, k), f->column + j, f->column + k);
}

/* The row of the pivot for column k, or -1. */
static int choose_pivot(const DenseFront *front, int k)
{
    const double *a = column_of(front, k);
    const double diagonal = fabs(a[k]);
    long larger = 0;
    for (int i = k + 1; i < front->size; i++)
        larger += PREFER_DIAGONAL * fabs(a[i]) > diagonal;
    if (larger == 0)
        return diagonal > NEGLIGIBLE ? k : -1;
    int best = k;
    for (int i = k + 1; i < front->candidates; i++)
        if (fabs(a[i]) > fabs(a[best]))
            best = i;
    for (int i = front->candidates; i < front->size; i++)
        if (THRESHOLD * fabs(a[i]) > fabs(a[best]))
            return -1;
    return fabs(a[best]) > NEGLIGIBLE ? best : -1;
}

static int factorise_narrow(const DenseFront *front, int from, int to)
{
    int k = from;
    for (int untried = to; k < untried;) {
        const int pivot = choose_pivot(front, k);
        if (pivot < 0) {
            swap_columns(front, k, --untried);
            continue;
        }
        swap_rows(front, k, pivot);
        double *restrict l = column_of(front, k);
        const double reciprocal = 1 / l[k];
        for (int i = k + 1; i < front->size; i++)
            l[i] *= reciprocal;
        for (int j = k + 1; j < to; j++) {
            double *restrict a = column_of(front, j);
            const double u = a[k];
            for (int i = k + 1; i < front->size; i++)
                a[i] -= l[i] * u;
        }
        k++;
    }
    return k - from;
}

/* Applies the pivots k ... k + count - 1 to the columns from ... to - 1. */
static void update(const DenseFront *front, int k, int count, int from, int to)
{
    if (count == 0 || from == to)
        return;
    const double *L = column_of(front, k) + k;
    double *U = column_of(front, from) + k;
    dense_solve_lower(count, to - from, L, U, front->size);
    dense_subtract_product(front->size - k - count, to - from, count, L + count, U, U + count,
                           front->size);
}

/* Returns how many of these columns were eliminated. The others follow them, up to date. */
static int factorise_columns(const DenseFront *front, int from, int to)
{
    if (to - from <= NARROW)
        return factorise_narrow(front, from, to);
    const int middle = from + ((to - from) / 2 + NARROW - 1) / NARROW * NARROW;
    const int left = factorise_columns(front, from, middle);
    update(front, from, left, middle, to);
    const int failed = middle - from - left;
    for (int j = 0; j < min_int(failed, to - middle); j++)
        swap_columns(front, from + left + j, to - 1 - j);
    const int right = factorise_columns(front, from + left, to - failed);
    update(front, from + left, right, to - failed, to);
    return left + right;
}

int dense_factorise(const DenseFront *front)
{
    int pivots = 0;
    int found = 0;
    do { /* a column that failed may pass once others are eliminated */
        found = factorise_columns(front, pivots, front->candidates);
        pivots += found;
    } while (found > 0 && pivots < front->candidates);
    update(front, 0, pivots, front->candidates, front->size);
    return pivots;
}
