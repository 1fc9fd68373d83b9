/* The kernel in the cells. With tau = 2 mu_f phi eps(v), and b and theta the loads:
 *
 *               f0                                                       f1
 *   F_s + F_f   rho_f phi dv/dt - b                                      tau - p I
 *   F_f         rho_f phi dv/dt - b + phi grad p + phi^2 kappa_f^-1 w    tau
 *   F_p         (1 - phi)^2 / kappa_s dp/dt + div dy/dt - theta          -phi w
 *
 * No derivative falls on phi, so it may jump from one material to the next. */
#include "physics/poro/terms.h"

Mat3 along_fibres(const PoreTerm *term, const Points *at, Vec3 values)
{
    const Sym3 diagonal = {{values.a[0], values.a[1], values.a[2]}};
    if (!term->frame.value)
        return mat3_from_sym(diagonal);
    const Mat3 frame = *(const Mat3 *)coefficient_at(&term->frame, at);
    return mat3_from_sym(sym3_push(mat3_transpose(frame), diagonal));
}

Mat3 drag_at(const PoreTerm *term, const Points *at)
{
    const Lanes *medium = coefficient_at(&term->medium, at);
    Vec3 values;
    for (int k = 0; k < 3; k++)
        values.a[k] = medium[POROSITY] * medium[POROSITY] / medium[PERMEABILITY + k];
    return along_fibres(term, at, values);
}

/* The fluid's inertia and tau stand in both momentum equations, and follow both y and w. */
static void linearise_fluid(const PoreTerm *term, const Lanes *medium, Integrand *out)
{
    const int dim = term->dim;
    const double c = term->stepper->rate.factor;
    const double dv[] = {[FIELD_Y] = c, [FIELD_W] = 1};
    for (PoroField equation = FIELD_Y; equation <= FIELD_W; equation++)
        for (PoroField unknown = FIELD_Y; unknown <= FIELD_W; unknown++) {
            const int e = first_of(equation, dim);
            const int u = first_of(unknown, dim);
            const Lanes half = dv[unknown] * medium[PORE_VISCOSITY] / 2;
            for (int i = 0; i < dim; i++)
                for (int j = 0; j < dim; j++) {
                    out->df0_du[e + i][u + j] = (i == j) * c * dv[unknown] * medium[FLUID_MASS];
                    out->df1_dgrad[e + i][j][u + i].a[j] = half;
                    out->df1_dgrad[e + i][j][u + j].a[i] = i == j ? 2 * half : half;
                }
        }
}

static void linearise_coupling(const PoreTerm *term, const Lanes *medium, const Mat3 *drag,
                               Integrand *out)
{
    const int dim = term->dim;
    const int W = first_of(FIELD_W, dim);
    const int P = first_of(FIELD_P, dim);
    const double c = term->stepper->rate.factor;
    out->df0_du[P][P] = -term->s * c * medium[STORAGE];
    for (int i = 0; i < dim; i++) {
        out->df1_du[i][i][P] = lanes_all(-1);
        out->df0_dgrad[W + i][P].a[i] = medium[POROSITY];
        out->df0_dgrad[P][i].a[i] = lanes_all(-term->s * c);
        out->df1_du[P][i][W + i] = term->s * medium[POROSITY];
        for (int k = 0; k < dim; k++)
            out->df0_du[W + i][W + k] += AT(*drag, i, k);
    }
}

bool pore_kernel(const Term *self, const Points *at, bool linearise, Integrand *out)
{
    const PoreTerm *term = (const PoreTerm *)self;
    const int dim = term->dim;
    const int W = first_of(FIELD_W, dim);
    const int P = first_of(FIELD_P, dim);
    const double c = term->stepper->rate.factor;
    const Lanes *medium = coefficient_at(&term->medium, at);
    const Lanes *loads = coefficient_at(&term->loads, at);
    const Lanes phi = medium[POROSITY];
    const Lanes p = at->u[P];
    const Vec3 w = relative_velocity(term, at);
    const Mat3 tau = viscous_stress(term, at);
    const Mat3 drag = drag_at(term, at);
    Lanes swelling = medium[STORAGE] * (c * p + at->u[first_of(REST_OF_DP, dim)]);
    for (int i = 0; i < dim; i++) {
        const Lanes dv_dt = c * (c * at->u[i] + w.a[i]) + at->u[first_of(REST_OF_DV, dim) + i];
        out->f0[i] = medium[FLUID_MASS] * dv_dt - loads[FLUID_FORCE + i];
        out->f1[i] = vec3_add(tau.row[i], -p, vec3_axis(i));
        out->f0[W + i] = out->f0[i] + phi * at->grad[P].a[i] + vec3_dot(drag.row[i], w);
        out->f1[W + i] = tau.row[i];
        swelling += solid_rate_gradient(term, at, i).a[i];
    }
    out->f0[P] = -term->s * (swelling - loads[FLUID_SOURCE]);
    out->f1[P] = vec3_scale(term->s * phi, w);
    if (linearise) {
        linearise_fluid(term, medium, out);
        linearise_coupling(term, medium, &drag, out);
    }
    return true;
}
