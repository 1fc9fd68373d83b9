/* Nonlinear conjugate gradients:  p_k = -F_k + beta p_{k-1}.
 * With F = F_k, F' = F_{k-1} and p = p_{k-1}:
 *
 *   Fletcher-Reeves        beta = F.F / F'.F'
 *   Polak-Ribiere-Polyak   beta = max(0, F.(F - F') / F'.F')
 *   Dai-Yuan               beta = F.F / p.(F - F')
 *   conjugate descent      beta = -F.F / p.F'
 *
 * On a quadratic energy and with exact line searches, all four are linear CG. */
#include "nonlinear/direction.h"

#include "linalg/memory.h"
#include "linalg/vector.h"

#include <math.h>

typedef struct {
    Direction base;
    ConjugateBeta formula;
    bool has_begun;
} Ncg;

static double beta(ConjugateBeta formula, const Line *line)
{
    const int n = line->system->n;
    const double *F = line->now.r;
    const double *F_old = line->trial.r;
    const double *p = line->dx;
    const double FF = line->now.norm * line->now.norm;
    const double FF_old = line->trial.norm * line->trial.norm;
    switch (formula) {
    case BETA_FR:
        return FF / FF_old;
    case BETA_PRP:
        return fmax(0, (FF - vector_dot(n, F, F_old)) / FF_old);
    case BETA_DY:
        return FF / (vector_dot(n, p, F) - vector_dot(n, p, F_old));
    default:
        return -FF / vector_dot(n, p, F_old);
    }
}

static bool propose(Direction *self, Line *line, NewtonResult *result)
{
    Ncg *ncg = (Ncg *)self;
    const int n = line->system->n;
    if (ncg->has_begun) {
        vector_scale(n, beta(ncg->formula, line), line->dx, line->dx);
        vector_add(n, -1, line->now.r, line->dx);
        if (!(vector_dot(n, line->dx, line->now.r) < 0)) /* uphill: start afresh */
            vector_scale(n, -1, line->now.r, line->dx);
        line->first_t = line->last_t;
        return true;
    }
    ncg->has_begun = true;
    vector_scale(n, -1, line->now.r, line->dx);
    if (line_find_scale(line, 1, 1.01) == 0) {
        result->reason = NEWTON_LINE_SEARCH_FAILED;
        return false;
    }
    line->first_t = line->t;
    return true;
}

static void destroy(Direction *self)
{
    free(self);
}

Direction *ncg_direction(int n, const NewtonOptions *options)
{
    (void)n;
    Ncg *ncg = NEW(Ncg, 1);
    *ncg = (Ncg){.base = {propose, destroy}, .formula = options->beta};
    return &ncg->base;
}
