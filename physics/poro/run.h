/* physics/poro: problem.h is what a case says, poro.h its discrete system, cells.c and walls.c
 * the weak form, and splitting.c the solvers.
 * May use: all of linalg, nonlinear and fem; physics, physics/case, physics/solid.
 *
 * Poromechanics as a model. */
#ifndef PHYSICS_PORO_RUN_H
#define PHYSICS_PORO_RUN_H

#include "physics/poro/poro.h"
#include "physics/run.h"

extern const Model MODEL_PORO;

typedef struct {
    Run base;
    PoroProblem problem;
    SplitOptions split;
    Poro *poro;
} PoroRun;

/* measure.c: flow rates, the balance of the fluid, and the range of the pressure. */
void poro_measure(const Run *base, Readings *readings);

#endif
