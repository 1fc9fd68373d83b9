/* The residual is the gradient of an energy just if its Jacobian is symmetric. The stresses of a
 * forward problem keep that, and so do dead loads. A uniform pressure p adds to the Jacobian a
 * symmetric part and
 *
 *   p/2 times the integral of (v x du) . dx along the rim of its surface,
 *
 * which vanishes if there is no rim, or if supports keep v and du in one plane with the rim. */
#include "physics/solid/problem.h"

#include "fem/cavity.h"
#include "fem/coefficient.h"
#include "linalg/memory.h"

#include <math.h>

static int facet_point(const Mesh *mesh, Facet facet, int corner)
{
    return mesh_cell(mesh, facet.cell)[mesh->geometry.shape->side[facet.side][corner]];
}

/* For each point, bit i is set if component i is prescribed there; to be freed. */
static unsigned *fixed_components(const SolidProblem *problem)
{
    const Mesh *mesh = problem->mesh;
    unsigned *fixed = NEW(unsigned, mesh->points);
    for (int k = 0; k < problem->conditions; k++) {
        const Condition *c = &problem->condition[k];
        const unsigned bits = c->fixed[0] + 2U * c->fixed[1] + 4U * c->fixed[2];
        for (int f = 0; f < c->boundary->count; f++)
            for (int corner = 0; corner < mesh->geometry.shape->side_vertices; corner++)
                fixed[facet_point(mesh, c->boundary->facet[f], corner)] |= bits;
    }
    return fixed;
}

static bool is_held(const Mesh *mesh, const unsigned *fixed, RimEdge edge, double slack)
{
    const unsigned both = fixed[edge.point[0]] & fixed[edge.point[1]];
    const double *a = mesh->point[edge.point[0]].x;
    const double *b = mesh->point[edge.point[1]].x;
    for (int i = 0; i < mesh->dim; i++)
        if ((both >> i & 1) && fabs(a[i] - b[i]) <= slack)
            return true;
    return (both & (both - 1)) != 0; /* with two components fixed, v and du are parallel */
}

/* Of all the boundaries that bear this pressure, taken together. */
static bool rim_is_held(const SolidProblem *problem, Expr pressure)
{
    const Mesh *mesh = problem->mesh;
    const Boundary **loaded = NEW(const Boundary *, problem->conditions);
    int count = 0;
    for (int k = 0; k < problem->conditions; k++)
        if (problem->condition[k].pressure.id == pressure.id)
            loaded[count++] = problem->condition[k].boundary;
    const Boundary surface = boundary_union(mesh, loaded, count);
    RimEdge *rim = NULL;
    const int edges = boundary_rim(mesh, &surface, &rim);
    unsigned *fixed = fixed_components(problem);
    const double slack = 1e-9 * mesh_diameter(mesh);
    bool held = true;
    for (int e = 0; e < edges; e++)
        held &= is_held(mesh, fixed, rim[e], slack);
    free(fixed);
    free(rim);
    free(surface.facet);
    free(loaded);
    return held;
}

static bool acts(Support support)
{
    return !expr_is_zero(support.normal) || !expr_is_zero(support.tangent);
}

static const char *fault_of_condition(const SolidProblem *problem, const Condition *c)
{
    if (!vexpr_is_zero(c->traction_loaded))
        return "true-traction grows with the loaded area (traction does not)";
    if ((acts(c->spring) || acts(c->dashpot)) && !c->supports_on_unloaded)
        return "its springs or dashpots follow the loaded surface (with frame = reference they do "
               "not)";
    if (expr_varies_in_space(problem->formulas, c->pressure))
        return "a pressure varies along its surface";
    if (!expr_is_zero(c->pressure) && !rim_is_held(problem, c->pressure))
        return "a pressure acts on a surface whose rim is free to move";
    return NULL;
}

static bool is_uniform(const Formulas *f, const Expr *values, int count)
{
    for (int k = 0; k < count; k++)
        if (expr_varies_in_space(f, values[k]))
            return false;
    return true;
}

static bool surface_is_prescribed(const SolidProblem *problem)
{
    const Mesh *mesh = problem->mesh;
    unsigned *fixed = fixed_components(problem);
    bool all = true;
    for (int f = 0; f < mesh->surface.count; f++)
        for (int corner = 0; corner < mesh->geometry.shape->side_vertices; corner++)
            all &=
                fixed[facet_point(mesh, mesh->surface.facet[f], corner)] == (1U << mesh->dim) - 1;
    free(fixed);
    return all;
}

/* Div Sigma = 0 minimises the dual energy. Forces, the material's gradient and the term on a free
 * surface all enter that balance from outside the energy. */
static const char *fault_of_eshelby(const SolidProblem *problem)
{
    const Formulas *f = problem->formulas;
    const Material *m = &problem->material[0];
    bool uniform = !fibres_vary(&problem->fibres) && is_uniform(f, m->parameter, MAX_PARAMETERS) &&
                   is_uniform(f, m->tension.a, 3);
    const bool has_force = !vexpr_is_zero(m->force_loaded) || !vexpr_is_zero(m->force_unloaded);
    if (uniform && !has_force && surface_is_prescribed(problem))
        return NULL;
    return "the Eshelby form has one only for a uniform body without body force whose whole "
           "surface is prescribed";
}

const char *solid_why_no_energy(const SolidProblem *problem)
{
    if (problem->is_mixed)
        return "a mixed formulation seeks a saddle point";
    if (problem->form == FORM_CAUCHY)
        return "the Cauchy form's Jacobian is not symmetric";
    if (problem->form == FORM_ESHELBY)
        return fault_of_eshelby(problem);
    for (int k = 0; k < problem->materials; k++) {
        if (!vexpr_is_zero(problem->material[k].force_loaded))
            return "body-force grows with the loaded volume (gravity with a density does not)";
        if (!expr_is_zero(problem->material[k].viscosity))
            return "a viscous stress is not the derivative of one";
    }
    const char *fault = NULL;
    for (int k = 0; k < problem->conditions && !fault; k++)
        fault = fault_of_condition(problem, &problem->condition[k]);
    return fault;
}
