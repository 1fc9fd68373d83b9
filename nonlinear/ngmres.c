/* Nonlinear GMRES (Washio and Oosterlee, 1997): a plain step, then a mix with the last m iterates.
 *
 *   x_M = x - omega F(x),   x_A = x_M + sum a_i (x_i - x_M)
 *   a minimises |F_M + sum a_i (F_i - F_M)|
 *
 * That least-squares problem is Anderson's. The paper has omega = 1, which depends on the units of
 * F; here omega is such that the step changes F by about its own size. On a linear problem omega
 * drops out, and this is GMRES cut to m directions. */
#include "nonlinear/direction.h"

#include "linalg/memory.h"
#include "linalg/vector.h"
#include "nonlinear/anderson.h"

#include <math.h>

typedef struct {
    Direction base;
    Anderson history;
    double omega; /* 0 before the first step */
    double least_norm;
} Ngmres;

/* With x_M in the trial, sets dx = x_A - x. False if that goes nowhere, and would do so again. */
static bool mix(Anderson *history, Line *line)
{
    const int n = line->system->n;
    anderson_note(history, line->now.x, line->now.r);
    anderson_next(history, line->trial.x, line->trial.r, 0, line->dx);
    anderson_retract(history);
    vector_add(n, -1, line->now.x, line->dx);
    return vector_norm(n, line->dx) > 1e-3 * line->t * line->now.norm;
}

static bool propose(Direction *self, Line *line, NewtonResult *result)
{
    Ngmres *ngmres = (Ngmres *)self;
    const int n = line->system->n;
    vector_scale(n, -1, line->now.r, line->dx);
    ngmres->omega = ngmres->omega == 0 ? line_find_scale(line, 1, 1.01)
                                       : line_find_scale(line, ngmres->omega, 10);
    if (ngmres->omega == 0) {
        result->reason = NEWTON_LINE_SEARCH_FAILED;
        return false;
    }
    ngmres->least_norm = fmin(ngmres->least_norm, fmin(line->now.norm, line->trial.norm));
    const bool moves = mix(&ngmres->history, line);
    line->t = 0;
    if (moves)
        line_try(line, 1);
    if (!moves || !(line->trial.norm < 2 * ngmres->least_norm)) { /* the plain step after all */
        vector_scale(n, -ngmres->omega, line->now.r, line->dx);
        line->t = 0;
    }
    return true;
}

static void destroy(Direction *self)
{
    anderson_free(&((Ngmres *)self)->history);
    free(self);
}

Direction *ngmres_direction(int n, const NewtonOptions *options)
{
    Ngmres *ngmres = NEW(Ngmres, 1);
    *ngmres = (Ngmres){{propose, destroy}, anderson_create(n, options->memory), 0, INFINITY};
    return &ngmres->base;
}
