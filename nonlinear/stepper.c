/* With the step h, and a prime for the new state:
 *
 *   backward Euler   v' = (x' - x) / h,                   and a' from v' likewise
 *   BDF2             v' = (3 x' - 4 x + x_old) / (2 h),   and a' from v' likewise
 *   Newmark          x' = x + h v + h^2 ((1/2 - beta) a + beta a')
 *                    v' = v + h ((1 - gamma) a + gamma a')
 *   first order      x' = x + h ((1 - gamma) v + gamma v')
 *
 * The generalised-alpha scheme is Newmark's, with the equation taken at (1 - alpha) new + alpha
 * old: alpha_m for the highest derivative, and alpha_f for all else. */
#include "nonlinear/stepper.h"

#include "linalg/machine.h"
#include "linalg/memory.h"
#include "linalg/vector.h"

#include <math.h>

static bool is_newmark_family(const Scheme *scheme)
{
    return scheme->kind == SCHEME_NEWMARK || scheme->kind == SCHEME_GENERALISED_ALPHA;
}

int scheme_order(const Scheme *scheme)
{
    if (is_newmark_family(scheme))
        return fabs(scheme->gamma - (0.5 - scheme->alpha_m + scheme->alpha_f)) < 1e-9 ? 2 : 1;
    return scheme->kind == SCHEME_BDF2 ? 2 : 1;
}

Stepper stepper_create(const Scheme *scheme, int n)
{
    const size_t size = n;
    double *memory = NEW_TABLE(double, size, STEPPER_ARRAYS);
    return (Stepper){.scheme = *scheme,
                     .n = n,
                     .memory = memory,
                     .x = memory,
                     .v = memory + size,
                     .a = memory + 2 * size,
                     .x_old = memory + 3 * size,
                     .v_old = memory + 4 * size,
                     .x_older = memory + 5 * size,
                     .rate.rest = NEW(double, n),
                     .acceleration.rest = NEW(double, n)};
}

void stepper_free(Stepper *stepper)
{
    free(stepper->memory);
    free(stepper->rate.rest);
    free(stepper->acceleration.rest);
    *stepper = (Stepper){0};
}

bool stepper_needs_step_zero(const Stepper *stepper)
{
    return stepper->scheme.derivatives == 2 && is_newmark_family(&stepper->scheme);
}

/* Schemes that lack their past at the start take a step that needs none. Its error is of second
 * order, and is made only once. */
static Scheme present_scheme(const Stepper *stepper)
{
    const Scheme *scheme = &stepper->scheme;
    if (stepper->step == 0)
        return (Scheme){SCHEME_NEWMARK, 2, scheme->step / 100, .beta = 0.5, .gamma = 1};
    if (stepper->step == 1 && !stepper_needs_step_zero(stepper))
        return (Scheme){SCHEME_BACKWARD_EULER, scheme->derivatives, .step = scheme->step};
    return *scheme;
}

typedef struct {
    double x;
    double v;
    double a;
} State;

/* What unknown i has been through. */
typedef struct {
    State last;
    State old;
} Past;

static Past past_of(const Stepper *s, int i)
{
    return (Past){{s->x[i], s->v[i], s->a[i]}, {s->x_old[i], s->v_old[i], 0}};
}

static inline State new_state(const Scheme *scheme, Past past, double y)
{
    const double h = scheme->step;
    const double beta = scheme->beta;
    const double gamma = scheme->gamma;
    const State last = past.last;
    const double x = (y - scheme->alpha_f * last.x) / (1 - scheme->alpha_f);
    if (scheme->kind == SCHEME_BACKWARD_EULER) {
        const double v = (x - last.x) / h;
        return (State){x, v, (v - last.v) / h};
    }
    if (scheme->kind == SCHEME_BDF2) {
        const double v = (3 * x - 4 * last.x + past.old.x) / (2 * h);
        return (State){x, v, (3 * v - 4 * last.v + past.old.v) / (2 * h)};
    }
    if (scheme->derivatives == 1)
        return (State){x, ((x - last.x) / h - (1 - gamma) * last.v) / gamma, 0};
    const double a = ((x - last.x - h * last.v) / (h * h) - (0.5 - beta) * last.a) / beta;
    return (State){x, last.v + h * ((1 - gamma) * last.a + gamma * a), a};
}

