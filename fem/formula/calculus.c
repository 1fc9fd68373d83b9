/* Symbolic differentiation and substitution. Operands come before their nodes, so one pass in
 * order does either, with no recursion and each shared node visited once. */
#include "fem/formula/formula.h"

#include "linalg/memory.h"

/* The derivative of e = function(a) by a. */
static Expr slope(Formulas *f, Op function, Expr a, Expr e)
{
    const Expr zero = {0};
    const Expr one = expr_number(f, 1);
    switch (function) {
    case OP_SQRT:
        return expr_div(f, expr_number(f, 0.5), e);
    case OP_EXP:
        return e;
    case OP_LOG:
        return expr_div(f, one, a);
    case OP_SIN:
        return expr_call(f, OP_COS, a);
    case OP_COS:
        return expr_scale(f, -1, expr_call(f, OP_SIN, a));
    case OP_TAN:
        return expr_add(f, one, expr_mul(f, e, e));
    case OP_ASIN:
        return expr_div(f, one, expr_call(f, OP_COS, e));
    case OP_ACOS:
        return expr_div(f, expr_number(f, -1), expr_call(f, OP_SIN, e));
    case OP_ATAN:
        return expr_div(f, one, expr_add(f, one, expr_mul(f, a, a)));
    case OP_SINH:
        return expr_call(f, OP_COSH, a);
    case OP_COSH:
        return expr_call(f, OP_SINH, a);
    case OP_TANH:
        return expr_sub(f, one, expr_mul(f, e, e));
    case OP_ABS:
        return expr_sub(f, expr_less(f, zero, a), expr_less(f, a, zero));
    default: /* steps */
        return zero;
    }
}

/* d(a^b) = b a^(b - 1) da + a^b ln(a) db */
static Expr power_rule(Formulas *f, Expr e, Expr a, Expr b, Expr da, Expr db)
{
    const Expr lower = expr_make(f, OP_POWER, a, expr_sub(f, b, expr_number(f, 1)), (Expr){0});
    const Expr by_base = expr_mul(f, expr_mul(f, b, lower), da);
    if (expr_is_zero(db))
        return by_base;
    return expr_add(f, by_base, expr_mul(f, expr_mul(f, e, expr_call(f, OP_LOG, a)), db));
}

static Expr differentiate(Formulas *f, Expr e, const Expr *derivative)
{
    const FormulaNode node = f->node[e.id];
    const Expr a = node.operand[0];
    const Expr b = node.operand[1];
    const Expr da = derivative[a.id];
    const Expr db = derivative[b.id];
    switch (node.op) {
    case OP_VARIABLE:
        return expr_number(f, 1);
    case OP_ADD:
        return expr_add(f, da, db);
    case OP_SUBTRACT:
        return expr_sub(f, da, db);
    case OP_MULTIPLY:
        return expr_add(f, expr_mul(f, da, b), expr_mul(f, a, db));
    case OP_DIVIDE:
        return expr_div(f, expr_sub(f, da, expr_mul(f, e, db)), b);
    case OP_POWER:
        return power_rule(f, e, a, b, da, db);
    case OP_IF:
        return expr_make(f, OP_IF, a, db, derivative[node.operand[2].id]);
    case OP_POLYLINE:
        return node.number != 0 ? (Expr){0}
                                : expr_mul(f, expr_polyline(f, node.polyline, true, a), da);
    case OP_ATAN2:
        return expr_div(f, expr_sub(f, expr_mul(f, b, da), expr_mul(f, a, db)),
                        expr_add(f, expr_mul(f, a, a), expr_mul(f, b, b)));
    default:
        return expr_mul(f, slope(f, node.op, a, e), da);
    }
}

Expr expr_derivative(Formulas *f, Expr e, int variable)
{
    int *needed = formulas_uses(f, &e, 1);
    Expr *derivative = NEW(Expr, e.id + 1);
    for (Expr node = {1}; node.id <= e.id; node.id++)
        if (needed[node.id] && expr_depends(f, node, variable))
            derivative[node.id] = differentiate(f, node, derivative);
    const Expr result = derivative[e.id];
    free(derivative);
    free(needed);
    return result;
}

/* The node anew, on the images of its operands. */
static Expr rebuild(Formulas *f, FormulaNode node, const Expr *image)
{
    const Expr a = image[node.operand[0].id];
    if (node.op == OP_POLYLINE)
        return expr_polyline(f, node.polyline, node.number != 0, a);
    return expr_make(f, node.op, a, image[node.operand[1].id], image[node.operand[2].id]);
}

Expr expr_substitute(Formulas *f, Expr e, int first, int count, const Expr *values)
{
    const unsigned replaced = ((1U << count) - 1) << first;
    int *needed = formulas_uses(f, &e, 1);
    Expr *image = NEW(Expr, e.id + 1);
    for (int id = 1; id <= e.id; id++) {
        const FormulaNode node = f->node[id];
        if (!needed[id] || !(node.depends & replaced))
            image[id] = (Expr){id};
        else if (node.op == OP_VARIABLE)
            image[id] = values[(int)node.number - first];
        else
            image[id] = rebuild(f, node, image);
    }
    const Expr result = image[e.id];
    free(image);
    free(needed);
    return result;
}

/* Flags the nodes that vary, not with the inner variables, and are operands of nodes that do. */
static int flag_parts(const Formulas *f, Expr e, const int *needed, int inner, bool *is_part)
{
    int count = 0;
    for (int id = 1; id <= e.id; id++)
        for (int k = 0; k < 3 && needed[id] && f->node[id].depends >> inner; k++) {
            const int operand = f->node[id].operand[k].id;
            const unsigned depends = f->node[operand].depends;
            if (depends && !(depends >> inner) && !is_part[operand]) {
                is_part[operand] = true;
                count++;
            }
        }
    return count;
}

Expr expr_separate(Formulas *f, Expr e, int inner, int first, int most, Expr *parts, int *count)
{
    int *needed = formulas_uses(f, &e, 1);
    bool *is_part = NEW(bool, e.id + 1);
    const bool fit = flag_parts(f, e, needed, inner, is_part) <= most;
    Expr *image = NEW(Expr, e.id + 1);
    *count = 0;
    for (int id = 1; id <= e.id; id++) {
        const FormulaNode node = f->node[id];
        const bool is_variable = node.op == OP_VARIABLE;
        if (needed[id] && (fit ? is_part[id] : is_variable && node.number < inner)) {
            image[id] = expr_variable(f, first + *count);
            parts[(*count)++] = (Expr){id};
        } else {
            image[id] =
                needed[id] && node.depends && !is_variable ? rebuild(f, node, image) : (Expr){id};
        }
    }
    const Expr result = image[e.id];
    free(image);
    free(is_part);
    free(needed);
    return result;
}
