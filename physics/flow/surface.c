/* The stress sigma(u_h, p_h) on a face is only as good as a gradient. The nodal force f_a, which is
 * minus the residual at a fixed unknown, has the error of the energy. But it belongs to a node,
 * which several boundaries may share. So each face F on which a component is fixed takes the
 * integral of sigma n, and its share by area of what those integrals miss at its nodes:
 *
 *   force on F = -integral_F sigma n + |F| sum_a (f_a + integral of sigma n phi_a) / (area around
 * a)
 *
 * On a closed body, these add up to the sum of the nodal forces. */
#include "physics/flow/surface.h"

#include "fem/mesh/facets.h"
#include "fem/point.h"
#include "linalg/memory.h"

FlowSurface flow_surface_create(const Flow *flow)
{
    const Mesh *mesh = flow->problem->mesh;
    const FlowSurface surface = {
        flow, domain_of_facets(mesh, &mesh->surface, 2 * flow->problem->degree + 1),
        NEW(int, (size_t)mesh->cells * mesh->geometry.shape->sides)};
    for (int f = 0; f < mesh->surface.count; f++)
        surface.face_at[facet_index(mesh, mesh->surface.facet[f])] = f;
    return surface;
}

void flow_surface_free(FlowSurface *surface)
{
    domain_free(&surface->domain);
    free(surface->face_at);
}

static Face *face_of(const FlowSurface *surface, const Faces *faces, Facet facet)
{
    return &faces->face[surface->face_at[facet_index(surface->domain.mesh, facet)]];
}

/* Lists the velocity's nodes on a face, and returns their number. */
static int nodes_of(const Space *space, Facet facet, int nodes[MAX_NODES])
{
    int count = 0;
    for (int a = 0; a < space->element.nodes; a++)
        if (element_node_on_side(&space->element, a, facet.side))
            nodes[count++] = space_cell(space, facet.cell)[a];
    return count;
}

static Point lane_of(Vec3 v, int l)
{
    return (Point){{v.a[0][l], v.a[1][l], v.a[2][l]}};
}

/* The fields are u, p and w. */
static void add_point(const FlowSurface *surface, Sampler *sampler, int q, Faces *faces,
                      double *missed)
{
    const Flow *flow = surface->flow;
    const int dim = flow->fluid.dim;
    const Batch *batch = &surface->domain.batch[sampler->batch];
    const Points *at = sampler_point(sampler, q);
    const Basis *basis = sampler_basis(sampler, &sampler->field[0], q);
    const Vec3 n = vec3_scale(at->weight, at->normal);
    const Vec3 traction = mat3_apply(fluid_stress(dim, &flow->fluid, at), n);
    const Lanes flow_rate =
        vec3_dot(vec3_padded(at->u, dim), n) - vec3_dot(vec3_padded(at->u + dim + 1, dim), n);
    faces->volume += lanes_sum(vec3_dot(at->x, n)) / dim;
    faces->flow_rate += lanes_sum(flow_rate);
    for (int l = 0; l < batch->count; l++) {
        Face *face = face_of(surface, faces, (Facet){batch->cell[l], batch->side});
        face->area += at->weight[l];
        face->normal = point_add(face->normal, 1, lane_of(n, l));
        face->flow_rate += flow_rate[l];
        face->pressure += at->weight[l] * at->u[dim][l];
        face->force = point_minus(face->force, lane_of(traction, l));
        for (int i = 0; i < dim; i++)
            for (int a = 0; a < flow->space.element.nodes && has_axis(face->fixed, i); a++)
                missed[space_cell(&flow->space, batch->cell[l])[a] * dim + i] +=
                    basis->value[a] * traction.a[i][l];
    }
}

/* Component i. */
static void share_among_faces(const Space *space, const double *missed, int i, const Faces *faces)
{
    const int dim = space->mesh->dim;
    double *area = NEW(double, space->nodes);
    int nodes[MAX_NODES];
    for (const Face *face = faces->face; face < faces->face + faces->count; face++) {
        const int count = has_axis(face->fixed, i) ? nodes_of(space, face->facet, nodes) : 0;
        for (int k = 0; k < count; k++)
            area[nodes[k]] += face->area;
    }
    for (Face *face = faces->face; face < faces->face + faces->count; face++) {
        const int count = has_axis(face->fixed, i) ? nodes_of(space, face->facet, nodes) : 0;
        for (int k = 0; k < count; k++)
            face->force.x[i] += missed[nodes[k] * dim + i] * face->area / area[nodes[k]];
    }
    free(area);
}

