/* Anderson's acceleration of an iteration x <- x + omega f(x). */
#ifndef NONLINEAR_ANDERSON_H
#define NONLINEAR_ANDERSON_H

#include "nonlinear/secants.h"

enum { MAX_ANDERSON_DEPTH = 50 };

typedef struct {
    int n;
    int depth;
    int seen;            /* iterates so far */
    double *x;           /* the last depth + 1 iterates, in a ring */
    double *f;           /* their residuals */
    double *Q;           /* room for depth orthonormal vectors */
    const Secants *past; /* optional: it answers for what the differences leave of f */
} Anderson;

Anderson anderson_create(int n, int depth);
void anderson_free(Anderson *anderson);

/* Notes the iterate x and its residual f, and proposes the next iterate. */
void anderson_next(Anderson *anderson, const double *x, const double *f, double omega,
                   double *next);

/* Adds the present differences to the secants. */
void anderson_keep(const Anderson *anderson, const Secants *secants);

/* Takes back the newest iterate, so that the next one takes its place. */
void anderson_retract(Anderson *anderson);

/* Notes an iterate and proposes nothing. */
void anderson_note(Anderson *anderson, const double *x, const double *f);

#endif
