/* A cell at each node of a mesh, LANES of them to a batch. Outside this file all is in SI:
 * potentials in V, and ionic currents for each unit of capacitance, in V/s. */
#ifndef PHYSICS_ELECTRO_MEMBRANE_H
#define PHYSICS_ELECTRO_MEMBRANE_H

#include "physics/electro/gates.h"

#define MILLI 1e-3 /* the cell models' mV and ms */

/* A batch's current near the V of its last step:  I + slope d + bend d^2  at V + d. */
typedef struct {
    Lanes V;
    Lanes I;
    Lanes slope;
    Lanes bend;
} Parabola;

typedef struct {
    const CellModel *model;
    int nodes;
    int batches;
    double tau;
    unsigned char *type; /* of each node, and of the spare lanes after the last */
    GateTable table[MAX_CELL_TYPES];
    Lanes *w;          /* [batch][state] */
    Lanes **parameter; /* of each batch; neighbours with equal values share them */
    Parabola *near;    /* of each batch; NULL until membrane_fit */
} Membrane;

/* One cell, in its model's units. */
typedef struct {
    int type;
    double parameter[MAX_CELL_VARIABLES];
    double state[MAX_CELL_VARIABLES];
} Cell;

/* Create it, then add the batches in order. Spare lanes repeat the last node. */
Membrane membrane_create(const CellModel *model, int nodes, double tau);
void membrane_add_batch(Membrane *membrane, const Cell cell[LANES]);
void membrane_free(Membrane *membrane);

size_t membrane_numbers(const Membrane *membrane);                    /* in w */
double membrane_state(const Membrane *membrane, int node, int state); /* in the model's units */
void membrane_add_to_states(const Membrane *membrane, const double *changes); /* node by node */

/* Takes the states through a step with v held, and sets I to the ionic current during it. Returns
 * the greatest dI/dv among the cells that this current moves much, which bounds a stable explicit
 * step; or NaN if the states have lost their meaning. */
double membrane_advance(const Membrane *membrane, const double *v, double *I);

/* An implicit step takes the current many times, but moves most cells by microvolts. So this fits
 * parabolas through v and v +- a five-thousandth of the way from rest to threshold. Between those
 * points they stand in for the model, to about seven digits. Fit anew when the states change. */
void membrane_fit(Membrane *membrane, const double *v);

/* With the states held. */
void membrane_current(const Membrane *membrane, const double *v, double *I);
void membrane_slope(const Membrane *membrane, const double *v, double *dI_dv);

#endif
