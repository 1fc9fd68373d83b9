/* fem/formula: parse.c reads formulas with the units of units.c, calculus.c differentiates them,
 * and program.c evaluates them.
 * May use: linalg, fem, fem/io.
 *
 * The formula engine. All formulas of a case are nodes of one graph, in which equal subexpressions
 * are one node and a node comes after its operands. Constants are folded as nodes are made. */
#ifndef FEM_FORMULA_FORMULA_H
#define FEM_FORMULA_FORMULA_H

#include "fem/formula/polyline.h"

#include <stdbool.h>

/* A node of the graph. A zeroed Expr is the number 0. */
typedef struct {
    int id;
} Expr;

typedef enum {
    VARIABLE_X,
    VARIABLE_Y,
    VARIABLE_Z,
    VARIABLE_NX, /* the outward normal of the given mesh */
    VARIABLE_NY,
    VARIABLE_NZ,
    VARIABLE_LOAD, /* the share of the load that a ramp has reached */
    VARIABLE_TIME,
    VARIABLE_COUNT /* later numbers are placeholders: differentiate by them, then substitute */
} Variable;

enum { MAX_VARIABLES = 32 }; /* with the placeholders: a node has one bit for each */

typedef enum {
    OP_NUMBER,
    OP_VARIABLE,
    OP_ADD,
    OP_SUBTRACT,
    OP_MULTIPLY,
    OP_DIVIDE,
    OP_POWER,
    OP_LESS,     /* 1 or 0 */
    OP_IF,       /* the second operand where the first is not 0, else the third */
    OP_POLYLINE, /* a table's value, or its slope */
    OP_ATAN2,    /* from here on, the functions of libm */
    OP_SQRT,
    OP_EXP,
    OP_LOG,
    OP_SIN,
    OP_COS,
    OP_TAN,
    OP_ASIN,
    OP_ACOS,
    OP_ATAN,
    OP_SINH,
    OP_COSH,
    OP_TANH,
    OP_ABS,
    OP_FLOOR
} Op;

typedef struct {
    Op op;
    Expr operand[3];
    double number; /* of OP_NUMBER; the Variable of OP_VARIABLE; 1 for the slope of OP_POLYLINE */
    unsigned depends; /* bit v is set if the node depends on variable v */
    int next;         /* in its hash bucket; 0 if none */
    const Polyline *polyline;
} FormulaNode;

enum { FORMULA_BUCKETS = 1 << 13 };

typedef struct {
    int count;
    FormulaNode *node;
    int bucket[FORMULA_BUCKETS];
    Polyline *polylines; /* the list of those that were read */
} Formulas;

Formulas *formulas_create(void);
void formulas_free(Formulas *f);

Expr expr_number(Formulas *f, double number);
Expr expr_variable(Formulas *f, int variable);
Expr expr_make(Formulas *f, Op op, Expr a, Expr b, Expr c);
Expr expr_call(Formulas *f, Op function, Expr a);
Expr expr_add(Formulas *f, Expr a, Expr b);
Expr expr_sub(Formulas *f, Expr a, Expr b);
Expr expr_mul(Formulas *f, Expr a, Expr b);
Expr expr_div(Formulas *f, Expr a, Expr b);
Expr expr_scale(Formulas *f, double factor, Expr a);
Expr expr_less(Formulas *f, Expr a, Expr b);
Expr expr_polyline(Formulas *f, const Polyline *polyline, bool is_slope, Expr a);

bool expr_is_zero(Expr e);
bool expr_is_number(const Formulas *f, Expr e);
double expr_value(const Formulas *f, Expr e); /* of a number */
bool expr_depends(const Formulas *f, Expr e, int variable);

/* One operation on plain numbers. */
double op_apply(Op op, double a, double b, double c);

/* A count for each node, to be freed: how often it is a root, or an operand of what they need. */
int *formulas_uses(const Formulas *f, const Expr *roots, int count);

Expr expr_derivative(Formulas *f, Expr e, int variable);
/* With values[k] for variable first + k. */
Expr expr_substitute(Formulas *f, Expr e, int first, int count, const Expr *values);

/* Splits off the largest parts of e that vary, but with no variable from `inner` on. Part k becomes
 * variable first + k, and they are counted. If there are more than `most`, the variables before
 * `inner` are the parts. */
Expr expr_separate(Formulas *f, Expr e, int inner, int first, int most, Expr *parts, int *count);

#endif
