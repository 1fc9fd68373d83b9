/* Anderson's acceleration of the system's own corrections:
 *
 *   f_k = -J_k^-1 F(x_k),   x_{k+1} = the mix of the last x_j + f_j whose f is least
 *
 * J may be far from the Jacobian, as in a splitting. With depth 0 this is the plain quasi-Newton
 * iteration. */
#include "nonlinear/direction.h"

#include "linalg/memory.h"
#include "nonlinear/anderson.h"

typedef struct {
    Direction base;
    const NewtonOptions *options;
    Anderson history;
    double *x; /* these two are weighted */
    double *f;
} Accelerated;

static bool propose(Direction *self, Line *line, NewtonResult *result)
{
    Accelerated *a = (Accelerated *)self;
    const int n = line->system->n;
    const double *weight = line->system->weight;
    const LinearResult linear = line->system->correction(line->system, line->now.x, line->now.r,
                                                         a->options->linear_rtol, line->dx);
    if (!accept_correction(linear, result))
        return false;
    for (int i = 0; i < n; i++) {
        a->x[i] = line->now.x[i] * (weight ? weight[i] : 1);
        a->f[i] = line->dx[i] * (weight ? weight[i] : 1);
    }
    anderson_next(&a->history, a->x, a->f, 1, line->dx);
    for (int i = 0; i < n; i++)
        line->dx[i] = (line->dx[i] - a->x[i]) / (weight ? weight[i] : 1);
    return true;
}

static void destroy(Direction *self)
{
    Accelerated *a = (Accelerated *)self;
    anderson_free(&a->history);
    free(a->x);
    free(a->f);
    free(a);
}

Direction *accelerated_direction(int n, const NewtonOptions *options)
{
    Accelerated *a = NEW(Accelerated, 1);
    *a = (Accelerated){.base = {propose, destroy},
                       .options = options,
                       .history = anderson_create(n, options->memory),
                       .x = NEW(double, n),
                       .f = NEW(double, n)};
    return &a->base;
}
