/* The mass equation, summed over the body, is the balance of the fluid:
 *
 *   storage + outflow = source,    storage = d/dt of  content = integral of (1 - phi)^2 / kappa_s p
 * + div y
 *
 * The outflow is phi (v - dy/dt) . n over the surface. Each is integrated here from the fields. */
#include "physics/poro/run.h"

#include "fem/moved_mesh.h"
#include "linalg/memory.h"

typedef struct {
    Quantity base;
    const PoreTerm *term;
    double *by_facet; /* for walls: [cell][side] */
} Gauge;

static void integrate_gauge(const Poro *poro, const Gauge *gauge, const double *vector,
                            double *totals)
{
    const Field fields[] = {poro_field(poro, FIELD_Y, vector), poro_field(poro, FIELD_W, vector),
                            poro_field(poro, FIELD_P, vector)};
    double parts[MAX_QUANTITIES];
    integrate_fields(gauge->term->base.domain, fields, LENGTH(fields), &gauge->base, parts);
    for (int k = 0; k < gauge->base.count; k++)
        totals[k] += parts[k];
}

enum { CONTENT, SOURCE, CELL_SUMS };

static void sample_cell(const Quantity *self, const Points *at, Lanes *values)
{
    const PoreTerm *term = ((const Gauge *)self)->term;
    const Lanes p = at->u[first_of(FIELD_P, term->dim)];
    values[CONTENT] = coefficient_at(&term->medium, at)[STORAGE] * p +
                      mat3_trace(displacement_gradient(at, term->dim));
    values[SOURCE] = coefficient_at(&term->loads, at)[FLUID_SOURCE];
}

enum { OUTFLOW, LEAK, WALL_SUMS };

static void sample_wall(const Quantity *self, const Points *at, Lanes *values)
{
    const Gauge *gauge = (const Gauge *)self;
    const PoreTerm *term = gauge->term;
    const Lanes phi = coefficient_at(&term->medium, at)[POROSITY];
    values[OUTFLOW] = wall_outflow(term, at);
    values[LEAK] = phi * vec3_dot(relative_velocity(term, at), at->normal) - values[OUTFLOW];
    const Batch *batch = &term->facets.batch[at->index / term->facets.points];
    for (int l = 0; l < batch->count; l++)
        gauge->by_facet[(size_t)batch->cell[l] * MAX_SIDES + batch->side] +=
            at->weight[l] * values[OUTFLOW][l];
}

static void add_flow_rates(const Mesh *mesh, const double *by_facet, const char *unit,
                           Readings *readings)
{
    for (const Boundary *b = mesh->boundary; b < mesh->boundary + mesh->boundaries; b++) {
        double rate = 0;
        for (const Facet *f = b->facet; f < b->facet + b->count; f++)
            rate += by_facet[(size_t)f->cell * MAX_SIDES + f->side];
        if (!b->interior)
            readings_add(readings, (Path){{"boundaries", b->tag.name, "flow_rate"}}, unit, rate);
    }
}

/* The content is linear in the fields, so that of their rates is the storage. */
static void add_balance(const Poro *poro, bool has_stepped, Readings *readings)
{
    const Mesh *mesh = poro->space.mesh;
    const PoreTerms *terms = &poro->pore_terms;
    double *by_facet = NEW_TABLE(double, mesh->cells, MAX_SIDES);
    double state[CELL_SUMS] = {0};
    double rate[CELL_SUMS] = {0};
    double walls[WALL_SUMS] = {0};
    for (int t = 0; t < terms->cells; t++) {
        const Gauge gauge = {{CELL_SUMS, sample_cell}, terms->term[t], NULL};
        integrate_gauge(poro, &gauge, poro->x, state);
        integrate_gauge(poro, &gauge, poro->stepper.v, rate);
    }
    for (int t = terms->cells; t < terms->cells + terms->walls; t++)
        integrate_gauge(poro, &(Gauge){{WALL_SUMS, sample_wall}, terms->term[t], by_facet}, poro->x,
                        walls);
    const char *unit = mesh->dim == 2 ? "m^2/s" : "m^3/s";
    const double storage = has_stepped ? rate[CONTENT] : state[SOURCE] - walls[OUTFLOW];
    add_flow_rates(mesh, by_facet, unit, readings);
    readings_add(readings, (Path){{"balance", "outflow"}}, unit, walls[OUTFLOW]);
    readings_add(readings, (Path){{"balance", "storage"}}, unit, storage);
    readings_add(readings, (Path){{"balance", "source"}}, unit, state[SOURCE]);
    readings_add(readings, (Path){{"balance", "error"}}, unit,
                 storage + walls[OUTFLOW] - state[SOURCE]);
    readings_add(readings, (Path){{"balance", "leak"}}, unit, walls[LEAK]);
    readings_add(readings, (Path){{"fluid_content"}}, mesh->dim == 2 ? "m^2" : "m^3",
                 state[CONTENT]);
    free(by_facet);
}

static void add_pressure_range(Field p, Readings *readings)
{
    double lowest = INFINITY;
    double highest = -INFINITY;
    for (int node = 0; node < p.space->nodes; node++) {
        lowest = fmin(lowest, p.values[node]);
        highest = fmax(highest, p.values[node]);
    }
    readings_add(readings, (Path){{"pressure", "lowest"}}, "Pa", lowest);
    readings_add(readings, (Path){{"pressure", "highest"}}, "Pa", highest);
}

void poro_measure(const Run *base, Readings *readings)
{
    const Poro *poro = ((const PoroRun *)base)->poro;
    add_balance(poro, base->work.steps > 0, readings);
    add_pressure_range(poro_field(poro, FIELD_P, poro->x), readings);
    Mesh found = moved_mesh_create(poro_field(poro, FIELD_Y, poro->x), 1);
    readings_add(readings, (Path){{"volume", "found"}}, found.dim == 2 ? "m^2" : "m^3",
                 mesh_volume(&found));
    moved_mesh_free(&found);
}
