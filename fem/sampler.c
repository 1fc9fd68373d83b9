/* With J = dx/dxi:   grad u = J^-T grad_xi u,   dV = det J dV_xi,   n dA = det J J^-T N dA_xi */
#include "fem/sampler.h"

#include "linalg/memory.h"

static SampledField tabulate(const Domain *domain, const Element *element, Field field)
{
    const int sides = domain->on_facets ? element->shape->sides : 1;
    const SampledField sampled = {field, NEW_UNSET(Basis, sides * domain->points),
                                  NEW(Lanes, element->nodes * field.components)};
    for (int side = 0; side < sides; side++)
        for (int q = 0; q < domain->points; q++)
            sampled.basis[side * domain->points + q] =
                element_basis(element, domain->rule[side].point[q]);
    return sampled;
}

Sampler *sampler_create(const Domain *domain, const Field *fields, int count)
{
    const Mesh *mesh = domain->mesh;
    Sampler *sampler = NEW(Sampler, 1);
    sampler->domain = domain;
    sampler->fields = count;
    sampler->geometry =
        tabulate(domain, &mesh->geometry, (Field){NULL, 3, (const double *)mesh->point});
    for (int f = 0; f < count; f++)
        sampler->field[f] = tabulate(domain, &fields[f].space->element, fields[f]);
    return sampler;
}

void sampler_move(Sampler *sampler, Field motion)
{
    if (!motion.space)
        return;
    sampler->motion = tabulate(sampler->domain, &motion.space->element, motion);
    sampler->points.is_moved = true;
}

void sampler_free(Sampler *sampler)
{
    for (int f = 0; f < sampler->fields; f++) {
        free(sampler->field[f].basis);
        free(sampler->field[f].nodal);
    }
    free(sampler->geometry.basis);
    free(sampler->geometry.nodal);
    free(sampler->motion.basis);
    free(sampler->motion.nodal);
    free(sampler);
}

static void gather(const SampledField *to, const Batch *batch, const int *cell_nodes, int nodes)
{
    const size_t components = to->field.components;
    for (int a = 0; a < nodes; a++) {
        const double *from[LANES];
        for (int l = 0; l < LANES; l++)
            from[l] =
                to->field.values + components * cell_nodes[(size_t)batch->cell[l] * nodes + a];
        for (size_t c = 0; c < components; c++)
            to->nodal[a * components + c] = lanes_gather(from, c);
    }
}

void sampler_load(Sampler *sampler, int batch)
{
    const Mesh *mesh = sampler->domain->mesh;
    const Batch *cells = &sampler->domain->batch[batch];
    sampler->batch = batch;
    gather(&sampler->geometry, cells, mesh->cell_points, mesh->geometry.nodes);
    if (sampler->points.is_moved) {
        const Space *space = sampler->motion.field.space;
        gather(&sampler->motion, cells, space->cell_nodes, space->element.nodes);
    }
    for (int f = 0; f < sampler->fields; f++) {
        const Space *space = sampler->field[f].field.space;
        gather(&sampler->field[f], cells, space->cell_nodes, space->element.nodes);
    }
}

/* Component c and its gradient in the reference cell. Taking differences from the first node keeps
 * the digits of a small cell far from the origin. */
INLINE Lanes interpolate(const SampledField *field, const Basis *basis, int nodes, int c,
                         Vec3 *gradient)
{
    const Lanes first = field->nodal[c];
    Lanes value = first;
    Vec3 sum = {0};
    for (int a = 1; a < nodes; a++) {
        const Lanes rise = field->nodal[a * field->field.components + c] - first;
        value += basis->value[a] * rise;
        for (int j = 0; j < 3; j++)
            sum.a[j] += basis->gradient[a][j] * rise;
    }
    *gradient = sum;
    return value;
}

/* Moves the point, and returns dX/dxi for J = dx/dxi. */
static Mat3 sample_motion(Sampler *sampler, int q, Mat3 J)
{
    const SampledField *motion = &sampler->motion;
    Mat3 moved_J = J;
    for (int i = 0; i < motion->field.components; i++) {
        Vec3 gradient;
        sampler->points.x.a[i] += interpolate(motion, sampler_basis(sampler, motion, q),
                                              motion->field.space->element.nodes, i, &gradient);
        moved_J.row[i] = vec3_add(J.row[i], lanes_all(1), gradient);
    }
    sampler->points.moved = mat3_product(moved_J, mat3_inverse(J));
    return moved_J;
}

static void sample_geometry(Sampler *sampler, int q)
{
    const Domain *domain = sampler->domain;
    const Element *element = &domain->mesh->geometry;
    const Batch *batch = &domain->batch[sampler->batch];
    const Basis *basis = sampler_basis(sampler, &sampler->geometry, q);
    Points *points = &sampler->points;
    Mat3 J;
    for (int i = 0; i < 3; i++)
        points->x.a[i] = interpolate(&sampler->geometry, basis, element->nodes, i, &J.row[i]);
    if (q == 0 || !element_is_linear(element) || points->is_moved) {
        AT(J, 2, 2) += (double)(domain->mesh->dim == 2);
        if (points->is_moved)
            J = sample_motion(sampler, q, J);
        sampler->inverse = mat3_inverse(J);
        sampler->det = mat3_det(J);
    }
    points->weight = domain->rule[batch->side].weight[q] * sampler->det;
    if (domain->on_facets) {
        const double *N = element->shape->normal[batch->side].x;
        const Vec3 n = mat3_apply_transpose(
            sampler->inverse, (Vec3){{lanes_all(N[0]), lanes_all(N[1]), lanes_all(N[2])}});
        points->normal = vec3_scale(1 / vec3_length(n), n);
        points->weight *= vec3_length(n);
    }
    if (batch->count < LANES)
        for (int l = 0; l < LANES; l++)
            points->weight[l] *= l < batch->count;
}

const Points *sampler_point(Sampler *sampler, int q)
{
    Points *points = &sampler->points;
    points->index = (size_t)sampler->batch * sampler->domain->points + q;
    sample_geometry(sampler, q);
    int k = 0;
    for (const SampledField *f = sampler->field; f < sampler->field + sampler->fields; f++)
        for (int c = 0; c < f->field.components; c++, k++) {
            Vec3 gradient;
            points->u[k] = interpolate(f, sampler_basis(sampler, f, q),
                                       f->field.space->element.nodes, c, &gradient);
            points->grad[k] = mat3_apply_transpose(sampler->inverse, gradient);
        }
    return points;
}
