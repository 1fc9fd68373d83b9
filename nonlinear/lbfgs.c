/* L-BFGS:  dx = -H F,  where H is H_0 updated so that H y = s for each of the last m pairs
 *
 *   s = x_k - x_{k-1},   y = F_k - F_{k-1},   H <- (I - s y^T / s.y) H (I - y s^T / s.y) + s s^T /
 * s.y
 *
 * H_0 ~ F'(x_0)^-1 is the preconditioner alone (preonly) or a few Krylov steps (jac-low). */
#include "nonlinear/direction.h"

#include "linalg/machine.h"
#include "linalg/memory.h"
#include "linalg/vector.h"

typedef struct {
    double *s; /* both are allocated when they are first used */
    double *y;
    double sy;
    double a; /* its coefficient in the recursion */
} Pair;

typedef struct {
    Direction base;
    int n;
    int m;
    int inner_steps;
    bool has_frozen;
    int seen;   /* pairs so far */
    Pair *pair; /* the last m, in a ring */
    double *q;
} Lbfgs;

static Pair *past(const Lbfgs *lbfgs, int age)
{
    return &lbfgs->pair[(lbfgs->seen - 1 - age) % lbfgs->m];
}

/* False unless s.y > 0, which keeps H positive definite, and holds wherever the energy
 * is convex. */
static bool add_pair(Lbfgs *lbfgs, const Iterate *now, const Iterate *before)
{
    const int n = lbfgs->n;
    lbfgs->seen++;
    Pair *pair = past(lbfgs, 0);
    if (!pair->s)
        *pair = (Pair){.s = NEW_UNSET(double, n), .y = NEW_UNSET(double, n)};
    vector_copy(n, now->x, pair->s);
    vector_add(n, -1, before->x, pair->s);
    vector_copy(n, now->r, pair->y);
    vector_add(n, -1, before->r, pair->y);
    pair->sy = vector_dot(n, pair->s, pair->y);
    return pair->sy > 0;
}

/* dx = -H F by the two-loop recursion. */
static LinearResult recurse(const Lbfgs *lbfgs, Line *line)
{
    const int n = lbfgs->n;
    const int pairs = min_int(lbfgs->seen, lbfgs->m);
    vector_scale(n, -1, line->now.r, lbfgs->q);
    for (int age = 0; age < pairs; age++) {
        Pair *pair = past(lbfgs, age);
        pair->a = vector_dot(n, pair->s, lbfgs->q) / pair->sy;
        vector_add(n, -pair->a, pair->y, lbfgs->q);
    }
    const LinearResult linear =
        line->system->frozen_solve(line->system, lbfgs->q, lbfgs->inner_steps, line->dx);
    for (int age = pairs - 1; age >= 0; age--) {
        const Pair *pair = past(lbfgs, age);
        vector_add(n, pair->a - vector_dot(n, pair->y, line->dx) / pair->sy, pair->s, line->dx);
    }
    return linear;
}

static bool propose(Direction *self, Line *line, NewtonResult *result)
{
    Lbfgs *lbfgs = (Lbfgs *)self;
    LinearResult linear = {.reason = LINEAR_CONVERGED};
    if (!lbfgs->has_frozen) {
        linear.reason = line->system->freeze(line->system, line->now.x);
        lbfgs->has_frozen = true;
    } else if (!add_pair(lbfgs, &line->now, &line->trial)) {
        result->reason = NEWTON_NOT_CONVEX;
        return false;
    }
    if (linear.reason == LINEAR_CONVERGED)
        linear = recurse(lbfgs, line);
    result->linear_iterations += linear.iterations;
    result->linear_reason = linear.reason;
    if (linear.reason == LINEAR_CONVERGED)
        return true;
    result->reason = linear.reason == LINEAR_INDEFINITE ? NEWTON_NOT_CONVEX : NEWTON_LINEAR_FAILED;
    return false;
}

static void destroy(Direction *self)
{
    Lbfgs *lbfgs = (Lbfgs *)self;
    for (int k = 0; k < lbfgs->m; k++) {
        free(lbfgs->pair[k].s);
        free(lbfgs->pair[k].y);
    }
    free(lbfgs->pair);
    free(lbfgs->q);
    free(lbfgs);
}

Direction *lbfgs_direction(int n, const NewtonOptions *options)
{
    const bool is_preonly = options->method == NEWTON_LBFGS_PREONLY;
    Lbfgs *lbfgs = NEW(Lbfgs, 1);
    *lbfgs = (Lbfgs){.base = {propose, destroy},
                     .n = n,
                     .m = options->memory,
                     .inner_steps = is_preonly ? 0 : options->inner_steps,
                     .pair = NEW(Pair, options->memory),
                     .q = NEW_UNSET(double, n)};
    return &lbfgs->base;
}
