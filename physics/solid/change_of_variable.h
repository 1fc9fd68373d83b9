/* The change of variable that lets multigrid solve the inverse forms: docs/inverse-multigrid.md. */
#ifndef PHYSICS_SOLID_CHANGE_OF_VARIABLE_H
#define PHYSICS_SOLID_CHANGE_OF_VARIABLE_H

#include "fem/coarse.h"

/* G: for each node the block g = I + grad u^, to be freed. */
double *change_of_variable(const Coarse *coarse, const double *u);

#endif
