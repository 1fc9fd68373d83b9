/* Block Gauss-Seidel in single precision: A = L + D + U, where L holds the couplings to the nodes
 * that a forward sweep visits earlier. */
#ifndef LINALG_AMG_SMOOTHER_H
#define LINALG_AMG_SMOOTHER_H

#include "linalg/schedule.h"
#include "linalg/single.h"

typedef struct {
    Schedule schedule;
    SingleMatrix L;
    SingleMatrix U;
    float *inverses; /* of D */
} Smoother;

Smoother smoother_create(const Matrix *A);
void smoother_free(Smoother *smoother);

/* Takes the values of factor times A. False if a diagonal block is singular. */
bool smoother_update(Smoother *smoother, const Matrix *A, double factor);

typedef enum {
    SWEEP_FROM_ZERO, /* x = (D + L)^-1 b, after which the residual is just -U x */
    SWEEP_FORWARD,   /* x = (D + L)^-1 (b - U x) */
    SWEEP_BACKWARD,  /* x = (D + U)^-1 (b - L x) */
    SWEEP_RETURN     /* the same right after SWEEP_FROM_ZERO, where b - L x = D x */
} Sweep;

void smoother_sweep(const Smoother *smoother, Sweep sweep, const float *b, float *x);

#endif
