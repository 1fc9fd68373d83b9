/* Where F is the gradient of an energy E, the slope of E along the line needs no value of E:
 *
 *   g(t) = d/dt E(x + t dx) = F(x + t dx) . dx
 *
 * The critical-point search takes secant steps on g(t) = 0. The others halve t and look at |F|. */
#include "nonlinear/line.h"

#include "linalg/memory.h"
#include "linalg/vector.h"

#include <float.h>
#include <math.h>

const char *const LINE_SEARCH_NAMES[] = {"none", "guarded", "backtracking", "critical-point", NULL};

void iterate_evaluate(NonlinearSystem *system, Iterate *it)
{
    it->evaluation = system->residual(system, it->x, it->r);
    it->norm = it->evaluation.admissible ? vector_norm(system->n, it->r) : INFINITY;
}

double iterate_round_off(const Iterate *it)
{
    return DBL_EPSILON * it->evaluation.scale;
}

NewtonReason iterate_why_not_finite(const Iterate *it)
{
    return it->evaluation.admissible ? NEWTON_NOT_FINITE : NEWTON_LEFT_DOMAIN;
}

Line line_create(NonlinearSystem *system, const double *x)
{
    const int n = system->n;
    Line line = {.system = system,
                 .now = {.x = COPY(double, x, n), .r = NEW(double, n)},
                 .trial = {.x = NEW(double, n), .r = NEW(double, n)},
                 .dx = NEW(double, n)};
    iterate_evaluate(system, &line.now);
    line.first_norm = line.now.norm;
    return line;
}

void line_free(Line *line)
{
    free(line->now.x);
    free(line->now.r);
    free(line->trial.x);
    free(line->trial.r);
    free(line->dx);
}

void line_try(Line *line, double t)
{
    if (t == line->t)
        return;
    vector_sum(line->system->n, line->now.x, t, line->dx, line->trial.x);
    iterate_evaluate(line->system, &line->trial);
    line->t = t;
}

void line_advance(Line *line)
{
    const Iterate kept = line->now;
    line->now = line->trial;
    line->trial = kept;
    line->last_t = line->t;
}

static bool is_acceptable(const Line *line, LineSearch kind)
{
    const double norm = line->trial.norm;
    switch (kind) {
    case LINE_SEARCH_BACKTRACKING:
        return norm <= (1 - 1e-4 * line->t / line->first_t) * line->now.norm;
    case LINE_SEARCH_GUARDED:
        /* A good step may raise |F| a lot in a slender body, yet leave it a tiny part of
         * its terms. */
        return norm <= fmax(1e4 * line->first_norm, 1e-4 * line->trial.evaluation.scale) &&
               isfinite(norm);
    default:
        return isfinite(norm);
    }
}

static bool halve(Line *line, LineSearch kind)
{
    static const int halvings[] = {
        [LINE_SEARCH_NONE] = 0, [LINE_SEARCH_GUARDED] = 5, [LINE_SEARCH_BACKTRACKING] = 16};
    for (int k = 0; k <= halvings[kind]; k++) {
        line_try(line, ldexp(line->first_t, -k));
        if (is_acceptable(line, kind))
            return true;
    }
    return false;
}

typedef struct {
    double t;
    double g; /* infinite outside the domain */
} Slope;

static Slope slope_at(Line *line, double t)
{
    line_try(line, t);
    const bool is_finite = isfinite(line->trial.norm);
    return (Slope){t, is_finite ? vector_dot(line->system->n, line->trial.r, line->dx) : INFINITY};
}

/* The zero of the secant through a and b, unless that lies outside the bracket; or, after the first
 * try, in the tenth at either end, where a steep g would hold it for ever. */
static double next_length(Slope a, Slope b, double low, double high, bool is_first)
{
    const double t = a.t - a.g * (b.t - a.t) / (b.g - a.g);
    if (isinf(high))
        return t > low ? t : 2 * low;
    if (!(t > low && t < high))
        return (low + high) / 2;
    const double margin = is_first ? 0 : 0.1 * (high - low);
    return fmin(fmax(t, low + margin), high - margin);
}

/* One secant step is exact for a quadratic energy, and is all that the paper takes. More follow
 * here only if that one has not cut the slope to a tenth. */
static NewtonReason find_critical_point(Line *line)
{
    enum { MAX_TRIES = 30 };
    const Slope start = {0, vector_dot(line->system->n, line->now.r, line->dx)};
    if (!(start.g < 0)) /* every method's dx leads downhill on a convex energy */
        return NEWTON_NOT_CONVEX;
    Slope low = start;
    Slope high = {INFINITY, INFINITY};
    double t = line->first_t;
    for (int k = 0; k < MAX_TRIES; k++) {
        const Slope before = low;
        const Slope here = slope_at(line, t);
        const double noise = iterate_round_off(&line->now) / line->now.norm;
        if (fabs(here.g) <= fmax(k == 0 ? 1e-8 : 0.1, noise) * -start.g)
            return NEWTON_CONVERGED;
        if (here.g < (1 + noise) * start.g)
            return NEWTON_NOT_CONVEX;
        *(here.g < 0 ? &low : &high) = here;
        t = next_length(low, isinf(high.t) ? before : high, low.t, high.t, k == 0);
    }
    return NEWTON_LINE_SEARCH_FAILED;
}

bool line_search(Line *line, LineSearch kind, NewtonReason *reason)
{
    if (kind == LINE_SEARCH_CRITICAL_POINT)
        *reason = find_critical_point(line);
    else
        *reason = halve(line, kind) ? NEWTON_CONVERGED : NEWTON_LINE_SEARCH_FAILED;
    if (*reason == NEWTON_LINE_SEARCH_FAILED && !isfinite(line->trial.norm))
        *reason = iterate_why_not_finite(&line->trial);
    return *reason == NEWTON_CONVERGED;
}

double line_find_scale(Line *line, double t, double slack)
{
    enum { MAX_TRIES = 100 };
    double low = 0;
    double high = INFINITY;
    for (int k = 0; k < MAX_TRIES && high > 1.001 * low; k++) {
        line_try(line, t);
        const double change =
            isfinite(line->trial.norm)
                ? vector_distance(line->system->n, line->trial.r, line->now.r) / line->now.norm
                : INFINITY;
        if (change < slack && change > 1 / slack)
            return t / change;
        *(change < 1 ? &low : &high) = t;
        t /= fmin(fmax(change, 1e-6), 1e6);
        if (low > 0 && isfinite(high) && !(t > low && t < high && k % 2 == 0))
            t = low * sqrt(high / low);
    }
    if (low == 0 || isinf(high))
        return 0;
    line_try(line, low); /* the domain ends before F has changed so much */
    return low;
}
