/* physics/electro: problem.h is what a case says, step.c one time step, membrane.c its cells and
 * system.c its potentials.
 * May use: all of linalg, nonlinear and fem; physics, physics/case, physics/fibres.
 *
 * The three models of electrophysiology. */
#ifndef PHYSICS_ELECTRO_RUN_H
#define PHYSICS_ELECTRO_RUN_H

#include "physics/electro/loads.h"
#include "physics/electro/maps.h"
#include "physics/electro/reference.h"
#include "physics/electro/system.h"

extern const Model MODEL_MONODOMAIN;
extern const Model MODEL_BIDOMAIN;
extern const Model MODEL_CELL; /* single.c */

/* A run of the first two. */
typedef struct {
    Run base;
    TissueProblem problem;
    bool is_implicit;
    Space space;
    Membrane membrane;
    TissueMatrices matrices;
    Loads loads;
    StepSystem *system; /* NULL until the run has started */
    Stepper stepper;    /* of x */
    double *v;
    double *u_e; /* NULL in a monodomain */
    Maps maps;
    Reference reference;
} TissueRun;

/* step.c */
void tissue_set_initial_state(TissueRun *run);
void tissue_step(Run *base, int number);

/* results.c */
void tissue_measure(const Run *base, Readings *readings);
void tissue_conclude(Run *base, Readings *readings);
void tissue_describe(FILE *file, const Run *base);
void tissue_write_vtu(FILE *file, const Run *base);
double *tissue_activation_so_far(const Run *base); /* the present time where it has not come */
void electro_print(FILE *file, const Run *run);    /* the readings, in ms and mV */

#endif
