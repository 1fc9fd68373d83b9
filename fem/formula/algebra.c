#include "fem/formula/algebra.h"

bool vexpr_is_zero(ExprVector u)
{
    return expr_is_zero(u.a[0]) && expr_is_zero(u.a[1]) && expr_is_zero(u.a[2]);
}

static ExprVector vexpr_axis(Formulas *f, int k)
{
    ExprVector axis = {0};
    axis.a[k] = expr_number(f, 1);
    return axis;
}

ExprVector vexpr_variables(Formulas *f, int first)
{
    ExprVector u;
    for (int i = 0; i < 3; i++)
        u.a[i] = expr_variable(f, first + i);
    return u;
}

ExprVector vexpr_scale(Formulas *f, Expr s, ExprVector u)
{
    for (int i = 0; i < 3; i++)
        u.a[i] = expr_mul(f, s, u.a[i]);
    return u;
}

ExprVector vexpr_add(Formulas *f, ExprVector u, double s, ExprVector v)
{
    for (int i = 0; i < 3; i++)
        u.a[i] = expr_add(f, u.a[i], expr_scale(f, s, v.a[i]));
    return u;
}

ExprVector vexpr_cross(Formulas *f, ExprVector u, ExprVector v)
{
    ExprVector w;
    for (int i = 0; i < 3; i++) {
        const int j = (i + 1) % 3;
        const int k = (i + 2) % 3;
        w.a[i] = expr_sub(f, expr_mul(f, u.a[j], v.a[k]), expr_mul(f, u.a[k], v.a[j]));
    }
    return w;
}

Expr vexpr_dot(Formulas *f, ExprVector u, ExprVector v)
{
    Expr sum = {0};
    for (int i = 0; i < 3; i++)
        sum = expr_add(f, sum, expr_mul(f, u.a[i], v.a[i]));
    return sum;
}

Expr vexpr_length(Formulas *f, ExprVector u)
{
    return expr_call(f, OP_SQRT, vexpr_dot(f, u, u));
}

ExprVector vexpr_unit(Formulas *f, ExprVector u)
{
    return vexpr_scale(f, expr_div(f, expr_number(f, 1), vexpr_length(f, u)), u);
}

ExprMatrix mexpr_identity(Formulas *f)
{
    return (ExprMatrix){{vexpr_axis(f, 0), vexpr_axis(f, 1), vexpr_axis(f, 2)}};
}

ExprMatrix mexpr_transpose(ExprMatrix A)
{
    ExprMatrix T;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            T.row[i].a[j] = A.row[j].a[i];
    return T;
}

ExprMatrix mexpr_scale(Formulas *f, Expr s, ExprMatrix A)
{
    for (int i = 0; i < 3; i++)
        A.row[i] = vexpr_scale(f, s, A.row[i]);
    return A;
}

ExprMatrix mexpr_add(Formulas *f, ExprMatrix A, double s, ExprMatrix B)
{
    for (int i = 0; i < 3; i++)
        A.row[i] = vexpr_add(f, A.row[i], s, B.row[i]);
    return A;
}

ExprVector mexpr_apply(Formulas *f, ExprMatrix A, ExprVector u)
{
    ExprVector v;
    for (int i = 0; i < 3; i++)
        v.a[i] = vexpr_dot(f, A.row[i], u);
    return v;
}

ExprMatrix mexpr_product(Formulas *f, ExprMatrix A, ExprMatrix B)
{
    for (int i = 0; i < 3; i++)
        A.row[i] = mexpr_apply(f, mexpr_transpose(B), A.row[i]);
    return A;
}

Expr mexpr_det(Formulas *f, ExprMatrix A)
{
    return vexpr_dot(f, A.row[0], vexpr_cross(f, A.row[1], A.row[2]));
}

ExprMatrix mexpr_inverse(Formulas *f, ExprMatrix A)
{
    ExprMatrix cofactor;
    for (int i = 0; i < 3; i++)
        cofactor.row[i] = vexpr_cross(f, A.row[(i + 1) % 3], A.row[(i + 2) % 3]);
    return mexpr_scale(f, expr_div(f, expr_number(f, 1), mexpr_det(f, A)),
                       mexpr_transpose(cofactor));
}

ExprMatrix vexpr_gradient(Formulas *f, ExprVector u)
{
    ExprMatrix gradient;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            gradient.row[i].a[j] = expr_derivative(f, u.a[i], VARIABLE_X + j);
    return gradient;
}

ExprVector mexpr_divergence(Formulas *f, ExprMatrix A)
{
    ExprVector sum = {0};
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            sum.a[i] = expr_add(f, sum.a[i], expr_derivative(f, A.row[i].a[j], VARIABLE_X + j));
    return sum;
}
