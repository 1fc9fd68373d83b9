/* A solid's set-up, and its way through a solve or a time step. */
#include "physics/solid/solid.h"

#include "linalg/memory.h"
#include "linalg/vector.h"

bool solid_fix_displacements(const SolidProblem *problem, const Space *space,
                             Constraints *constraints)
{
    const int dim = problem->mesh->dim;
    bool moves =
        !vexpr_is_zero(problem->initial_displacement) || !vexpr_is_zero(problem->initial_velocity);
    for (int k = problem->conditions - 1; k >= 0; k--) {
        const Condition *c = &problem->condition[k];
        for (int i = 0; i < dim; i++)
            if (c->fixed[i]) {
                constraints_add(constraints, space, c->boundary, i, dim, problem->formulas,
                                c->value.a[i]);
                moves |= !expr_is_zero(c->value.a[i]);
            }
    }
    return moves;
}

static void fix_unknowns(Solid *solid)
{
    const SolidProblem *problem = solid->problem;
    solid->constraints = constraints_create(solid->base.n);
    solid->base.lifts = solid_fix_displacements(problem, &solid->space, &solid->constraints);
    if (solid->base.lifts)
        solid->constraint_stiffness = matrix_diagonal_scale(solid_jacobian(solid, solid->u).block);
    if (solid_has_incompressible_part(problem))
        confined_find(&solid->pressure, problem, solid_jacobian(solid, solid->u),
                      solid->constraints.fixed);
}

static Field field_of(const Solid *solid, const double *values)
{
    return (Field){&solid->space, solid->problem->mesh->dim, values};
}

static void set_in_motion(Solid *solid)
{
    const SolidProblem *problem = solid->problem;
    const int dim = problem->mesh->dim;
    Stepper *stepper = &solid->stepper;
    *stepper = stepper_create(problem->scheme, solid->base.n);
    space_interpolate(&solid->space, problem->formulas, problem->initial_displacement.a, dim, 0,
                      stepper->x);
    space_interpolate(&solid->space, problem->formulas, problem->initial_velocity.a, dim, 0,
                      stepper->v);
    vector_copy(solid->base.n, stepper->x, solid->u);
    stepper_begin(stepper, 1);
    const int pressures = problem->is_mixed; /* that come before the known fields */
    solid_terms_add_motion(&solid->terms, problem,
                           (TermMotion){stepper, 1 + pressures, dim + pressures},
                           solid->options.quadrature);
}

static Assembler create_assembler(const Solid *solid)
{
    Field fields[MAX_FIELDS] = {solid_field(solid), solid_pressure(solid)};
    const int unknown = solid->problem->is_mixed ? 2 : 1;
    fields[unknown] = field_of(solid, solid->stepper.rate.rest);
    fields[unknown + 1] = field_of(solid, solid->stepper.acceleration.rest);
    return assembler_create(fields, unknown, solid->problem->scheme ? 2 : 0);
}

Solid *solid_create(const SolidProblem *problem, const SolverOptions *options)
{
    Solid *solid = NEW(Solid, 1);
    solid->problem = problem;
    solid->options = *options;
    solid->space = space_create(problem->mesh, problem->degree);
    if (problem->is_mixed)
        solid->pressure.space = pressure_space(problem);
    solid->displacements = solid->space.nodes * problem->mesh->dim;
    const int n = solid->displacements + solid->pressure.space.nodes;
    solid->base = solid_equations(n);
    solid->base.is_gradient =
        newton_needs_gradient(&options->ramp.newton) && !solid_why_no_energy(problem);
    solid->u = NEW(double, n);
    solid->diagonal = NEW(double, n);
    solid->terms = solid_terms_create(problem, options->quadrature);
    if (problem->scheme)
        set_in_motion(solid);
    if (problem->is_mixed)
        pressure_start(&solid->pressure, problem, &solid->terms);
    solid->assembler = create_assembler(solid);
    fix_unknowns(solid);
    solid->coarse = coarse_create(&solid->space, solid->constraints.fixed);
    solid->options.linear.saddle.hints =
        (SchurHints){.mass = solid->pressure.mass.jacobian, .theta = 1};
    solid->options.linear.tries_ilu =
        problem->is_mixed && problem->scheme && options->linear.fall_back;
    solid->linear.options = solid->options.linear;
    return solid;
}

void solid_free(Solid *solid)
{
    linear_solver_reset(&solid->linear);
    coarse_free(&solid->coarse);
    constraints_free(&solid->constraints);
    solid_terms_free(&solid->terms);
    assembler_free(&solid->assembler);
    stepper_free(&solid->stepper);
    pressure_free(&solid->pressure);
    space_free(&solid->space);
    free(solid->diagonal);
    free(solid->u);
    free(solid);
}

RampResult solid_solve(Solid *solid)
{
    const RampResult result = ramp_solve(&solid->base, solid->u, &solid->options.ramp);
    solid_update_pressure(solid);
    return result;
}

void solid_move(Solid *solid, const double *motion)
{
    solid->assembler.motion = field_of(solid, motion);
}

void solid_begin_step(Solid *solid, int step)
{
    stepper_begin(&solid->stepper, step);
    free(solid->pressure.defect);
    solid->pressure.defect = NULL;
    if (step == 0 && solid_has_incompressible_part(solid->problem))
        pressure_forgive_start(&solid->pressure, &solid->assembler, &solid->terms, &solid->stepper);
}

RampResult solid_solve_step(Solid *solid)
{
    return stepper_solve(&solid->stepper, &solid->base, solid->u, &solid->options.ramp);
}

void solid_end_step(Solid *solid, bool accepted)
{
    Stepper *stepper = &solid->stepper;
    if (accepted && stepper->step == 0) /* the pressure at t = 0 comes with the acceleration */
        vector_copy(solid->pressure.space.nodes, solid->u + solid->displacements,
                    stepper->x + solid->displacements);
    if (accepted)
        stepper_accept(stepper, solid->u);
    vector_copy(solid->base.n, stepper->x, solid->u);
    solid_update_pressure(solid);
    if (stepper->step == 0) /* its matrix is nearly the mass alone */
        solid_forget(solid);
}

void solid_forget(Solid *solid)
{
    linear_solver_reset(&solid->linear);
    solid->linear = (LinearSolver){.options = solid->options.linear};
    solid->keeps_jacobian = false;
}

Field solid_field(const Solid *solid)
{
    return field_of(solid, solid->u);
}

Field solid_velocity(const Solid *solid)
{
    return field_of(solid, solid->stepper.v);
}

Field solid_pressure(const Solid *solid)
{
    return (Field){&solid->pressure.space, 1, solid->pressure.values};
}

void solid_update_pressure(const Solid *solid)
{
    pressure_update(&solid->pressure, solid->u + solid->displacements);
}
