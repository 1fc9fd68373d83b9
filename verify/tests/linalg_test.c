/* The linear solvers, on seeded random matrices and on grids. */
#include "verify/tests/test.h"

#include "linalg/block.h"
#include "linalg/direct/dense.h"
#include "linalg/direct/direct.h"
#include "linalg/krylov/forecast.h"
#include "linalg/lanes_math.h"
#include "linalg/random.h"
#include "linalg/solver.h"
#include "linalg/vector.h"

static double *random_vector(Random *random, size_t n)
{
    double *x = NEW(double, n);
    for (size_t i = 0; i < n; i++)
        x[i] = 2 * random_uniform(random) - 1;
    return x;
}

/* With the diagonal, and about so many other blocks in a row; its pattern is not symmetric. */
static Matrix random_matrix(Random *random, int rows, int columns, int height, int width,
                            int others)
{
    Graph pattern = graph_allocate(rows, columns, (size_t)rows * columns);
    size_t edges = 0;
    for (int i = 0; i < rows; i++) {
        for (int j = 0; j < columns; j++)
            if (i == j || random_below(random, columns) < others)
                pattern.column[edges++] = j;
        pattern.start[i + 1] = edges;
    }
    const Matrix A = matrix_create(pattern, height, width);
    for (size_t e = 0; e < matrix_entries(&A); e++)
        A.value[e] = 2 * random_uniform(random) - 1;
    return A;
}

/* -div grad u + drift du/dx on a cube of n^3 points. */
static Matrix grid_matrix(int n, double drift)
{
    const int steps[] = {-n * n, -n, -1, 0, 1, n, n * n};
    const double weights[] = {-1, -1, -1 - drift, 6 + drift, -1, -1, -1};
    const int size = n * n * n;
    const Matrix A = {graph_allocate(size, size, 7 * (size_t)size), 1, 1,
                      NEW(double, 7 * size + LANES)};
    size_t edges = 0;
    for (int i = 0; i < size; i++) {
        for (int k = 0; k < 7; k++) {
            const int place = k == 3 ? 0 : i / abs(steps[k]) % n + (k > 3 ? 1 : -1);
            if (place < 0 || place >= n)
                continue;
            A.pattern.column[edges] = i + steps[k];
            A.value[edges++] = weights[k];
        }
        A.pattern.start[i + 1] = edges;
    }
    return A;
}

static double distance(int n, const double *x, const double *y)
{
    double sum = 0;
    for (int i = 0; i < n; i++)
        sum = hypot(sum, x[i] - y[i]);
    return sum;
}

/* Solves for a known x. Leaves the relative error in *error. */
static LinearResult solve_known(const Matrix *A, LinearOptions options, double rtol, double *error)
{
    const int n = matrix_rows(A);
    double *exact = random_vector(&(Random){7}, n);
    double *b = NEW(double, n);
    double *x = NEW(double, n);
    matrix_multiply(A, exact, b);
    LinearSolver solver = {.options = options};
    const LinearResult result = linear_solve(&solver, A, b, x, rtol);
    *error = distance(n, x, exact) / vector_norm(n, exact);
    linear_solver_reset(&solver);
    free(exact);
    free(b);
    free(x);
    return result;
}

static LinearOptions options_for(LinearMethod method, PreconditionerKind preconditioner)
{
    LinearOptions options = linear_defaults();
    options.method = method;
    options.preconditioner = preconditioner;
    return options;
}

/* Lengths on both sides of whole Lanes, and long enough for threads. */
TEST(linalg_fused_vector_operations_match_their_parts)
{
    static const int lengths[] = {0, 1, 7, 256, 1001, 100003};
    Random random = {3};
    for (int k = 0; k < 2 * LENGTH(lengths); k++) {
        const int n = lengths[k / 2];
        const bool with_itself = k % 2;
        double *x = random_vector(&random, n);
        double *y = random_vector(&random, n);
        double *z = random_vector(&random, n);
        double *sum = NEW(double, n);
        vector_sum(n, y, 0.3, x, sum);
        const double dot = vector_add_dot(n, 0.3, x, y, with_itself ? y : z);
        test_context(t, "length %d", n);
        CHECK_BELOW(vector_distance(n, y, sum), 1e-15 * n);
        CHECK_NEAR(dot, vector_dot(n, sum, with_itself ? sum : z), 1e-14 * n);
        free(x);
        free(y);
        free(z);
        free(sum);
    }
}

