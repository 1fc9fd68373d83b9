#include "fem/formula/formula.h"

#include "linalg/memory.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

static const Expr NONE = {0};

Formulas *formulas_create(void)
{
    Formulas *f = NEW(Formulas, 1);
    GROW(FormulaNode, f->node, 0)[f->count++] = (FormulaNode){.op = OP_NUMBER};
    return f;
}

void formulas_free(Formulas *f)
{
    if (!f)
        return;
    polylines_free(f->polylines);
    free(f->node);
    free(f);
}

static uint64_t bits_of(double number)
{
    uint64_t bits = 0;
    memcpy(&bits, &number, sizeof bits);
    return bits;
}

/* The node that equals this one, which is added if there is none. */
static Expr intern(Formulas *f, FormulaNode node)
{
    const uint64_t odd = 0x9E3779B97F4A7C15U;
    uint64_t hash = (bits_of(node.number) + node.op) * odd;
    for (int k = 0; k < 3; k++)
        hash = ((hash ^ hash >> 32) + (uint64_t)node.operand[k].id) * odd;
    int *head = &f->bucket[(hash >> 32) % FORMULA_BUCKETS];
    for (int id = *head; id != 0; id = f->node[id].next) {
        const FormulaNode *old = &f->node[id];
        if (old->op == node.op && old->polyline == node.polyline &&
            bits_of(old->number) == bits_of(node.number) &&
            memcmp(old->operand, node.operand, sizeof node.operand) == 0)
            return (Expr){id};
    }
    node.next = *head;
    *head = f->count++;
    GROW(FormulaNode, f->node, *head)[*head] = node;
    return (Expr){*head};
}

Expr expr_number(Formulas *f, double number)
{
    return number == 0 ? NONE : intern(f, (FormulaNode){.op = OP_NUMBER, .number = number});
}

Expr expr_variable(Formulas *f, int variable)
{
    return intern(f,
                  (FormulaNode){.op = OP_VARIABLE, .number = variable, .depends = 1U << variable});
}

bool expr_is_zero(Expr e)
{
    return e.id == 0;
}

bool expr_is_number(const Formulas *f, Expr e)
{
    return f->node[e.id].op == OP_NUMBER;
}

double expr_value(const Formulas *f, Expr e)
{
    return f->node[e.id].number;
}

bool expr_depends(const Formulas *f, Expr e, int variable)
{
    return f->node[e.id].depends >> variable & 1;
}

double op_apply(Op op, double a, double b, double c)
{
    static double (*const functions[])(double) = {
        [OP_SQRT] = sqrt, [OP_EXP] = exp,   [OP_LOG] = log,   [OP_SIN] = sin,    [OP_COS] = cos,
        [OP_TAN] = tan,   [OP_ASIN] = asin, [OP_ACOS] = acos, [OP_ATAN] = atan,  [OP_SINH] = sinh,
        [OP_COSH] = cosh, [OP_TANH] = tanh, [OP_ABS] = fabs,  [OP_FLOOR] = floor};
    switch (op) {
    case OP_ADD:
        return a + b;
    case OP_SUBTRACT:
        return a - b;
    case OP_MULTIPLY:
        return a * b;
    case OP_DIVIDE:
        return a / b;
    case OP_POWER:
        return pow(a, b);
    case OP_LESS: /* NaN passes through these two, so that min and max cannot hide it */
        return isunordered(a, b) ? NAN : (double)(a < b);
    case OP_IF:
        return isnan(a) ? a : a != 0 ? b : c;
    case OP_ATAN2:
        return atan2(a, b);
    default:
        return functions[op](a);
    }
}

static bool equals(const Formulas *f, Expr e, double number)
{
    return expr_is_number(f, e) && expr_value(f, e) == number;
}

