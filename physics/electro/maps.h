/* What each node's latest beat was like, kept up as v changes:
 *
 *   activation       when v rose through the cell model's threshold
 *   repolarisation   when it then fell through  peak - 0.9 (peak - rest) */
#ifndef PHYSICS_ELECTRO_MAPS_H
#define PHYSICS_ELECTRO_MAPS_H

#include "physics/readings.h"

enum { MAP_ARRAYS = 4, NEVER = -1 };

typedef struct {
    int nodes;
    double threshold;
    double *memory;     /* MAP_ARRAYS * nodes numbers: the next four */
    double *activation; /* both times are NEVER until they have come */
    double *repolarisation;
    double *peak;
    double *rest;
} Maps;

Maps maps_create(int nodes, double rest, double threshold, const double *v);
void maps_free(Maps *maps);

/* Before a stimulus: takes v for the resting potential, but where a wave is or is arriving. */
void maps_note_rest(const Maps *maps, const double *v);

/* For a step from this time, in which v_old became v. */
void maps_update(const Maps *maps, double time, double tau, const double *v_old, const double *v);

/* Adds probes.NAME.activation, repolarisation, apd90 and peak, as weighted means over
 * some nodes. */
void maps_read_probe(const Maps *maps, const char *name, int count, const int *nodes,
                     const double *weights, Readings *readings);

/* Adds activation.first, .last and .share, and the same for repolarisation. */
void maps_read_totals(const Maps *maps, Readings *readings);

#endif
