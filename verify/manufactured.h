/* Changes a solid's loads so that a chosen field solves it exactly. */
#ifndef VERIFY_MANUFACTURED_H
#define VERIFY_MANUFACTURED_H

#include "physics/solid/problem.h"

/* Reads the [exact] section and returns its field. The case's own loads stay, and the manufactured
 * ones make up the difference; fixed components take their values from the field. */
ExprVector manufacture_solid(Case *c, SolidProblem *problem);

#endif
