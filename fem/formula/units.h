/* The units that formulas know, and pi. */
#ifndef FEM_FORMULA_UNITS_H
#define FEM_FORMULA_UNITS_H

#include "fem/formula/dimension.h"

typedef struct {
    const char *name;
    double value; /* in SI */
    Dimension dimension;
    bool is_reserved; /* no constant may take its name; the other units give way to one */
} Unit;

extern const Unit UNITS[]; /* closed by a NULL name */

const Unit *unit_find(const char *name); /* NULL if there is none */
bool unit_is_reserved(const char *name);

/* For a name in the wrong letter case: the first that matches. NULL if none does, or two of one
 * dimension, such as mPa and MPa, where no check could catch a wrong guess. */
const Unit *unit_guess(const char *name);

#endif
