/* The Navier-Stokes equations at a point, with c = u - w and the test functions v and q:
 *
 *   momentum     (rho (du/dt + c . grad u) - f) . v + sigma : grad v  +  tau r . (c . grad v)
 *   continuity   -(div u - g) q                                       -  tau / rho r . grad q
 *
 * The last terms, SUPG and PSPG (Tezduyar 1991), stabilise elements of degree 1. They weigh the
 * residual of the momentum equation, whose viscous part vanishes for such elements:
 *
 *   r = rho (du/dt + c . grad u) + grad p - f
 *   tau = [ (2 / dt)^2 + (2 |c| / h)^2 + 9 (4 nu / h^2)^2 ]^(-1/2)  */
#include "physics/flow/terms.h"

#include "linalg/lanes_math.h"

/* Below, the unknown number `dim` is the pressure. */
INLINE void linearise_galerkin(int dim, const Fluid *fluid, Mat3 L, Vec3 c, Integrand *out)
{
    const double rho = fluid->rho;
    for (int i = 0; i < dim; i++) {
        for (int k = 0; k < dim; k++)
            out->df0_du[i][k] = rho * (fluid->rate * (i == k) + fluid->convection * AT(L, i, k));
        out->df0_dgrad[i][i] = vec3_scale(lanes_all(rho), c);
        for (int j = 0; j < dim; j++)
            for (int k = 0; k < dim; k++)
                for (int l = 0; l < dim; l++)
                    out->df1_dgrad[i][j][k].a[l] =
                        lanes_all(fluid->mu * ((i == k && j == l) + (i == l && j == k)));
        out->df1_du[i][i][dim] = lanes_all(-1);
        out->df0_dgrad[dim][i].a[i] = lanes_all(-fluid->impedance);
    }
}

/* f0 is r but for grad p, so its derivatives serve for r too. */
INLINE void linearise_stabilisation(int dim, const Fluid *fluid, Vec3 c, Vec3 r, Lanes tau,
                                    Vec3 dtau_du, Integrand *out)
{
    const double in_continuity = -fluid->impedance / fluid->rho;
    for (int i = 0; i < dim; i++) {
        const Vec3 by_gradient = vec3_scale(tau, out->df0_dgrad[i][i]); /* these are of tau r_i */
        const Vec3 by_pressure = vec3_scale(tau, vec3_axis(i));
        for (int k = 0; k < dim; k++) {
            const Lanes by_velocity = tau * out->df0_du[i][k] + dtau_du.a[k] * r.a[i];
            for (int j = 0; j < dim; j++)
                out->df1_du[i][j][k] = by_velocity * c.a[j];
            out->df1_du[i][k][k] += tau * r.a[i] * fluid->convection;
            out->df1_du[dim][i][k] = in_continuity * by_velocity;
        }
        for (int j = 0; j < dim; j++) {
            out->df1_dgrad[i][j][i] = vec3_add(out->df1_dgrad[i][j][i], c.a[j], by_gradient);
            out->df1_dgrad[i][j][dim] = vec3_scale(c.a[j], by_pressure);
        }
        out->df1_dgrad[dim][i][i] = vec3_scale(lanes_all(in_continuity), by_gradient);
        out->df1_dgrad[dim][i][dim] = vec3_scale(lanes_all(in_continuity), by_pressure);
    }
}

INLINE void stabilise(int dim, const FlowTerm *term, const Points *at, Vec3 c, bool linearise,
                      Integrand *out)
{
    const Fluid *fluid = term->fluid;
    const Lanes inverse_h2 = *coefficient_at(&term->inverse_h2, at);
    const double of_time = 2 * fluid->frequency;
    const Lanes of_viscosity = 12 * fluid->mu / fluid->rho * inverse_h2;
    const Lanes tau = 1 / lanes_map(sqrt, of_time * of_time + 4 * vec3_dot(c, c) * inverse_h2 +
                                              of_viscosity * of_viscosity);
    const Vec3 r = vec3_add(vec3_padded(out->f0, dim), lanes_all(1), at->grad[dim]);
    for (int i = 0; i < dim; i++)
        out->f1[i] = vec3_add(out->f1[i], tau * r.a[i], c);
    out->f1[dim] = vec3_scale(-fluid->impedance / fluid->rho * tau, r);
    if (!linearise)
        return;
    const Vec3 dtau_du = vec3_scale(-4 * fluid->convection * inverse_h2 * tau * tau * tau, c);
    linearise_stabilisation(dim, fluid, c, r, tau, dtau_du, out);
}

