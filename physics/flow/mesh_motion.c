/* Each component of the displacement is the case's formula, plus the harmonic extension of what the
 * boundaries add to that (equation 1 of Langer and Yang):
 *
 *   d = given + e,   div (k grad e) = 0,   e = goal - given  at the held nodes,   w = dd/dt  */
#include "physics/flow/mesh_motion.h"

#include "fem/coefficient.h"
#include "fem/mesh/facets.h"
#include "linalg/memory.h"
#include "linalg/vector.h"

/* The components in which a condition leaves the mesh free. It slides along a plane of symmetry. */
static Axes free_axes(const Mesh *mesh, const FlowCondition *c, Facet facet)
{
    const Axes held = c->moved ? c->moved : face_is_open(mesh, facet, c->fixed) ? 0 : c->fixed;
    return held ? all_axes(mesh->dim) & ~held : 0;
}

/* Flags the nodes that are held in component i. To be freed. */
static bool *find_held_nodes(const MeshMotion *motion, int i)
{
    const FlowProblem *problem = motion->problem;
    const Mesh *mesh = problem->mesh;
    bool *is_free = NEW(bool, (size_t)mesh->cells * mesh->geometry.shape->sides);
    for (int k = 0; k < problem->conditions; k++) {
        const FlowCondition *c = &problem->condition[k];
        for (const Facet *f = c->boundary->facet; f < c->boundary->facet + c->boundary->count; f++)
            is_free[facet_index(mesh, *f)] |= has_axis(free_axes(mesh, c, *f), i);
    }
    Boundary faces = {0};
    for (int f = 0; f < mesh->surface.count; f++)
        if (!is_free[facet_index(mesh, mesh->surface.facet[f])])
            boundary_add_facet(&faces, mesh->surface.facet[f]);
    bool *held = space_nodes_on(motion->space, &faces);
    for (int node = 0; node < motion->space->nodes; node++)
        held[node] |= motion->constraints.fixed[node * mesh->dim + i];
    free(faces.facet);
    free(is_free);
    return held;
}

/* The one that holds these nodes, or the place for a new one. */
static int find_extension(const MeshMotion *motion, const bool *held)
{
    for (int k = 0; k < motion->extensions; k++)
        if (motion->extension[k].fixed &&
            memcmp(motion->extension[k].fixed, held, motion->space->nodes) == 0)
            return k;
    return motion->extensions;
}

static void make_extensions(MeshMotion *motion)
{
    const Space *space = motion->space;
    LinearOptions options = linear_defaults();
    if (lu_is_cheap(space->mesh->dim, space->nodes))
        options.method = METHOD_DIRECT;
    for (int i = 0; i < space->mesh->dim; i++) {
        bool *held = find_held_nodes(motion, i);
        const int k = find_extension(motion, held);
        if (k == motion->extensions)
            motion->extension[motion->extensions++] =
                harmonic_create(space, held, motion->problem->stiffening, options);
        motion->extension_of[i] = k;
        free(held);
    }
}

MeshMotion *mesh_motion_create(const FlowProblem *problem, const Space *space)
{
    const int dim = space->mesh->dim;
    const int n = space->nodes * dim;
    MeshMotion *motion = NEW(MeshMotion, 1);
    *motion = (MeshMotion){.problem = problem,
                           .space = space,
                           .constraints = constraints_create(n),
                           .given = NEW(double, n),
                           .goal = NEW(double, n),
                           .d = NEW(double, n),
                           .w = NEW(double, n)};
    for (int k = problem->conditions - 1; k >= 0; k--) {
        const FlowCondition *c = &problem->condition[k];
        for (int i = 0; i < dim; i++)
            if (has_axis(c->moved, i))
                constraints_add(&motion->constraints, space, c->boundary, i, dim, problem->formulas,
                                c->mesh_displacement.a[i]);
    }
    if (motion->constraints.count > 0)
        make_extensions(motion);
    if (problem->scheme)
        motion->stepper = stepper_create(problem->scheme, n);
    mesh_motion_begin(motion, 0);
    mesh_motion_solve(motion);
    return motion;
}

void mesh_motion_free(MeshMotion *motion)
{
    if (!motion)
        return;
    for (int k = 0; k < motion->extensions; k++)
        harmonic_free(&motion->extension[k]);
    constraints_free(&motion->constraints);
    stepper_free(&motion->stepper);
    free(motion->given);
    free(motion->goal);
    free(motion->d);
    free(motion->w);
    free(motion);
}

void mesh_motion_begin(MeshMotion *motion, int step)
{
    const FlowProblem *problem = motion->problem;
    const Constraints *constraints = &motion->constraints;
    const int dim = problem->mesh->dim;
    const double time = step * motion->stepper.scheme.step;
    if (step > 0)
        stepper_begin(&motion->stepper, step);
    space_interpolate(motion->space, problem->formulas, problem->mesh_displacement.a, dim, time,
                      motion->given);
    vector_copy(motion->space->nodes * dim, motion->given, motion->goal);
    constraints_set(constraints, WHOLE_LOAD_AT(time));
    for (int k = 0; k < constraints->count; k++)
        motion->goal[constraints->constraint[k].unknown] = constraints->constraint[k].value;
}

static void add_extension(MeshMotion *motion, int i)
{
    const size_t nodes = motion->space->nodes;
    const int dim = motion->space->mesh->dim;
    double *e = NEW_UNSET(double, nodes);
    for (size_t node = 0; node < nodes; node++)
        e[node] = motion->goal[node * dim + i] - motion->given[node * dim + i];
    harmonic_extend(&motion->extension[motion->extension_of[i]], e);
    for (size_t node = 0; node < nodes; node++)
        motion->d[node * dim + i] += e[node];
    free(e);
}

void mesh_motion_solve(MeshMotion *motion)
{
    const int dim = motion->space->mesh->dim;
    const Stepper *stepper = &motion->stepper;
    vector_copy(motion->space->nodes * dim, motion->given, motion->d);
    for (int i = 0; i < dim && motion->extensions > 0; i++)
        add_extension(motion, i);
    if (stepper->step == 0) {
        vector_copy(stepper->n, motion->d, stepper->x);
        return;
    }
    for (int i = 0; i < stepper->n; i++) {
        motion->d[i] = stepper_prescribe(stepper, i, motion->d[i]);
        motion->w[i] = stepper->rate.factor * motion->d[i] + stepper->rate.rest[i];
    }
}

bool mesh_motion_tangles(const MeshMotion *motion, const Domain *cells, Point *where)
{
    const Mesh *mesh = cells->mesh;
    Sampler *sampler = sampler_create(cells, NULL, 0);
    sampler_move(sampler, (Field){motion->space, mesh->dim, motion->d});
    int cell = -1;
    for (int b = 0; b < cells->batches && cell < 0; b++) {
        sampler_load(sampler, b);
        for (int q = 0; q < cells->points; q++) {
            sampler_point(sampler, q);
            for (int l = 0; l < LANES; l++)
                cell = sampler->det[l] <= 0 ? cells->batch[b].cell[l] : cell;
        }
    }
    sampler_free(sampler);
    if (cell >= 0)
        *where = mesh->point[mesh_cell(mesh, cell)[0]];
    return cell >= 0;
}