/* A preconditioner divides by the diagonal, and CG needs it positive. */
TEST(linalg_elimination_leaves_a_positive_diagonal_in_fixed_rows)
{
    static const double diagonals[] = {2, -2, 0};
    for (int k = 0; k < LENGTH(diagonals); k++) {
        Matrix A = grid_matrix(2, 0);
        const bool fixed[8] = {[1] = true};
        double b[8] = {[1] = 3};
        *matrix_find(&A, 1, 1) = diagonals[k];
        matrix_eliminate(&A, fixed, b);
        CHECK_NEAR(*matrix_find(&A, 1, 1), diagonals[k] != 0 ? 2 : 6 * 7.0 / 8, 0);
        CHECK(*matrix_find(&A, 0, 1) == 0 && *matrix_find(&A, 1, 0) == 0);
        CHECK(b[0] == 3 && b[1] == 0);
        matrix_free(&A);
    }
}

TEST(linalg_pruning_takes_out_what_is_small_beside_both_diagonals)
{
    Matrix A = grid_matrix(2, 0);
    const size_t edges = graph_edges(&A.pattern);
    *matrix_find(&A, 0, 1) = *matrix_find(&A, 1, 0) = 1e-9;
    *matrix_find(&A, 7, 7) = 1e9;
    matrix_prune(&A, 1e-7);
    CHECK(graph_edges(&A.pattern) == edges - 2);
    CHECK(!matrix_find(&A, 0, 1) && !matrix_find(&A, 1, 0));
    CHECK(*matrix_find(&A, 1, 1) == 6 && *matrix_find(&A, 7, 6) == -1);
    matrix_free(&A);
}

/* Each square size has a kernel of its own, with its own way to end a row. */
TEST(linalg_square_blocks_multiply_in_rows_of_any_length)
{
    enum { ROWS = 150 };
    Random random = {4};
    for (int n = 1; n <= MAX_BLOCK; n++) {
        Matrix A = random_matrix(&random, ROWS, ROWS, n, n, 5);
        double *x = random_vector(&random, (size_t)ROWS * n);
        double plain[ROWS * MAX_BLOCK] = {0};
        double fast[ROWS * MAX_BLOCK];
        for (int i = 0; i < ROWS; i++)
            for (size_t k = A.pattern.start[i]; k < A.pattern.start[i + 1]; k++)
                block_add_product(n, n, 1, 1, matrix_block(&A, k),
                                  x + (size_t)n * A.pattern.column[k], plain + (size_t)n * i);
        matrix_multiply(&A, x, fast);
        test_context(t, "blocks of %d", n);
        CHECK_BELOW(distance(ROWS * n, plain, fast), 1e-12);
        free(x);
        matrix_free(&A);
    }
}

TEST(linalg_block_products_match_their_entries)
{
    Random random = {1};
    for (int trial = 0; trial < 60; trial++) {
        const int h = 1 + random_below(&random, 8);
        const int k = 1 + random_below(&random, 8);
        const int w = 1 + random_below(&random, 8);
        test_context(t, "blocks %d by %d by %d", h, k, w);
        Matrix A = random_matrix(&random, 9, 7, h, k, 2);
        Matrix B = random_matrix(&random, 7, 5, k, w, 2);
        Matrix AB = matrix_product(&A, &B);
        double *x = random_vector(&random, 5 * (size_t)w);
        double Bx[7 * 8];
        double plain[9 * 8] = {0};
        double fast[9 * 8];
        matrix_multiply(&B, x, Bx);
        for (int i = 0; i < 9 * h; i++)
            for (int j = 0; j < 7 * k; j++)
                if (matrix_find(&A, i / h, j / k))
                    plain[i] += matrix_find(&A, i / h, j / k)[i % h + h * (j % k)] * Bx[j];
        matrix_multiply(&AB, x, fast);
        CHECK_BELOW(distance(9 * h, plain, fast), 1e-12);
        free(x);
        matrix_free(&A);
        matrix_free(&B);
        matrix_free(&AB);
    }
}

