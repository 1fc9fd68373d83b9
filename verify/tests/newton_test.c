/* Newton's method and the ramps, on scalar equations whose behaviour is known. */
#include "verify/tests/test.h"

#include "nonlinear/ramp.h"

/* unit (f(x) - load target) = 0 */
typedef struct {
    NonlinearSystem base;
    double (*f)(double);
    double (*slope)(double);
    double target;
    double unit;
    double load;
    double least_eta;
} Scalar;

static Evaluation residual(NonlinearSystem *self, const double *x, double *r)
{
    const Scalar *s = (const Scalar *)self;
    *r = s->unit * (s->f(*x) - s->load * s->target);
    return (Evaluation){!isnan(*r), s->unit * fabs(s->target)};
}

/* As wrong as its tolerance allows. */
static LinearResult correction(NonlinearSystem *self, const double *x, const double *r, double eta,
                               double *dx)
{
    Scalar *s = (Scalar *)self;
    s->least_eta = fmin(s->least_eta, eta);
    *dx = -(1 - eta) * *r / (s->unit * s->slope(*x));
    return isfinite(*dx) ? (LinearResult){LINEAR_CONVERGED, 1, eta}
                         : (LinearResult){LINEAR_SINGULAR, 0, 1};
}

static void set_load(NonlinearSystem *self, double load)
{
    ((Scalar *)self)->load = load;
}

static Scalar equation(double (*f)(double), double (*slope)(double), double target)
{
    const NonlinearSystem base = {
        .n = 1, .residual = residual, .correction = correction, .set_load = set_load};
    return (Scalar){base, f, slope, target, 1, 1, 1};
}

static double log1p_slope(double x)
{
    return 1 / (1 + x);
}

static double atan_slope(double x)
{
    return 1 / (1 + x * x);
}

static NewtonResult solve(Scalar *s, double *x, LineSearch line_search)
{
    NewtonOptions options = newton_defaults_of(NEWTON_EXACT);
    options.line_search = line_search;
    options.rtol = 1e-12;
    return newton_solve(&s->base, x, NULL, &options);
}

TEST(newton_converges_quadratically_in_any_units)
{
    for (int power = -100; power <= 100; power += 100) {
        Scalar s = equation(expm1, exp, 1);
        double x = 0;
        s.unit = pow(10, power);
        const NewtonResult result = solve(&s, &x, LINE_SEARCH_NONE);
        CHECK(result.reason == NEWTON_CONVERGED && result.iterations == 5);
        CHECK_NEAR(x, log(2), 1e-12);
    }
}

TEST(newton_shortens_a_step_that_leaves_the_domain)
{
    Scalar s = equation(log1p, log1p_slope, -2);
    double x = 0;
    CHECK(solve(&s, &x, LINE_SEARCH_NONE).reason == NEWTON_LEFT_DOMAIN);
    CHECK(x == 0);
    CHECK(solve(&s, &x, LINE_SEARCH_GUARDED).reason == NEWTON_CONVERGED);
    CHECK_NEAR(x, expm1(-2), 1e-11);
}

TEST(newton_backtracking_cures_an_overshoot)
{
    Scalar s = equation(atan, atan_slope, 0);
    double x = 2;
    CHECK(solve(&s, &x, LINE_SEARCH_GUARDED).reason == NEWTON_DIVERGED);
    x = 2;
    CHECK(solve(&s, &x, LINE_SEARCH_BACKTRACKING).reason == NEWTON_CONVERGED);
    CHECK_BELOW(x, 1e-11);
}

TEST(newton_names_each_other_ending)
{
    NewtonOptions options = newton_defaults_of(NEWTON_EXACT);
    Scalar s = equation(expm1, exp, 1e5);
    double x = 0;
    CHECK(solve(&s, &x, LINE_SEARCH_NONE).reason == NEWTON_NOT_FINITE);
    s = equation(cosh, sinh, 0);
    CHECK(solve(&s, &x, LINE_SEARCH_NONE).reason == NEWTON_LINEAR_FAILED);
    x = 0.3;
    CHECK(solve(&s, &x, LINE_SEARCH_BACKTRACKING).reason == NEWTON_LINE_SEARCH_FAILED);
    x = 60;
    options.rtol = 0;
    CHECK(newton_solve(&s.base, &x, NULL, &options).reason == NEWTON_MAX_ITERATIONS);
    s = equation(expm1, exp, 0.7);
    x = 0;
    CHECK(newton_converged(newton_solve(&s.base, &x, NULL, &options).reason));
}

TEST(newton_inexact_tightens_its_tolerance_as_it_converges)
{
    NewtonOptions options = newton_defaults_of(NEWTON_EXACT);
    options.method = NEWTON_INEXACT;
    options.rtol = 1e-14;
    Scalar s = equation(expm1, exp, 1);
    double x = 0;
    const NewtonResult result = newton_solve(&s.base, &x, NULL, &options);
    CHECK(newton_converged(result.reason) && result.iterations <= 7); /* a fixed eta needs 9 */
    CHECK(s.least_eta < 1e-3 && s.least_eta > 1e-12);
}

static RampResult ramp(Scalar s, RampKind kind, int steps, double *x)
{
    RampOptions options = {
        .kind = kind, .steps = steps, .newton = newton_defaults_of(NEWTON_EXACT)};
    options.newton.line_search = LINE_SEARCH_NONE;
    *x = 0;
    return ramp_solve(&s.base, x, &options);
}

/* From a solution, a full step stays in the domain just if the target falls by less than 1. */
TEST(newton_ramps_reach_what_one_step_cannot)
{
    const Scalar s = equation(log1p, log1p_slope, -6.5);
    double x = 0;
    CHECK(ramp(s, RAMP_EQUAL, 6, &x).load == 0);
    CHECK(ramp(s, RAMP_FEWEST, 30, &x).steps == 7);
    for (RampKind kind = RAMP_EQUAL; kind <= RAMP_AUTO; kind++) {
        const RampResult result = ramp(s, kind, 10, &x);
        CHECK(result.load == 1 && (result.failed_steps > 0) == (kind != RAMP_EQUAL));
        CHECK_NEAR(x, expm1(-6.5), 1e-8);
    }
    CHECK(ramp(equation(log1p, log1p_slope, 0.1), RAMP_ADAPTIVE, 0, &x).steps == 5);
}

TEST(newton_ramps_stop_at_a_limit_point)
{
    double x = 0;
    const RampResult result = ramp(equation(sin, cos, 2.5), RAMP_AUTO, 0, &x);
    CHECK(!newton_converged(result.last.reason) && result.failed_steps < 40);
    CHECK_NEAR(result.load, 0.4, 0.004);
    CHECK_NEAR(sin(x), 2.5 * result.load, 1e-6);
}

TEST(newton_equal_steps_are_subdivided_only_where_they_fail)
{
    const RampOptions options = {.kind = RAMP_EQUAL,
                                 .steps = 3,
                                 .subdivides = true,
                                 .newton = {.rtol = 1e-9, .max_iterations = 25}};
    for (int hard = 0; hard < 2; hard++) {
        Scalar s = equation(log1p, log1p_slope, hard ? -6.5 : 0.5);
        double x = 0;
        const RampResult result = ramp_solve(&s.base, &x, &options);
        CHECK(result.load == 1 && (hard ? result.steps > 6 : result.steps == 3));
        CHECK_NEAR(x, expm1(s.target), 1e-8);
    }
}