/* The state at which the equation is taken. */
static inline State stage_state(const Scheme *scheme, Past past, double y)
{
    const State next = new_state(scheme, past, y);
    const double alpha_v = scheme->derivatives == 1 ? scheme->alpha_m : scheme->alpha_f;
    return (State){y, (1 - alpha_v) * next.v + alpha_v * past.last.v,
                   (1 - scheme->alpha_m) * next.a + scheme->alpha_m * past.last.a};
}

/* The stage's state is linear in y and the past together, so each can be taken alone. */
void stepper_begin(Stepper *stepper, int step)
{
    stepper->step = step;
    const Scheme scheme = present_scheme(stepper);
    const State factor = stage_state(&scheme, (Past){0}, 1);
    stepper->time = (max_int(step, 1) - scheme.alpha_f) * scheme.step;
    stepper->rate.factor = factor.v;
    stepper->acceleration.factor = factor.a;
    OMP(parallel for if (threads_repay(10.0 * stepper->n)))
    for (int i = 0; i < stepper->n; i++) {
        const State rest = stage_state(&scheme, past_of(stepper, i), 0);
        stepper->rate.rest[i] = rest.v;
        stepper->acceleration.rest[i] = rest.a;
    }
}

void stepper_accept(Stepper *stepper, const double *y)
{
    const Scheme scheme = present_scheme(stepper);
    OMP(parallel for if (threads_repay(10.0 * stepper->n)))
    for (int i = 0; i < stepper->n; i++) {
        const State next = new_state(&scheme, past_of(stepper, i), y[i]);
        stepper->a[i] = next.a;
        if (stepper->step == 0)
            continue;
        stepper->x_older[i] = stepper->x_old[i];
        stepper->x_old[i] = stepper->x[i];
        stepper->v_old[i] = stepper->v[i];
        stepper->x[i] = next.x;
        stepper->v[i] = next.v;
    }
}

double stepper_prescribe(const Stepper *stepper, int i, double value)
{
    const Scheme scheme = present_scheme(stepper);
    if (stepper->step == 0)
        return stepper->x[i] + scheme.step * (stepper->v[i] + scheme.step * value / 2);
    return (1 - scheme.alpha_f) * value + scheme.alpha_f * stepper->x[i];
}

void stepper_predict(const Stepper *stepper, double *y)
{
    const Scheme scheme = present_scheme(stepper);
    const double reach = 1 - scheme.alpha_f;
    OMP(parallel for if (threads_repay(4.0 * stepper->n)))
    for (int i = 0; i < stepper->n; i++) {
        const double change = stepper->x[i] - stepper->x_old[i];
        const double change_before = stepper->x_old[i] - stepper->x_older[i];
        y[i] = stepper->x[i] + reach * (stepper->step <= 1   ? scheme.step * stepper->v[i]
                                        : stepper->step == 2 ? change
                                                             : 2 * change - change_before);
    }
}

static RampResult solve_whole_step(const Stepper *stepper, NonlinearSystem *system, double *y,
                                   const RampOptions *options)
{
    double *guess = options->extrapolate ? NEW_UNSET(double, stepper->n) : NULL;
    if (guess)
        stepper_predict(stepper, guess);
    vector_copy(stepper->n, stepper->x, y);
    if (stepper->step == 0) /* else the tolerance would refer to the force of a sudden stop */
        stepper_predict(stepper, y);
    system->set_load(system, 1);
    const NewtonResult newton = newton_solve(system, y, guess, &options->newton);
    free(guess);
    return ramp_of_one(newton);
}

RampResult stepper_solve(const Stepper *stepper, NonlinearSystem *system, double *y,
                         const RampOptions *options)
{
    const RampResult whole = solve_whole_step(stepper, system, y, options);
    if (whole.converged || options->newton.line_search == LINE_SEARCH_NONE)
        return whole;
    RampOptions in_parts = *options;
    in_parts.kind = RAMP_ADAPTIVE;
    in_parts.newton.lag = 0; /* the kept Jacobian is that of the solve which failed */
    in_parts.monitor = options->newton.monitor;
    vector_copy(stepper->n, stepper->x, y);
    RampResult parts = ramp_solve(system, y, &in_parts);
    ramp_add_work(&parts, &whole);
    return parts;
}