TEST(linalg_dense_product_matches_three_loops)
{
    enum { STRIDE = 300 };
    Random random = {2};
    for (int trial = 0; trial < 12; trial++) {
        const int m = 1 + random_below(&random, trial < 8 ? 30 : 220);
        const int n = 1 + random_below(&random, 20);
        const int k = 1 + random_below(&random, STRIDE);
        double *A = random_vector(&random, (size_t)STRIDE * k);
        double *B = random_vector(&random, (size_t)STRIDE * n);
        double *C = random_vector(&random, (size_t)STRIDE * n);
        double *plain = COPY_TABLE(double, C, STRIDE, n);
        for (int j = 0; j < n; j++)
            for (int p = 0; p < k; p++)
                for (int i = 0; i < m; i++)
                    plain[i + STRIDE * j] -= A[i + STRIDE * p] * B[p + STRIDE * j];
        dense_subtract_product(m, n, k, A, B, C, STRIDE);
        CHECK_BELOW(distance(STRIDE * n, C, plain), 1e-11);
        free(A);
        free(B);
        free(C);
        free(plain);
    }
}

/* One substitution, with no refinement to hide a bad pivot. */
static void check_factors(Test *t, const Matrix *A, const double *unit)
{
    const int n = matrix_rows(A);
    double *exact = random_vector(&(Random){3}, n);
    double *b = NEW(double, n);
    double *x = NEW(double, n);
    for (int i = 0; i < n && unit; i++)
        exact[i] /= unit[i];
    matrix_multiply(A, exact, b);
    Preconditioner *LU = direct_create(A, 1e9);
    if (CHECK(LU->update(LU, A)))
        LU->base.apply(&LU->base, b, x);
    MatrixOperator product = matrix_operator(A);
    if (!unit) /* a random matrix may be ill conditioned, so only its residual must be small */
        CHECK_BELOW(operator_residual(&product.base, b, x, exact) / vector_norm(n, b), 1e-9);
    for (int i = 0; i < n && unit; i++)
        CHECK_BELOW((x[i] - exact[i]) * unit[i], 1e-10);
    LU->destroy(LU);
    free(exact);
    free(b);
    free(x);
}

TEST(linalg_direct_solves_unsymmetric_matrices_with_zero_diagonals)
{
    Random random = {4};
    for (int trial = 0; trial < 24; trial++) {
        const int n = 1 + random_below(&random, 260);
        const int block = 2 + trial % 3;
        test_context(t, "trial %d, %d blocks of %d", trial, n, block);
        Matrix A = random_matrix(&random, n, n, block, block, trial % 4);
        for (int i = 0; i < n * block && trial % 2; i++)
            matrix_find(&A, i / block, i / block)[i % block * (block + 1)] = 0;
        check_factors(t, &A, NULL);
        matrix_free(&A);
    }
}

/* [K B^T; B 0], where each constraint ties two neighbours of the grid together. */
static Matrix saddle_point(int n, double stiffness, double coupling)
{
    Matrix grid[4] = {grid_matrix(n, 0.5)};
    const int constraints = n * n * n / 2;
    int *pairs = NEW(int, 2 * constraints);
    for (int k = 0; k < 2 * constraints; k++)
        pairs[k] = k;
    grid[2] = matrix_create(graph_from_table(constraints, n * n * n, 2, pairs), 1, 1);
    grid[1] = matrix_create(graph_transpose(&grid[2].pattern), 1, 1);
    grid[3] = matrix_create(graph_product(&grid[2].pattern, &grid[1].pattern), 1, 1);
    for (int k = 0; k < 2 * constraints; k++)
        grid[1].value[k] = grid[2].value[k] = k % 2 ? coupling : -coupling;
    vector_scale((int)matrix_entries(&grid[0]), stiffness, grid[0].value, grid[0].value);
    Joined joined = {0};
    joined_update(&joined, (Grid){2, grid});
    free(joined.place);
    for (int k = 0; k < 4; k++)
        matrix_free(&grid[k]);
    free(pairs);
    return joined.A;
}

TEST(linalg_direct_solves_saddle_points_in_any_units)
{
    enum { N = 10 };
    static const double scales[][2] = {{1, 1}, {1e12, 1e-9}, {1e-20, 1e3}};
    for (int k = 0; k < LENGTH(scales); k++) {
        test_context(t, "stiffness %g, coupling %g", scales[k][0], scales[k][1]);
        Matrix A = saddle_point(N, scales[k][0], scales[k][1]);
        double *unit = NEW(double, matrix_rows(&A));
        for (int i = 0; i < matrix_rows(&A); i++)
            unit[i] = i < N * N * N ? 1 : scales[k][1] / scales[k][0];
        check_factors(t, &A, unit);
        free(unit);
        matrix_free(&A);
    }
}

