/* From text to formulas: numbers with units, the names of a scope, functions, tables
 * and vectors. */
#ifndef FEM_FORMULA_PARSE_H
#define FEM_FORMULA_PARSE_H

#include "fem/formula/scope.h"

bool formula_parse(const Scope *scope, const char *text, Value *value, Error *error);
bool formula_number(const Scope *scope, const char *formula, double *number, Error *error);

/* Whether the text is a name that a formula could use. */
bool formula_is_name(const char *text);

/* Reads a unit such as "kPa", "mL/s" or "1/ms". False if the text is anything else. */
bool formula_parse_unit(const char *text, Unit *unit);

#endif