Faces flow_faces(const FlowSurface *surface, bool is_solved)
{
    const Flow *flow = surface->flow;
    const Boundary *all = &flow->problem->mesh->surface;
    const double *w = flow->motion ? flow->motion->stepper.v : NULL;
    const Field fields[] = {
        flow_velocity(flow), flow_pressure(flow), {&flow->space, flow->fluid.dim, w}};
    Faces faces = {.count = all->count, .face = NEW(Face, all->count)};
    for (int f = 0; f < all->count; f++) {
        const size_t k = facet_index(flow->problem->mesh, all->facet[f]);
        faces.face[f] = (Face){.facet = all->facet[f],
                               .fixed = flow->problem->fixed_on[k],
                               .is_wall = flow->problem->is_wall[k]};
    }
    double *missed = COPY(double, flow->nodal_force, flow->velocities);
    Sampler *sampler = sampler_create(&surface->domain, fields, w ? 3 : 2);
    sampler_move(sampler, flow_mesh_displacement(flow));
    for (int b = 0; b < surface->domain.batches; b++) {
        sampler_load(sampler, b);
        for (int q = 0; q < surface->domain.points; q++)
            add_point(surface, sampler, q, &faces, missed);
    }
    for (int i = 0; i < flow->fluid.dim && is_solved; i++)
        share_among_faces(&flow->space, missed, i, &faces);
    sampler_free(sampler);
    free(missed);
    return faces;
}

/* The part of the force that lies along the face. */
static Point shear_force(const Face *face)
{
    const double along = point_dot(face->force, face->normal);
    return point_add(face->force, -along / point_dot(face->normal, face->normal), face->normal);
}

static void read_boundary(const FlowSurface *surface, const Faces *faces, const Boundary *boundary,
                          Readings *readings)
{
    const int dim = surface->flow->fluid.dim;
    const char *name = boundary->tag.name;
    const char *newtons = dim == 3 ? "N" : "N/m";
    Face sum = {0};
    double shear = 0;
    bool is_held = true;
    for (int f = 0; f < boundary->count; f++) {
        const Face *face = face_of(surface, faces, boundary->facet[f]);
        sum.area += face->area;
        sum.flow_rate += face->flow_rate;
        sum.pressure += face->pressure;
        sum.force = point_add(sum.force, 1, face->force);
        shear += point_length(shear_force(face));
        is_held &= face->is_wall;
    }
    readings_add(readings, (Path){{"boundaries", name, "flow_rate"}}, dim == 3 ? "m^3/s" : "m^2/s",
                 sum.flow_rate);
    readings_add(readings, (Path){{"boundaries", name, "pressure"}}, "Pa", sum.pressure / sum.area);
    if (!is_held)
        return;
    readings_add_vector(readings, (Path){{"boundaries", name, "force"}}, newtons, sum.force.x, dim);
    readings_add(readings, (Path){{"boundaries", name, "drag"}}, newtons, sum.force.x[0]);
    readings_add(readings, (Path){{"boundaries", name, "lift"}}, newtons, sum.force.x[1]);
    readings_add(readings, (Path){{"boundaries", name, "wall_shear_stress"}}, "Pa",
                 shear / sum.area);
}

void flow_read_boundaries(const FlowSurface *surface, const Faces *faces, Readings *readings)
{
    const Mesh *mesh = surface->domain.mesh;
    for (const Boundary *b = mesh->boundary; b < mesh->boundary + mesh->boundaries; b++)
        if (!b->interior && b->count > 0)
            read_boundary(surface, faces, b, readings);
}

double *flow_wall_shear_stress(const FlowSurface *surface, const Faces *faces)
{
    const Space *space = &surface->flow->space;
    const int dim = space->mesh->dim;
    double *stress = NEW(double, surface->flow->velocities);
    double *area = NEW(double, space->nodes);
    int nodes[MAX_NODES];
    for (const Face *face = faces->face; face < faces->face + faces->count; face++) {
        const int count = face->is_wall ? nodes_of(space, face->facet, nodes) : 0;
        for (int k = 0; k < count; k++) {
            area[nodes[k]] += face->area;
            for (int i = 0; i < dim; i++)
                stress[nodes[k] * dim + i] += shear_force(face).x[i];
        }
    }
    for (int i = 0; i < surface->flow->velocities; i++)
        stress[i] = area[i / dim] > 0 ? stress[i] / area[i / dim] : 0;
    free(area);
    return stress;
}
