/* The values of formulas, and the names that stand for them. */
#ifndef FEM_FORMULA_SCOPE_H
#define FEM_FORMULA_SCOPE_H

#include "fem/formula/algebra.h"
#include "fem/formula/units.h"

typedef struct {
    int count; /* 1 for a scalar; 2 or 3 for a vector, whose other components are 0 */
    ExprVector vector;
    Dimension dimension;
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
    const char *origin;   /* the file from whose folder the paths of tables start; may be NULL */
    bool has_local_paths; /* they may also start from the working folder */
} Scope;

Value value_scalar(Expr e);
void scope_bind(Scope *scope, const char *name, Value value); /* hides an earlier one */
void scope_free(Scope *scope);

/* Letter case matters only where it tells two names apart. NULL if there is none. */
const Binding *scope_find(const Scope *scope, const char *name);

/* A binding or a unit. Most units of one letter count only after a quantity, as in 5 L or 2 mS/F,
 * so that a forgotten constant g is an error, and not a gram. */
bool scope_look_up(const Scope *scope, const char *name, bool follows_quantity, Value *value,
                   Error *error);

#endif
