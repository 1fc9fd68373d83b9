/* The fixed-point solvers and the ramp, on maps whose behaviour is known by hand. */
#include "verify/tests/test.h"

#include "nonlinear/fixed_point.h"
#include "nonlinear/ramp.h"

enum { SIZE = 4 };

/* G(x)_i = 1 + slope_i (x_i - 1), whose fixed point is all ones. */
typedef struct {
    FixedPointMap base;
    double slope[SIZE];
    double reach; /* it fails where some |x_i| is larger */
} LinearMap;

static bool apply_linear(FixedPointMap *self, const double *x, double *Gx)
{
    const LinearMap *map = (const LinearMap *)self;
    for (int i = 0; i < SIZE; i++) {
        if (fabs(x[i]) > map->reach)
            return false;
        Gx[i] = 1 + map->slope[i] * (x[i] - 1);
    }
    return true;
}

static FixedPointResult solve(Test *t, LinearMap map, FixedPointOptions options)
{
    double x[SIZE] = {0};
    map.base = (FixedPointMap){SIZE, apply_linear};
    const FixedPointResult result = fixed_point_solve(&map.base, x, &options);
    const double mismatch = options.rtol + options.atol + options.reduction;
    for (int i = 0; i < SIZE && result.reason == FIXED_POINT_CONVERGED; i++)
        CHECK_NEAR(x[i], 1, mismatch / fmin(fabs(1 - map.slope[i]), 1));
    return result;
}

static FixedPointOptions with_method(FixedPointMethod method)
{
    FixedPointOptions options = fixed_point_defaults();
    options.method = method;
    options.least_relaxation = 0.01;
    return options;
}

TEST(fixed_point_plain_converges_at_the_rate_of_the_slope)
{
    const LinearMap halving = {.slope = {0.5, 0.5, 0.5, 0.5}, .reach = INFINITY};
    FixedPointOptions options = with_method(FIXED_POINT_PLAIN);
    options.rtol = 0;
    options.atol = ldexp(1, -10); /* the k-th mismatch is 2^-k */
    CHECK(solve(t, halving, options).evaluations == 10);
    options.reduction = ldexp(1, -4);
    CHECK(solve(t, halving, options).evaluations == 5);
    options.max_evaluations = 3;
    CHECK(solve(t, halving, options).reason == FIXED_POINT_MAX_EVALUATIONS);
    options.relaxation = 2;
    CHECK(solve(t, halving, options).evaluations == 2);
}

TEST(fixed_point_names_its_failures)
{
    const FixedPointOptions plain = with_method(FIXED_POINT_PLAIN);
    LinearMap map = {.slope = {-2, -2, -2, -2}, .reach = INFINITY};
    CHECK(solve(t, map, plain).reason == FIXED_POINT_STAGNATED);
    map.reach = 4;
    CHECK(solve(t, map, plain).reason == FIXED_POINT_MAP_FAILED);
    map.slope[2] = NAN;
    const FixedPointResult result = solve(t, map, plain);
    CHECK(result.reason == FIXED_POINT_MAP_FAILED && result.evaluations == 1);
}

TEST(fixed_point_aitken_finds_the_best_relaxation_after_a_line_search)
{
    const LinearMap map = {.slope = {-2, -2, -2, -2}, .reach = 2};
    FixedPointOptions options = with_method(FIXED_POINT_AITKEN);
    FixedPointResult result = solve(t, map, options);
    CHECK(result.reason == FIXED_POINT_CONVERGED);
    CHECK(result.evaluations == 4); /* x = 0; 3, which fails; 1.5; and with omega = 1/3, 1 */
    options.least_relaxation = 0.5; /* then each step only halves the error */
    result = solve(t, map, options);
    CHECK(result.reason == FIXED_POINT_CONVERGED && result.evaluations > 20);
}

TEST(fixed_point_anderson_ends_as_gmres_does_on_a_linear_map)
{
    const LinearMap four_slopes = {.slope = {-3, -1.5, 0.5, 2}, .reach = INFINITY};
    const LinearMap two_slopes = {.slope = {-3, -3, 2, 2}, .reach = INFINITY};
    const LinearMap contraction = {.slope = {-0.9, -0.3, 0.4, 0.9}, .reach = INFINITY};
    FixedPointOptions options = with_method(FIXED_POINT_ANDERSON);
    options.depth = 10;
    CHECK(solve(t, four_slopes, options).evaluations == 4 + 2);
    options.relaxation = 0.3;
    CHECK(solve(t, two_slopes, options).evaluations == 2 + 2);
    options.relaxation = 1;
    options.depth = 2; /* so that the ring of past steps wraps around */
    const FixedPointResult shallow = solve(t, contraction, options);
    CHECK(shallow.reason == FIXED_POINT_CONVERGED && shallow.evaluations < 70); /* plain: 160 */
}

/* x = load, but only by steps of at most 0.3; each try costs two solves of five iterations. */
static StepResult short_step(StepSolver *self, double load, double rough_rtol, double *x,
                             const double *guess)
{
    (void)self;
    (void)rough_rtol;
    (void)guess;
    const bool too_long = load - x[0] > 0.3;
    x[0] = too_long ? NAN : load;
    return (StepResult){too_long ? "too long" : NULL, 2, {.iterations = 10}};
}

TEST(fixed_point_ramp_drives_any_step_solver_within_its_budget)
{
    StepSolver solver = {1, short_step};
    RampOptions options = {.kind = RAMP_AUTO};
    double x = 0;
    RampResult result = ramp_run(&solver, &x, &options);
    CHECK(result.converged && x == 1 && result.failed_steps > 0);
    CHECK(result.solves == 2 * (result.steps + result.failed_steps));
    options.budget = 30;
    x = 0;
    result = ramp_run(&solver, &x, &options);
    CHECK(!result.converged && result.iterations == 30 && x == 0.25);
}