INLINE void navier_stokes(int dim, const FlowTerm *term, const Points *at, bool linearise,
                          Integrand *out)
{
    const Fluid *fluid = term->fluid;
    const Lanes *loads = coefficient_at(&term->loads, at);
    const Lanes *past = at->u + dim + 1;
    const Vec3 c = convecting_velocity(dim, fluid, at);
    const Mat3 L = velocity_gradient(dim, at);
    const Mat3 sigma = fluid_stress(dim, fluid, at);
    for (int i = 0; i < dim; i++) {
        const Lanes du_dt = fluid->rate * at->u[i] + past[i];
        out->f0[i] = fluid->rho * (du_dt + vec3_dot(c, L.row[i])) - loads[i];
        out->f1[i] = sigma.row[i];
    }
    out->f0[dim] = -fluid->impedance * (mat3_trace(L) - loads[SCALAR_LOAD]);
    if (linearise)
        linearise_galerkin(dim, fluid, L, c, out);
    if (term->inverse_h2.value)
        stabilise(dim, term, at, c, linearise, out);
}

bool navier_stokes_kernel(const Term *self, const Points *at, bool linearise, Integrand *out)
{
    const FlowTerm *term = (const FlowTerm *)self;
    if (term->fluid->dim == 2)
        navier_stokes(2, term, at, linearise, out);
    else
        navier_stokes(3, term, at, linearise, out);
    return true;
}

/* f0 = -sigma n, as the condition gives it.
 *
 * Do-nothing takes mu (grad u^T - div u I) n out of sigma n, so that a developed flow leaves
 * undisturbed (Heywood, Rannacher and Turek 1996). With its div u, that part has only derivatives
 * along the surface, and the viscous form stays positive where div u is not quite zero.
 *
 * Fluid that enters brings kinetic energy which nothing bounds. With backflow = 1/2 the last term
 * takes just that away (Bazilevs et al. 2009; Moghadam et al. 2011). */
bool open_boundary_kernel(const Term *self, const Points *at, bool linearise, Integrand *out)
{
    const FlowTerm *term = (const FlowTerm *)self;
    const Fluid *fluid = term->fluid;
    const int dim = fluid->dim;
    const Lanes *loads = coefficient_at(&term->loads, at);
    const Vec3 n = at->normal;
    const Mat3 L = velocity_gradient(dim, at);
    const double mu = term->condition->is_do_nothing ? fluid->mu : 0;
    const Vec3 left_out = vec3_add(mat3_apply_transpose(L, n), -mat3_trace(L), n);
    const Lanes outflow = vec3_dot(convecting_velocity(dim, fluid, at), n);
    const Lanes beta_rho =
        LANES_WHERE(outflow < 0, lanes_all(term->condition->backflow * fluid->rho), lanes_all(0));
    for (int i = 0; i < dim; i++) {
        out->f0[i] = loads[SCALAR_LOAD] * n.a[i] - loads[i] - mu * left_out.a[i] -
                     beta_rho * outflow * at->u[i];
        for (int k = 0; k < dim && linearise; k++) {
            out->df0_du[i][k] =
                -beta_rho * (outflow * (double)(i == k) + fluid->convection * at->u[i] * n.a[k]);
            out->df0_dgrad[i][k] =
                vec3_add(vec3_scale(mu * n.a[i], vec3_axis(k)), -mu * n.a[k], vec3_axis(i));
        }
    }
    return true;
}
