/* The smallest model that the assembler can carry:  integral of grad u . grad v = 0 */
#include "fem/laplace.h"

#include "fem/assembler.h"
#include "linalg/memory.h"
#include "linalg/solver.h"

static bool kernel(const Term *self, const Points *at, bool linearise, Integrand *out)
{
    (void)self;
    out->f1[0] = at->grad[0];
    for (int j = 0; j < 3 && linearise; j++)
        out->df1_dgrad[0][j][0] = vec3_axis(j);
    return true;
}

LinearResult laplace_solve(const Space *space, const bool *fixed, double *u)
{
    Domain cells = domain_of_cells(space->mesh, NULL, 2 * element_gradient_degree(&space->element));
    const Term term = {.domain = &cells, .derivatives = HAS_DF1_DGRAD, .kernel = kernel};
    Assembler assembler = assembler_create(&(Field){space, 1, u}, 1, 0);
    assemble_jacobian(&assembler, (const Term *[]){&term}, 1, u);
    double *b = NEW(double, space->nodes);
    double *inside = NEW(double, space->nodes);
    for (int i = 0; i < space->nodes; i++)
        b[i] = fixed[i] ? u[i] : 0;
    matrix_eliminate(assembler.jacobian, fixed, b);
    LinearSolver solver = {.options = linear_defaults()};
    const LinearResult result = linear_solve(&solver, assembler.jacobian, b, inside, 1e-10);
    for (int i = 0; i < space->nodes; i++)
        u[i] = fixed[i] ? u[i] : inside[i];
    linear_solver_reset(&solver);
    free(b);
    free(inside);
    assembler_free(&assembler);
    domain_free(&cells);
    return result;
}
