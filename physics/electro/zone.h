/* The parts of the tissue that sections such as [cell NAME] apply to. */
#ifndef PHYSICS_ELECTRO_ZONE_H
#define PHYSICS_ELECTRO_ZONE_H

#include "physics/electro/problem.h"

Zone zone_everywhere(Formulas *f);

/* From the key `where`; without it, a section's name is that of a region. */
Zone zone_read(Case *c, const Section *section, const Mesh *mesh);

/* Flags, to be freed. A formula picks the cells by their centres, and the nodes by their places; a
 * region has all the nodes of its cells. */
bool *zone_cells(Zone zone, const Formulas *f, const Mesh *mesh);
bool *zone_nodes(Zone zone, const Formulas *f, const Space *space);
bool *region_cells(const Tag *region, const Mesh *mesh); /* NULL if the region is */

/* Fails the case if the key's formula changes with time. */
void demand_constant_in_time(Case *c, const Section *section, const char *key, Expr e);

#endif
