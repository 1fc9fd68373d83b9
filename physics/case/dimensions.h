/* The physical dimension of each key of a case, for all models. */
#ifndef PHYSICS_CASE_DIMENSIONS_H
#define PHYSICS_CASE_DIMENSIONS_H

#include "fem/formula/dimension.h"

/* Its SI unit, such as "Pa", or "m^3/s|m^2/s" if either will do; "" for a pure number,
 * and "*" for any. NULL if the table lacks the key. */
const char *key_unit(const char *section_kind, const char *key);

/* A key that the table lacks takes any. */
bool key_takes_dimension(const char *section_kind, const char *key, Dimension given, Error *error);

#endif
