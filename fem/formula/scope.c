#include "fem/formula/scope.h"

#include "fem/io/text.h"
#include "linalg/memory.h"

#include <string.h>

Value value_scalar(Expr e)
{
    return (Value){.count = 1, .vector = {{e}}};
}

/* A named number is no longer a literal: L * mm need not be a length. */
void scope_bind(Scope *scope, const char *name, Value value)
{
    if (value.dimension.certainty == DIMENSION_LITERAL)
        value.dimension.certainty = DIMENSION_ANY;
    GROW(Binding, scope->binding, scope->count);
    scope->binding[scope->count++] = (Binding){name, value};
}

void scope_free(Scope *scope)
{
    free(scope->binding);
}

const Binding *scope_find(const Scope *scope, const char *name)
{
    const Binding *similar = NULL;
    for (int k = scope->count - 1; k >= 0; k--) {
        const Binding *binding = &scope->binding[k];
        if (strcmp(binding->name, name) == 0)
            return binding;
        if (!similar && names_equal(binding->name, name))
            similar = binding;
    }
    return similar;
}

static bool refuse_name(const Scope *scope, const char *name, Error *error)
{
    Nearest nearest = {.word = name};
    for (int k = 0; k < scope->count; k++)
        nearest_offer(&nearest, scope->binding[k].name);
    for (const Unit *unit = UNITS; unit->name; unit++)
        nearest_offer(&nearest, unit->name);
    error_set(error, "unknown name or unit '%s'", name);
    if (strcmp(name, "t") == 0)
        error_append(error, ": only a case with a [time] section has a time");
    else if (unit_guess(name))
        error_append(error, "; define it in [constants]. As a unit, it must follow a number");
    else if (nearest.distance == 0)
        error_append(error,
                     ": m is milli and M is mega, as in mPa and MPa; write the one you mean");
    else
        nearest_suggest(&nearest, error);
    return false;
}

bool scope_look_up(const Scope *scope, const char *name, bool follows_quantity, Value *value,
                   Error *error)
{
    const Binding *binding = scope_find(scope, name);
    const bool is_reserved = unit_is_reserved(name);
    if (binding && (!is_reserved || strcmp(binding->name, name) == 0)) {
        *value = binding->value;
        return true;
    }
    const Unit *unit = unit_find(name) ? unit_find(name) : unit_guess(name);
    if (!unit || (!name[1] && !is_reserved && !follows_quantity))
        return refuse_name(scope, name, error);
    *value = (Value){1, {{expr_number(scope->formulas, unit->value)}}, unit->dimension};
    return true;
}
