/* What the readers of a solid's sections share. */
#ifndef PHYSICS_SOLID_READER_H
#define PHYSICS_SOLID_READER_H

#include "fem/coefficient.h"
#include "physics/solid/problem.h"

void read_materials(Case *c, SolidProblem *problem);
void read_fibres(Case *c, SolidProblem *problem);
void read_conditions(Case *c, SolidProblem *problem);

typedef enum { MUST_BE_FINITE, MUST_NOT_BE_NEGATIVE, MUST_BE_POSITIVE } Demand;

/* Fails the case at the key unless the formula meets the demand all over the domain. */
void demand(Case *c, const Section *section, const char *key, const Domain *domain, Expr e,
            Demand demanded);

Expr read_not_negative(Case *c, const Section *section, const char *key, const Domain *domain);

/* Read a key, check it on the domain, and multiply it by the ramp's share of the load. */
Expr read_load(Case *c, const Section *section, const char *key, const Domain *domain);
ExprVector read_load_vector(Case *c, const Section *section, const char *key, const Domain *domain);

#endif
