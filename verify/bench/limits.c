/* The limits of one core, and the share of its limit that each hot kernel reaches.
 *
 * A sparse kernel can at best read its matrix and vectors once, at the speed of memory. A dense
 * kernel can at best multiply and add with the widest vectors in every cycle. A kernel and its
 * limit take turns, so that both meet the same noise, and the best time of each counts. */
#include "fem/assembler.h"
#include "fem/mesh/generate.h"
#include "linalg/amg/smoother.h"
#include "linalg/direct/dense.h"
#include "linalg/machine.h"
#include "linalg/memory.h"
#include "linalg/random.h"

#include <stdio.h>

enum { TURNS = 7, STREAM_BYTES = 1 << 29, MAX_STREAMS = 8, SUMS = 12, FRONT = 2000 };

static volatile double sink; /* so that no loop can be left out */

void memory_exhausted(double bytes)
{
    fprintf(stderr, "limits: no memory for %.0f MB\n", bytes / 1e6);
    exit(2);
}

static double *random_array(size_t count)
{
    Random random = {1};
    double *a = NEW_UNSET(double, count);
    for (size_t i = 0; i < count; i++)
        a[i] = random_uniform(&random) - 0.5;
    return a;
}

/* Bytes a second, in reading the array as so many parts side by side. */
INLINE double read_streams(int streams, const double *a)
{
    const size_t length = STREAM_BYTES / sizeof(double) / streams;
    Lanes sum[MAX_STREAMS] = {0};
    const double started = clock_seconds();
    for (size_t i = 0; i < length; i += 2 * (size_t)LANES)
        for (int s = 0; s < streams; s++)
            sum[s] += lanes_load(a + s * length + i) + lanes_load(a + s * length + i + LANES);
    for (int s = 0; s < streams; s++)
        sink += lanes_sum(sum[s]);
    return STREAM_BYTES / (clock_seconds() - started);
}

/* One core reads several streams faster than one, and the best number depends on the machine. */
static double bandwidth(const double *a)
{
    return fmax(fmax(read_streams(1, a), read_streams(2, a)),
                fmax(read_streams(4, a), read_streams(MAX_STREAMS, a)));
}

/* Operations a second, on enough independent sums that none waits for its last result. */
static double peak_rate(void)
{
    enum { ROUNDS = 1 << 24 };
    const double factor = 0.5 + 0 * sink;
    Wide sum[SUMS];
    for (int s = 0; s < SUMS; s++)
        sum[s] = s + factor - (Wide){0};
    const double started = clock_seconds();
    for (int round = 0; round < ROUNDS; round++)
        for (int s = 0; s < SUMS; s++)
            sum[s] = sum[s] * factor + factor;
    for (int s = 0; s < SUMS; s++)
        for (int l = 0; l < WIDE; l++)
            sink += sum[s][l];
    return 2.0 * WIDE * SUMS * ROUNDS / (clock_seconds() - started);
}

static void print_share(const char *kernel, double rate, double limit, const char *unit,
                        const char *target)
{
    printf("%-44s %6.1f %6.1f %-8s %3.0f %%   %s\n", kernel, rate / 1e9, limit / 1e9, unit,
           100 * rate / limit, target);
}

/* The pattern of a field on a cube of tetrahedra, with a dominant diagonal. */
static Matrix sample_matrix(int boxes, int degree, int components)
{
    Mesh mesh;
    Error error;
    if (!mesh_box(3, (Point){{1, 1, 1}}, (const int[]){boxes, boxes, boxes}, &mesh, &error))
        memory_exhausted(0);
    Space space = space_create(&mesh, degree);
    Assembler assembler = assembler_create(&(Field){&space, components, NULL}, 1, 0);
    Matrix A = matrix_copy(assembler.jacobian);
    matrix_fill_zero_diagonal(&A, 1);
    assembler_free(&assembler);
    space_free(&space);
    mesh_free(&mesh);
    return A;
}

/* What a kernel must move: the entries, their places, and so many vectors. */
static double bytes_moved(const Matrix *A, size_t entry_size, int vectors)
{
    const size_t numbers = matrix_entries(A) + (size_t)vectors * matrix_rows(A);
    return (double)(numbers * entry_size + graph_edges(&A->pattern) * sizeof(int) +
                    A->pattern.rows * sizeof(size_t));
}

