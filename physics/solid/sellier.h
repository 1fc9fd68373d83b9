/* Sellier's method: the unloaded shape from forward solves alone. */
#ifndef PHYSICS_SOLID_SELLIER_H
#define PHYSICS_SOLID_SELLIER_H

#include "physics/solid/reload.h"
#include "physics/solid/unload_options.h"

typedef struct {
    RampResult ramp;
    FixedPointResult last; /* of the last load step */
} SellierResult;

/* Ramps the load up, and leaves the unloaded shape in reload->motion. */
SellierResult sellier_solve(Reload *reload, const SellierOptions *options);

/* The absolute tolerance on the mismatch, in metres; 0 if the options set none. */
double sellier_tolerance(const Reload *reload, const SellierOptions *options);

/* Why it stopped, how far it came, and what to try. */
void sellier_explain(const SellierResult *result, Error *explanation);

#endif
