/* Poromechanics as a model. */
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
