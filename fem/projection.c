/* integral of (u - g) v = 0, by one Newton step from the interpolant of g */
#include "fem/projection.h"

#include "fem/assembler.h"
#include "linalg/memory.h"
#include "linalg/solver.h"
#include "linalg/vector.h"

typedef struct {
    Term base;
    Coefficient g;
} Mismatch;

static bool kernel(const Term *self, const Points *at, bool linearise, Integrand *out)
{
    out->f0[0] = at->u[0] - coefficient_at(&((const Mismatch *)self)->g, at)[0];
    if (linearise)
        out->df0_du[0][0] = lanes_all(1);
    return true;
}

void space_project(const Space *space, const Formulas *f, Expr g, double *u)
{
    space_interpolate(space, f, &g, 1, 0, u);
    if (!expr_varies_in_space(f, g))
        return;
    Domain cells = domain_of_cells(space->mesh, NULL, 2 * space->element.degree + 2);
    Mismatch term = {{.domain = &cells, .derivatives = HAS_DF0_DU, .kernel = kernel},
                     coefficient_create(&cells, f, &g, 1)};
    const Term *terms[] = {&term.base};
    Assembler assembler = assembler_create(&(Field){space, 1, u}, 1, 0);
    double *r = NEW(double, space->nodes);
    double *du = NEW(double, space->nodes);
    assemble_residual(&assembler, terms, 1, u, r);
    assemble_jacobian(&assembler, terms, 1, u);
    LinearSolver solver = {.options = linear_defaults()};
    solver.options.method = METHOD_CG; /* a mass matrix needs no more, on any mesh */
    solver.options.preconditioner = PRECONDITIONER_JACOBI;
    linear_solve(&solver, assembler.jacobian, r, du, 1e-12);
    vector_add(space->nodes, -1, du, u);
    linear_solver_reset(&solver);
    free(r);
    free(du);
    assembler_free(&assembler);
    coefficient_free(&term.g);
    domain_free(&cells);
}
