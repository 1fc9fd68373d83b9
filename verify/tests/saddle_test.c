/* The solvers for several fields, on Stokes's problem in a square or cube that is held at x = 0. */
#include "verify/tests/test.h"

#include "fem/assembler.h"
#include "fem/mesh/generate.h"
#include "linalg/random.h"
#include "linalg/solver.h"
#include "linalg/vector.h"

typedef struct {
    Term base;
    int dim;
    double inertia;
    double tau; /* of the stabilisation */
} StokesTerm;

/* inertia u - div grad u + grad p = f,  -div u + tau div grad p = g */
static bool stokes_kernel(const Term *self, const Points *at, bool linearise, Integrand *out)
{
    const StokesTerm *term = (const StokesTerm *)self;
    const int p = term->dim;
    (void)at;
    for (int i = 0; i < p && linearise; i++) {
        out->df0_du[i][i] = lanes_all(term->inertia);
        out->df0_dgrad[p][i].a[i] = lanes_all(-1);
        out->df1_du[i][i][p] = lanes_all(-1);
        out->df1_dgrad[p][i][p].a[i] = lanes_all(-term->tau);
        for (int j = 0; j < p; j++)
            out->df1_dgrad[i][j][i] = vec3_axis(j);
    }
    return true;
}

static bool mass_kernel(const Term *self, const Points *at, bool linearise, Integrand *out)
{
    (void)self;
    (void)at;
    (void)linearise;
    out->df0_du[0][0] = lanes_all(1);
    return true;
}

typedef struct {
    Mesh mesh;
    Space space[2];
    Assembler assembler;
    Assembler mass;
    Grid K;
    bool *fixed;
    double *exact;
    double *b; /* after the elimination */
} Stokes;

static Stokes *stokes_create(int dim, int cells, int degree, double inertia)
{
    Stokes *s = NEW(Stokes, 1);
    mesh_box(dim, (Point){{1, 1, 1}}, (int[]){cells, cells, cells}, &s->mesh, &(Error){0});
    s->space[0] = space_create(&s->mesh, degree);
    s->space[1] = space_create(&s->mesh, 1);
    const Field fields[] = {{&s->space[0], dim, NULL}, {&s->space[1], 1, NULL}};
    s->assembler = assembler_create(fields, 2, 0);
    s->mass = assembler_create(&fields[1], 1, 0);
    s->K = (Grid){2, s->assembler.jacobian};
    const int n = grid_offset(s->K, 2);
    s->fixed = NEW(bool, n);
    s->exact = NEW(double, n);
    s->b = NEW(double, n);
    Domain domain = domain_of_cells(&s->mesh, NULL, 2 * degree);
    const double tau = degree == 1 ? 1 / (12.0 * cells * cells + 2 * inertia) : 0;
    const StokesTerm term = {
        {.domain = &domain,
         .derivatives = HAS_DF0_DU | HAS_DF0_DGRAD | HAS_DF1_DU | HAS_DF1_DGRAD,
         .kernel = stokes_kernel},
        dim,
        inertia,
        tau};
    assemble_jacobian(&s->assembler, (const Term *[]){&term.base}, 1, s->exact);
    assemble_jacobian(&s->mass,
                      (const Term *[]){&(Term){
                          .domain = &domain, .derivatives = HAS_DF0_DU, .kernel = mass_kernel}},
                      1, s->exact);
    domain_free(&domain);
    Random random = {5};
    for (int i = 0; i < n; i++)
        s->exact[i] = random_uniform(&random);
    GridOperator product = grid_operator(s->K);
    product.base.apply(&product.base, s->exact, s->b);
    for (int i = 0; i < n; i++) {
        s->fixed[i] = i < grid_offset(s->K, 1) ? s->space[0].point[i / dim].x[0] == 0 : i == n - 1;
        s->b[i] = s->fixed[i] ? s->exact[i] : s->b[i];
    }
    grid_eliminate(s->K, s->fixed, s->b);
    return s;
}

static void stokes_free(Stokes *s)
{
    assembler_free(&s->assembler);
    assembler_free(&s->mass);
    space_free(&s->space[0]);
    space_free(&s->space[1]);
    mesh_free(&s->mesh);
    free(s->fixed);
    free(s->exact);
    free(s->b);
    free(s);
}

static LinearOptions options_for(const Stokes *s, LinearMethod method, PreconditionerKind kind)
{
    LinearOptions options = linear_defaults();
    options.method = method;
    options.preconditioner = kind;
    options.saddle.hints = (SchurHints){.mass = s->mass.jacobian, .theta = 1};
    return options;
}

