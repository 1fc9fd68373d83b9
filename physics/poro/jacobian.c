/* The Jacobian's blocks, of which only the solid's own is assembled again in each iteration.
 *
 * The paper's solvers get the paper's system. It follows from ours by a change of unknown and of
 * equation, with c = 1 / dt for implicit Euler:
 *
 *   dw = dv - c dy,    F_s = (F_s + F_f) - F_f  */
#include "physics/poro/poro.h"

#include "linalg/memory.h"
#include "linalg/vector.h"

static void make_absolute(Grid K, double c)
{
    for (int f = 0; f < K.fields; f++)
        matrix_add(grid_block(K, f, FIELD_Y), -c, grid_block(K, f, FIELD_W));
    for (int g = 0; g < K.fields; g++)
        matrix_add(grid_block(K, FIELD_Y, g), -1, grid_block(K, FIELD_W, g));
}

void poro_set_constant_blocks(Poro *poro)
{
    const Grid K = {PORO_UNKNOWNS, poro->pores.jacobian};
    const bool *fixed = poro->constraints.fixed;
    poro->rate = poro->stepper.rate.factor;
    assemble_jacobian(&poro->pores, poro->pore_terms.base, poro->pore_terms.count, poro->x);
    if (poro->splitting->options.is_absolute)
        make_absolute(K, poro->rate);
    for (PoroField g = FIELD_W; g <= FIELD_P; g++) /* these have no fixed columns, so no x or b */
        matrix_clear_fixed(grid_block(K, FIELD_Y, g), fixed, fixed + grid_offset(K, g), NULL, NULL);
    splitting_prepare(poro->splitting, &poro->pore_terms, &poro->pressure_space);
}

/* Moves the known corrections of the fixed displacements to the right-hand side. Their columns
 * stay in the constant blocks, where they then meet only zeros. */
static void eliminate_fixed(Poro *poro, const double *x, double *b)
{
    const Grid K = poro->splitting->K;
    if (poro->constraints.count == 0)
        return;
    double *dy = NEW(double, grid_offset(K, FIELD_W));
    constraints_set_corrections(&poro->constraints, x, dy);
    for (PoroField f = FIELD_W; f <= FIELD_P; f++)
        matrix_multiply_add(grid_block(K, f, FIELD_Y), -1, dy, b + grid_offset(K, f));
    constraints_set_corrections(&poro->constraints, x, b);
    matrix_eliminate(poro->solid.jacobian, poro->constraints.fixed, b);
    free(dy);
}

LinearResult poro_correction(NonlinearSystem *self, const double *x, const double *r, double eta,
                             double *dx)
{
    Poro *poro = (Poro *)self;
    const bool is_absolute = poro->splitting->options.is_absolute;
    const int n_y = poro->pores.offset[FIELD_W];
    assemble_jacobian(&poro->solid, poro->solid_terms.base, poro->solid_terms.count, x);
    matrix_add(poro->solid.jacobian, 1, poro->pores.jacobian);
    double *b = NEW_UNSET(double, self->n);
    vector_scale(self->n, -1, r, b);
    if (is_absolute)
        vector_add(n_y, -1, b + n_y, b);
    eliminate_fixed(poro, x, b);
    const LinearResult result = splitting_solve(poro->splitting, x, b, eta, dx);
    constraints_set_corrections(&poro->constraints, x, dx);
    if (is_absolute)
        vector_add(n_y, -poro->rate, dx, dx + n_y);
    free(b);
    return result;
}
