/* With f = G(x) - x:
 *
 *   plain      x_{k+1} = x_k + omega f_k
 *   Aitken     x_{k+1} = x_k + t omega_k f_k,   t = 1, 1/2, 1/4, 1/8 until |f| falls (Armijo)
 *              omega_{k+1} = -t omega_k f_k . (f_{k+1} - f_k) / |f_{k+1} - f_k|^2
 *   Anderson   see anderson.c */
#include "nonlinear/fixed_point.h"

#include "linalg/memory.h"
#include "linalg/vector.h"
#include "nonlinear/anderson.h"

#include <math.h>

FixedPointOptions fixed_point_defaults(void)
{
    return (FixedPointOptions){.method = FIXED_POINT_PLAIN,
                               .relaxation = 1,
                               .least_relaxation = 0.5,
                               .depth = 3,
                               .rtol = 1e-7,
                               .max_evaluations = 200};
}

typedef struct {
    double *x;
    double *f;
    double mismatch; /* infinite where G failed */
    double size;     /* of G(x) */
} Iterate;

typedef struct {
    FixedPointMap *map;
    const FixedPointOptions *options;
    Iterate now;
    Iterate trial;
    double omega;
    Anderson anderson;
    int evaluations;
    double first_mismatch;
    double least_mismatch;
    double least_omega;
    double greatest_omega;
    int futile_steps; /* in a row, without a new least mismatch */
} FixedPoint;

/* Infinite if an entry is not finite. */
static double size_of(const FixedPoint *solver, const double *x)
{
    const int n = solver->map->n;
    const int points = solver->options->points;
    double largest = 0;
    for (int i = 0; i < n; i++)
        largest = fmax(largest, isfinite(x[i]) ? fabs(x[i]) : INFINITY);
    return points > 0 && isfinite(largest) ? vector_norm(n, x) / sqrt(points) : largest;
}

static void evaluate(FixedPoint *solver, Iterate *it)
{
    const int n = solver->map->n;
    it->mismatch = INFINITY;
    if (solver->map->apply(solver->map, it->x, it->f)) {
        it->size = size_of(solver, it->f);
        vector_add(n, -1, it->x, it->f);
        it->mismatch = size_of(solver, it->f);
    }
    if (solver->options->monitor && isfinite(it->mismatch))
        fprintf(solver->options->monitor, " fixed point %2d  mismatch %.3e\n", solver->evaluations,
                it->mismatch);
    solver->evaluations++;
}

/* Puts the next iterate into the trial. Anderson's method takes each one just once. */
static void propose(FixedPoint *solver, double omega)
{
    const Iterate *now = &solver->now;
    if (solver->options->method == FIXED_POINT_ANDERSON) {
        anderson_next(&solver->anderson, now->x, now->f, omega, solver->trial.x);
        return;
    }
    vector_copy(solver->map->n, now->x, solver->trial.x);
    vector_add(solver->map->n, omega, now->f, solver->trial.x);
}

/* Returns the share of the step that is left. */
static double try_step(FixedPoint *solver, double omega)
{
    const int n = solver->map->n;
    double t = 1;
    propose(solver, omega);
    evaluate(solver, &solver->trial);
    while (solver->options->is_bold && !isfinite(solver->trial.mismatch) && t > 0.01) {
        t /= 4;
        vector_scale(n, 0.25, solver->trial.x, solver->trial.x);
        vector_add(n, 0.75, solver->now.x, solver->trial.x);
        evaluate(solver, &solver->trial);
    }
    return t;
}

/* Leaves the first length that lowers the mismatch in the trial, or else the best, and
 * returns it. */
static double search_line(FixedPoint *solver)
{
    enum { LENGTHS = 4 };
    double t = 1;
    double best_t = 1;
    double best = INFINITY;
    for (int k = 0; k < LENGTHS; k++) {
        t = ldexp(1, -k);
        try_step(solver, t * solver->omega);
        if (solver->trial.mismatch < solver->now.mismatch ||
            solver->evaluations >= solver->options->max_evaluations)
            return t;
        if (solver->trial.mismatch < best) {
            best = solver->trial.mismatch;
            best_t = t;
        }
    }
    if (best_t != t && isfinite(best))
        try_step(solver, best_t * solver->omega);
    return best_t;
}

static void try_aitken_step(FixedPoint *solver)
{
    const double omega = solver->omega;
    const double taken =
        omega * (solver->options->is_bold ? try_step(solver, omega) : search_line(solver));
    double along = 0;
    double squares = 0;
    for (int i = 0; i < solver->map->n; i++) {
        const double change = solver->trial.f[i] - solver->now.f[i];
        along += solver->now.f[i] * change;
        squares += change * change;
    }
    if (squares > 0)
        solver->omega = fmax(-taken * along / squares, solver->options->least_relaxation);
}

