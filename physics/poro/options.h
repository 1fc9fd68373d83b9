/* The keys of [solver] that choose and tune a splitting. */
#ifndef PHYSICS_PORO_OPTIONS_H
#define PHYSICS_PORO_OPTIONS_H

#include "physics/case/solver.h"

typedef enum { SPLIT_NONE, SPLIT_TWO_WAY, SPLIT_THREE_WAY } Split;

extern const char *const SPLIT_NAMES[];
extern const char *const SPLIT_KEYS[];

typedef struct {
    Split split;
    double beta_p; /* these three are NaN where the material is to give them */
    double beta_mass;
    double beta_diff;
    double gamma;
    bool is_absolute; /* the linear systems are the paper's, in v and F_s rather than w and F_s +
                         F_f */
} SplitOptions;

/* A splitting also changes the defaults of the nonlinear solver. */
SplitOptions split_options_read(Case *c, SolverOptions *solver);

#endif
