/* The generalised-alpha scheme follows from rho, the factor by which it damps the highest
 * frequencies in a step (Chung and Hulbert 1993; for first order, Jansen, Whiting and Hulbert
 * 2000):
 *
 *   alpha_f = rho / (1 + rho),   alpha_m = (2 rho - 1) / (1 + rho)  or  (3 rho - 1) / (2 + 2 rho)
 *   gamma = 1/2 - alpha_m + alpha_f,   beta = (gamma + 1/2)^2 / 4  */
#include "physics/case/time.h"

#include "linalg/memory.h"

#include <math.h>

const char *const SCHEME_NAMES[] = {
    "backward-euler",    "bdf2",           "newmark",        "generalised-alpha",
    "generalized-alpha", "implicit-euler", "crank-nicolson", NULL};

static const SchemeKind KINDS[] = {
    SCHEME_BACKWARD_EULER,    SCHEME_BDF2,           SCHEME_NEWMARK, SCHEME_GENERALISED_ALPHA,
    SCHEME_GENERALISED_ALPHA, SCHEME_BACKWARD_EULER, SCHEME_NEWMARK};

enum { MAX_STEPS = 10000000, MAX_FRAMES = 500, MAX_NAMES = 32 };

static void join_names(const char *const *first, const char *const *second,
                       const char *joined[MAX_NAMES])
{
    while (*first)
        *joined++ = *first++;
    while (second && *second)
        *joined++ = *second++;
    *joined = NULL;
}

static double read_between(Case *c, const Section *s, const char *key, double least, double most,
                           double fallback)
{
    const double value = case_number(c, s, key, fallback);
    if (value < least || value > most)
        case_fail(c, s, key, "must lie between %g and %g for a stable scheme, but is %g", least,
                  most, value);
    return value;
}

static void read_alphas(Case *c, const Section *s, Scheme *scheme)
{
    const double rho = read_between(c, s, "spectral-radius", 0, 1, 2.0 / 3);
    const double alpha_m =
        scheme->derivatives == 2 ? (2 * rho - 1) / (1 + rho) : (3 * rho - 1) / (2 + 2 * rho);
    scheme->alpha_f = read_between(c, s, "alpha-f", 0, 0.5, rho / (1 + rho));
    scheme->alpha_m = read_between(c, s, "alpha-m", -1, scheme->alpha_f, alpha_m);
    scheme->gamma = 0.5 - scheme->alpha_m + scheme->alpha_f;
}

/* The parameters of another scheme are passed over, so that time.scheme alone can switch. */
static Scheme read_scheme(Case *c, const Section *s, const TimeRules *rules)
{
    const char *names[MAX_NAMES];
    join_names(SCHEME_NAMES, rules->own_schemes, names);
    const int choice = case_choice(c, s, "scheme", names, -1);
    const bool is_chosen = choice >= 0 && choice < LENGTH(KINDS);
    Scheme scheme = {.kind = is_chosen ? KINDS[choice] : rules->scheme.kind,
                     .derivatives = rules->scheme.derivatives,
                     .step = case_positive(c, s, "step", 1),
                     .gamma = rules->scheme.gamma > 0 ? rules->scheme.gamma : 0.5};
    if (scheme.kind == SCHEME_GENERALISED_ALPHA)
        read_alphas(c, s, &scheme);
    if (scheme.kind == SCHEME_GENERALISED_ALPHA || scheme.kind == SCHEME_NEWMARK) {
        scheme.gamma = read_between(c, s, "gamma", 0.5, 2, scheme.gamma);
        const bool keeps_default = scheme.gamma == rules->scheme.gamma && scheme.alpha_f == 0;
        scheme.beta = case_positive(
            c, s, "beta",
            keeps_default ? rules->scheme.beta : (scheme.gamma + 0.5) * (scheme.gamma + 0.5) / 4);
    }
    return scheme;
}

static int count_steps(Case *c, const Section *s, double step)
{
    const double end = case_positive(c, s, "end", step);
    const double steps = ceil(end / step * (1 - 1e-6));
    if (step > end * (1 + 1e-6))
        case_fail(c, s, "step", "%g s is longer than the run, which ends at %g s; check the units",
                  step, end);
    if (steps > MAX_STEPS)
        case_fail(c, s, "end", "that is %.3g steps, and the limit is %d; check the units", steps,
                  MAX_STEPS);
    if (step < 1e-30 || step > 1e30)
        case_fail(c, s, "step", "must lie between 1e-30 and 1e30 s");
    return c->failed ? 1 : (int)steps;
}

TimeOptions case_time(Case *c, const TimeRules *rules)
{
    static const char *const common[] = {
        "step",    "end",     "scheme",          "beta",         "gamma",
        "alpha-m", "alpha-f", "spectral-radius", "output-every", "checkpoint-every",
        "restart", NULL};
    const Section *s = case_section(c, "time");
    if (s->count == 0)
        return (TimeOptions){0};
    case_allow_both(c, s, common, rules->own_keys);
    case_require(c, s, "step");
    case_require(c, s, "end");
    TimeOptions o = {.scheme = read_scheme(c, s, rules)};
    o.steps = count_steps(c, s, o.scheme.step);
    o.output_every =
        case_integer(c, s, "output-every", 1, MAX_STEPS, 1 + (o.steps - 1) / MAX_FRAMES);
    o.checkpoint_every = case_integer(c, s, "checkpoint-every", 1, MAX_STEPS, 10);
    return o;
}
