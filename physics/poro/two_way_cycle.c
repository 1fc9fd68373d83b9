/* The default solver's preconditioner:
 *
 *   (z_w, z_p) = one cycle of the flow on (r_w, r_p)
 *   z_y = one cycle of A_s on what is left of r_y
 *
 * It works in w and F_s + F_f, where what the split leaves out of the fluid's row has no drag. */
#include "physics/poro/splitting.h"

#include "linalg/memory.h"

typedef struct {
    Preconditioner base;
    Grid K;
    Preconditioner *flow;
    Preconditioner *solid;
    double *rest;
} TwoWayCycle;

static void apply(Operator *self, const double *r, double *z)
{
    const TwoWayCycle *M = (const TwoWayCycle *)self;
    const int first = grid_offset(M->K, FIELD_W);
    M->flow->base.apply(&M->flow->base, r + first, z + first);
    back_substitute(M->K, FIELD_Y, r, z, M->rest);
    M->solid->base.apply(&M->solid->base, M->rest, z);
}

/* The flow's cycle lacks the solid's column, and has a pressure block of its own. */
static bool add_excess(Operator *self, const double *z, double tolerance, double *v)
{
    const TwoWayCycle *M = (const TwoWayCycle *)self;
    const int first = grid_offset(M->K, FIELD_W);
    if (!operator_add_excess(&M->flow->base, z + first, tolerance, v + first))
        return false;
    matrix_multiply_add(grid_block(M->K, FIELD_W, FIELD_Y), 1, z, v + first);
    grid_multiply_row(M->K, FIELD_P, z, v + grid_offset(M->K, FIELD_P));
    if (!operator_add_excess(&M->solid->base, z, tolerance, v))
        grid_multiply_row(M->K, FIELD_Y, z, v);
    return true;
}

static bool update(Preconditioner *self, const Matrix *blocks)
{
    Preconditioner *solid = ((TwoWayCycle *)self)->solid;
    return solid->update(solid, blocks);
}

static void destroy(Preconditioner *self)
{
    TwoWayCycle *M = (TwoWayCycle *)self;
    M->solid->destroy(M->solid);
    free(M->rest);
    free(M);
}

Preconditioner *two_way_cycle_create(Grid K, Preconditioner *flow, AmgHints solid, FILE *monitor)
{
    TwoWayCycle *M = NEW(TwoWayCycle, 1);
    *M = (TwoWayCycle){
        .base = {{grid_offset(K, K.fields), apply, .inexact = true, .add_excess = add_excess},
                 update,
                 destroy},
        .K = K,
        .flow = flow,
        .solid = amg_create(K.block, solid, monitor),
        .rest = NEW(double, matrix_rows(K.block))};
    return &M->base;
}
