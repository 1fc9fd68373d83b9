/* F(y, w, p) = the solid's residual + that of the pores, and k (y_i - its prescribed value) in the
 * fixed unknowns. */
#include "physics/poro/poro.h"

#include "fem/projection.h"
#include "linalg/machine.h"
#include "linalg/memory.h"
#include "linalg/vector.h"
#include "physics/solid/solid.h"
#include "physics/time_step.h"

/* Rounding x moves each force by about epsilon times weight times x; summing the cells' forces errs
 * by about epsilon times their size. */
static double force_scale(const Poro *poro, const double *x, double gross)
{
    const double least = poro->solid_terms.rounded_length;
    double squares = 0;
    for (int i = 0; i < poro->base.n; i++) {
        const double force =
            poro->weight[i] * (fabs(x[i]) + (i < poro->solid.offset[1] ? least : 0));
        squares += force * force;
    }
    return 8 * sqrt(squares) + 16 * gross;
}

static Evaluation residual(NonlinearSystem *self, const double *x, double *r)
{
    const Poro *poro = (const Poro *)self;
    const Assembly solid = assemble_residual(&poro->solid, poro->solid_terms.base,
                                             poro->solid_terms.count, x, poro->solid_residual);
    if (!solid.admissible)
        return (Evaluation){false, 0};
    const Assembly pores =
        assemble_residual(&poro->pores, poro->pore_terms.base, poro->pore_terms.count, x, r);
    vector_add(poro->pores.offset[FIELD_W], 1, poro->solid_residual, r);
    constraints_set_residuals(&poro->constraints, poro->constraint_stiffness, x, r);
    return (Evaluation){true, force_scale(poro, x, solid.gross + pores.gross)};
}

static void set_load(NonlinearSystem *self, double load)
{
    Poro *poro = (Poro *)self;
    solid_terms_set(&poro->solid_terms, step_instant(&poro->stepper, load));
    pore_terms_set(&poro->pore_terms, step_instant(&poro->stepper, load));
    step_set_constraints(&poro->stepper, &poro->constraints, load);
}

Field poro_field(const Poro *poro, PoroField field, const double *vector)
{
    const int dim = poro->space.mesh->dim;
    const double *values = vector + (size_t)field * dim * poro->space.nodes;
    return field == FIELD_P ? (Field){&poro->pressure_space, 1, values}
                            : (Field){&poro->space, dim, values};
}

static void update_velocity(Poro *poro)
{
    const int n = poro->pores.offset[FIELD_W];
    vector_copy(n, poro->stepper.v, poro->velocity);
    vector_add(n, 1, poro->x + n, poro->velocity);
}

static void set_initial_state(Poro *poro)
{
    const PoroProblem *problem = poro->problem;
    const SolidProblem *solid = &problem->solid;
    Formulas *f = solid->formulas;
    const int dim = solid->mesh->dim;
    const int *offset = poro->pores.offset;
    const ExprVector w = vexpr_add(f, problem->initial_velocity, -1, solid->initial_velocity);
    space_interpolate(&poro->space, f, solid->initial_displacement.a, dim, 0, poro->x);
    space_interpolate(&poro->space, f, solid->initial_velocity.a, dim, 0, poro->stepper.v);
    space_interpolate(&poro->space, f, w.a, dim, 0, poro->x + offset[FIELD_W]);
    /* Interpolation would misplace fluid, which costs y and v an order in L2. */
    space_project(&poro->pressure_space, f, problem->initial_pressure, poro->x + offset[FIELD_P]);
    vector_copy(poro->base.n, poro->x, poro->stepper.x);
    update_velocity(poro);
}

static void discretise(Poro *poro)
{
    const SolidProblem *solid = &poro->problem->solid;
    const Stepper *stepper = &poro->stepper;
    const int quadrature = max_int(poro->options.quadrature, 2 * solid->degree);
    poro->solid_terms = solid_terms_create(solid, quadrature);
    solid_terms_add_motion(&poro->solid_terms, solid, (TermMotion){stepper, 1, solid->mesh->dim},
                           quadrature);
    poro->pore_terms = pore_terms_create(poro->problem, &poro->solid_terms, stepper, quadrature);
    const Field fields[PORO_FIELDS] = {
        poro_field(poro, FIELD_Y, poro->x),          poro_field(poro, FIELD_W, poro->x),
        poro_field(poro, FIELD_P, poro->x),          poro_field(poro, FIELD_Y, stepper->rate.rest),
        poro_field(poro, FIELD_Y, poro->rest_of_dv), poro_field(poro, FIELD_P, stepper->rate.rest)};
    const Field of_solid[] = {fields[FIELD_Y], fields[REST_OF_DY],
                              poro_field(poro, FIELD_Y, stepper->acceleration.rest)};
    poro->pores = assembler_create(fields, PORO_UNKNOWNS, PORO_FIELDS - PORO_UNKNOWNS);
    poro->solid = assembler_create(of_solid, 1, 2);
    memcpy(poro->block, poro->pores.jacobian, sizeof poro->block);
    poro->block[0] = *poro->solid.jacobian;
    poro->constraints = constraints_create(poro->base.n);
    solid_fix_displacements(solid, &poro->space, &poro->constraints);
}

