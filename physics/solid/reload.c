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
    reload->problem = solid_problem_reversed(inverse, FORM_FORWARD);
    reload->solid = solid_create(&reload->problem, options);
    reload->motion = NEW(double, reload->solid->displacements);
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

/* The largest |u^ + u|, over the body's size. */
static double largest_miss(const Reload *reload, const double *u)
{
    const Mesh *mesh = reload->problem.mesh;
    double largest = 0;
    for (int node = 0; node < reload->solid->space.nodes; node++) {
        double miss = 0;
        for (int i = node * mesh->dim; i < (node + 1) * mesh->dim; i++)
            miss = hypot(miss, reload->motion[i] + u[i]);
        largest = fmax(largest, miss);
    }
    return largest / mesh_diameter(mesh);
}

/* The miss after Newton's method has gained two more digits under the whole load, so that it is the
 * unloaded shape's error rather than the reload's own. NaN if that fails. */
static double polished_miss(const Reload *reload)
{
    Solid *solid = reload->solid;
    NewtonOptions options = solid->options.ramp.newton;
    options.rtol = 1e-2;
    options.atol = 0;
    options.max_iterations = 5;
    double *u = COPY(double, solid->u, solid->base.n);
    const bool converged = newton_converged(newton_solve(&solid->base, u, NULL, &options).reason);
    const double miss = converged ? largest_miss(reload, u) : NAN;
    free(u);
    return miss;
}

RoundTrip round_trip(const SolidProblem *inverse, const SolverOptions *options, const double *u_hat,
                     const double *p)
{
    const double start = clock_seconds();
    Reload *reload = reload_create(inverse, options);
    Solid *solid = reload->solid;
    vector_copy(solid->displacements, u_hat, reload->motion);
    RoundTrip trip = {.ramp = solid_solve(solid), .error = NAN, .equilibrium_error = NAN};
    if (trip.ramp.converged) {
        trip.error = polished_miss(reload);
        if (isnan(trip.error))
            trip.error = largest_miss(reload, solid->u);
    } else {
        solid->base.set_load(&solid->base, 1);
        vector_scale(solid->displacements, -1, u_hat, solid->u);
        vector_scale(solid->pressure.space.nodes, 1 / solid->pressure.scale, p,
                     solid->u + solid->displacements);
        trip.equilibrium_error = polished_miss(reload);
    }
    reload_free(reload);
    trip.seconds = clock_seconds() - start;
    return trip;
}
