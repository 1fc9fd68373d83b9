/* Loading the unloaded shape of an inverse problem, and the round-trip check that rests on it. */
#ifndef PHYSICS_SOLID_RELOAD_H
#define PHYSICS_SOLID_RELOAD_H

#include "physics/solid/solid.h"

/* The forward problem on the body X = x + u^. */
typedef struct {
    SolidProblem problem;
    Solid *solid;
    double *motion; /* u^, which starts at zero */
} Reload;

Reload *reload_create(const SolidProblem *inverse, const SolverOptions *options);
void reload_free(Reload *reload); /* which may be NULL */

typedef struct {
    RampResult ramp;
    double error; /* the largest miss of a node, over the body's size; NaN if the ramp failed */
    /* If the ramp failed, the same for a solve under the whole load that starts in the given shape.
     * It shows that this is an equilibrium, but not that it can be reached. Else NaN. */
    double equilibrium_error;
    double seconds;
} RoundTrip;

/* Loads the shape x + u^ from rest, and measures how far from the given shape it lands. p is the
 * pressure of a mixed solid. */
RoundTrip round_trip(const SolidProblem *inverse, const SolverOptions *options, const double *u_hat,
                     const double *p);

#endif
