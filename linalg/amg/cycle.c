/* One cycle of multigrid:
 *
 *   smooth forward;  x += P (cycle of the next level on P^T (b - A x));  smooth backward
 *
 * It works in single precision, with A scaled to a diagonal near 1 and b to the norm 1, so that no
 * choice of units overflows. */
#include "linalg/amg/levels.h"

#include "linalg/machine.h"
#include "linalg/vector.h"

#include <float.h>
#include <math.h>
#include <string.h>

static void solve_coarsest(const Amg *amg, const Level *level)
{
    for (int i = 0; i < level->n; i++)
        amg->coarsest_b[i] = amg->scale * level->b[i];
    amg->coarsest->base.apply(&amg->coarsest->base, amg->coarsest_b, amg->coarsest_x);
    for (int i = 0; i < level->n; i++)
        level->x[i] = (float)amg->coarsest_x[i];
}

/* One forward sweep, and r = b - A x = -U (x - the x before the sweep). */
static void presmooth(const Level *level, bool from_zero)
{
    memset(level->r, 0, level->n * sizeof(float));
    if (!from_zero)
        single_multiply_add(&level->smoother.U, 1, level->x, level->r);
    smoother_sweep(&level->smoother, from_zero ? SWEEP_FROM_ZERO : SWEEP_FORWARD, level->b,
                   level->x);
    single_multiply_add(&level->smoother.U, -1, level->x, level->r);
}

static void postsmooth(const Level *level, Sweep sweep)
{
    memcpy(level->r, level->x, level->n * sizeof(float));
    smoother_sweep(&level->smoother, sweep, level->b, level->x);
}

static void cycle(const Amg *amg, int l)
{
    const Level *level = &amg->level[l];
    const Level *next = level + 1;
    if (l + 1 < amg->levels) {
        for (int visit = 0; visit < level->visits; visit++) {
            presmooth(level, visit == 0);
            memset(next->b, 0, next->n * sizeof(float));
            single_add_transposed(&level->P, &level->galerkin.schedule, level->r, next->b);
            cycle(amg, l + 1);
            single_multiply_add(&level->P, 1, next->x, level->x);
            postsmooth(level, SWEEP_BACKWARD);
        }
    } else if (amg->ends_in_smoothing) {
        smoother_sweep(&level->smoother, SWEEP_FROM_ZERO, level->b, level->x);
        postsmooth(level, SWEEP_RETURN);
    } else {
        solve_coarsest(amg, level);
    }
}

static bool is_direct(const Amg *amg)
{
    return amg->levels == 1 && !amg->ends_in_smoothing;
}

void amg_apply(Operator *self, const double *r, double *z)
{
    Amg *amg = (Amg *)self;
    if (is_direct(amg)) {
        amg->coarsest->base.apply(&amg->coarsest->base, r, z);
        return;
    }
    const Level *finest = &amg->level[0];
    amg->norm = vector_norm(self->n, r);
    const double down = amg->norm > 0 ? 1 / amg->norm : 0;
    const double up = amg->norm / amg->scale;
    OMP(parallel for if (threads_repay(self->n)))
    for (int i = 0; i < self->n; i++)
        finest->b[i] = (float)(down * r[i]);
    cycle(amg, 0);
    OMP(parallel for if (threads_repay(self->n)))
    for (int i = 0; i < self->n; i++)
        z[i] = up * finest->x[i];
}

/* The last sweep solved (D + U) x = b - L x_before, so A x - b = L (x - x_before). That reads a
 * quarter of the bytes that A z would. */
bool amg_add_excess(Operator *self, const double *z, double tolerance, double *v)
{
    const Amg *amg = (const Amg *)self;
    const Level *finest = &amg->level[0];
    if (is_direct(amg) || !(FLT_EPSILON * amg->scale * vector_norm(self->n, z) < tolerance))
        return false;
    OMP(parallel for if (threads_repay(self->n)))
    for (int i = 0; i < self->n; i++) {
        finest->x[i] -= finest->r[i];
        finest->r[i] = 0;
    }
    single_multiply_add(&finest->smoother.L, 1, finest->x, finest->r);
    OMP(parallel for if (threads_repay(self->n)))
    for (int i = 0; i < self->n; i++)
        v[i] += amg->norm * finest->r[i];
    return true;
}

/* It smooths A x = 0 from a constant x, which stiffness alone would leave as it is. */
bool level_needs_no_coarser(const Level *level)
{
    enum { ROUNDS = 2 };
    const float enough =
        0.45F; /* a coarse level would halve the iterations, and double their cost */
    for (int i = 0; i < level->n; i++) {
        level->b[i] = 0;
        level->x[i] = 1;
    }
    for (int round = 0; round < ROUNDS; round++) {
        smoother_sweep(&level->smoother, SWEEP_FORWARD, level->b, level->x);
        smoother_sweep(&level->smoother, SWEEP_BACKWARD, level->b, level->x);
    }
    for (int i = 0; i < level->n; i++)
        if (!(fabsf(level->x[i]) < enough))
            return false;
    return true;
}
