/* Formulas as the text of another language, with names for the parts that are shared or long. */
#ifndef FEM_FORMULA_PRINT_H
#define FEM_FORMULA_PRINT_H

#include "fem/formula/formula.h"

typedef enum { LANGUAGE_C, LANGUAGE_PYTHON, LANGUAGE_FORTRAN, LANGUAGE_LATEX } Language;

typedef struct {
    char *name; /* s1, s2, ... in the language's own way */
    char *text; /* which uses only earlier names */
} Definition;

typedef struct {
    int definitions;
    Definition *definition;
    int outputs;
    char **output;
    unsigned ops; /* bit `op` is set for each Op that occurs */
} Printed;

/* The formulas may hold x, y, z, nx, ny, nz and t, and no table. Each text fits on a line. */
Printed formulas_print(const Formulas *f, const Expr *outputs, int count, Language language);
void printed_free(Printed *printed);

const char *op_function_name(Op op); /* of one from OP_ATAN2 on, as libm and Python call it */

#endif
