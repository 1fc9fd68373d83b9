/* What a series of similar fixed-point problems has shown of the inverse Jacobian of f = G(x) - x:
 * pairs of a step w and the change q, of unit length, that it makes in f. */
#ifndef NONLINEAR_SECANTS_H
#define NONLINEAR_SECANTS_H

#include <stddef.h>

typedef struct {
    int n;
    int capacity; /* then the oldest pair makes way */
    size_t size;
    double *memory; /* of that size, and all that a checkpoint needs: a count, and the pairs */
} Secants;

Secants secants_create(int n, int capacity);
void secants_free(Secants *secants);

int secants_count(const Secants *secants);
void secants_add(const Secants *secants, const double *w, const double *q);

/* For an x that has taken the step omega f: puts the pairs' own steps in place of that, as far as
 * they account for f. This uses f up. */
void secants_improve(const Secants *secants, double omega, double *f, double *x);

#endif
