/* The mesh stays the loaded body, and the assembler integrates over its image X = x + u^. With
 * g = I + grad u^, a displacement u of that image, and gradients by x, this is the paper's
 * multiplicative decomposition (section 2.3):
 *
 *   F_e = (g + grad u) g^-1,   energy per volume of the mesh  det g psi(F_e)
 *
 * No point is ever looked up by X, so the unloaded shape may overlap itself. */
#include "physics/solid/reload.h"

#include "linalg/machine.h"
#include "linalg/memory.h"
#include "linalg/vector.h"

Reload *reload_create(const SolidProblem *inverse, const SolverOptions *options)
{
    Reload *reload = NEW(Reload, 1);
    SolidProblem *forward = &reload->problem;
    *forward = *inverse;
    forward->form = FORM_FORWARD;
    forward->condition = NEW(Condition, inverse->conditions);
    for (int k = 0; k < inverse->conditions; k++) { /* where u^ is prescribed, u = -u^ */
        forward->condition[k] = inverse->condition[k];
        forward->condition[k].value =
            vexpr_add(inverse->formulas, (ExprVector){0}, -1, inverse->condition[k].value);
    }
    reload->solid = solid_create(forward, options);
    reload->motion = NEW(double, reload->solid->base.n);
    solid_move(reload->solid, reload->motion);
    return reload;
}

void reload_free(Reload *reload)
{
    if (!reload)
        return;
    solid_free(reload->solid);
    free(reload->problem.condition);
    free(reload->motion);
    free(reload);
}

/* The largest |u^ + u| */
static double largest_miss(const Reload *reload)
{
    const int dim = reload->problem.mesh->dim;
    double largest = 0;
    for (int node = 0; node < reload->solid->space.nodes; node++) {
        double miss = 0;
        for (int i = node * dim; i < (node + 1) * dim; i++)
            miss = hypot(miss, reload->motion[i] + reload->solid->u[i]);
        largest = fmax(largest, miss);
    }
    return largest;
}

/* Takes the reload's own error out of the measure, which is to be that of the unloaded shape. */
static void polish(Solid *solid)
{
    NewtonOptions options = solid->options.ramp.newton;
    options.rtol = 1e-2;
    options.atol = 0;
    options.max_iterations = 3;
    double *u = COPY(double, solid->u, solid->base.n);
    if (newton_converged(newton_solve(&solid->base, u, NULL, &options).reason))
        vector_copy(solid->base.n, u, solid->u);
    free(u);
}

RoundTrip round_trip(const SolidProblem *inverse, const SolverOptions *options, const double *u_hat)
{
    const double start = clock_seconds();
    Reload *reload = reload_create(inverse, options);
    vector_copy(reload->solid->base.n, u_hat, reload->motion);
    RoundTrip trip = {.ramp = solid_solve(reload->solid), .error = NAN};
    if (trip.ramp.converged) {
        polish(reload->solid);
        trip.error = largest_miss(reload) / mesh_diameter(inverse->mesh);
    }
    reload_free(reload);
    trip.seconds = clock_seconds() - start;
    return trip;
}