/* What secants leave of f is the part that G magnifies least, so it needs little relaxation. */
static bool has_secants(const FixedPoint *solver)
{
    const Secants *past = solver->anderson.past;
    return past && (solver->anderson.seen > 0 || secants_count(past) > 0);
}

/* False if G fails at the new iterate. */
static bool step(FixedPoint *solver)
{
    if (has_secants(solver))
        solver->omega = fmax(solver->omega, 0.5);
    /* Of Aitken's factors, only those count that it has found itself. */
    if (solver->options->method != FIXED_POINT_AITKEN || solver->evaluations > 1) {
        solver->least_omega = fmin(solver->least_omega, solver->omega);
        solver->greatest_omega = fmax(solver->greatest_omega, solver->omega);
    }
    if (solver->options->method == FIXED_POINT_AITKEN)
        try_aitken_step(solver);
    else
        try_step(solver, solver->omega);
    if (!isfinite(solver->trial.mismatch))
        return false;
    const Iterate accepted = solver->trial;
    solver->trial = solver->now;
    solver->now = accepted;
    solver->futile_steps =
        accepted.mismatch < solver->least_mismatch ? 0 : solver->futile_steps + 1;
    solver->least_mismatch = fmin(solver->least_mismatch, accepted.mismatch);
    return true;
}

static bool has_converged(const FixedPoint *solver)
{
    const FixedPointOptions *o = solver->options;
    const double relative = fmax(o->rtol * solver->now.size, o->reduction * solver->first_mismatch);
    return solver->now.mismatch <= fmax(o->atol, relative);
}

static FixedPointReason iterate(FixedPoint *solver)
{
    const int patience = solver->options->is_bold ? 30 : 10;
    evaluate(solver, &solver->now);
    solver->first_mismatch = solver->least_mismatch = solver->now.mismatch;
    if (!isfinite(solver->now.mismatch))
        return FIXED_POINT_MAP_FAILED;
    while (!has_converged(solver)) {
        if (solver->evaluations >= solver->options->max_evaluations)
            return FIXED_POINT_MAX_EVALUATIONS;
        if (solver->futile_steps >= patience)
            return FIXED_POINT_STAGNATED;
        if (!step(solver))
            return FIXED_POINT_MAP_FAILED;
    }
    return FIXED_POINT_CONVERGED;
}

FixedPointResult fixed_point_solve(FixedPointMap *map, double *x, const FixedPointOptions *options)
{
    const int n = map->n;
    FixedPoint solver = {.map = map,
                         .options = options,
                         .now = {.x = COPY(double, x, n), .f = NEW(double, n)},
                         .trial = {.x = NEW(double, n), .f = NEW(double, n)},
                         .omega = options->relaxation,
                         .least_omega = INFINITY,
                         .greatest_omega = -INFINITY};
    if (options->method == FIXED_POINT_ANDERSON) {
        solver.anderson = anderson_create(n, options->depth);
        solver.anderson.past = options->secants;
    }
    const FixedPointReason reason = iterate(&solver);
    if (reason == FIXED_POINT_CONVERGED) /* the last evaluation pays for one more step */
        propose(&solver, solver.omega);
    vector_copy(n, reason == FIXED_POINT_CONVERGED ? solver.trial.x : solver.now.x, x);
    if (reason == FIXED_POINT_CONVERGED && solver.anderson.past)
        anderson_keep(&solver.anderson, options->secants);
    anderson_free(&solver.anderson);
    free(solver.now.x);
    free(solver.now.f);
    free(solver.trial.x);
    free(solver.trial.f);
    return (FixedPointResult){reason,
                              solver.evaluations,
                              solver.now.mismatch,
                              solver.first_mismatch,
                              fmin(solver.least_omega, solver.omega),
                              fmax(solver.greatest_omega, solver.omega)};
}

static const struct {
    const char *name;
    const char *text;
} REASONS[] = {
    [FIXED_POINT_CONVERGED] = {"converged", "the mismatch met its tolerance"},
    [FIXED_POINT_MAX_EVALUATIONS] = {"max-solves",
                                     "the fixed-point iteration reached its limit of solves"},
    [FIXED_POINT_STAGNATED] = {"stagnated", "the fixed-point iteration's mismatch stopped falling"},
    [FIXED_POINT_MAP_FAILED] = {"inner-solve", "a solve within the fixed-point iteration failed"},
};

const char *fixed_point_reason_name(FixedPointReason reason)
{
    return REASONS[reason].name;
}

const char *fixed_point_reason_text(FixedPointReason reason)
{
    return REASONS[reason].text;
}
