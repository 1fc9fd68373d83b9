/* With J = dx/dxi:   grad u = J^-T grad_xi u,   dV = det J dV_xi,   n dA = det J J^-T N dA_xi */
#include "fem/sampler.h"

#include "linalg/memory.h"

static SampledField tabulate(const Domain *domain, const Element *element, Field field)
{
    const int sides = domain->on_facets ? element->shape->sides : 1;
    const SampledField sampled = {.field = field,
                                  .basis = NEW_UNSET(Basis, sides * domain->points),
                                  .nodal = NEW(Lanes, element->nodes * field.components),
                                  .has_one_gradient = element_is_linear(element) &&
                                                      element_is_linear(&domain->mesh->geometry)};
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
    for (int f = 0; f < sampler->fields; f++)
        sampler->field[f].has_one_gradient &= sampler->motion.has_one_gradient;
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

INLINE void gather_nodes(size_t components, const SampledField *to, const Batch *batch,
                         const int *cell_nodes, int nodes)
{
    const int *node[LANES];
    for (int l = 0; l < LANES; l++)
        node[l] = cell_nodes + (size_t)batch->cell[l] * nodes;
    const double *values = to->field.values;
    Lanes *nodal = to->nodal;
    for (int a = 0; a < nodes; a++) {
        const double *from[LANES];
        for (int l = 0; l < LANES; l++)
            from[l] = values + components * node[l][a];
        for (size_t c = 0; c < components; c++)
            nodal[a * components + c] = lanes_gather(from, c);
    }
}

static void gather(const SampledField *to, const Batch *batch, const int *cell_nodes, int nodes)
{
    if (to->field.components == 3)
        gather_nodes(3, to, batch, cell_nodes, nodes);
    else
        gather_nodes(to->field.components, to, batch, cell_nodes, nodes);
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
        if (sampler->field[f].reads != READS_NOTHING)
            gather(&sampler->field[f], cells, space->cell_nodes, space->element.nodes);
    }
}

/* The values of n components, and unless that is NULL their gradients in the reference cell. Taking
 * differences from the first node keeps the digits of a small cell far from the origin. */
INLINE void interpolate_n(int n, const Lanes *nodal, int stride, const Basis *basis, int nodes,
                          Lanes *values, Vec3 *gradients)
{
    Lanes value[3];
    Vec3 sum[3];
    for (int c = 0; c < n; c++) {
        value[c] = nodal[c];
        sum[c] = (Vec3){0};
    }
    for (int a = 1; a < nodes; a++)
        UNROLLED_FOR (int c = 0; c < n; c++) {
            const Lanes rise = nodal[a * stride + c] - nodal[c];
            value[c] += basis->value[a] * rise;
            for (int j = 0; j < 3 && gradients; j++)
                sum[c].a[j] += basis->gradient[a][j] * rise;
        }
    for (int c = 0; c < n; c++) {
        values[c] = value[c];
        if (gradients)
            gradients[c] = sum[c];
    }
}

/* Three components at once share their loads of the basis. */
INLINE void interpolate(const SampledField *field, const Basis *basis, int nodes, Lanes *values,
                        Vec3 *gradients)
{
    const int n = field->field.components;
    if (n == 3)
        interpolate_n(3, field->nodal, 3, basis, nodes, values, gradients);
    else if (n == 2)
        interpolate_n(2, field->nodal, 2, basis, nodes, values, gradients);
    else
        for (int c = 0; c < n; c++)
            interpolate_n(1, field->nodal + c, n, basis, nodes, values + c,
                          gradients ? gradients + c : NULL);
}

/* Moves the point, and returns dX/dxi for J = dx/dxi. */
static Mat3 sample_motion(Sampler *sampler, int q, Mat3 J)
{
    const SampledField *motion = &sampler->motion;
    Vec3 shift = {0};
    Mat3 moved_J = {0};
    interpolate(motion, sampler_basis(sampler, motion, q), motion->field.space->element.nodes,
                shift.a, moved_J.row);
    sampler->points.x = vec3_add(sampler->points.x, lanes_all(1), shift);
    for (int i = 0; i < 3; i++)
        moved_J.row[i] = vec3_add(J.row[i], lanes_all(1), moved_J.row[i]);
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
    const Lanes *corners = sampler->geometry.nodal;
    if (q > 0 && sampler->geometry.has_one_gradient && !points->is_moved) {
        interpolate_n(3, corners, 3, basis, element->nodes, points->x.a, NULL);
    } else {
        Mat3 J;
        interpolate_n(3, corners, 3, basis, element->nodes, points->x.a, J.row);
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
        points->height = 1 / vec3_length(n);
        points->normal = vec3_scale(points->height, n);
        points->weight *= vec3_length(n);
    }
    if (batch->count < LANES)
        for (int l = 0; l < LANES; l++)
            points->weight[l] *= l < batch->count;
}

static void sample_field(Sampler *sampler, const SampledField *f, int q, Lanes *u, Vec3 *grad)
{
    const Basis *basis = sampler_basis(sampler, f, q);
    const int nodes = f->field.space->element.nodes;
    if (f->reads == READS_VALUES || (q > 0 && f->has_one_gradient)) {
        interpolate(f, basis, nodes, u, NULL);
        return;
    }
    interpolate(f, basis, nodes, u, grad);
    for (int c = 0; c < f->field.components; c++)
        grad[c] = mat3_apply_transpose(sampler->inverse, grad[c]);
}

const Points *sampler_point(Sampler *sampler, int q)
{
    Points *points = &sampler->points;
    points->index = (size_t)sampler->batch * sampler->domain->points + q;
    sample_geometry(sampler, q);
    int k = 0;
    for (const SampledField *f = sampler->field; f < sampler->field + sampler->fields; f++) {
        if (f->reads != READS_NOTHING)
            sample_field(sampler, f, q, points->u + k, points->grad + k);
        k += f->field.components;
    }
    return points;
}
