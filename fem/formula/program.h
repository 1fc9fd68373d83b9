/* Formulas compiled to a list of steps, and evaluated at LANES points at once. */
#ifndef FEM_FORMULA_PROGRAM_H
#define FEM_FORMULA_PROGRAM_H

#include "fem/element.h"
#include "fem/formula/formula.h"
#include "linalg/lanes.h"

/* What formulas depend on besides the place. */
typedef struct {
    double load;
    double time;
} Instant;

#define WHOLE_LOAD_AT(t) ((Instant){1, t})

typedef struct {
    Op op; /* OP_MULTIPLY is a b + c here */
    int a; /* the earlier steps that give its operands */
    int b;
    int c;
    union {
        double number;            /* as in a FormulaNode */
        const Polyline *polyline; /* b then says whether its slope is wanted */
    };
} Step;

typedef struct {
    int steps;
    int numbers; /* which come first */
    Step *step;
    int outputs;
    int *output; /* the step that gives each */
    unsigned depends;
} Program;

Program program_compile(const Formulas *f, const Expr *outputs, int count);
void program_free(Program *program);

/* There is one value for each Variable, and for any placeholders after them. The scratch array
 * needs room for program->steps values. */
void program_run(const Program *program, const Lanes *variables, Lanes *scratch, Lanes *outputs);

/* At one point, with no normal. */
void program_at(const Program *program, Point x, Instant now, double *outputs);

#endif
