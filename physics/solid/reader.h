/* What the readers of a solid's sections share. */
#ifndef PHYSICS_SOLID_READER_H
#define PHYSICS_SOLID_READER_H

#include "physics/case/demand.h"
#include "physics/solid/problem.h"

void read_materials(Case *c, SolidProblem *problem);
void read_fibres(Case *c, SolidProblem *problem);
void read_conditions(Case *c, SolidProblem *problem);

/* read_energy.c: sets the law and its parameters, and lists the keys that it has read. */
void read_energy(Case *c, const Domain *cells, bool is_mixed, Material *m,
                 const char *keys[MAX_ENERGY_KEYS + 1]);
void check_energy_at_rest(Case *c, const Domain *cells, bool is_mixed, bool is_incompressible,
                          const Material *m);

/* read_bulk.c. A material is incompressible by that key, by poisson = 0.5 or by an infinite
 * modulus; J = 1 then replaces the parameters of its volumetric part. */
bool read_incompressible(Case *c, const Section *section, const Law *law, bool is_mixed);
bool constraint_replaces(const Section *section, const Law *law, int p);
/* Moves the volumetric part from the material's parameters to its bulk. */
void read_bulk(Case *c, const Domain *cells, bool is_incompressible, Material *m);

/* Read a key, check it on the domain, and multiply it by the ramp's share of the load. */
Expr read_load(Case *c, const Section *section, const char *key, const Domain *domain);
ExprVector read_load_vector(Case *c, const Section *section, const char *key, const Domain *domain);

#endif
