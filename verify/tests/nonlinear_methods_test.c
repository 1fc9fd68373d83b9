/* Every nonlinear method on a chain of springs:  F_i = unit (2 x_i - x_{i-1} - x_{i+1} + a x_i + b
 * x_i^3 - f_i). */
#include "verify/tests/test.h"

#include "linalg/vector.h"
#include "nonlinear/ramp.h"

enum { N = 24 };

typedef struct {
    NonlinearSystem base;
    double a;
    double b;
    double unit;
    double f[N];
    double diagonal[N]; /* of the frozen Jacobian, less the unit */
    int residuals;
    int jacobians;
    double eta[2]; /* of the first two corrections */
} Chain;

static Evaluation residual(NonlinearSystem *self, const double *x, double *r)
{
    Chain *c = (Chain *)self;
    c->residuals++;
    for (int i = 0; i < N; i++) {
        const double neighbours = (i > 0 ? x[i - 1] : 0) + (i < N - 1 ? x[i + 1] : 0);
        r[i] = c->unit * ((2 + c->a + c->b * x[i] * x[i]) * x[i] - neighbours - c->f[i]);
    }
    const double size = vector_norm(N, x);
    return (Evaluation){size < 1e3, 16 * c->unit * (size + vector_norm(N, c->f))};
}

static LinearReason freeze(NonlinearSystem *self, const double *x)
{
    Chain *c = (Chain *)self;
    c->jacobians++;
    for (int i = 0; i < N; i++)
        c->diagonal[i] = 2 + c->a + 3 * c->b * x[i] * x[i];
    return LINEAR_CONVERGED;
}

/* Jacobi for no steps, and else the exact tridiagonal solve. */
static LinearResult frozen_solve(NonlinearSystem *self, const double *r, int steps, double *z)
{
    const Chain *c = (const Chain *)self;
    const double coupling = steps > 0;
    double pivot[N];
    for (int i = 0; i < N; i++) {
        pivot[i] = c->diagonal[i] - (i > 0 ? coupling / pivot[i - 1] : 0);
        z[i] = (r[i] / c->unit + (i > 0 ? coupling * z[i - 1] : 0)) / pivot[i];
    }
    for (int i = N - 2; i >= 0; i--)
        z[i] += coupling * z[i + 1] / pivot[i];
    return (LinearResult){LINEAR_CONVERGED, 1, 0};
}

static LinearResult correction(NonlinearSystem *self, const double *x, const double *r, double eta,
                               double *dx)
{
    Chain *c = (Chain *)self;
    if (c->jacobians < 2)
        c->eta[c->jacobians] = eta;
    freeze(self, x);
    const LinearResult result = frozen_solve(self, r, 1, dx);
    vector_scale(N, -1, dx, dx);
    return result;
}

static double solution(int i)
{
    return sin(0.3 * i * i) + 0.05 * i;
}

static Chain chain(double a, double b, double unit)
{
    Chain c = {.base = {.n = N,
                        .residual = residual,
                        .correction = correction,
                        .is_gradient = true,
                        .freeze = freeze,
                        .frozen_solve = frozen_solve},
               .a = a,
               .b = b,
               .unit = 1};
    double x[N];
    double f[N];
    for (int i = 0; i < N; i++)
        x[i] = solution(i);
    residual(&c.base, x, f);
    vector_copy(N, f, c.f);
    c.unit = unit;
    c.residuals = 0;
    return c;
}

static NewtonResult solve(Test *t, Chain *c, NewtonOptions options)
{
    double x[N] = {0};
    const NewtonResult result = newton_solve(&c->base, x, NULL, &options);
    for (int i = 0; i < N && newton_converged(result.reason); i++)
        CHECK_NEAR(x[i], solution(i), 1e-7);
    return result;
}

static NewtonOptions tight(NewtonMethod method)
{
    NewtonOptions options = newton_defaults_of(method);
    options.rtol = 1e-10;
    return options;
}

static LinearResult jacobi_correction(NonlinearSystem *self, const double *x, const double *r,
                                      double eta, double *dx)
{
    (void)eta;
    freeze(self, x);
    const LinearResult result = frozen_solve(self, r, 0, dx);
    vector_scale(N, -1, dx, dx);
    return result;
}

TEST(nonlinear_anderson_speeds_up_rough_corrections)
{
    Chain c = chain(0.2, 0, 1);
    c.base.correction = jacobi_correction;
    NewtonOptions options = tight(NEWTON_ANDERSON);
    options.memory = 0;
    const NewtonResult plain = solve(t, &c, options);
    CHECK(plain.reason == NEWTON_CONVERGED && plain.iterations > 150);
    double weight[N];
    for (int i = 0; i < N; i++)
        weight[i] = 1 + i % 3;
    c.base.weight = weight;
    options.memory = N; /* GMRES, which ends within N steps in any norm */
    const NewtonResult mixed = solve(t, &c, options);
    CHECK(mixed.reason == NEWTON_CONVERGED && mixed.iterations <= N + 2);
}

TEST(nonlinear_methods_reach_one_solution_in_any_units)
{
    for (NewtonMethod method = NEWTON_EXACT; method <= NEWTON_NCG; method++) {
        Chain plain = chain(0.1, 2, 1);
        const int iterations = solve(t, &plain, tight(method)).iterations;
        for (int power = -60; power <= 60; power += 40) {
            Chain c = chain(0.1, 2, pow(10, power));
            const NewtonResult result = solve(t, &c, tight(method));
            CHECK(result.reason == NEWTON_CONVERGED && result.iterations < 80);
            CHECK_NEAR(result.iterations, iterations, 2);
            if (!is_newton_method(method))
                CHECK(c.jacobians == (method < NEWTON_NGMRES));
        }
    }
}

