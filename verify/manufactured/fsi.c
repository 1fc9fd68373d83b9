/* The coupled problem. One formula d moves the wall and the fluid's mesh, and u and p are free of
 * it, so the exact fields miss both conditions of the interface. Those misses are the sources:
 *
 *   u_h = w_h + (u - dd/dt)
 *   force on the wall = the fluid's nodal forces + (P_wall - J sigma F^-T) N
 *
 * The second is a load on the wall, so the fluid's whole force crosses the interface, and an error
 * in its sign, its size or its area shows in the order. */
#include "verify/manufactured/manufactured.h"

#include "linalg/machine.h"
#include "physics/fsi/run.h"

static void manufacture_wall(FsiRun *run, ExprVector d, ExprMatrix fluid_stress, Exact *exact)
{
    SolidProblem *problem = &run->wall.problem;
    Formulas *f = problem->formulas;
    const int first = exact->count;
    manufacture_solid_loads(&run->wall.base, problem, d, exact);
    if (exact->count > first)
        exact->field[first].name = "wall_pressure";
    const ExprVector from_fluid = mexpr_apply(f, fluid_stress, vexpr_variables(f, VARIABLE_NX));
    const Expr minus_load = expr_scale(f, -1, expr_variable(f, VARIABLE_LOAD));
    solid_add_condition(problem, &run->wall_region.interface)->traction_unloaded =
        vexpr_scale(f, minus_load, from_fluid);
    run->initial_acceleration = vexpr_rate(f, vexpr_rate(f, d));
    exact_add_vector(exact, "fluid_load", "J sigma F^-T n, which the fluid puts on the interface",
                     from_fluid);
}

Exact manufacture_fsi(Run *base)
{
    static const char *const keys[] = {"velocity", "pressure", "displacement", "wall-pressure",
                                       NULL};
    FsiRun *run = (FsiRun *)base;
    FlowProblem *fluid = &run->fluid.problem;
    Case *c = base->c;
    case_allow(c, case_section(c, "exact"), keys);
    const ExprVector d = exact_read(base, "displacement", base->mesh.dim);
    Exact exact = {.count = 1,
                   .field = {{"displacement", d, fluid->degree, fluid->degree + 1, false}}};
    fluid->mesh_displacement = d;
    const ExprMatrix stress =
        manufacture_flow_loads(base, fluid, &run->fluid_region.outside, &exact);
    split_case_share_fault(&run->cases, c);
    manufacture_wall(run, d, stress, &exact);
    split_case_share_fault(&run->cases, c);
    if (!run->fluid_options.quadrature)
        run->fluid_options.quadrature = 2 * fluid->degree + 2;
    if (!section_entry(case_section(c, "coupling"), "rtol")) /* so that it hides below the error */
        run->coupling_options.iteration.rtol = 1e-9;
    if (fluid->scheme)
        exact.time_order = min_int(scheme_order(fluid->scheme), scheme_order(&base->time.scheme));
    return exact;
}
