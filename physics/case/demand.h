/* Checks of a case's formulas all over the place where they will be used. */
#ifndef PHYSICS_CASE_DEMAND_H
#define PHYSICS_CASE_DEMAND_H

#include "fem/coefficient.h"
#include "physics/case/case.h"

typedef enum { MUST_BE_FINITE, MUST_NOT_BE_NEGATIVE, MUST_BE_POSITIVE } Demand;

/* Fails the case at the key unless the formula meets the demand all over the domain. */
void demand(Case *c, const Section *section, const char *key, const Domain *domain, Expr e,
            Demand demanded);

Expr read_not_negative(Case *c, const Section *section, const char *key, const Domain *domain);
ExprVector read_finite_vector(Case *c, const Section *section, const char *key,
                              const Domain *domain);

#endif
