/* The L2 projection of a formula. Unlike interpolation it keeps the integral. */
#ifndef FEM_PROJECTION_H
#define FEM_PROJECTION_H

#include "fem/coefficient.h"

/* At t = 0, with one value for each node. */
void space_project(const Space *space, const Formulas *f, Expr g, double *u);

#endif
