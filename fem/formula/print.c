/* Operands come before their nodes, so one pass in order builds each node's text from theirs. */
#include "fem/formula/print.h"

#include "fem/io/text.h"
#include "linalg/memory.h"

#include <math.h>
#include <string.h>

enum { LONGEST_TEXT = 84 };

/* How tightly a text binds. */
typedef enum { LEVEL_SUM, LEVEL_PRODUCT, LEVEL_POWER, LEVEL_ATOM } Level;

typedef struct {
    char *text;
    Level level;
    bool is_short; /* a number, a variable or a name */
} Piece;

/* In a pattern, @ and a digit stand for an operand, and the digit after that is the Level below
 * which it needs brackets; @f is the function's name. */
typedef struct {
    const char *pattern[LANGUAGE_LATEX + 1];
    Level level;
} Form;

static const Form SUM = {{"@00 + @10", "@00 + @10", "@00 + @10", "@00 + @10"}, LEVEL_SUM};
static const Form SUM_WITH_SIGN = {{"@00 - @-", "@00 - @-", "@00 - @-", "@00 - @-"}, LEVEL_SUM};
static const Form DIFFERENCE = {{"@00 - @11", "@00 - @11", "@00 - @11", "@00 - @11"}, LEVEL_SUM};
static const Form NEGATIVE = {{"-@11", "-@11", "-@11", "-@11"}, LEVEL_PRODUCT};
static const Form PRODUCT = {{"@01*@11", "@01*@11", "@01*@11", "@01 \\cdot @11"}, LEVEL_PRODUCT};
static const Form SQUARE = {{"@01*@11", "@03**2", "@03**2", "@03^2"}, LEVEL_PRODUCT};
static const Form QUOTIENT = {{"@01/@12", "@01/@12", "@01/@12", "\\frac{@00}{@10}"}, LEVEL_PRODUCT};
static const Form POWER = {{"pow(@00, @10)", "@03**@13", "@03**@13", "@03^{@10}"}, LEVEL_POWER};
static const Form LESS = {
    {"(@00 < @10 ? 1.0 : 0.0)", "float(@00 < @10)", "merge(1d0, 0d0, @00 < @10)", "[@00 < @10]"},
    LEVEL_ATOM};
static const Form CHOICE = {{"(@00 != 0 ? @10 : @20)", "(@10 if @00 else @20)",
                             "merge(@10, @20, abs(@00) > 0)", "\\operatorname{if}(@00, @10, @20)"},
                            LEVEL_ATOM};
static const Form ANGLE = {
    {"atan2(@00, @10)", "atan2(@00, @10)", "atan2(@00, @10)", "\\operatorname{atan2}(@00, @10)"},
    LEVEL_ATOM};
static const Form ROOT = {{"sqrt(@00)", "sqrt(@00)", "sqrt(@00)", "\\sqrt{@00}"}, LEVEL_ATOM};
static const Form ABSOLUTE = {{"fabs(@00)", "fabs(@00)", "abs(@00)", "|@00|"}, LEVEL_ATOM};
static const Form FLOOR = {
    {"floor(@00)", "floor(@00)", "dble(floor(@00))", "\\lfloor @00 \\rfloor"}, LEVEL_ATOM};
static const Form CALL = {{"@f(@00)", "@f(@00)", "@f(@00)", "\\operatorname{@f}(@00)"}, LEVEL_ATOM};

const char *op_function_name(Op op)
{
    static const char *const names[] = {[OP_ATAN2] = "atan2",
                                        "sqrt",
                                        "exp",
                                        "log",
                                        "sin",
                                        "cos",
                                        "tan",
                                        "asin",
                                        "acos",
                                        "atan",
                                        "sinh",
                                        "cosh",
                                        "tanh",
                                        "fabs",
                                        "floor"};
    return names[op];
}

/* With the fewest digits that read back exactly; for reading, with six. */
static char *number_text(double number, Language language)
{
    char digits[32];
    for (int count = 6; count <= 17; count++) {
        snprintf(digits, sizeof digits, "%.*g", count, number);
        if (language == LANGUAGE_LATEX || strtod(digits, NULL) == number)
            break;
    }
    char *e = strchr(digits, 'e');
    if (e && language == LANGUAGE_LATEX)
        return text_format("%.*s \\cdot 10^{%ld}", (int)(e - digits), digits,
                           strtol(e + 1, NULL, 10));
    if (e && language == LANGUAGE_FORTRAN)
        *e = 'd';
    if (e || language == LANGUAGE_LATEX)
        return text_copy(digits);
    return text_format("%s%s", digits,
                       language == LANGUAGE_FORTRAN ? "d0"
                       : strchr(digits, '.')        ? ""
                                                    : ".0");
}

typedef struct {
    const Formulas *f;
    Language language;
    Piece *piece; /* of each node */
    Printed printed;
} Printer;

static void set_leaf(const Printer *p, int id)
{
    static const char *const variables[][VARIABLE_COUNT] = {
        {"x", "y", "z", "nx", "ny", "nz", [VARIABLE_TIME] = "t"},
        {"x", "y", "z", "n_x", "n_y", "n_z", [VARIABLE_TIME] = "t"}};
    const FormulaNode *node = &p->f->node[id];
    Piece *piece = &p->piece[id];
    piece->text = node->op == OP_NUMBER
                      ? number_text(node->number, p->language)
                      : text_copy(variables[p->language == LANGUAGE_LATEX][(int)node->number]);
    piece->level = *piece->text == '-' || strchr(piece->text, ' ') ? LEVEL_PRODUCT : LEVEL_ATOM;
    piece->is_short = true;
}

