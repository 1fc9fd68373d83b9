/* The Schwarz preconditioners: on a model matrix, and on solids through the command line. */
#include "verify/tests/test.h"

#include "linalg/random.h"
#include "linalg/solver.h"
#include "linalg/vector.h"
#include "physics/case/solver.h"

/* -Laplace u + wind du/dx by five points on an n by n grid, with u = 0 around it. */
static Matrix model_matrix(int n, double wind)
{
    int *table = NEW(int, 5 * n * n);
    for (int v = 0; v < n * n; v++) {
        const int row[5] = {v - n, v % n > 0 ? v - 1 : -1, v, v % n < n - 1 ? v + 1 : -1,
                            v + n < n * n ? v + n : -1};
        memcpy(table + 5 * v, row, sizeof row);
    }
    const Matrix A = matrix_create(graph_from_table(n * n, n * n, 5, table), 1, 1);
    for (int v = 0; v < n * n; v++)
        for (size_t k = A.pattern.start[v]; k < A.pattern.start[v + 1]; k++) {
            const int step = A.pattern.column[k] - v;
            A.value[k] = step == 0 ? 4 : abs(step) == 1 ? wind * step - 1 : -1;
        }
    free(table);
    return A;
}

static double *random_vector(int n, uint64_t seed)
{
    Random random = {seed};
    double *x = NEW(double, n);
    for (int i = 0; i < n; i++)
        x[i] = random_uniform(&random);
    return x;
}

static LinearOptions options_for(PreconditionerKind kind, LocalSolver local, int subdomains)
{
    LinearOptions o = linear_defaults();
    o.preconditioner = kind;
    o.local = local;
    o.subdomains = subdomains;
    return o;
}

static LinearResult solve(const Matrix *A, LinearOptions options)
{
    LinearSolver solver = {.options = options};
    double *b = random_vector(matrix_rows(A), 1);
    double *x = NEW(double, matrix_rows(A));
    const LinearResult result = linear_solve(&solver, A, b, x, 1e-8);
    linear_solver_reset(&solver);
    free(b);
    free(x);
    return result;
}

static int count(Test *t, const Matrix *A, LinearOptions options)
{
    const LinearResult result = solve(A, options);
    CHECK(result.reason == LINEAR_CONVERGED);
    return result.iterations;
}

static const PreconditionerKind KINDS[] = {PRECONDITIONER_AS, PRECONDITIONER_RAS,
                                           PRECONDITIONER_GDSW};

TEST(schwarz_is_exact_where_a_subdomain_is_the_whole)
{
    Matrix A = model_matrix(12, 0.4);
    for (int k = 0; k < LENGTH(KINDS); k++)
        CHECK(count(t, &A, options_for(KINDS[k], LOCAL_LU, 1)) == 1);
    LinearOptions wide = options_for(PRECONDITIONER_RAS, LOCAL_LU, 5);
    CHECK(count(t, &A, wide) > 1);
    wide.overlap = 24;
    CHECK(count(t, &A, wide) == 1);
    matrix_free(&A);
}

TEST(schwarz_with_a_subdomain_a_node_is_jacobi)
{
    Matrix A = model_matrix(9, 0.4);
    const int jacobi = count(t, &A, options_for(PRECONDITIONER_JACOBI, LOCAL_LU, 1));
    LinearOptions o = options_for(PRECONDITIONER_RAS, LOCAL_ILU, 1000);
    o.overlap = 0;
    CHECK(count(t, &A, o) == jacobi);
    o.preconditioner = PRECONDITIONER_GDSW;
    CHECK(count(t, &A, o) < jacobi);
    matrix_free(&A);
}

TEST(schwarz_counts_fall_with_overlap_fill_and_restriction)
{
    Matrix A = model_matrix(48, 0.05);
    LinearOptions wider = options_for(PRECONDITIONER_RAS, LOCAL_LU, 9);
    LinearOptions fuller = options_for(PRECONDITIONER_RAS, LOCAL_ILU, 9);
    CHECK(count(t, &A, fuller) < count(t, &A, options_for(PRECONDITIONER_AS, LOCAL_ILU, 9)));
    int last_wider = wider.max_iterations;
    int last_fuller = last_wider;
    for (int level = 0; level <= 3; level += level + 1) {
        wider.overlap = fuller.ilu_level = level;
        const int now_wider = count(t, &A, wider);
        const int now_fuller = count(t, &A, fuller);
        CHECK(now_wider < last_wider && now_fuller < last_fuller);
        last_wider = now_wider;
        last_fuller = now_fuller;
    }
    matrix_free(&A);
}

