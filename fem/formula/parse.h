/* From text to formulas: numbers with units, the names of a scope, functions and vectors. */
#ifndef FEM_FORMULA_PARSE_H
#define FEM_FORMULA_PARSE_H

#include "fem/formula/algebra.h"
#include "linalg/error.h"

typedef struct {
    int count; /* 1 for a scalar; 2 or 3 for a vector, whose other components are 0 */
    ExprVector vector;
} Value;

typedef struct {
    const char *name; /* not copied */
    Value value;
} Binding;

/* The names that a formula may use besides the units. Set the formulas and zero the rest. */
typedef struct {
    Formulas *formulas;
    int count;
    Binding *binding;
} Scope;

Value value_scalar(Expr e);
void scope_bind(Scope *scope, const char *name, Value value); /* hides an earlier one */
void scope_free(Scope *scope);

bool formula_parse(const Scope *scope, const char *text, Value *value, Error *error);

/* Whether the text is a name that a formula could use. */
bool formula_is_name(const char *text);

typedef struct {
    const char *name;
    double value; /* in SI */
} Unit;

extern const Unit UNITS[]; /* closed by a NULL name */

const Unit *unit_find(const char *name);

#endif
