/* What the operators and functions of a formula do to values: to their components
 * and dimensions. */
#ifndef FEM_FORMULA_FUNCTIONS_H
#define FEM_FORMULA_FUNCTIONS_H

#include "fem/formula/scope.h"

enum { MAX_ITEMS = 3 };

/* a = a op b */
bool value_combine(Formulas *f, Op op, Value *a, Value b, Error *error);

/* name(items), or (items) if the name is NULL. */
bool value_call(Formulas *f, const char *name, const Value *items, int count, Value *value,
                Error *error);

#endif
