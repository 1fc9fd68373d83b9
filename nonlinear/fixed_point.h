/* x = G(x) on plain vectors, for maps that are costly and have no derivative to offer. */
#ifndef NONLINEAR_FIXED_POINT_H
#define NONLINEAR_FIXED_POINT_H

#include "nonlinear/secants.h"

#include <stdbool.h>
#include <stdio.h>

/* The first member of a struct that holds the map's data, to which apply casts self. */
typedef struct FixedPointMap FixedPointMap;
struct FixedPointMap {
    int n;
    bool (*apply)(FixedPointMap *self, const double *x, double *Gx); /* false if G fails at x */
};

typedef enum { FIXED_POINT_PLAIN, FIXED_POINT_AITKEN, FIXED_POINT_ANDERSON } FixedPointMethod;

/* The mismatch is the size of G(x) - x. Meeting any one tolerance ends the iteration. */
typedef struct {
    FixedPointMethod method;
    double relaxation;       /* omega; Aitken's first */
    double least_relaxation; /* of Aitken's method, which stagnates without one */
    int depth;               /* of Anderson's method: how many past steps it combines */
    /* Optional, for Anderson's method: what earlier, similar solves have learnt, to which this one
     * adds. Only a step that has learnt nothing yet takes the relaxation then. */
    Secants *secants;
    /* Aitken's steps are not searched along, and any method's are shortened where G fails. */
    bool is_bold;
    int points; /* a size is the root mean square over so many points; if 0, the largest entry */
    double atol;
    double rtol;      /* times the size of G(x) */
    double reduction; /* times the first mismatch */
    int max_evaluations;
    FILE *monitor; /* one line an evaluation; NULL is silent */
} FixedPointOptions;

typedef enum {
    FIXED_POINT_CONVERGED,
    FIXED_POINT_MAX_EVALUATIONS,
    FIXED_POINT_STAGNATED, /* or diverged: the mismatch has long set no new low */
    FIXED_POINT_MAP_FAILED
} FixedPointReason;

typedef struct {
    FixedPointReason reason;
    int evaluations; /* of G, those of a line search included */
    double mismatch; /* of the last iterate that was accepted; infinite if G failed at the first */
    double first_mismatch;
    double least_omega; /* of its steps, and of the one that would follow */
    double greatest_omega;
} FixedPointResult;

FixedPointOptions fixed_point_defaults(void);

/* x holds x_0 on entry and the last iterate on return. If it converges, that is one step beyond the
 * one that met the tolerance. */
FixedPointResult fixed_point_solve(FixedPointMap *map, double *x, const FixedPointOptions *options);

const char *fixed_point_reason_name(FixedPointReason reason); /* one word, for programs */
const char *fixed_point_reason_text(FixedPointReason reason);

#endif
