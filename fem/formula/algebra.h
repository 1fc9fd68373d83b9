/* Vectors and 3 by 3 matrices of formulas. */
#ifndef FEM_FORMULA_ALGEBRA_H
#define FEM_FORMULA_ALGEBRA_H

#include "fem/formula/formula.h"

typedef struct {
    Expr a[3];
} ExprVector;

typedef struct {
    ExprVector row[3];
} ExprMatrix;

bool vexpr_is_zero(ExprVector u);
ExprVector vexpr_variables(Formulas *f, int first); /* three in a row, such as x, y, z */
ExprVector vexpr_scale(Formulas *f, Expr s, ExprVector u);
ExprVector vexpr_add(Formulas *f, ExprVector u, double s, ExprVector v); /* u + s v */
ExprVector vexpr_cross(Formulas *f, ExprVector u, ExprVector v);
Expr vexpr_dot(Formulas *f, ExprVector u, ExprVector v);
Expr vexpr_length(Formulas *f, ExprVector u);
ExprVector vexpr_unit(Formulas *f, ExprVector u);

ExprMatrix mexpr_identity(Formulas *f);
ExprMatrix mexpr_transpose(ExprMatrix A);
ExprMatrix mexpr_scale(Formulas *f, Expr s, ExprMatrix A);
ExprMatrix mexpr_add(Formulas *f, ExprMatrix A, double s, ExprMatrix B); /* A + s B */
ExprVector mexpr_apply(Formulas *f, ExprMatrix A, ExprVector u);
ExprMatrix mexpr_product(Formulas *f, ExprMatrix A, ExprMatrix B);
ExprMatrix mexpr_inverse(Formulas *f, ExprMatrix A);
Expr mexpr_det(Formulas *f, ExprMatrix A);

/* By x, y and z. The divergence is that of each row. */
ExprMatrix vexpr_gradient(Formulas *f, ExprVector u);
ExprVector mexpr_divergence(Formulas *f, ExprMatrix A);

#endif
