/* The [excitation] section: when each point of a solid is activated. The map is read from the
 * results of an earlier run, or comes from a monodomain that the case describes too. */
#ifndef PHYSICS_ELECTROMECHANICS_EXCITATION_H
#define PHYSICS_ELECTROMECHANICS_EXCITATION_H

#include "physics/run.h"

typedef struct {
    Case c;      /* the monodomain's part of the case */
    Run *tissue; /* NULL if the map is from a file, and once it has run */
    Space space;
    double *time; /* at each node; where the wave never comes, long after the end of the run */
    double share; /* of the nodes that are activated */
} Excitation;

/* Free it even if the case fails. */
void excitation_read(Excitation *excitation, Run *host);
void excitation_free(Excitation *excitation);

/* Completes the map, or fails the host's run. */
void excitation_solve(Excitation *excitation, Run *host);

#endif