/* Returns the iterations. */
static int check_solve(Test *t, const Stokes *s, LinearOptions options)
{
    const int n = grid_offset(s->K, 2);
    double *x = NEW(double, n);
    LinearSolver solver = {.options = options};
    const LinearResult result = linear_solve_grid(&solver, s->K, s->b, x, 1e-11);
    CHECK(result.reason == LINEAR_CONVERGED);
    for (int i = 0; i < n; i++)
        x[i] -= s->fixed[i] ? 0 : s->exact[i];
    CHECK_BELOW(vector_norm(n, x) / vector_norm(n, s->exact), 1e-6);
    linear_solver_reset(&solver);
    free(x);
    return result.iterations;
}

TEST(saddle_methods_and_preconditioners_compose)
{
    static const LinearMethod methods[] = {METHOD_DIRECT, METHOD_GMRES, METHOD_BICGSTAB,
                                           METHOD_GCR};
    for (int k = 0; k < 4; k++) {
        Stokes *s = stokes_create(2 + k / 2, k < 2 ? 5 : 2, 1 + k % 2, 0);
        for (int m = 0; m < LENGTH(methods); m++) {
            test_context(t, "problem %d, %s", k, LINEAR_METHOD_NAMES[methods[m]]);
            check_solve(t, s, options_for(s, methods[m], PRECONDITIONER_ILU));
            for (SchurKind schur = SCHUR_MASS; schur <= SCHUR_SIMPLE; schur++) {
                LinearOptions options = options_for(s, methods[m], PRECONDITIONER_BLOCK);
                options.saddle.schur = schur;
                options.saddle.triangle = m % 2 ? TRIANGLE_UPPER : TRIANGLE_LOWER;
                check_solve(t, s, options);
            }
        }
        stokes_free(s);
    }
}

TEST(saddle_block_preconditioner_does_not_feel_the_mesh)
{
    for (Triangle triangle = TRIANGLE_UPPER; triangle <= TRIANGLE_LOWER; triangle++) {
        int iterations[2];
        for (int k = 0; k < 2; k++) {
            Stokes *s = stokes_create(2, 8 << 2 * k, 1, 0);
            LinearOptions options = options_for(s, METHOD_GMRES, PRECONDITIONER_BLOCK);
            options.saddle.triangle = triangle;
            options.saddle.inner = INNER_LU;
            iterations[k] = check_solve(t, s, options);
            stokes_free(s);
        }
        CHECK_BELOW(iterations[0], 25);
        CHECK_BELOW(iterations[1], iterations[0] + 4);
    }
}

TEST(saddle_gcr_takes_the_steps_of_gmres)
{
    Stokes *s = stokes_create(2, 6, 1, 0);
    CHECK_NEAR(check_solve(t, s, options_for(s, METHOD_GCR, PRECONDITIONER_ILU)),
               check_solve(t, s, options_for(s, METHOD_GMRES, PRECONDITIONER_ILU)), 1);
    stokes_free(s);
}

TEST(saddle_solver_falls_back_on_lu)
{
    Stokes *s = stokes_create(2, 6, 2, 0);
    LinearOptions options = options_for(s, METHOD_BICGSTAB, PRECONDITIONER_BLOCK);
    options.fall_back = true;
    options.max_iterations = 2;
    CHECK_BELOW(check_solve(t, s, options), 5);
    stokes_free(s);
}

/* As a solver, with no Krylov method to hide a poor cycle. */
static void check_cycles(Test *t, int dim, int cells, SaddleSmoother smoother, double inertia)
{
    int cycles[2];
    for (int k = 0; k < 2; k++) {
        Stokes *s = stokes_create(dim, cells << k, 1, inertia);
        LinearOptions options = options_for(s, METHOD_RICHARDSON, PRECONDITIONER_COUPLED_AMG);
        options.saddle.smoother = smoother;
        options.max_iterations = 100;
        cycles[k] = check_solve(t, s, options);
        stokes_free(s);
    }
    test_context(t, "%d dimensions, smoother %d, inertia %g", dim, smoother, inertia);
    CHECK_BELOW(cycles[0], 25);
    CHECK_BELOW(cycles[1], 1.5 * cycles[0]);
}

TEST(saddle_coupled_multigrid_hardly_feels_the_mesh)
{
    check_cycles(t, 2, 16, SMOOTHER_VANKA, 0);
    check_cycles(t, 2, 16, SMOOTHER_BRAESS_SARAZIN, 0);
    check_cycles(t, 3, 5, SMOOTHER_BRAESS_SARAZIN, 1e5);
}
