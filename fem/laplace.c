/* The smallest model that the assembler can carry:  integral of k grad u . grad v = 0 */
#include "fem/laplace.h"

#include "fem/assembler.h"
#include "fem/coefficient.h"
#include "linalg/memory.h"

typedef struct {
    Term base;
    Coefficient k;
} Diffusion;

static bool kernel(const Term *self, const Points *at, bool linearise, Integrand *out)
{
    const Lanes k = *coefficient_at(&((const Diffusion *)self)->k, at);
    out->f1[0] = vec3_scale(k, at->grad[0]);
    for (int j = 0; j < 3 && linearise; j++)
        out->df1_dgrad[0][j][0] = vec3_scale(k, vec3_axis(j));
    return true;
}

Harmonic harmonic_create(const Space *space, const bool *fixed, double stiffening,
                         LinearOptions options)
{
    Domain cells = domain_of_cells(space->mesh, NULL, 2 * element_gradient_degree(&space->element));
    Diffusion term = {{.domain = &cells, .derivatives = HAS_DF1_DGRAD, .kernel = kernel},
                      coefficient_of_cell_size(&cells, -stiffening * space->mesh->dim)};
    double *zero = NEW(double, space->nodes);
    Assembler assembler = assembler_create(&(Field){space, 1, zero}, 1, 0);
    assemble_jacobian(&assembler, (const Term *[]){&term.base}, 1, zero);
    Harmonic harmonic = {COPY(bool, fixed, space->nodes), matrix_copy(assembler.jacobian),
                         matrix_copy(assembler.jacobian), .solver = {.options = options}};
    matrix_eliminate(&harmonic.inside, fixed, zero);
    free(zero);
    assembler_free(&assembler);
    coefficient_free(&term.k);
    domain_free(&cells);
    return harmonic;
}

LinearResult harmonic_extend(Harmonic *harmonic, double *u)
{
    const int n = matrix_rows(&harmonic->whole);
    const bool *fixed = harmonic->fixed;
    double *b = NEW_UNSET(double, n);
    double *inside = NEW(double, n);
    for (int i = 0; i < n; i++)
        u[i] = fixed[i] ? u[i] : 0;
    matrix_multiply(&harmonic->whole, u, b);
    for (int i = 0; i < n; i++)
        b[i] = fixed[i] ? 0 : -b[i];
    const LinearResult result =
        linear_solve(&harmonic->solver, &harmonic->inside, b, inside, 1e-10);
    harmonic->solver.is_unchanged = true;
    for (int i = 0; i < n; i++)
        u[i] = fixed[i] ? u[i] : inside[i];
    free(b);
    free(inside);
    return result;
}

void harmonic_free(Harmonic *harmonic)
{
    linear_solver_reset(&harmonic->solver);
    matrix_free(&harmonic->whole);
    matrix_free(&harmonic->inside);
    free(harmonic->fixed);
}

LinearResult laplace_solve(const Space *space, const bool *fixed, double *u)
{
    Harmonic harmonic = harmonic_create(space, fixed, 0, linear_defaults());
    const LinearResult result = harmonic_extend(&harmonic, u);
    harmonic_free(&harmonic);
    return result;
}
