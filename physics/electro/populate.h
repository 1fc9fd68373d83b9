/* From the formulas of a case to a cell at each node. */
#ifndef PHYSICS_ELECTRO_POPULATE_H
#define PHYSICS_ELECTRO_POPULATE_H

#include "physics/electro/membrane.h"
#include "physics/electro/problem.h"

/* Also sets v to its initial values. A single cell has a space of one point, without a mesh. */
Membrane populate(const Cells *cells, const Formulas *f, const Space *space, double tau, double *v);

#endif
