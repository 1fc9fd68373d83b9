/* The [time] section of a case. */
#ifndef PHYSICS_CASE_TIME_H
#define PHYSICS_CASE_TIME_H

#include "nonlinear/stepper.h"
#include "physics/case/case.h"

extern const char *const SCHEME_NAMES[]; /* in the order of SchemeKind, then other spellings */

typedef struct {
    Scheme scheme;
    int steps;            /* 0 in a steady problem */
    int output_every;     /* steps between result files */
    int checkpoint_every; /* steps between the states that a run can restart from */
} TimeOptions;

/* What a model says about its time steps. */
typedef struct {
    Scheme scheme;               /* its derivatives, and the default kind, beta and gamma */
    const char *const *own_keys; /* further keys of [time] that it reads; closed by NULL, or NULL */
    /* Further choices of time.scheme, likewise, for which it gets its default kind. */
    const char *const *own_schemes;
} TimeRules;

TimeOptions case_time(Case *c, const TimeRules *rules);

#endif
