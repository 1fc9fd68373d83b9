/* Recursive descent on this grammar:
 *
 *   formula    = both {"or" both}
 *   both       = negation {"and" negation}
 *   negation   = {"not"} comparison
 *   comparison = sum [("<" | "<=" | ">" | ">=") sum]
 *   sum        = product {("+" | "-") product}
 *   product    = quantity {("*" | "/") quantity}
 *   quantity   = signed {power that starts with a name}        10 mm, 2 pi x
 *   signed     = {"+" | "-"} power
 *   power      = atom ["^" signed]
 *   atom       = number | name | name "(" list ")" | "(" list ")" | table
 *   table      = "table(" quoted ["," column] ["," formula] ")"
 *
 * A unit binds to its number, so x / 10 mm divides by a length. */
#include "fem/formula/parse.h"

#include "fem/formula/functions.h"
#include "fem/formula/table.h"
#include "fem/io/encoding.h"
#include "fem/io/text.h"
#include "linalg/memory.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { MAX_DEPTH = 200, MAX_WORD = 64 };

typedef struct {
    const Scope *scope;
    Formulas *f;
    const char *at;
    int depth;
    bool follows_quantity; /* so the next name may well be a unit */
    Error *error;
    bool failed; /* from then on the parser unwinds, with values that mean nothing */
} Parser;

/* For a cause that is already in the error. */
static Value give_up(Parser *p)
{
    p->failed = true;
    p->at = "";
    return value_scalar((Expr){0});
}

PRINTF_LIKE(2) static Value refuse(Parser *p, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    if (!p->failed)
        vsnprintf(p->error->message, sizeof p->error->message, format, arguments);
    va_end(arguments);
    return give_up(p);
}