static void time_product(const char *name, const Matrix *A, const double *stream)
{
    double *y = NEW(double, matrix_rows(A));
    double rate = 0;
    double limit = 0;
    for (int turn = 0; turn < TURNS; turn++) {
        limit = fmax(limit, bandwidth(stream));
        const double started = clock_seconds();
        matrix_multiply(A, stream, y);
        rate = fmax(rate, bytes_moved(A, sizeof(double), 2) / (clock_seconds() - started));
    }
    print_share(name, rate, limit, "GB/s", "80 %");
    free(y);
}

static void time_smoother(const char *name, const Matrix *A, const double *stream)
{
    Smoother smoother = smoother_create(A);
    smoother_update(&smoother, A, 1);
    float *b = single_array(matrix_rows(A));
    float *x = single_array(matrix_rows(A));
    double rate = 0;
    double limit = 0;
    for (int turn = 0; turn < TURNS; turn++) {
        limit = fmax(limit, bandwidth(stream));
        const double started = clock_seconds();
        smoother_sweep(&smoother, SWEEP_FORWARD, b, x);
        smoother_sweep(&smoother, SWEEP_BACKWARD, b, x);
        rate = fmax(rate, 2 * bytes_moved(A, sizeof(float), 2) / (clock_seconds() - started));
    }
    print_share(name, rate, limit, "GB/s", "");
    smoother_free(&smoother);
    free(b);
    free(x);
}

static void time_sparse_kernels(void)
{
    static const struct {
        const char *product;
        const char *smoother;
        int boxes;
        int degree;
        int components;
    } samples[] = {{"A x, solid P1", "Gauss-Seidel, solid P1", 64, 1, 3},
                   {"A x, solid P2", "Gauss-Seidel, solid P2", 26, 2, 3},
                   {"A x, bidomain P1", NULL, 80, 1, 2},
                   {"A x, scalar P1", "Gauss-Seidel, scalar P1", 110, 1, 1}};
    double *stream = random_array(STREAM_BYTES / sizeof(double));
    for (int k = 0; k < LENGTH(samples); k++) {
        Matrix A = sample_matrix(samples[k].boxes, samples[k].degree, samples[k].components);
        time_product(samples[k].product, &A, stream);
        if (samples[k].smoother)
            time_smoother(samples[k].smoother, &A, stream);
        matrix_free(&A);
    }
    free(stream);
}

/* These two work on a front whose first half is to be eliminated, and return their operations. */
static double update_front(const DenseFront *front)
{
    const size_t n = front->size;
    const int k = front->candidates;
    const int m = front->size - k;
    dense_subtract_product(m, m, k, front->a + k, front->a + n * k, front->a + n * k + k, n);
    return 2.0 * m * m * k;
}

static double factorise_front(const DenseFront *front)
{
    const int pivots = dense_factorise(front);
    return 2 * (pow(front->size, 3) - pow(front->size - pivots, 3)) / 3;
}

static void time_dense(const char *name, double (*kernel)(const DenseFront *front))
{
    DenseFront front = {FRONT, FRONT / 2, NULL, NEW(int, FRONT), NEW(int, FRONT)};
    double rate = 0;
    double limit = 0;
    for (int turn = 0; turn < TURNS; turn++) {
        front.a = random_array((size_t)FRONT * FRONT);
        for (size_t i = 0; i < FRONT; i++)
            front.a[i + FRONT * i] = FRONT;
        limit = fmax(limit, peak_rate());
        const double started = clock_seconds();
        const double operations = kernel(&front);
        rate = fmax(rate, operations / (clock_seconds() - started));
        free(front.a);
    }
    print_share(name, rate, limit, "Gflop/s", "50 %");
    free(front.row);
    free(front.column);
}

int main(void)
{
    threads_set(1);
    printf("%-44s %6s %6s %-8s %5s   %s\n", "kernel, on one thread", "rate", "limit", "", "share",
           "target");
    time_sparse_kernels();
    time_dense("C -= A B, in a front of 2000", update_front);
    time_dense("LU of half that front", factorise_front);
    return 0;
}
