/* The Dirichlet-Neumann iteration between a flow and a solid that share their interface's nodes. */
#ifndef PHYSICS_FSI_COUPLING_H
#define PHYSICS_FSI_COUPLING_H

#include "nonlinear/fixed_point.h"
#include "physics/flow/flow.h"
#include "physics/solid/solid.h"

extern const char *const COUPLING_METHOD_NAMES[]; /* in the order of FixedPointMethod */

typedef enum { INNER_RELATIVE, INNER_FIXED, INNER_ADAPTIVE } InnerTolerance;

typedef struct {
    FixedPointOptions iteration;
    int reuse;         /* secants from earlier time steps */
    bool is_unchecked; /* it takes max_evaluations iterations, whatever the mismatch */
    InnerTolerance inner;
} CouplingOptions;

CouplingOptions coupling_options_read(Case *c); /* coupling_options.c */

/* Of the last solve. They are doubles, so that a checkpoint can hold them as one array. */
typedef enum {
    NOTE_ITERATIONS,
    NOTE_MISMATCH,
    NOTE_LEAST_OMEGA,
    NOTE_GREATEST_OMEGA,
    NOTE_FLUID_FORCE,                          /* three components */
    NOTE_WALL_FORCE = NOTE_FLUID_FORCE + 3,    /* likewise */
    NOTE_ALL_ITERATIONS = NOTE_WALL_FORCE + 3, /* from here on, totals of the run */
    NOTE_FLUID_NEWTON,
    NOTE_FLUID_LINEAR,
    NOTE_WALL_NEWTON,
    NOTE_WALL_LINEAR,
    NOTES
} Note;

/* Its vectors hold the displacements of the interface's nodes. */
typedef struct {
    FixedPointMap base;
    CouplingOptions options;
    Flow *flow;
    Solid *wall;
    int *in_fluid; /* for each entry, its unknown */
    int *in_wall;
    Secants secants;
    double *last_force; /* of the fluid, at the end of the last step */
    double *force;      /* and at the latest iterate */
    double *load;       /* on all the wall's displacements */
    double *last_load;  /* likewise, from last_force; zero if steady */
    double note[NOTES];
    bool wall_has_solution;
    FlowResult result; /* the work of the present solve, and the latest failure within it */
} Coupling;

/* For each node of the fluid, wall_node has the wall's at the same place, or -1. */
Coupling *coupling_create(const CouplingOptions *options, Flow *flow, Solid *wall,
                          const int *wall_node);
void coupling_free(Coupling *coupling); /* which may be NULL */

/* Solves a time step, or with step 0 the steady problem. If that converges the wall takes its new
 * state, and the flow is ready to accept its own. */
FlowResult coupling_solve(Coupling *coupling, int step);

#endif