/* With l the distance between the pressure's nodes, an error e in p is a force l^(d - 1) e on a
 * node, and leaves compliance l^d e in F_p. So s = 1 / (compliance l) makes the two alike. */
static void choose_scales(Poro *poro, SplitOptions split)
{
    const Mesh *mesh = poro->space.mesh;
    const double l = pow(mesh_volume(mesh) / poro->pressure_space.nodes, 1.0 / mesh->dim);
    const DerivedMeans means = stabilisation_means(&poro->pore_terms, split.is_absolute, l);
    poro->derived_beta_p = means.beta_p;
    for (int t = 0; t < poro->pore_terms.count; t++)
        poro->pore_terms.term[t]->s = 1 / (means.compliance * l);
    poro_set_constant_blocks(poro);
    assemble_jacobian(&poro->solid, poro->solid_terms.base, poro->solid_terms.count, poro->x);
    poro->constraint_stiffness = matrix_diagonal_scale(poro->solid.jacobian);
    const Grid constant = {PORO_UNKNOWNS, poro->pores.jacobian};
    const double weight[] = {
        [FIELD_Y] = poro->constraint_stiffness + matrix_diagonal_scale(constant.block),
        [FIELD_W] = matrix_diagonal_scale(grid_block(constant, FIELD_W, FIELD_W)),
        [FIELD_P] = pow(l, mesh->dim - 1)};
    for (PoroField f = FIELD_Y; f <= FIELD_P; f++)
        for (int i = poro->pores.offset[f]; i < poro->pores.offset[f + 1]; i++)
            poro->weight[i] = weight[f];
}

Poro *poro_create(const PoroProblem *problem, const SolverOptions *options, SplitOptions split)
{
    const SolidProblem *solid = &problem->solid;
    Poro *poro = NEW(Poro, 1);
    poro->problem = problem;
    poro->options = *options;
    poro->space = space_create(solid->mesh, solid->degree);
    poro->pressure_space = space_create(solid->mesh, solid->degree - 1);
    const int n_y = poro->space.nodes * solid->mesh->dim;
    const int n = 2 * n_y + poro->pressure_space.nodes;
    poro->x = NEW(double, n);
    poro->weight = NEW(double, n);
    poro->velocity = NEW(double, n_y);
    poro->rest_of_dv = NEW(double, n_y);
    poro->solid_residual = NEW(double, n_y);
    poro->base = (NonlinearSystem){.n = n,
                                   .residual = residual,
                                   .correction = poro_correction,
                                   .set_load = set_load,
                                   .weight = poro->weight};
    poro->stepper = stepper_create(solid->scheme, n);
    discretise(poro);
    set_initial_state(poro);
    stepper_begin(&poro->stepper, 1);
    poro->splitting = splitting_create((Grid){PORO_UNKNOWNS, poro->block}, &poro->space,
                                       poro->constraints.fixed, split, options->linear);
    choose_scales(poro, split);
    return poro;
}

void poro_free(Poro *poro)
{
    splitting_free(poro->splitting);
    constraints_free(&poro->constraints);
    assembler_free(&poro->solid);
    assembler_free(&poro->pores);
    pore_terms_free(&poro->pore_terms);
    solid_terms_free(&poro->solid_terms);
    stepper_free(&poro->stepper);
    space_free(&poro->space);
    space_free(&poro->pressure_space);
    free(poro->x);
    free(poro->weight);
    free(poro->velocity);
    free(poro->rest_of_dv);
    free(poro->solid_residual);
    free(poro);
}

RampResult poro_step(Poro *poro, int step)
{
    Stepper *stepper = &poro->stepper;
    const int n_y = poro->pores.offset[FIELD_W];
    stepper_begin(stepper, step);
    vector_copy(n_y, stepper->acceleration.rest, poro->rest_of_dv);
    vector_add(n_y, 1, stepper->rate.rest + n_y, poro->rest_of_dv);
    if (stepper->rate.factor != poro->rate) /* as after the first step of BDF2 */
        poro_set_constant_blocks(poro);
    const RampResult work = stepper_solve(stepper, &poro->base, poro->x, &poro->options.ramp);
    linear_solver_review(&poro->splitting->solver[PART_WHOLE], work.converged);
    if (work.converged)
        stepper_accept(stepper, poro->x);
    vector_copy(poro->base.n, stepper->x, poro->x);
    update_velocity(poro);
    return work;
}
