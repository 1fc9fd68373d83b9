/* l2^2 = integral of |u_h - u|^2,   h1^2 = integral of |grad u_h - grad u|^2 */
#include "fem/norms.h"

#include "fem/coefficient.h"
#include "fem/integrate.h"

enum { PER_COMPONENT = 4 }; /* the value and the gradient */

typedef struct {
    Quantity base;
    Coefficient exact;
} SquaredErrors;

static void squared_errors(const Quantity *self, const Points *at, Lanes *values)
{
    const Coefficient *coefficient = &((const SquaredErrors *)self)->exact;
    const Lanes *exact = coefficient_at(coefficient, at);
    values[0] = values[1] = values[2] = lanes_all(0);
    values[3] = at->u[0] - exact[0];
    values[4] = lanes_all(1);
    for (int c = 0; c < coefficient->program.outputs / PER_COMPONENT; c++, exact += PER_COMPONENT) {
        const Vec3 slope =
            vec3_add(at->grad[c], lanes_all(-1), (Vec3){{exact[1], exact[2], exact[3]}});
        values[0] += (at->u[c] - exact[0]) * (at->u[c] - exact[0]);
        values[1] += vec3_dot(slope, slope);
        values[2] += exact[0] * exact[0];
    }
}

ErrorNorms error_norms(Field field, Formulas *f, ExprVector exact, double time)
{
    const Expr now = expr_number(f, time);
    for (int c = 0; c < 3; c++)
        exact.a[c] = expr_substitute(f, exact.a[c], VARIABLE_TIME, 1, &now);
    const ExprMatrix gradient = vexpr_gradient(f, exact);
    Expr formulas[3][PER_COMPONENT];
    for (int c = 0; c < 3; c++) {
        formulas[c][0] = exact.a[c];
        memcpy(&formulas[c][1], &gradient.row[c], sizeof gradient.row[c]);
    }
    Domain cells = domain_of_cells(field.space->mesh, NULL, 2 * field.space->element.degree + 4);
    SquaredErrors errors = {
        {5, squared_errors},
        coefficient_create(&cells, f, (const Expr *)formulas, PER_COMPONENT * field.components)};
    double sums[5];
    integrate(&cells, &field, &errors.base, sums);
    coefficient_free(&errors.exact);
    domain_free(&cells);
    return (ErrorNorms){sqrt(sums[0]), sqrt(sums[1]), sqrt(sums[2]), sums[3] / sums[4]};
}
