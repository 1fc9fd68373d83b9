/* The kernels on the surface. Per area of the given mesh, the force is
 *
 *   t = -p n da + t_loaded da + t_unloaded dA - (k_t d + (k_n - k_t) (d . n) n) da
 *
 * where d is loaded minus unloaded position, n is the loaded normal, and da and dA are the loaded
 * and unloaded areas. Nanson's formula maps the mesh's normal N to the other body: cof(I + H) N.
 * Dashpots are springs with the velocity for d, and either may go by the unloaded n and area. */
#include "physics/solid/terms.h"

/* What t depends on, or a change of that. */
typedef struct {
    Vec3 n_da;
    Lanes da;
    Lanes dA;
    Vec3 d;
} Patch;

static Vec3 traction(const Lanes *loads, Patch p)
{
    const Lanes extra = loads[SPRING_NORMAL] - loads[SPRING_TANGENT];
    Vec3 t = vec3_scale(-loads[PRESSURE] - extra * vec3_dot(p.d, p.n_da) / p.da, p.n_da);
    t = vec3_add(t, p.da, vec3_from(loads + SURFACE_LOADED));
    t = vec3_add(t, p.dA, vec3_from(loads + SURFACE_UNLOADED));
    return vec3_add(t, -loads[SPRING_TANGENT] * p.da, p.d);
}

static Vec3 traction_change(const Lanes *loads, Patch p, Patch change)
{
    const Lanes extra = loads[SPRING_NORMAL] - loads[SPRING_TANGENT];
    const Lanes along = vec3_dot(p.d, p.n_da) / p.da;
    const Lanes along_change =
        (vec3_dot(change.d, p.n_da) + vec3_dot(p.d, change.n_da) - along * change.da) / p.da;
    Vec3 dt = vec3_scale(-loads[PRESSURE] - extra * along, change.n_da);
    dt = vec3_add(dt, -extra * along_change, p.n_da);
    dt = vec3_add(dt, change.da, vec3_from(loads + SURFACE_LOADED));
    dt = vec3_add(dt, change.dA, vec3_from(loads + SURFACE_UNLOADED));
    dt = vec3_add(dt, -loads[SPRING_TANGENT] * change.da, p.d);
    return vec3_add(dt, -loads[SPRING_TANGENT] * p.da, change.d);
}

/* cof(g) N is bilinear in the rows of g, which gives its change with entry k, l. */
static Vec3 mapped_normal_change(Mat3 g, Vec3 N, int k, int l)
{
    const Vec3 across = vec3_cross(N, vec3_axis(l));
    Vec3 change = {0};
    change.a[(k + 1) % 3] = -vec3_dot(across, g.row[(k + 2) % 3]);
    change.a[(k + 2) % 3] = vec3_dot(across, g.row[(k + 1) % 3]);
    return change;
}

/* Whether n and da are those of the body that the mesh is not. */
static bool maps_normal(const SolidTerm *term)
{
    return (term->problem->form == FORM_FORWARD) != term->on_unloaded;
}

/* The change of d with the unknown. */
static double d_factor(const SolidTerm *term)
{
    if (term->motion.stepper)
        return term->motion.stepper->rate.factor;
    return term->problem->form == FORM_FORWARD ? 1 : -1;
}

static void linearise_traction(const SolidTerm *term, const Points *at, Mat3 g, Vec3 mapped_unit,
                               Patch patch, Integrand *out)
{
    const int dim = term->domain.mesh->dim;
    const Lanes *loads = coefficient_at(&term->loads, at);
    for (int k = 0; k < dim; k++) {
        const Patch moved = {.d = vec3_scale(lanes_all(d_factor(term)), vec3_axis(k))};
        const Vec3 by_value = traction_change(loads, patch, moved);
        for (int i = 0; i < dim; i++)
            out->df0_du[i][k] = by_value.a[i];
        for (int l = 0; l < dim && (term->base.derivatives & HAS_DF0_DGRAD); l++) {
            const Vec3 change = mapped_normal_change(g, at->normal, k, l);
            const Lanes stretch = vec3_dot(mapped_unit, change);
            const Vec3 by_gradient =
                traction_change(loads, patch,
                                maps_normal(term) ? (Patch){.n_da = change, .da = stretch}
                                                  : (Patch){.dA = stretch});
            for (int i = 0; i < dim; i++)
                out->df0_dgrad[i][k].a[l] = by_gradient.a[i];
        }
    }
}

/* A support takes up whatever acts in a component that it fixes. */
static void drop_fixed_components(const SolidTerm *term, Integrand *out)
{
    for (int i = 0; i < 3; i++)
        if (term->fixed[i]) {
            out->f0[i] = lanes_all(0);
            memset(out->df0_du[i], 0, sizeof out->df0_du[i]);
            memset(out->df0_dgrad[i], 0, sizeof out->df0_dgrad[i]);
        }
}

bool surface_kernel(const Term *self, const Points *at, bool linearise, Integrand *out)
{
    const SolidTerm *term = (const SolidTerm *)self;
    const int dim = term->domain.mesh->dim;
    const Mat3 H = displacement_gradient(at, dim);
    const Mat3 g = mat3_plus_identity(H);
    const Vec3 d = term->motion.stepper
                       ? velocity_at(term, at)
                       : vec3_scale(lanes_all(d_factor(term)), vec3_padded(at->u, dim));
    const Vec3 mapped = mat3_apply(mat3_cofactor(g), at->normal);
    const Lanes stretch = vec3_length(mapped);
    const Lanes one = lanes_all(1);
    const Patch patch =
        maps_normal(term) ? (Patch){mapped, stretch, one, d} : (Patch){at->normal, one, stretch, d};
    const Vec3 t = traction(coefficient_at(&term->loads, at), patch);
    vec3_store(out->f0, dim, t);
    if (linearise)
        linearise_traction(term, at, g, vec3_scale(1 / stretch, mapped), patch, out);
    drop_fixed_components(term, out);
    force_to_residual(term, &H, linearise, out);
    return true;
}

/* The Eshelby form's -psi^ n, which acts on a free surface too. Where a support fixes only some
 * components, F^T turns its reaction (sigma n)_i into the free ones, so that is added as well. */
bool eshelby_surface_kernel(const Term *self, const Points *at, bool linearise, Integrand *out)
{
    const SolidTerm *term = (const SolidTerm *)self;
    const MaterialPoint material = material_at(term, 0, at);
    const Mat3 H = displacement_gradient(at, material.dim);
    const Vec3 n = at->normal;
    Integrand minus_sigma;
    Integrand Sigma;
    Lanes energy;
    if (!stress_minus_cauchy(&material, &H, linearise, &minus_sigma, &energy))
        return false;
    stress_eshelby(&material, &H, false, &Sigma, &energy);
    for (int i = 0; i < material.dim; i++) {
        out->f0[i] = -energy * n.a[i];
        if (term->fixed[i])
            out->f0[i] -= vec3_dot(minus_sigma.f1[i], n);
        for (int k = 0; k < material.dim && linearise; k++) {
            out->df0_dgrad[i][k] = vec3_scale(-n.a[i], Sigma.f1[k]); /* dpsi^ = Sigma : dg */
            for (int j = 0; j < material.dim && term->fixed[i]; j++)
                for (int l = 0; l < material.dim; l++)
                    out->df0_dgrad[i][k].a[l] -= minus_sigma.df1_dgrad[i][j][k].a[l] * n.a[j];
        }
    }
    force_to_residual(term, &H, linearise, out);
    return true;
}
