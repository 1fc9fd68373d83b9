/* Prescribed values of unknowns, as formulas of position, load and time. */
#ifndef FEM_CONSTRAINTS_H
#define FEM_CONSTRAINTS_H

#include "fem/formula/program.h"
#include "fem/space.h"

typedef struct {
    int unknown;
    int program;
    Point at;
    double value; /* at the present instant */
} Constraint;

typedef struct {
    bool *fixed; /* for each unknown */
    int count;
    Constraint *constraint; /* one for each fixed unknown */
    int programs;
    Program *program;
} Constraints;

Constraints constraints_create(int unknowns);
void constraints_free(Constraints *constraints);

/* Fixes unknown first + stride * node for each node on the boundary, unless it is fixed already. */
void constraints_add(Constraints *constraints, const Space *space, const Boundary *boundary,
                     int first, int stride, const Formulas *f, Expr value);

void constraints_set(const Constraints *constraints, Instant now);

/* For Newton's method, in the fixed unknowns alone: r = stiffness (x - value), dx = value - x. */
void constraints_set_residuals(const Constraints *constraints, double stiffness, const double *x,
                               double *r);
void constraints_set_corrections(const Constraints *constraints, const double *x, double *dx);

#endif
