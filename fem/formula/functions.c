#include "fem/formula/functions.h"

#include "fem/io/text.h"

#include <math.h>

static const Dimension PURE = {.certainty = DIMENSION_FIRM};

static bool combine_dimensions(const Formulas *f, Op op, Value *a, Value b, Error *error)
{
    Dimension *d = &a->dimension;
    const Expr exponent = b.vector.a[0];
    if (op == OP_MULTIPLY || op == OP_DIVIDE)
        *d =
            dimension_product(*d, op == OP_DIVIDE ? dimension_power(b.dimension, -1) : b.dimension);
    else if (op == OP_POWER)
        *d = dimension_power(*d, expr_is_number(f, exponent) ? expr_value(f, exponent) : NAN);
    else if (!dimension_join(*d, b.dimension, d, error))
        return false;
    if (op == OP_LESS)
        *d = PURE;
    return true;
}

bool value_combine(Formulas *f, Op op, Value *a, Value b, Error *error)
{
    const bool scalars = a->count == 1 && b.count == 1;
    const bool sum = (op == OP_ADD || op == OP_SUBTRACT) && a->count == b.count;
    const bool scaling =
        (op == OP_MULTIPLY && (a->count == 1 || b.count == 1)) || (op == OP_DIVIDE && b.count == 1);
    if (!scalars && !sum && !scaling)
        return FAIL(error, "a vector can only be added to one of its size, or multiplied or "
                           "divided by a number");
    const Value left = *a;
    a->count = left.count > b.count ? left.count : b.count;
    for (int i = 0; i < a->count; i++)
        a->vector.a[i] = expr_make(f, op, left.vector.a[left.count > 1 ? i : 0],
                                   b.vector.a[b.count > 1 ? i : 0], (Expr){0});
    return combine_dimensions(f, op, a, b, error);
}

static bool join_all(const Value *items, int count, Dimension *all, Error *error)
{
    *all = items[0].dimension;
    for (int k = 1; k < count; k++)
        if (!dimension_join(*all, items[k].dimension, all, error))
            return false;
    return true;
}

/* The functions of libm, in the order of Op, and then the others. */
enum { MIN = OP_FLOOR + 1, MAX, MOD, IF, LN };
static const char *const NAMES[] = {
    "atan2", "sqrt", "exp", "log",   "sin", "cos", "tan", "asin", "acos", "atan",  "sinh",
    "cosh",  "tanh", "abs", "floor", "min", "max", "mod", "if",   "ln",   "table", NULL};

static Expr apply(Formulas *f, int function, const Expr *a)
{
    switch (function) {
    case MIN:
        return expr_make(f, OP_IF, expr_less(f, a[0], a[1]), a[0], a[1]);
    case MAX:
        return expr_make(f, OP_IF, expr_less(f, a[0], a[1]), a[1], a[0]);
    case MOD:
        return expr_sub(f, a[0],
                        expr_mul(f, a[1], expr_call(f, OP_FLOOR, expr_div(f, a[0], a[1]))));
    case IF:
        return expr_make(f, OP_IF, a[0], a[1], a[2]);
    case LN:
        return expr_call(f, OP_LOG, a[0]);
    default:
        return expr_make(f, (Op)function, a[0], a[1], a[2]);
    }
}

static bool call(Formulas *f, const char *name, const Value *items, Value *value, Error *error)
{
    const int k = names_find(NAMES, name, "function", error);
    if (k < 0)
        return false;
    const int function = OP_ATAN2 + k;
    const bool is_binary = function == OP_ATAN2 || (function >= MIN && function <= MOD);
    const int wanted = function == IF ? 3 : 1 + is_binary;
    if (value->count != wanted)
        return FAIL(error, "%s takes %d argument%s", NAMES[k], wanted, wanted > 1 ? "s" : "");
    *value = value_scalar(apply(f, function, value->vector.a));
    const int first = function == IF;
    if (!join_all(items + first, wanted - first, &value->dimension, error))
        return false;
    if (function == OP_SQRT)
        value->dimension = dimension_power(value->dimension, 0.5);
    else if (function < OP_ABS || function == LN)
        value->dimension = PURE;
    return true;
}

bool value_call(Formulas *f, const char *name, const Value *items, int count, Value *value,
                Error *error)
{
    if (!name && count == 1) {
        *value = items[0];
        return true;
    }
    *value = (Value){.count = count};
    for (int k = 0; k < count; k++) {
        if (items[k].count > 1)
            return FAIL(error, "expected a number here, not a vector");
        value->vector.a[k] = items[k].vector.a[0];
    }
    return name ? call(f, name, items, value, error)
                : join_all(items, count, &value->dimension, error);
}
