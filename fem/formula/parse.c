/* Recursive descent on this grammar:
 *
 *   comparison = sum [("<" | "<=" | ">" | ">=") sum]
 *   sum        = product {("+" | "-") product}
 *   product    = quantity {("*" | "/") quantity}
 *   quantity   = signed {power that starts with a name}        10 mm, 2 pi x
 *   signed     = {"+" | "-"} power
 *   power      = atom ["^" signed]
 *   atom       = number | name | name "(" list ")" | "(" list ")"
 *
 * A unit binds to its number, so x / 10 mm divides by a length. */
#include "fem/formula/parse.h"

#include "fem/io/text.h"
#include "linalg/memory.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

enum { MAX_DEPTH = 200, MAX_WORD = 64 };

typedef struct {
    const Scope *scope;
    Formulas *f;
    const char *at;
    int depth;
    Error *error;
    bool failed; /* from then on the parser unwinds, with values that mean nothing */
} Parser;

Value value_scalar(Expr e)
{
    return (Value){1, {{e}}};
}

void scope_bind(Scope *scope, const char *name, Value value)
{
    GROW(Binding, scope->binding, scope->count);
    scope->binding[scope->count++] = (Binding){name, value};
}

void scope_free(Scope *scope)
{
    free(scope->binding);
}

static Value refuse(Parser *p, const char *cause)
{
    if (!p->failed)
        error_set(p->error, "%s", cause);
    p->failed = true;
    p->at = "";
    return value_scalar((Expr){0});
}

static Value refuse_here(Parser *p, const char *expected)
{
    char cause[128];
    if (*p->at)
        snprintf(cause, sizeof cause, "expected %s at '%.24s'", expected, p->at);
    else
        snprintf(cause, sizeof cause, "the formula ends where %s should follow", expected);
    return refuse(p, cause);
}

static char peek(Parser *p)
{
    while (isspace((unsigned char)*p->at))
        p->at++;
    return *p->at;
}

static bool take(Parser *p, const char *symbol)
{
    peek(p);
    if (strncmp(p->at, symbol, strlen(symbol)) != 0)
        return false;
    p->at += strlen(symbol);
    return true;
}

static size_t name_length(const char *text)
{
    size_t length = 0;
    if (!isdigit((unsigned char)*text))
        while (isalnum((unsigned char)text[length]) || text[length] == '_')
            length++;
    return length;
}

bool formula_is_name(const char *text)
{
    return *text && !text[name_length(text)] && strlen(text) < MAX_WORD;
}

/* Copies the name that comes next, without moving on. */
static size_t peek_name(Parser *p, char word[MAX_WORD])
{
    peek(p);
    const size_t length = name_length(p->at);
    snprintf(word, MAX_WORD, "%.*s", length < MAX_WORD ? (int)length : MAX_WORD, p->at);
    return length;
}

static Value combine(Parser *p, Op op, Value a, Value b)
{
    const bool scalars = a.count == 1 && b.count == 1;
    const bool sum = (op == OP_ADD || op == OP_SUBTRACT) && a.count == b.count;
    const bool scaling =
        (op == OP_MULTIPLY && (a.count == 1 || b.count == 1)) || (op == OP_DIVIDE && b.count == 1);
    if (!scalars && !sum && !scaling)
        return refuse(p, "a vector can only be added to one of its size, or multiplied or divided "
                         "by a number");
    Value result = {.count = a.count > b.count ? a.count : b.count};
    for (int i = 0; i < result.count; i++)
        result.vector.a[i] = expr_make(p->f, op, a.vector.a[a.count > 1 ? i : 0],
                                       b.vector.a[b.count > 1 ? i : 0], (Expr){0});
    return result;
}

static Value comparison(Parser *p);

/* What follows an opening bracket. One item may itself be a vector. */
static Value list(Parser *p, bool may_nest)
{
    Value all = {0};
    do {
        const Value item = comparison(p);
        if (all.count == 0 && may_nest && take(p, ")"))
            return item;
        if (item.count > 1)
            return refuse(p, "expected a number here, not a vector");
        if (all.count == 3)
            return refuse(p, "a list in brackets has at most three items");
        all.vector.a[all.count++] = item.vector.a[0];
    } while (take(p, ","));
    return take(p, ")") ? all : refuse_here(p, "')'");
}

static Value call(Parser *p, const char *name)
{
    enum { MIN = OP_FLOOR - OP_ATAN2 + 1, MAX, IF, LN };
    static const char *const names[] = {"atan2", "sqrt", "exp",  "log",  "sin",  "cos",  "tan",
                                        "asin",  "acos", "atan", "sinh", "cosh", "tanh", "abs",
                                        "floor", "min",  "max",  "if",   "ln",   NULL};
    const int k = names_find(names, name, "function", p->error);
    if (k < 0) {
        p->failed = true;
        return refuse(p, "");
    }
    const Value given = list(p, false);
    const Expr *a = given.vector.a;
    const int wanted = k == IF ? 3 : k == 0 || k == MIN || k == MAX ? 2 : 1;
    if (given.count != wanted) {
        char cause[64];
        snprintf(cause, sizeof cause, "%s takes %d argument%s", names[k], wanted,
                 wanted > 1 ? "s" : "");
        return refuse(p, cause);
    }
    if (k == MIN || k == MAX)
        return value_scalar(
            expr_make(p->f, OP_IF, expr_less(p->f, a[0], a[1]), a[k == MAX], a[k == MIN]));
    const Op op = k == IF ? OP_IF : k == LN ? OP_LOG : (Op)(OP_ATAN2 + k);
    return value_scalar(expr_make(p->f, op, a[0], a[1], a[2]));
}

