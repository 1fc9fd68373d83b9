/* What the readers of a solid's sections share. */
#ifndef PHYSICS_SOLID_READER_H
#define PHYSICS_SOLID_READER_H

#include "physics/demand.h"
#include "physics/solid/problem.h"

void read_materials(Case *c, SolidProblem *problem);
void read_fibres(Case *c, SolidProblem *problem);
void read_conditions(Case *c, SolidProblem *problem);

/* Read a key, check it on the domain, and multiply it by the ramp's share of the load. */
Expr read_load(Case *c, const Section *section, const char *key, const Domain *domain);
ExprVector read_load_vector(Case *c, const Section *section, const char *key, const Domain *domain);

#endif
