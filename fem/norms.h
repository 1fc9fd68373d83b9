/* How far a computed field is from an exact one. */
#ifndef FEM_NORMS_H
#define FEM_NORMS_H

#include "fem/formula/algebra.h"
#include "fem/space.h"

typedef struct {
    double l2;
    double h1;       /* the seminorm */
    double exact_l2; /* the size of the exact field, to judge the errors by */
    double mean;     /* of the error in the first component */
} ErrorNorms;

/* For a field of up to three components, with a rule of degree 2k + 4. */
ErrorNorms error_norms(Field field, Formulas *f, ExprVector exact, double time);

#endif