static Value refuse_here(Parser *p, const char *expected)
{
    return *p->at ? refuse(p, "expected %s at '%.24s'", expected, p->at)
                  : refuse(p, "the formula ends where %s should follow", expected);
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

bool formula_number(const Scope *scope, const char *formula, double *number, Error *error)
{
    Value value;
    if (!formula_parse(scope, formula, &value, error))
        return false;
    if (value.count > 1 || !expr_is_number(scope->formulas, value.vector.a[0]))
        return FAIL(error, "expected one number");
    *number = expr_value(scope->formulas, value.vector.a[0]);
    return true;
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

/* A constant may be called and, or, or not; the word then means that. */
static bool is_at_word(Parser *p, const char *word)
{
    char name[MAX_WORD];
    peek_name(p, name);
    return names_equal(name, word) && !scope_find(p->scope, name);
}

static bool take_word(Parser *p, const char *word)
{
    const bool is_there = is_at_word(p, word);
    p->at += is_there ? strlen(word) : 0;
    return is_there;
}

static Value combine(Parser *p, Op op, Value a, Value b)
{
    return !p->failed && value_combine(p->f, op, &a, b, p->error) ? a : give_up(p);
}

static Value literal(Parser *p, double number)
{
    return (Value){1, {{expr_number(p->f, number)}}, {.certainty = DIMENSION_LITERAL}};
}

static Value formula(Parser *p);

/* What follows an opening bracket. Returns the number of items. */
static int list(Parser *p, Value items[MAX_ITEMS])
{
    int count = 0;
    do {
        const Value item = formula(p);
        if (count == MAX_ITEMS)
            refuse(p, "a list in brackets has at most three items; write decimals as 0.3");
        else
            items[count++] = item;
    } while (take(p, ","));
    if (!take(p, ")"))
        refuse_here(p, "')'");
    return count;
}

/* A vector, or one item in brackets, if the name is NULL. */
static Value call(Parser *p, const char *name)
{
    Value items[MAX_ITEMS];
    const int count = list(p, items);
    Value value;
    return !p->failed && value_call(p->f, name, items, count, &value, p->error) ? value
                                                                                : give_up(p);
}

/* The text between quotes, to be freed; NULL if none comes next. */
static char *take_quoted(Parser *p)
{
    const char quote = peek(p);
    const char *end = quote == '"' || quote == '\'' ? strchr(p->at + 1, quote) : NULL;
    if (!end)
        return NULL;
    char *text = text_format("%.*s", (int)(end - p->at - 1), p->at + 1);
    p->at = end + 1;
    return text;
}

static Value table(Parser *p)
{
    TableCall call = {.file = take_quoted(p)};
    if (!call.file)
        return refuse_here(p, "a file's name in quotes, as in table(\"pressure.csv\"),");
    bool goes_on = take(p, ",");
    call.column = goes_on ? take_quoted(p) : NULL;
    if (call.column)
        goes_on = take(p, ",");
    if (goes_on)
        call.argument = formula(p);
    if (!take(p, ")"))
        refuse_here(p, "')'");
    Value value;
    if (p->failed || !table_value(p->scope, &call, &value, p->error))
        value = give_up(p);
    free(call.file);
    free(call.column);
    return value;
}

/* Copied for strtod, which would take 0x for hexadecimal, and does not know Fortran's 1d-3. That is
 * a product where a constant is called d. */
static Value number(Parser *p)
{
    char digits[MAX_WORD];
    snprintf(digits, sizeof digits, "%.*s", (int)strnlen(p->at, MAX_WORD - 1), p->at);
    digits[strspn(digits, "0123456789.eEdD+-")] = '\0';
    char *d = strpbrk(digits, "dD");
    if (d && !scope_find(p->scope, "d"))
        *d = 'e';
    char *end = NULL;
    const double value = strtod(digits, &end);
    if (end == digits)
        return refuse_here(p, "a number, a name or '('");
    p->at += end - digits;
    return literal(p, value);
}

static Value atom(Parser *p)
{
    if (take(p, "("))
        return call(p, NULL);
    const bool follows_quantity = p->follows_quantity;
    p->follows_quantity = false;
    char name[MAX_WORD];
    const size_t length = peek_name(p, name);
    if (length == 0)
        return number(p);
    p->at += length;
    if (take(p, "("))
        return names_equal(name, "table") ? table(p) : call(p, name);
    Value value;
    return scope_look_up(p->scope, name, follows_quantity, &value, p->error) ? value : give_up(p);
}

static Value signed_power(Parser *p)
{
    if (++p->depth > MAX_DEPTH)
        return refuse(p, "the formula is nested more than 200 deep; name its parts in [constants]");
    Value value;
    if (take(p, "-")) {
        const Value positive = signed_power(p);
        value = combine(p, OP_MULTIPLY, literal(p, -1), positive);
        value.dimension = positive.dimension;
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
    while (peek_name(p, name) > 0 && !is_at_word(p, "and") && !is_at_word(p, "or")) {
        p->follows_quantity = true;
        const Value factor = signed_power(p);
        if (is_divisor && (divides_bare_number || factor.dimension.certainty != DIMENSION_UNIT))
            return refuse(p, "a / b c is ambiguous here; write (a / b) c or a / (b c)");
        value = combine(p, OP_MULTIPLY, value, factor);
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
        const bool multiplies = take(p, "*");
        if (!multiplies && !take(p, "/"))
            return value;
        p->follows_quantity = value.dimension.certainty >= DIMENSION_FIRM;
        value = combine(p, multiplies ? OP_MULTIPLY : OP_DIVIDE, value,
                        quantity(p, !multiplies, is_bare_number));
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
    return or_equal ? combine(p, OP_SUBTRACT, literal(p, 1), strict) : strict;
}

static Value choose(Parser *p, Value condition, Value then, Value otherwise)
{
    const Value items[] = {condition, then, otherwise};
    Value value;
    return !p->failed && value_call(p->f, "if", items, 3, &value, p->error) ? value : give_up(p);
}

static Value truth(Parser *p, Value condition)
{
    return choose(p, condition, literal(p, 1), literal(p, 0));
}

static Value negation(Parser *p)
{
    int nots = 0;
    while (take_word(p, "not"))
        nots++;
    Value value = comparison(p);
    while (nots-- > 0)
        value = choose(p, value, literal(p, 0), literal(p, 1));
    return value;
}

static Value both(Parser *p)
{
    Value value = negation(p);
    while (take_word(p, "and"))
        value = choose(p, value, truth(p, negation(p)), literal(p, 0));
    return value;
}

static Value formula(Parser *p)
{
    Value value = both(p);
    while (take_word(p, "or"))
        value = choose(p, value, literal(p, 1), truth(p, both(p)));
    return value;
}

bool formula_parse(const Scope *scope, const char *text, Value *value, Error *error)
{
    char *plain = text_plain(text);
    Parser p = {.scope = scope, .f = scope->formulas, .at = plain, .error = error};
    *value = formula(&p);
    if (peek(&p) == ',')
        refuse(&p,
               "'%.40s' has a comma outside brackets; write a decimal as 0.3 and a vector as (a, "
               "b, c)",
               text);
    else if (peek(&p) && strchr("<>&|", *p.at))
        refuse(&p, "join conditions with 'and' or 'or', as in 0 < x and x < 1");
    else if (peek(&p))
        refuse_here(&p, "an operator");
    free(plain);
    return !p.failed;
}

bool formula_parse_unit(const char *text, Unit *unit)
{
    const Scope scope = {.formulas = formulas_create()};
    char *one = text_format("%s%s", strncmp(text, "1/", 2) == 0 ? "" : "1 ", text);
    Value value;
    Error ignored;
    const bool ok = !strpbrk(text, "\"'") && formula_parse(&scope, one, &value, &ignored) &&
                    value.count == 1 && value.dimension.certainty >= DIMENSION_FIRM;
    if (ok)
        *unit = (Unit){text, expr_value(scope.formulas, value.vector.a[0]), value.dimension, false};
    free(one);
    formulas_free(scope.formulas);
    return ok;
}
