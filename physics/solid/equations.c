/* F(u) is the weak form's residual in the free unknowns, and k (u_i - its prescribed value) in the
 * fixed ones. So Newton's first step carries a prescribed displacement into the body, where setting
 * it outright would crush the cells at the boundary. */
#include "physics/solid/solid.h"

#include "linalg/block.h"
#include "linalg/machine.h"
#include "linalg/memory.h"
#include "linalg/vector.h"
#include "physics/solid/change_of_variable.h"
#include "physics/time_step.h"

/* Rounding u moves each force by about epsilon times stiffness times displacement; summing the
 * cells' forces errs by about epsilon times their size. */
static double force_scale(const Solid *solid, const double *u, double gross)
{
    const double least = solid->terms.rounded_length;
    double squares = 0;
    for (int i = 0; i < solid->base.n; i++) {
        const double force = solid->diagonal[i] * (fabs(u[i]) + least);
        squares += force * force;
    }
    return 2 * sqrt(squares) + 16 * gross;
}

/* It follows the ramp as the other loads do. */
static void subtract_nodal_force(const Solid *solid, double *r)
{
    const double load = solid->progress - solid->stepper.step;
    vector_add(solid->displacements, -load, solid->nodal_force, r);
    if (load < 1)
        vector_add(solid->displacements, load - 1, solid->earlier_force, r);
}

static Evaluation residual(NonlinearSystem *self, const double *u, double *r)
{
    Solid *solid = (Solid *)self;
    const Assembly assembly =
        assemble_residual(&solid->assembler, solid->terms.base, solid->terms.count, u, r);
    if (solid->nodal_force)
        subtract_nodal_force(solid, r);
    constraints_set_residuals(&solid->constraints, solid->constraint_stiffness, u, r);
    if (solid->pressure.defect)
        vector_add(solid->pressure.space.nodes, -1, solid->pressure.defect,
                   r + solid->displacements);
    solid->squeeze = confined_spread(&solid->pressure, r + solid->displacements);
    return (Evaluation){assembly.admissible, force_scale(solid, u, assembly.gross)};
}

Grid solid_jacobian(Solid *solid, const double *u)
{
    Matrix *A = solid->assembler.jacobian;
    assemble_jacobian(&solid->assembler, solid->terms.base, solid->terms.count, u);
    const int dim = A->height;
    OMP(parallel for if (threads_repay((double)matrix_entries(A))))
    for (int node = 0; node < solid->space.nodes; node++) {
        const double *block = matrix_find(A, node, node);
        for (int i = 0; i < dim; i++)
            solid->diagonal[node * dim + i] = block[i + dim * i];
    }
    return (Grid){solid->assembler.unknown_fields, A};
}

/* Solves A du = b as (A G) w = b, du = G w. Eshelby's test functions live in the unloaded frame
 * too, so there the equations are also multiplied by G^T. */
static LinearResult solve_in_loaded_frame(Solid *solid, Grid K, const double *u, double *b,
                                          double eta, double *du)
{
    Matrix *A = solid->assembler.jacobian;
    const int dim = A->height;
    const int nodes = solid->space.nodes;
    double *G = change_of_variable(&solid->coarse, u);
    for (int f = 0; f < K.fields; f++)
        matrix_scale_columns(A + f * K.fields, G);
    if (solid->problem->form == FORM_ESHELBY) {
        double *GT = NEW_TABLE(double, solid->displacements, dim);
        for (size_t e = 0; e < (size_t)nodes * dim * dim; e += (size_t)dim * dim)
            block_transpose(dim, dim, G + e, GT + e);
        matrix_scale_rows(A, GT);
        diagonal_multiply(nodes, dim, GT, b);
        free(GT);
    }
    const LinearResult result = linear_solve_grid(&solid->linear, K, b, du, eta);
    diagonal_multiply(nodes, dim, G, du);
    free(G);
    return result;
}

