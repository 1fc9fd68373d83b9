/* The error of the time steps alone. A second run of the case keeps pace on the same mesh, with a
 * far shorter step, and e is the difference in v. The errors are those of L2(0, T):
 *
 *   sqrt(tau sum over the steps of |e|^2),  with the L2 norm and with the H1 seminorm */
#ifndef PHYSICS_ELECTRO_REFERENCE_H
#define PHYSICS_ELECTRO_REFERENCE_H

#include "physics/run.h"

typedef struct {
    int halvings; /* of the step; 0 if there is no reference */
    Run *run;
    double l2_squared;
    double h1_squared;
} Reference;

void reference_read(Reference *reference, const Run *run); /* time.reference-halvings */

/* After each step of the run; it fails the run if its own steps fail. */
void reference_compare(Reference *reference, Run *run, int step);
void reference_add_readings(const Reference *reference, Readings *readings);

#endif