TEST(linalg_direct_names_a_singular_or_too_large_matrix)
{
    Matrix A = grid_matrix(6, 0);
    double error = 0;
    CHECK(direct_create(&A, 1000) == NULL);
    for (size_t k = A.pattern.start[50]; k < A.pattern.start[51]; k++)
        A.value[k] = 0;
    CHECK(solve_known(&A, options_for(METHOD_DIRECT, 0), 1e-8, &error).reason == LINEAR_SINGULAR);
    matrix_free(&A);
}

/* A band would hold 2 n^5 entries; dissection's grow like n^4. */
TEST(linalg_dissection_keeps_the_factors_sparse)
{
    Matrix A = grid_matrix(20, 0);
    Preconditioner *LU = direct_create(&A, sizeof(double) * 0.35 * 2 * pow(20, 5));
    CHECK(LU != NULL);
    if (LU)
        LU->destroy(LU);
    matrix_free(&A);
}

TEST(linalg_every_krylov_method_works_with_every_preconditioner)
{
    static const PreconditionerKind kinds[] = {PRECONDITIONER_NONE, PRECONDITIONER_JACOBI,
                                               PRECONDITIONER_ILU, PRECONDITIONER_AMG};
    for (LinearMethod method = METHOD_CG; method <= METHOD_FGMRES; method++)
        for (int k = 0; k < LENGTH(kinds); k++) {
            test_context(t, "%s with %s", LINEAR_METHOD_NAMES[method],
                         PRECONDITIONER_NAMES[kinds[k]]);
            Matrix A = grid_matrix(11, method == METHOD_CG ? 0 : 0.8);
            LinearOptions options = options_for(method, kinds[k]);
            options.restart = 7;
            double error = 0;
            const LinearResult result = solve_known(&A, options, 1e-11, &error);
            CHECK(result.reason == LINEAR_CONVERGED);
            CHECK_BELOW(result.reduction, 1e-11);
            CHECK_BELOW(error, 1e-8);
            matrix_free(&A);
        }
}

TEST(linalg_krylov_methods_name_their_failures)
{
    Matrix A = grid_matrix(6, 0);
    double error = 0;
    LinearOptions options = options_for(METHOD_GMRES, PRECONDITIONER_NONE);
    CHECK(solve_known(&A, options, 1e-30, &error).reason == LINEAR_STAGNATED);
    options.max_iterations = 3;
    CHECK(solve_known(&A, options, 1e-9, &error).reason == LINEAR_MAX_ITERATIONS);
    *matrix_find(&A, 5, 5) = -300;
    CHECK(solve_known(&A, options_for(METHOD_CG, PRECONDITIONER_NONE), 1e-9, &error).reason ==
          LINEAR_INDEFINITE);
    *matrix_find(&A, 5, 5) = 0;
    options.preconditioner = PRECONDITIONER_JACOBI;
    CHECK(solve_known(&A, options, 1e-9, &error).reason == LINEAR_PRECONDITIONER_FAILED);
    options.fall_back = true;
    CHECK(solve_known(&A, options, 1e-9, &error).reason == LINEAR_CONVERGED);
    *matrix_find(&A, 5, 5) = NAN;
    CHECK(solve_known(&A, options_for(METHOD_GMRES, PRECONDITIONER_NONE), 1e-9, &error).reason ==
          LINEAR_NOT_FINITE);
    matrix_free(&A);
}

TEST(linalg_ilu_improves_with_fill_until_it_is_exact)
{
    static const int levels[] = {0, 1, 3, 200};
    Matrix A = grid_matrix(6, 0.5);
    LinearOptions options = options_for(METHOD_GMRES, PRECONDITIONER_ILU);
    int before = 1000;
    for (int k = 0; k < LENGTH(levels); k++) {
        double error = 0;
        options.ilu_level = levels[k];
        const int iterations = solve_known(&A, options, 1e-10, &error).iterations;
        CHECK(iterations < before);
        before = iterations;
    }
    CHECK(before == 2); /* its factors have single precision, so each step gains seven digits */
    matrix_free(&A);
}

/* Sizes without a kernel of their own too, and units far beyond the range of a float. */
TEST(linalg_ilu_with_all_its_fill_inverts_blocks_of_any_size)
{
    static const double units[] = {1, 1e-60, 1e60};
    Random random = {17};
    LinearOptions options = options_for(METHOD_RICHARDSON, PRECONDITIONER_ILU);
    options.ilu_level = 30;
    for (int n = 1; n <= MAX_BLOCK; n++) {
        Matrix A = random_matrix(&random, 30, 30, n, n, 3);
        for (int i = 0; i < matrix_rows(&A); i++)
            matrix_find(&A, i / n, i / n)[i % n * (n + 1)] += 3 * n;
        vector_scale((int)matrix_entries(&A), units[n % 3], A.value, A.value);
        double error = 0;
        test_context(t, "blocks of %d", n);
        CHECK(solve_known(&A, options, 1e-6, &error).iterations == 1);
        CHECK_BELOW(error, 1e-6);
        matrix_free(&A);
    }
}

