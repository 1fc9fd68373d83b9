/* Newton's method as Langer and Yang (2013) steer it: by the size e_k of each increment. */
#ifndef NONLINEAR_INCREMENTS_H
#define NONLINEAR_INCREMENTS_H

#include "linalg/krylov/krylov.h"

enum { MAX_INCREMENTS = 32 };

/* The first member of a struct that holds the norm's data, to which size casts self. */
typedef struct Increments Increments;
struct Increments {
    double (*size)(const Increments *self, const double *dx);
    double tolerance; /* stop at e_k <= this */
    bool adapts;      /* the linear solves go to e_{k-1}^2, rather than to linear_rtol */
    int count;        /* the rest is the record of the last solve; its last place is reused */
    double e[MAX_INCREMENTS];
    LinearResult linear[MAX_INCREMENTS];
};

void increments_note(Increments *increments, const double *dx, LinearResult linear);
bool increments_are_small(const Increments *increments);
double increments_forcing(const Increments *increments);

#endif