/* Each subdomain keeps about 8 by 8 nodes. */
SLOW_TEST(schwarz_gdsw_counts_stay_bounded_as_subdomains_are_added)
{
    int one_level[2];
    int two_levels[2];
    for (int k = 0; k < 2; k++) {
        const int across = k == 0 ? 5 : 15;
        Matrix A = model_matrix(8 * across, 0);
        one_level[k] = count(t, &A, options_for(PRECONDITIONER_AS, LOCAL_LU, across * across));
        two_levels[k] = count(t, &A, options_for(PRECONDITIONER_GDSW, LOCAL_LU, across * across));
        matrix_free(&A);
    }
    CHECK(one_level[1] > 2 * one_level[0]);
    CHECK_BELOW(two_levels[1], 1.35 * two_levels[0]);
}

TEST(schwarz_additive_forms_are_symmetric_for_cg)
{
    Matrix A = model_matrix(20, 0);
    const int n = matrix_rows(&A);
    const SchwarzOptions o = {.subdomains = 7, .overlap = 1, .max_bytes = 1e9};
    Preconditioner *const M[] = {schwarz_create(&A, o), gdsw_create(&A, (AmgHints){0}, o)};
    double *x = random_vector(n, 2);
    double *y = random_vector(n, 3);
    double *z = NEW(double, n);
    for (int k = 0; k < LENGTH(M); k++) {
        CHECK(M[k]->update(M[k], &A));
        M[k]->base.apply(&M[k]->base, x, z);
        const double yMx = vector_dot(n, y, z);
        M[k]->base.apply(&M[k]->base, y, z);
        CHECK_NEAR(vector_dot(n, x, z) / yMx, 1, 1e-12);
        M[k]->destroy(M[k]);
    }
    free(x);
    free(y);
    free(z);
    matrix_free(&A);
}

/* GDSW less its first level is Q = Phi A_0^-1 Phi^T, and Q A Q = Q just if A_0 = Phi^T A Phi. */
TEST(schwarz_gdsw_coarse_correction_is_a_projection)
{
    Matrix A = model_matrix(20, 0.3);
    const int n = matrix_rows(&A);
    const SchwarzOptions o = {.subdomains = 7, .overlap = 1, .max_bytes = 1e9};
    Preconditioner *one = schwarz_create(&A, o);
    Preconditioner *two = gdsw_create(&A, (AmgHints){0}, o);
    double *r = random_vector(n, 4);
    double *z = NEW(double, n);
    double *Qr[2] = {NEW(double, n), NEW(double, n)};
    CHECK(one->update(one, &A) && two->update(two, &A));
    for (int k = 0; k < 2; k++) {
        one->base.apply(&one->base, r, z);
        two->base.apply(&two->base, r, Qr[k]);
        vector_add(n, -1, z, Qr[k]);
        matrix_multiply(&A, Qr[k], r);
    }
    vector_add(n, -1, Qr[0], Qr[1]);
    CHECK_BELOW(vector_norm(n, Qr[1]) / vector_norm(n, Qr[0]), 1e-12);
    one->destroy(one);
    two->destroy(two);
    free(Qr[0]);
    free(Qr[1]);
    free(r);
    free(z);
    matrix_free(&A);
}

TEST(schwarz_reports_a_singular_subdomain)
{
    Matrix A = model_matrix(10, 0);
    vector_zero(A.pattern.start[1], A.value);
    for (int k = 0; k < 2 * LENGTH(KINDS); k++)
        CHECK(solve(&A, options_for(KINDS[k / 2], k % 2 ? LOCAL_LU : LOCAL_ILU, 4)).reason ==
              LINEAR_PRECONDITIONER_FAILED);
    matrix_free(&A);
}

/* The steps are short enough to stop at each stage of GDSW's construction. */
TEST(schwarz_refuses_factors_that_would_not_fit)
{
    static const PreconditionerKind kinds[] = {PRECONDITIONER_ILU, PRECONDITIONER_RAS,
                                               PRECONDITIONER_GDSW};
    Matrix A = model_matrix(16, 0);
    for (int k = 0; k < 2 * LENGTH(kinds); k++) {
        LinearOptions o = options_for(kinds[k / 2], k % 2 ? LOCAL_LU : LOCAL_ILU, 6);
        o.memory = 1e4;
        CHECK(solve(&A, o).reason == LINEAR_TOO_LARGE);
        while (o.memory < 1e6 && solve(&A, o).reason == LINEAR_TOO_LARGE)
            o.memory *= 1.1;
        CHECK(solve(&A, o).reason == LINEAR_CONVERGED);
    }
    matrix_free(&A);
    const SolverOptions options = {.linear = options_for(PRECONDITIONER_GDSW, LOCAL_LU, 6)};
    const RampResult result = {
        .last = {.reason = NEWTON_LINEAR_FAILED, .linear_reason = LINEAR_TOO_LARGE}};
    Error explanation;
    solver_explain(&options, &result, &explanation);
    CHECK_CONTAINS(explanation.message, "would not fit in memory");
    CHECK_CONTAINS(explanation.message, "solver.local=ilu");
}