TEST(linalg_multigrid_counts_depend_on_neither_size_nor_units)
{
    int counts[3];
    for (int k = 0; k < 3; k++) {
        Matrix A = grid_matrix(k == 1 ? 32 : 12, 0);
        double error = 0;
        vector_scale((int)matrix_entries(&A), k == 2 ? 1e-60 : 1, A.value, A.value);
        counts[k] =
            solve_known(&A, options_for(METHOD_CG, PRECONDITIONER_AMG), 1e-8, &error).iterations;
        CHECK_BELOW(error, 1e-6);
        matrix_free(&A);
    }
    CHECK(counts[0] > 1 && counts[1] <= counts[0] + 3 && counts[2] == counts[0]);
}

/* With much mass, multigrid is smoothing alone. */
TEST(linalg_multigrid_knows_the_product_with_its_result)
{
    for (int mass = 0; mass <= 20; mass += 20) {
        Matrix A = grid_matrix(14, 0.5);
        const int n = matrix_rows(&A);
        for (int i = 0; i < n; i++)
            *matrix_find(&A, i, i) += mass;
        Preconditioner *M = amg_create(&A, (AmgHints){0}, NULL);
        double *r = random_vector(&(Random){3}, n);
        double *z = NEW(double, n);
        double *Az = NEW(double, n);
        CHECK(M->update(M, &A));
        M->base.apply(&M->base, r, z);
        matrix_multiply(&A, z, Az);
        const double excess = distance(n, r, Az);
        CHECK_BELOW(excess, (mass ? 0.02 : 0.5) * vector_norm(n, r));
        CHECK(!operator_add_excess(&M->base, z, 1e-12, r)); /* beyond single precision */
        CHECK(operator_add_excess(&M->base, z, 1e-3, r));
        CHECK_BELOW(distance(n, r, Az), 1e-4 * excess);
        M->destroy(M);
        matrix_free(&A);
        free(r);
        free(z);
        free(Az);
    }
}

/* The solutions lie in a space of three dimensions, so three changes foretell all that follow. */
TEST(linalg_forecast_finds_a_solution_that_its_changes_span)
{
    Matrix A = grid_matrix(4, 0);
    enum { N = 64, SHAPES = 3 };
    double *shapes = random_vector(&(Random){5}, (size_t)N * SHAPES);
    double last[N] = {0};
    Forecast forecast = forecast_create(N);
    for (int step = 0; step < 2 * FORECAST_DEPTH; step++) {
        double exact[N] = {0};
        double b[N];
        double r[N];
        for (size_t k = 0; k < SHAPES; k++)
            vector_add(N, cos((double)(k + 1) * step), shapes + k * N, exact);
        matrix_multiply(&A, exact, b);
        matrix_multiply(&A, last, r);
        forecast_note(&forecast, last, r);
        vector_add(N, -1, b, r);
        forecast_improve(&forecast, last, r);
        CHECK((vector_norm(N, r) < 1e-9) == (step >= SHAPES));
        CHECK((distance(N, last, exact) < 1e-9) == (step >= SHAPES));
        vector_copy(N, exact, last);
    }
    forecast_free(&forecast);
    matrix_free(&A);
    free(shapes);
}

TEST(linalg_vector_exp_and_log_match_libm)
{
    Random random = {5};
    for (int trial = 0; trial < 20000; trial++) {
        const double x =
            (2 * random_uniform(&random) - 1) * pow(10, 2.8 - 18 * random_uniform(&random));
        const double y = expm1(fmax(x, -30));
        CHECK_NEAR(lanes_exp(lanes_all(x))[0] / exp(x), 1, 1e-15);
        CHECK_NEAR(lanes_expm1(lanes_all(x))[1] / expm1(x), 1, 1e-15);
        CHECK_NEAR(lanes_log1p(lanes_all(y))[0] / log1p(y), 1, 1e-15);
    }
    CHECK(!isfinite(lanes_exp(lanes_all(1e9))[0]) && lanes_exp(lanes_all(-1e9))[0] == 0);
    CHECK(isnan(lanes_exp(lanes_all(NAN))[0]));
}
