/* The pressure field of a mixed solid: Taylor and Hood's, one degree below the displacement, or of
 * degree 1 like it.
 *
 * The unknown is p / s, with s a shear modulus over a cell size, and its equations are multiplied
 * by s. All unknowns are then lengths and all equations forces, so that norms can add them up. In
 * the inverse form s is negative, as u^ is near -u. */
#ifndef PHYSICS_SOLID_PRESSURE_H
#define PHYSICS_SOLID_PRESSURE_H

#include "linalg/saddle/saddle.h"
#include "physics/solid/terms.h"

typedef struct {
    Space space; /* it has no nodes unless the solid is mixed */
    double scale;
    double *values; /* in Pa */
    double *defect; /* of the equations in the initial state, during step 0; else NULL */
    Assembler mass; /* of 1 / (the stiffness that the pressure meets), for preconditioners */
    /* An incompressible piece of the mesh that is held all round leaves the level of its pressure
     * open. These list the nodes of each such piece, and the share of its volume at each node. */
    Graph confined;
    double *share;
    double *volume;
} Pressure;

Space pressure_space(const SolidProblem *problem);
/* For one that has its space. Makes the terms of the displacement formulation those of
 * the mixed. */
void pressure_start(Pressure *pressure, const SolidProblem *problem, const SolidTerms *terms);
/* After solid_terms_set: the mass follows the penalty, and that the active stress. */
void pressure_follow_load(const Pressure *pressure, const SolidProblem *problem,
                          const SolidTerms *terms);
/* For step 0 of an incompressible body: sets the defect. */
void pressure_forgive_start(Pressure *pressure, const Assembler *assembler, const SolidTerms *terms,
                            const Stepper *stepper);
void pressure_free(Pressure *pressure);

/* Sets the values from the unknowns; in a confined piece, with a mean of zero. */
void pressure_update(const Pressure *pressure, const double *unknowns);

/* confined.c. K is the Jacobian, before its fixed unknowns are eliminated. */
void confined_find(Pressure *pressure, const SolidProblem *problem, Grid K, const bool *fixed);
/* The equations of a confined piece add up to its change of volume, which the supports alone
 * decide. This spreads that evenly, so that they add up to zero, and returns the largest relative
 * change. */
double confined_spread(const Pressure *pressure, double *equations);
/* Makes the pressure's own block regular without changing a solution of the spread equations. */
void confined_anchor(const Pressure *pressure, Grid K);

#endif