TEST(schwarz_gmres_cycle_is_cut_to_the_memory)
{
    KrylovOptions o = {.restart = 1000};
    CHECK(gmres_cycle_length(1000, o, 8e9) == 1000);
    CHECK(gmres_cycle_length(2500000, o, 8e9) == 398); /* and two vectors more */
    o.flexible = true;
    CHECK(gmres_cycle_length(2500000, o, 8e9) == 198);
    CHECK(gmres_cycle_length(2500000, o, 1) > 0);
}

static Outcome run_slab(Test *t, const char *keys, const char *more)
{
    test_context(t, "%s %s", keys, more);
    return corfem(
        t,
        "run slab problem.degree=2 problem.check=none 'mesh.cells=(6,2,2)' "
        "'load.body-force=(0,0,25e3)' solver.linear-rtol=1e-6 solver.steps=1 %s %s --json",
        keys, more);
}

SLOW_TEST(schwarz_finds_the_same_shape_with_the_same_digits_on_any_threads)
{
    static const char *const keys[] = {
        "solver.preconditioner=as solver.ilu-level=1", "solver.preconditioner=ras solver.local=lu",
        "solver.preconditioner=gdsw",
        "solver.preconditioner=gdsw solver.coarse=multiplicative solver.local=ilu",
        "solver.preconditioner=gdsw solver.change-of-variable=yes solver.subdomains=5"};
    static const char *const tip = "probes.tip.displacement.2";
    const double exact = JSON(run_slab(t, "solver.linear=direct", "").out, "%s", tip);
    for (int k = 0; k < LENGTH(keys); k++) {
        const Outcome alone = run_slab(t, keys[k], "--threads 1");
        const Outcome shared = run_slab(t, keys[k], "--threads 2");
        CHECK(alone.status == 0);
        CHECK_NEAR(JSON(alone.out, "%s", tip) / exact, 1, 1e-6);
        CHECK(JSON(alone.out, "%s", tip) == JSON(shared.out, "%s", tip));
    }
}

/* A beam bends by turning its sections, which a coarse space without rotations cannot follow. */
static double beam_count(Test *t, const char *kind, int subdomains)
{
    const Outcome run = corfem(t,
                               "run slab problem.check=none 'mesh.cells=(%d,2,2)' problem.degree=2 "
                               "'mesh.size=(%d*5 mm,3 mm,3 mm)' 'load.body-force=(0,0,0.01)' "
                               "solver.linear-rtol=1e-5 solver.rtol=1e-3 solver.local=lu "
                               "solver.preconditioner=%s solver.subdomains=%d --threads 1 --json",
                               3 * subdomains, subdomains, kind, subdomains);
    CHECK(run.status == 0);
    return JSON(run.out, "linear_iterations") / JSON(run.out, "nonlinear_iterations");
}

SLOW_TEST(schwarz_gdsw_counts_stay_bounded_on_a_growing_beam)
{
    CHECK(beam_count(t, "as", 16) > 2 * beam_count(t, "as", 4));
    CHECK_BELOW(beam_count(t, "gdsw", 16) / beam_count(t, "gdsw", 4), 1.5);
}

TEST(schwarz_keys_refuse_bad_values)
{
    static const char *const cases[][2] = {
        {"solver.subdomains=0", "subdomains"},
        {"solver.subdomains=2.5", "subdomains"},
        {"solver.overlap=-1", "overlap"},
        {"solver.local=cholesky", "ilu"},
        {"solver.coarse=hybrid", "multiplicative"},
        {"solver.preconditioner=gdws", "gdsw"},
        {"solver.preconditioner=ras solver.linear=cg", "symmetric"},
        {"solver.preconditioner=gdsw solver.coarse=multiplicative solver.linear=cg", "symmetric"}};
    for (int k = 0; k < LENGTH(cases); k++) {
        const Outcome run = run_slab(t, cases[k][0], "");
        CHECK(run.status == 2);
        CHECK_CONTAINS(run.err, cases[k][1]);
    }
}