/* Letter case matters only where it tells two names apart; but a unit must be exact, as mPa is not
 * MPa. */
static Value look_up(Parser *p, const char *name)
{
    const Binding *similar = NULL;
    Nearest nearest = {.word = name};
    for (int k = p->scope->count - 1; k >= 0; k--) {
        const Binding *binding = &p->scope->binding[k];
        if (strcmp(binding->name, name) == 0)
            return binding->value;
        if (!similar && names_equal(binding->name, name))
            similar = binding;
    }
    const Unit *unit = unit_find(name);
    if (unit)
        return value_scalar(expr_number(p->f, unit->value));
    if (similar)
        return similar->value;
    for (int k = 0; k < p->scope->count; k++)
        nearest_offer(&nearest, p->scope->binding[k].name);
    for (unit = UNITS; unit->name; unit++)
        nearest_offer(&nearest, unit->name);
    Error unknown;
    error_set(&unknown, "unknown name or unit '%s'", name);
    if (strcmp(name, "t") == 0)
        error_append(&unknown, ": only a case with a [time] section has a time");
    else
        nearest_suggest(&nearest, &unknown);
    return refuse(p, unknown.message);
}

static Value atom(Parser *p)
{
    char name[MAX_WORD];
    const size_t length = peek_name(p, name);
    if (length > 0) {
        p->at += length;
        return take(p, "(") ? call(p, name) : look_up(p, name);
    }
    if (take(p, "("))
        return list(p, true);
    char digits[MAX_WORD]; /* a copy, since strtod alone would take 0x for hexadecimal */
    snprintf(digits, sizeof digits, "%.*s", (int)strspn(p->at, "0123456789.eE+-"), p->at);
    char *end = NULL;
    const double number = strtod(digits, &end);
    if (end == digits)
        return refuse_here(p, "a number, a name or '('");
    p->at += end - digits;
    return value_scalar(expr_number(p->f, number));
}

static Value signed_power(Parser *p)
{
    if (++p->depth > MAX_DEPTH)
        return refuse(p, "the formula is nested more than 200 deep; name its parts in [constants]");
    Value value;
    if (take(p, "-")) {
        value = combine(p, OP_MULTIPLY, value_scalar(expr_number(p->f, -1)), signed_power(p));
    } else if (take(p, "+")) {
        value = signed_power(p);
    } else {
        value = atom(p);
        if (take(p, "^") || take(p, "**"))
            value = combine(p, OP_POWER, value, signed_power(p));
    }
    p->depth--;
    return value;
}

/* A divisor may carry only units, and not even those in 1/2 mm, which reads both ways. */
static Value quantity(Parser *p, bool is_divisor, bool divides_bare_number)
{
    Value value = signed_power(p);
    char name[MAX_WORD];
    while (peek_name(p, name) > 0) {
        if (is_divisor && (divides_bare_number || !unit_find(name) || strcmp(name, "pi") == 0))
            return refuse(p, "a / b c is ambiguous here; write (a / b) c or a / (b c)");
        value = combine(p, OP_MULTIPLY, value, signed_power(p));
    }
    return value;
}

static Value product(Parser *p)
{
    char *after_number = NULL;
    strtod(p->at, &after_number);
    Value value = quantity(p, false, false);
    for (;;) {
        const bool is_bare_number = p->at == after_number + strspn(after_number, " \t");
        if (take(p, "*"))
            value = combine(p, OP_MULTIPLY, value, quantity(p, false, false));
        else if (take(p, "/"))
            value = combine(p, OP_DIVIDE, value, quantity(p, true, is_bare_number));
        else
            return value;
    }
}

static Value sum(Parser *p)
{
    Value value = product(p);
    for (;;)
        if (take(p, "+"))
            value = combine(p, OP_ADD, value, product(p));
        else if (take(p, "-"))
            value = combine(p, OP_SUBTRACT, value, product(p));
        else
            return value;
}

static Value comparison(Parser *p)
{
    const Value left = sum(p);
    const bool less = take(p, "<");
    if (!less && !take(p, ">"))
        return left;
    const bool or_equal = take(p, "=");
    const Value right = sum(p);
    const Value strict =
        less != or_equal ? combine(p, OP_LESS, left, right) : combine(p, OP_LESS, right, left);
    return or_equal ? combine(p, OP_SUBTRACT, value_scalar(expr_number(p->f, 1)), strict) : strict;
}

bool formula_parse(const Scope *scope, const char *text, Value *value, Error *error)
{
    Parser p = {.scope = scope, .f = scope->formulas, .at = text, .error = error};
    *value = comparison(&p);
    if (peek(&p) == ',')
        refuse(&p, "a comma outside brackets; write a decimal as 0.3 and a vector as (a, b, c)");
    else if (peek(&p))
        refuse_here(&p, "an operator");
    return !p.failed;
}