/* The modes are those of the loaded body. */
static AmgHints loaded_body_hints(const Solid *solid, const double *u)
{
    if (solid->problem->form != FORM_FORWARD)
        return coarse_hints(&solid->coarse, NULL);
    double *displacement = COPY(double, u, solid->displacements);
    if (solid->assembler.motion.space)
        vector_add(solid->displacements, 1, solid->assembler.motion.values, displacement);
    const AmgHints hints = coarse_hints(&solid->coarse, displacement);
    free(displacement);
    return hints;
}

/* A Jacobian that is kept has lost the columns which would carry a prescribed change inwards. */
static bool may_keep_jacobian(const Solid *solid, const double *u)
{
    bool may = solid->base.may_lag && solid->keeps_jacobian;
    for (int k = 0; k < solid->constraints.count && may; k++)
        may = u[solid->constraints.constraint[k].unknown] == solid->constraints.constraint[k].value;
    return may;
}

static LinearResult correction(NonlinearSystem *self, const double *u, const double *r, double eta,
                               double *du)
{
    Solid *solid = (Solid *)self;
    const bool forward = solid->problem->form == FORM_FORWARD;
    const bool is_kept = may_keep_jacobian(solid, u);
    const Grid K = is_kept ? (Grid){solid->assembler.unknown_fields, solid->assembler.jacobian}
                           : solid_jacobian(solid, u);
    solid->linear.is_unchanged = is_kept;
    solid->keeps_jacobian = forward && solid->options.ramp.newton.lag > 0;
    double *b = NEW_UNSET(double, self->n);
    vector_scale(self->n, -1, r, b);
    constraints_set_corrections(&solid->constraints, u, b);
    if (!is_kept) {
        grid_eliminate(K, solid->constraints.fixed, b);
        confined_anchor(&solid->pressure, K);
    }
    confined_spread(&solid->pressure, b + solid->displacements);
    if (!solid->linear.M)
        solid->linear.options.hints = loaded_body_hints(solid, u);
    const bool has_moved = vector_norm(self->n, u) > 0;
    const LinearResult result = solid->options.change_of_variable && !forward && has_moved
                                    ? solve_in_loaded_frame(solid, K, u, b, eta, du)
                                    : linear_solve_grid(&solid->linear, K, b, du, eta);
    constraints_set_corrections(&solid->constraints, u, du);
    free(b);
    return result;
}

static LinearReason freeze(NonlinearSystem *self, const double *u)
{
    Solid *solid = (Solid *)self;
    const Grid K = solid_jacobian(solid, u);
    double *no_load = NEW(double, self->n);
    grid_eliminate(K, solid->constraints.fixed, no_load);
    free(no_load);
    if (!solid->linear.M)
        solid->linear.options.hints = loaded_body_hints(solid, u);
    return linear_prepare(&solid->linear, K.block);
}

static LinearResult frozen_solve(NonlinearSystem *self, const double *r, int steps, double *z)
{
    Solid *solid = (Solid *)self;
    const LinearResult result =
        linear_apply(&solid->linear, solid->assembler.jacobian, r, z, steps);
    for (int k = 0; k < solid->constraints.count; k++)
        z[solid->constraints.constraint[k].unknown] = 0;
    return result;
}

static void set_load(NonlinearSystem *self, double load)
{
    Solid *solid = (Solid *)self;
    const Stepper *stepper = &solid->stepper;
    const double progress = stepper->step + load;
    linear_solver_review(&solid->linear, progress > solid->progress);
    solid->progress = progress;
    if (solid->problem->scheme) {
        solid_terms_set(&solid->terms, step_instant(stepper, load));
        step_set_constraints(stepper, &solid->constraints, load);
    } else {
        solid_terms_set(&solid->terms, (Instant){load, solid->problem->static_time});
        constraints_set(&solid->constraints, (Instant){load, solid->problem->static_time});
    }
    if (solid->problem->is_mixed)
        pressure_follow_load(&solid->pressure, solid->problem, &solid->terms);
    if (!solid->keeps_jacobian)
        vector_zero(self->n, solid->diagonal); /* it may be that of a solve that diverged */
}

NonlinearSystem solid_equations(int n)
{
    return (NonlinearSystem){.n = n,
                             .residual = residual,
                             .correction = correction,
                             .set_load = set_load,
                             .freeze = freeze,
                             .frozen_solve = frozen_solve};
}
