/* The readings of a solid: volumes, and in motion the energies
 *
 *   kinetic = integral of rho |v|^2 / 2,   strain = integral of psi
 *
 * The pressure of a mixed solid stores p^2 / (2 kappa). */
#include "physics/solid/run.h"

#include "fem/cavity.h"
#include "fem/moved_mesh.h"
#include "linalg/memory.h"

static bool has_pressure(const SolidProblem *problem, const Boundary *boundary)
{
    for (int k = 0; k < problem->conditions; k++)
        if (problem->condition[k].boundary == boundary &&
            !expr_is_zero(problem->condition[k].pressure))
            return true;
    return false;
}

/* The body's volume, and the one that each boundary with a pressure encloses. */
static void add_volumes(const SolidProblem *problem, const Mesh *shape, const char *which,
                        Readings *readings)
{
    const Mesh *given = problem->mesh;
    const char *unit = given->dim == 2 ? "m^2" : "m^3";
    const double rounding = 1e-12 * pow(mesh_diameter(given), given->dim);
    readings_add(readings, (Path){{"volume", which}}, unit, mesh_volume(shape));
    for (const Boundary *b = given->boundary; b < given->boundary + given->boundaries; b++) {
        if (!has_pressure(problem, b))
            continue;
        const bool encloses_body = cavity_volume(given, b) < -rounding; /* as an outer wall does */
        const double volume = (encloses_body ? -1 : 1) * cavity_volume(shape, b);
        readings_add(readings, (Path){{"cavities", b->tag.name, which}}, unit,
                     fabs(volume) > rounding ? volume : 0);
    }
}

typedef struct {
    Quantity base;
    const SolidTerm *term;
} Energy;

static void kinetic_energy(const Quantity *self, const Points *at, Lanes *values)
{
    const SolidTerm *term = ((const Energy *)self)->term;
    const Vec3 v = vec3_padded(at->u, term->domain.mesh->dim);
    values[0] = coefficient_at(&term->loads, at)[DENSITY] * vec3_dot(v, v) / 2;
}

static void strain_energy(const Quantity *self, const Points *at, Lanes *values)
{
    const SolidTerm *term = ((const Energy *)self)->term;
    MaterialPoint material = material_at(term, 0, at);
    const Mat3 H = displacement_gradient(at, material.dim);
    material.tension = NULL;
    values[0] = stress_energy(&material, &H);
    if (term->problem->is_mixed)
        values[0] += coefficient_at(&term->bulk, at)[BULK_COMPLIANCE] * at->u[material.dim] *
                     at->u[material.dim] / 2;
}

static void add_energies(const Solid *solid, Readings *readings)
{
    const Field state[] = {solid_field(solid), solid_pressure(solid)};
    const Field v = solid_velocity(solid);
    double kinetic = 0;
    double strain = 0;
    for (int k = 0; k < solid->terms.count; k++) {
        const SolidTerm *term = solid->terms.term[k];
        const bool is_body = k < solid->problem->materials;
        if (!is_body && term->base.kernel != inertia_kernel)
            continue;
        const Energy energy = {{1, is_body ? strain_energy : kinetic_energy}, term};
        double part = 0;
        integrate_fields(&term->domain, is_body ? state : &v,
                         is_body ? solid->assembler.unknown_fields : 1, &energy.base, &part);
        *(is_body ? &strain : &kinetic) += part;
    }
    const char *unit = v.components == 2 ? "J/m" : "J";
    readings_add(readings, (Path){{"energy", "kinetic"}}, unit, kinetic);
    readings_add(readings, (Path){{"energy", "strain"}}, unit, strain);
    readings_add(readings, (Path){{"energy", "total"}}, unit, kinetic + strain);
}

void solid_measure(const Run *base, Readings *readings)
{
    const SolidRun *run = (const SolidRun *)base;
    Mesh found = moved_mesh_create(run->found, 1);
    add_volumes(&run->problem, &found, "found", readings);
    moved_mesh_free(&found);
    if (run->problem.scheme)
        add_energies(run->solid, readings);
}

enum { TRIP_ERROR, TRIP_SECONDS, TRIP_ITERATIONS, TRIP_PER_STEP };

const char *const ROUND_TRIP_READINGS[] = {[TRIP_ERROR] = "round_trip_error",
                                           [TRIP_SECONDS] = "round_trip_seconds",
                                           [TRIP_ITERATIONS] = "round_trip_nonlinear_iterations",
                                           [TRIP_PER_STEP] = "round_trip_newton_per_step",
                                           NULL};

static void add_round_trip(const RunCheck *check, Readings *readings)
{
    const RoundTrip *trip = &check->trip;
    const bool closed = check->ran && trip->ramp.converged;
    const double values[] = {[TRIP_ERROR] = trip->error,
                             [TRIP_SECONDS] = trip->seconds,
                             [TRIP_ITERATIONS] = trip->ramp.iterations,
                             [TRIP_PER_STEP] = (double)trip->ramp.iterations / trip->ramp.steps};
    for (int k = 0; k < LENGTH(values); k++)
        readings_add(readings, (Path){{ROUND_TRIP_READINGS[k]}}, k == TRIP_SECONDS ? "s" : "",
                     closed ? values[k] : NAN);
}

/* As the paper counts: the forward solves of each load step, less one. */
static void add_fixed_point(const RampResult *ramp, Readings *readings)
{
    const double iterations = ramp->solves - ramp->steps - ramp->failed_steps;
    readings_add(readings, (Path){{"fixed_point_iterations"}}, "", iterations);
    readings_add(readings, (Path){{"fixed_point_per_step"}}, "", iterations / ramp->steps);
    readings_add(readings, (Path){{"newton_per_solve"}}, "",
                 (double)ramp->iterations / ramp->solves);
}

void solid_summarise(const SolidRun *run, Readings *readings)
{
    add_volumes(&run->problem, &run->base.mesh, "given", readings);
    if (run->sellier)
        add_fixed_point(&run->base.work, readings);
    if (solid_wants_check(run))
        add_round_trip(&run->check, readings);
}
