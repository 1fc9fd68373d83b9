/* A cell model: the ionic current through a unit capacitance of membrane, and its states w.
 *
 *   dv/dt = -I_ion(v, w),     dw/dt = R(v, w)
 *
 * Cell models keep the units in which they are published: mV, ms and mM. A current is in
 * pA/pF = mV/ms, which is also V/s; outward is positive. */
#ifndef PHYSICS_ELECTRO_CELL_H
#define PHYSICS_ELECTRO_CELL_H

#include "linalg/lanes.h"

enum { MAX_CELL_TYPES = 3, MAX_CELL_VARIABLES = 24, MAX_GATES = 12 };

typedef struct {
    const char *name;
    const char *unit;             /* as a case would write it */
    double value[MAX_CELL_TYPES]; /* for each type of cell */
} CellVariable;

/* A state y with  dy/dt = (steady - y) / time,  both of which depend on v alone. */
typedef struct {
    double steady;
    double time;
} Gate;

typedef struct {
    const char *name;
    const char *type[MAX_CELL_TYPES + 1]; /* closed by NULL */
    int parameters;
    const CellVariable *parameter;
    int states;
    const CellVariable *state; /* with their initial values */
    int gates;                 /* the first so many states are Gates */
    double rest[MAX_CELL_TYPES];
    double threshold; /* a cell counts as activated when v rises through it */

    void (*kinetics)(int type, double v, Gate *gate);
    /* Takes the states that are no Gates through a step tau, and returns the current during it:
     * NaN if the step has made them meaningless. */
    Lanes (*advance)(const Lanes *parameter, double tau, Lanes v, Lanes *w);
    Lanes (*current)(const Lanes *parameter, Lanes v, const Lanes *w);

    /* I_ion and R once more, as formulas for manufactured solutions; NULL if there are none. */
    const char *current_formula;
    const char *rate_formula[MAX_CELL_VARIABLES];
} CellModel;

extern const CellModel cell_ten_tusscher;
extern const CellModel cell_fitzhugh_nagumo;

#endif