/* Whether e is -1 times something, which is then set. */
static bool is_negated(const Formulas *f, Expr e, Expr *positive)
{
    const FormulaNode *node = &f->node[e.id];
    for (int k = 0; k < 2 && node->op == OP_MULTIPLY; k++)
        if (equals(f, node->operand[k], -1)) {
            *positive = node->operand[1 - k];
            return true;
        }
    return false;
}

/* The rules that keep derivatives small. False if none applies. */
static bool simplify(Formulas *f, Op op, Expr a, Expr b, Expr c, Expr *result)
{
    const bool additive = op == OP_ADD || op == OP_SUBTRACT;
    const bool multiplicative = op == OP_MULTIPLY || op == OP_DIVIDE;
    if ((additive && expr_is_zero(b)) || (multiplicative && expr_is_zero(a)) ||
        ((multiplicative || op == OP_POWER) && equals(f, b, 1)))
        *result = a;
    else if ((op == OP_ADD && expr_is_zero(a)) ||
             (op == OP_MULTIPLY && (expr_is_zero(b) || equals(f, a, 1))) ||
             (op == OP_IF && b.id == c.id))
        *result = b;
    else if (op == OP_POWER && equals(f, b, 2))
        *result = expr_mul(f, a, a);
    else if (additive && is_negated(f, b, result))
        *result = op == OP_ADD ? expr_sub(f, a, *result) : expr_add(f, a, *result);
    else if (op == OP_SUBTRACT && expr_is_zero(a))
        *result = expr_scale(f, -1, b);
    else
        return false;
    return true;
}

Expr expr_make(Formulas *f, Op op, Expr a, Expr b, Expr c)
{
    const unsigned depends = f->node[a.id].depends | f->node[b.id].depends | f->node[c.id].depends;
    if (!depends)
        return expr_number(f, op_apply(op, expr_value(f, a), expr_value(f, b), expr_value(f, c)));
    Expr simpler;
    if (simplify(f, op, a, b, c, &simpler))
        return simpler;
    const bool swap = (op == OP_ADD || op == OP_MULTIPLY) && b.id < a.id; /* a b and b a are one */
    return intern(f, (FormulaNode){op, {swap ? b : a, swap ? a : b, c}, .depends = depends});
}

Expr expr_call(Formulas *f, Op function, Expr a)
{
    return expr_make(f, function, a, NONE, NONE);
}

Expr expr_add(Formulas *f, Expr a, Expr b)
{
    return expr_make(f, OP_ADD, a, b, NONE);
}

Expr expr_sub(Formulas *f, Expr a, Expr b)
{
    return expr_make(f, OP_SUBTRACT, a, b, NONE);
}

Expr expr_mul(Formulas *f, Expr a, Expr b)
{
    return expr_make(f, OP_MULTIPLY, a, b, NONE);
}

Expr expr_div(Formulas *f, Expr a, Expr b)
{
    return expr_make(f, OP_DIVIDE, a, b, NONE);
}

Expr expr_scale(Formulas *f, double factor, Expr a)
{
    return expr_mul(f, expr_number(f, factor), a);
}

Expr expr_less(Formulas *f, Expr a, Expr b)
{
    return expr_make(f, OP_LESS, a, b, NONE);
}

Expr expr_polyline(Formulas *f, const Polyline *polyline, bool is_slope, Expr a)
{
    if (expr_is_number(f, a))
        return expr_number(f, polyline_at(polyline, is_slope, expr_value(f, a)));
    return intern(
        f, (FormulaNode){OP_POLYLINE, {a}, is_slope, f->node[a.id].depends, .polyline = polyline});
}

int *formulas_uses(const Formulas *f, const Expr *roots, int count)
{
    int *uses = NEW(int, f->count);
    for (int k = 0; k < count; k++)
        uses[roots[k].id]++;
    for (int id = f->count - 1; id > 0; id--)
        for (int k = 0; k < 3 && uses[id] > 0; k++)
            uses[f->node[id].operand[k].id]++;
    return uses;
}