static void give_name(Printer *p, Piece *piece)
{
    const int k = p->printed.definitions++;
    char *name = p->language == LANGUAGE_FORTRAN ? text_format("s(%d)", k + 1)
                 : p->language == LANGUAGE_LATEX ? text_format("s_{%d}", k + 1)
                                                 : text_format("s%d", k + 1);
    GROW(Definition, p->printed.definition, k)[k] = (Definition){name, piece->text};
    *piece = (Piece){text_copy(name), LEVEL_ATOM, true};
}

static const Form *form_of(const Printer *p, const FormulaNode *node)
{
    static const Form *const forms[OP_FLOOR + 1] = {
        [OP_ADD] = &SUM,         [OP_SUBTRACT] = &DIFFERENCE, [OP_MULTIPLY] = &PRODUCT,
        [OP_DIVIDE] = &QUOTIENT, [OP_POWER] = &POWER,         [OP_LESS] = &LESS,
        [OP_IF] = &CHOICE,       [OP_ATAN2] = &ANGLE,         [OP_SQRT] = &ROOT,
        [OP_ABS] = &ABSOLUTE,    [OP_FLOOR] = &FLOOR};
    const FormulaNode *a = &p->f->node[node->operand[0].id];
    if (node->op == OP_ADD && *p->piece[node->operand[1].id].text == '-')
        return &SUM_WITH_SIGN;
    if (node->op == OP_MULTIPLY && a->op == OP_NUMBER && a->number == -1)
        return &NEGATIVE;
    if (node->op == OP_MULTIPLY && node->operand[0].id == node->operand[1].id)
        return &SQUARE;
    return forms[node->op] ? forms[node->op] : &CALL;
}

/* A sign may not follow an operator. Fortran raises a negative base to whole powers only. */
static void append_operand(const Printer *p, const FormulaNode *node, int k, Level least,
                           Error *text)
{
    const Piece *piece = &p->piece[node->operand[k].id];
    const double number = expr_value(p->f, node->operand[k]);
    if (node->op == OP_POWER && k == 1 && expr_is_number(p->f, node->operand[k]) &&
        number == round(number) && fabs(number) < 1e6)
        error_append(text, number < 0 && least > LEVEL_SUM ? "(%.0f)" : "%.0f", number);
    else if (piece->level < least || (k > 0 && least > LEVEL_SUM && *piece->text == '-'))
        error_append(text, "(%s)", piece->text);
    else
        error_append(text, "%s", piece->text);
}

static Piece compose(const Printer *p, const FormulaNode *node)
{
    const Form *form = form_of(p, node);
    Error text = {0};
    for (const char *at = form->pattern[p->language]; *at; at++) {
        if (*at != '@') {
            error_append(&text, "%c", *at);
        } else if (*++at == 'f' || *at == '-') {
            error_append(&text, "%s",
                         *at == 'f' ? op_function_name(node->op)
                                    : p->piece[node->operand[1].id].text + 1);
        } else {
            append_operand(p, node, at[0] - '0', (Level)(at[1] - '0'), &text);
            at++;
        }
    }
    return (Piece){.text = text_copy(text.message), .level = form->level};
}

static Piece *longest_operand(const Printer *p, const FormulaNode *node)
{
    Piece *longest = NULL;
    for (int k = 0; k < 3; k++) {
        Piece *piece = &p->piece[node->operand[k].id];
        if (!piece->is_short && (!longest || strlen(piece->text) > strlen(longest->text)))
            longest = piece;
    }
    return longest;
}

static void set_node(Printer *p, int id)
{
    FormulaNode node = p->f->node[id];
    if (node.op == OP_MULTIPLY && expr_is_number(p->f, node.operand[1])) { /* 2*x, not x*2 */
        node.operand[1] = node.operand[0];
        node.operand[0] = p->f->node[id].operand[1];
    }
    Piece piece = compose(p, &node);
    while (strlen(piece.text) > LONGEST_TEXT && longest_operand(p, &node)) {
        give_name(p, longest_operand(p, &node));
        free(piece.text);
        piece = compose(p, &node);
    }
    p->piece[id] = piece;
}

Printed formulas_print(const Formulas *f, const Expr *outputs, int count, Language language)
{
    Printer p = {
        f, language, NEW(Piece, f->count), {.outputs = count, .output = NEW(char *, count)}};
    int *uses = formulas_uses(f, outputs, count);
    set_leaf(&p, 0); /* which stands where a node has no operand */
    for (int id = 1; id < f->count; id++) {
        const Op op = f->node[id].op;
        if (uses[id] == 0)
            continue;
        if (op == OP_NUMBER || op == OP_VARIABLE)
            set_leaf(&p, id);
        else
            set_node(&p, id);
        if (uses[id] > 1 && !p.piece[id].is_short)
            give_name(&p, &p.piece[id]);
        p.printed.ops |= 1U << op;
    }
    for (int k = 0; k < count; k++)
        p.printed.output[k] = text_copy(p.piece[outputs[k].id].text);
    for (int id = 0; id < f->count; id++)
        free(p.piece[id].text);
    free(p.piece);
    free(uses);
    return p.printed;
}

void printed_free(Printed *printed)
{
    for (int k = 0; k < printed->definitions; k++) {
        free(printed->definition[k].name);
        free(printed->definition[k].text);
    }
    for (int k = 0; k < printed->outputs; k++)
        free(printed->output[k]);
    free(printed->definition);
    free(printed->output);
}
