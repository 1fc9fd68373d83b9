/* The keys of [problem] that say how an unloaded shape is found and checked. */
#ifndef PHYSICS_SOLID_UNLOAD_OPTIONS_H
#define PHYSICS_SOLID_UNLOAD_OPTIONS_H

#include "nonlinear/fixed_point.h"
#include "physics/case/case.h"

typedef enum {
    UNLOAD_CAUCHY,
    UNLOAD_ESHELBY,
    UNLOAD_SELLIER,
    UNLOAD_SELLIER_AITKEN,
    UNLOAD_SELLIER_ANDERSON
} UnloadMethod;

extern const char *const UNLOAD_METHOD_NAMES[]; /* in the enum's order, and closed by NULL */

typedef enum { CHECK_ROUND_TRIP, CHECK_NONE, CHECK_IF_CHEAP } UnloadCheck;

typedef struct {
    FixedPointOptions fixed_point; /* its atol is in metres */
    double coordinate_rtol;        /* the paper's: times the l2 norm of the nodes' coordinates */
} SellierOptions;

typedef struct {
    UnloadMethod method;
    UnloadCheck check;
    SellierOptions sellier;
} UnloadOptions;

UnloadOptions unload_options_read(Case *c);

#endif
