/* The stimuli as right-hand sides:  integral of I_app phi_a,  switched by their pulses. */
#ifndef PHYSICS_ELECTRO_LOADS_H
#define PHYSICS_ELECTRO_LOADS_H

#include "physics/electro/problem.h"

/* The share of a step during which the pulses are on. With it a pulse carries its whole charge,
 * wherever its edges fall. */
double pulses_share(const Pulses *pulses, double time, double tau);

/* Whether a pulse begins in the step from this time. */
bool stimuli_begin(const Stimuli *stimuli, double time, double tau);

typedef struct Load Load;

typedef struct {
    const TissueProblem *problem;
    const Space *space;
    double *volume; /* the integral of each basis function */
    double total_volume;
    Load *load; /* one for each stimulus */
} Loads;

Loads loads_create(const TissueProblem *problem, const Space *space, int quadrature);
void loads_free(Loads *loads);

/* Adds those of the step from this time to b, which has the potentials of a node side by side. */
void loads_add(const Loads *loads, double time, double tau, double *b);

#endif