TEST(nonlinear_methods_stop_at_round_off)
{
    for (NewtonMethod method = NEWTON_EXACT; method <= NEWTON_NCG; method++) {
        Chain c = chain(0.1, 2, 1);
        NewtonOptions options = newton_defaults_of(method);
        options.rtol = 0;
        CHECK(newton_converged(solve(t, &c, options).reason));
    }
}

/* There they are CG or conjugate residuals, which end within N steps, whatever m and beta are. */
TEST(nonlinear_methods_are_krylov_methods_on_a_linear_problem)
{
    for (NewtonMethod method = NEWTON_LBFGS_PREONLY; method <= NEWTON_NCG; method++)
        for (int k = 0; k < 4; k++) {
            NewtonOptions options = tight(method);
            options.memory = 2 + 5 * k;
            options.beta = k;
            Chain c = chain(0, 0, 3e4);
            const NewtonResult result = solve(t, &c, options);
            CHECK(newton_converged(result.reason));
            CHECK(result.iterations == (method == NEWTON_LBFGS_JAC_LOW ? 1 : N));
            CHECK(c.residuals <= 2 * result.iterations + 6);
        }
}

/* The second direction, by each formula as the textbooks print it, after a step that is too short
 * to make the formulas agree. */
TEST(nonlinear_cg_takes_the_beta_that_was_asked_for)
{
    for (ConjugateBeta formula = BETA_FR; formula <= BETA_CD; formula++) {
        Chain c = chain(0.1, 2, 1);
        NewtonOptions options = tight(NEWTON_NCG);
        options.beta = formula;
        options.line_search = LINE_SEARCH_NONE;
        double x[3][N] = {{0}};
        double F[3][N];
        for (int k = 0; k < 3; k++) {
            options.max_iterations = k;
            newton_solve(&c.base, x[k], NULL, &options);
            residual(&c.base, x[k], F[k]);
        }
        const double F0F0 = vector_dot(N, F[0], F[0]);
        const double F0F1 = vector_dot(N, F[0], F[1]);
        const double F1F1 = vector_dot(N, F[1], F[1]);
        const double beta[] = {F1F1 / F0F0, fmax(0, (F1F1 - F0F1) / F0F0), F1F1 / (F0F0 - F0F1),
                               F1F1 / F0F0};
        const double length = -x[1][3] / F[0][3];
        for (int i = 0; i < N; i++)
            CHECK_NEAR(x[2][i] - x[1][i], -length * (F[1][i] + beta[formula] * F[0][i]), 1e-12);
    }
}

TEST(nonlinear_minimisers_name_a_loss_of_convexity)
{
    const NewtonMethod minimisers[] = {NEWTON_LBFGS_PREONLY, NEWTON_LBFGS_JAC_LOW, NEWTON_NCG};
    for (int k = 0; k < 3; k++) {
        Chain c = chain(-1.5, 0, 1);
        CHECK(solve(t, &c, tight(minimisers[k])).reason == NEWTON_NOT_CONVEX);
    }
    Chain c = chain(-1.5, 0, 1);
    CHECK(newton_converged(solve(t, &c, tight(NEWTON_EXACT)).reason));
}

TEST(nonlinear_methods_refuse_a_system_that_lacks_what_they_need)
{
    Chain c = chain(0.1, 2, 1);
    c.base.freeze = NULL;
    CHECK(solve(t, &c, tight(NEWTON_LBFGS_PREONLY)).reason == NEWTON_UNSUITED);
    CHECK(solve(t, &c, tight(NEWTON_NCG)).reason == NEWTON_CONVERGED);
    c.base.is_gradient = false;
    CHECK(solve(t, &c, tight(NEWTON_NCG)).reason == NEWTON_UNSUITED);
    CHECK(solve(t, &c, tight(NEWTON_NGMRES)).reason == NEWTON_CONVERGED);
}

TEST(nonlinear_critical_point_search_tames_a_stiffening_spring)
{
    NewtonOptions options = tight(NEWTON_EXACT);
    Chain c = chain(0.1, 1e4, 1);
    CHECK(!newton_converged(solve(t, &c, options).reason));
    options.line_search = LINE_SEARCH_CRITICAL_POINT;
    options.rtol = 1e-14;
    CHECK(newton_converged(solve(t, &c, options).reason));
}

TEST(nonlinear_forcing_terms_follow_eisenstat_and_walker)
{
    for (Forcing forcing = FORCING_CHOICE_1; forcing <= FORCING_CHOICE_2; forcing++)
        for (int loose = 0; loose < 2; loose++) {
            Chain c = chain(0.1, 0.01, 1);
            NewtonOptions options = tight(NEWTON_INEXACT);
            options.forcing = forcing;
            options.eta_0 = loose ? 0.5 : 0.01;
            options.max_iterations = 1;
            double x[N] = {0};
            double r[N];
            newton_solve(&c.base, x, NULL, &options);
            residual(&c.base, x, r);
            const double ratio = vector_norm(N, r) / vector_norm(N, c.f);
            const double golden = 1.618033988749895;
            const double eta = forcing == FORCING_CHOICE_1 ? ratio : pow(ratio, golden);
            c.jacobians = 0;
            options.max_iterations = 25;
            CHECK(newton_converged(solve(t, &c, options).reason) && c.eta[0] == options.eta_0);
            CHECK_NEAR(c.eta[1], loose ? pow(0.5, golden) : eta, 1e-12);
        }
}
