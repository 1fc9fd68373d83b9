/* The time schemes on one unknown, and the measures of a history. */
#include "verify/tests/test.h"

#include "nonlinear/stepper.h"
#include "physics/history.h"

/* a + x = 0 from x = 1 at rest, or v + x = cos t - sin t from x = 1: either way x = cos t. */
static double cosine_error(Scheme scheme, int steps)
{
    scheme.step = 2.0 / steps;
    Stepper s = stepper_create(&scheme, 1);
    s.x[0] = 1;
    for (int step = !stepper_needs_step_zero(&s); step <= steps; step++) {
        stepper_begin(&s, step);
        const Affine highest = scheme.derivatives == 2 ? s.acceleration : s.rate;
        const double force = scheme.derivatives == 2 ? 0 : cos(s.time) - sin(s.time);
        const double y = (force - highest.rest[0]) / (highest.factor + 1);
        stepper_accept(&s, &y);
    }
    const double error = fabs(s.x[0] - cos(2));
    stepper_free(&s);
    return error;
}

TEST(stepper_schemes_have_their_orders_for_both_kinds_of_equation)
{
    static const struct {
        Scheme scheme;
        int order;
    } cases[] = {
        {{.kind = SCHEME_BACKWARD_EULER}, 1},
        {{.kind = SCHEME_BDF2}, 2},
        {{.kind = SCHEME_NEWMARK, .beta = 0.25, .gamma = 0.5}, 2},
        {{.kind = SCHEME_NEWMARK, .beta = 0.625, .gamma = 1}, 1},
        {{SCHEME_GENERALISED_ALPHA, .beta = 0.36, .gamma = 0.7, .alpha_m = 0.2, .alpha_f = 0.4}, 2},
    };
    for (int k = 0; k < LENGTH(cases); k++)
        for (int derivatives = 1; derivatives <= 2; derivatives++) {
            test_context(t, "scheme %d, %d derivatives", k, derivatives);
            Scheme scheme = cases[k].scheme;
            scheme.derivatives = derivatives;
            CHECK(scheme_order(&scheme) == cases[k].order);
            CHECK_NEAR(log2(cosine_error(scheme, 200) / cosine_error(scheme, 400)), cases[k].order,
                       0.1);
        }
}

static double measure(const History *history, const char *name)
{
    double value = NAN;
    return history_measure(history, name, &value) ? value : -999;
}

TEST(stepper_history_describes_the_last_period_through_ripples)
{
    const double pi = acos(-1);
    History history = {0};
    for (int k = 0; k <= 4000; k++) { /* it swells until t = 2 */
        const double time = k * 1e-3;
        const double y =
            5 + fmin(time, 2) * sin(2 * pi * 2.5 * time) + 0.1 * sin(2 * pi * 100 * time);
        Readings readings = {0};
        readings_add_vector(&readings, (Path){{"probes", "a.b", "u"}}, "m", (double[]){time, y}, 2);
        history_add(&history, time, &readings);
        readings_free(&readings);
    }
    CHECK_NEAR(measure(&history, "probes.a.b.u.1.frequency"), 2.5, 1e-6);
    CHECK_NEAR(measure(&history, "probes.a.b.u.1.mean"), 5, 1e-3);
    CHECK_NEAR(measure(&history, "probes.a.b.u.1.amplitude"), 2.095, 0.01);
    CHECK_NEAR(measure(&history, "probes.a.b.u.0.at.0.1234"), 0.1234, 1e-12);
    CHECK_NEAR(measure(&history, "probes.a.b.u.0.time_of_max"), 4, 1e-12);
    CHECK(isnan(measure(&history, "probes.a.b.u.0.frequency")));
    CHECK(isnan(measure(&history, "probes.a.b.u.0.at.4.1")));
    CHECK(measure(&history, "probes.a.b.u.0.median") == -999);
    history_free(&history);
}
