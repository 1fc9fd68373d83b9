/* The keys of [solver] that choose and tune the nonlinear method. */
#ifndef PHYSICS_CASE_NONLINEAR_H
#define PHYSICS_CASE_NONLINEAR_H

#include "nonlinear/newton.h"
#include "physics/case/case.h"

NewtonOptions case_nonlinear(Case *c, NewtonMethod fallback);

/* For a problem whose residual is not a gradient: fails the case if the method needs one. The cause
 * completes the words "this problem has none, since". */
void case_lacks_energy(Case *c, const NewtonOptions *options, const char *cause);

#endif
