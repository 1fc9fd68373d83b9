#include "fem/integrate.h"

#include "linalg/machine.h"
#include "linalg/memory.h"

/* The integrals over each cell of a batch. Returns the cells' volumes. */
static Lanes integrate_batch(Sampler *sampler, int batch, const Quantity *quantity, Lanes *sums)
{
    Lanes volume = {0};
    sampler_load(sampler, batch);
    for (int k = 0; k < quantity->count; k++)
        sums[k] = lanes_all(0);
    for (int q = 0; q < sampler->domain->points; q++) {
        const Points *at = sampler_point(sampler, q);
        Lanes values[MAX_QUANTITIES];
        quantity->evaluate(quantity, at, values);
        for (int k = 0; k < quantity->count; k++)
            sums[k] += at->weight * values[k];
        volume += at->weight;
    }
    return volume;
}

void integrate_fields(const Domain *domain, const Field *fields, int count,
                      const Quantity *quantity, double *totals)
{
    const Schedule *schedule = &domain->schedule;
    double partial[MAX_CHUNKS][MAX_QUANTITIES] = {{0}};
    OMP(parallel if (schedule->chunks > 1))
    {
        Sampler *sampler = sampler_create(domain, fields, count);
        OMP(for)
        for (int c = 0; c < schedule->chunks; c++) {
            const Range batches = schedule_chunk(schedule, c);
            for (int b = batches.from; b < batches.to; b++) {
                Lanes sums[MAX_QUANTITIES];
                integrate_batch(sampler, b, quantity, sums);
                for (int k = 0; k < quantity->count; k++)
                    partial[c][k] += lanes_sum(sums[k]);
            }
        }
        sampler_free(sampler);
    }
    for (int k = 0; k < quantity->count; k++) {
        totals[k] = 0;
        for (int c = 0; c < schedule->chunks; c++)
            totals[k] += partial[c][k];
    }
}

void integrate(const Domain *domain, const Field *field, const Quantity *quantity, double *totals)
{
    integrate_fields(domain, field, field ? 1 : 0, quantity, totals);
}

static void one(const Quantity *self, const Points *at, Lanes *values)
{
    (void)self;
    (void)at;
    values[0] = lanes_all(1);
}

double domain_measure(const Domain *domain)
{
    double measure = 0;
    integrate(domain, NULL, &(Quantity){1, one}, &measure);
    return measure;
}

double mesh_volume(const Mesh *mesh)
{
    Domain cells = domain_of_cells(mesh, NULL, element_volume_degree(&mesh->geometry));
    const double volume = domain_measure(&cells);
    domain_free(&cells);
    return volume;
}

double boundary_area(const Mesh *mesh, const Boundary *boundary)
{
    Domain facets = domain_of_facets(mesh, boundary, 4 * element_gradient_degree(&mesh->geometry));
    const double area = domain_measure(&facets);
    domain_free(&facets);
    return area;
}

NodalMeans means_create(const Space *space, int count)
{
    return (NodalMeans){space, count, NEW_TABLE(double, space->nodes, count),
                        NEW(double, space->nodes)};
}

static void add_batch(const NodalMeans *means, Sampler *sampler, int b, const Quantity *quantity)
{
    const Batch *batch = &sampler->domain->batch[b];
    Lanes sums[MAX_QUANTITIES];
    const Lanes volume = integrate_batch(sampler, b, quantity, sums);
    for (int l = 0; l < batch->count; l++) {
        double in_cell[MAX_QUANTITIES];
        for (int k = 0; k < quantity->count; k++)
            in_cell[k] = sums[k][l];
        for (int a = 0; a < means->space->element.nodes; a++) {
            const size_t node = space_cell(means->space, batch->cell[l])[a];
            for (int k = 0; k < quantity->count; k++)
                means->sums[node * means->count + k] += in_cell[k];
            means->volumes[node] += volume[l];
        }
    }
}

void means_add(const NodalMeans *means, const Domain *domain, const Field *fields, int count,
               const Quantity *quantity)
{
    const Schedule *schedule = &domain->schedule;
    OMP(parallel if (schedule_wants_threads(schedule)))
    {
        Sampler *sampler = sampler_create(domain, fields, count);
        for (int colour = 0; colour < schedule->colours; colour++) {
            OMP(for schedule(dynamic))
            for (int k = schedule->colour_start[colour]; k < schedule->colour_start[colour + 1];
                 k++) {
                const Range batches = schedule_chunk(schedule, schedule->by_colour[k]);
                for (int b = batches.from; b < batches.to; b++)
                    add_batch(means, sampler, b, quantity);
            }
        }
        sampler_free(sampler);
    }
}

double *means_finish(NodalMeans *means)
{
    for (size_t node = 0; node < (size_t)means->space->nodes; node++)
        for (int k = 0; k < means->count; k++)
            means->sums[node * means->count + k] /= means->volumes[node];
    free(means->volumes);
    return means->sums;
}
