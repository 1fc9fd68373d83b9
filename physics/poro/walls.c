/* The kernels on the surface. A wall holds the part Pi of w to the value g, by Nitsche's method:
 * Pi = I without slip, n (x) n with it, and 0 where it is open. The rest bears the traction t.
 *
 *   F_f         f0 = eta Pi (w - g) - Pi tau n - (I - Pi) t,   and - phi p n where open
 *   F_f and the sum F_s + F_f   f1 = -2 mu_f phi sym(Pi (w - g) (x) n)
 *   F_p         f0 = phi w . n where open, else phi g . n
 *
 * The sum has no f0: what holds the fluid is the solid, and the solid's loads act on both. */
#include "physics/poro/terms.h"

static Mat3 held_part(WallKind kind, Vec3 n)
{
    if (kind == WALL_SLIP)
        return mat3_from_sym(sym3_outer(n, n));
    return mat3_from_sym(sym3_diagonal(lanes_all(kind == WALL_NO_SLIP)));
}

Lanes wall_outflow(const PoreTerm *term, const Points *at)
{
    const Vec3 w = term->wall == WALL_OPEN
                       ? relative_velocity(term, at)
                       : vec3_from(coefficient_at(&term->loads, at) + WALL_SLIP_VELOCITY);
    return coefficient_at(&term->medium, at)[POROSITY] * vec3_dot(w, at->normal);
}

/* Viscosity sets the first part, safely above the constant of the trace inequality. Where drag and
 * inertia rule instead, the fluid slips within a layer that no mesh resolves, but must
 * not cross. */
static Mat3 penalty(const PoreTerm *term, const Points *at, const Mat3 *Pi)
{
    const Lanes *medium = coefficient_at(&term->medium, at);
    const Vec3 n = at->normal;
    const double k = term->degree;
    const Lanes viscous = 10 * k * k * medium[PORE_VISCOSITY] / at->height;
    const Lanes resistance = term->stepper->rate.factor * medium[FLUID_MASS] +
                             vec3_dot(n, mat3_apply(drag_at(term, at), n));
    const Sym3 across = sym3_outer(n, mat3_apply(*Pi, n));
    return mat3_from_sym(
        sym3_add(sym3_scale(viscous, sym3_part(*Pi)), resistance * at->height, across));
}

static void linearise_wall(const PoreTerm *term, const Points *at, const Mat3 *Pi, const Mat3 *eta,
                           Integrand *out)
{
    const int dim = term->dim;
    const int W = first_of(FIELD_W, dim);
    const int P = first_of(FIELD_P, dim);
    const Lanes *medium = coefficient_at(&term->medium, at);
    const Vec3 n = at->normal;
    for (int i = 0; i < dim; i++) {
        for (int k = 0; k < dim; k++) {
            out->df0_du[W + i][W + k] = AT(*eta, i, k);
            const Sym3 shear = sym3_scale(-medium[PORE_VISCOSITY], sym3_outer(Pi->row[i], n));
            for (int l = 0; l < dim; l++) { /* the method is symmetric */
                out->df0_dgrad[W + i][W + k].a[l] = SYM(shear, k, l);
                out->df0_dgrad[W + i][k].a[l] = term->stepper->rate.factor * SYM(shear, k, l);
                out->df1_du[W + k][l][W + i] = SYM(shear, k, l);
                out->df1_du[k][l][W + i] = SYM(shear, k, l);
            }
        }
        if (term->wall == WALL_OPEN) {
            out->df0_du[W + i][P] = -medium[POROSITY] * n.a[i];
            out->df0_du[P][W + i] = -term->s * medium[POROSITY] * n.a[i];
        }
    }
}

bool pore_wall_kernel(const Term *self, const Points *at, bool linearise, Integrand *out)
{
    const PoreTerm *term = (const PoreTerm *)self;
    const int dim = term->dim;
    const int W = first_of(FIELD_W, dim);
    const int P = first_of(FIELD_P, dim);
    const Lanes *medium = coefficient_at(&term->medium, at);
    const Lanes *loads = coefficient_at(&term->loads, at);
    const Lanes minus_one = lanes_all(-1);
    const Vec3 n = at->normal;
    const Vec3 t = vec3_from(loads + WALL_TRACTION);
    const Mat3 Pi = held_part(term->wall, n);
    const Mat3 eta = penalty(term, at, &Pi);
    const Vec3 g = vec3_from(loads + WALL_SLIP_VELOCITY);
    const Vec3 miss = mat3_apply(Pi, vec3_add(relative_velocity(term, at), minus_one, g));
    const Vec3 held =
        mat3_apply(Pi, vec3_add(t, minus_one, mat3_apply(viscous_stress(term, at), n)));
    const Mat3 twin = mat3_from_sym(sym3_scale(-medium[PORE_VISCOSITY], sym3_outer(miss, n)));
    for (int i = 0; i < dim; i++) {
        out->f0[W + i] = vec3_dot(eta.row[i], miss) + held.a[i] - t.a[i];
        if (term->wall == WALL_OPEN)
            out->f0[W + i] -= medium[POROSITY] * at->u[P] * n.a[i];
        out->f1[W + i] = twin.row[i];
        out->f1[i] = twin.row[i];
    }
    out->f0[P] = -term->s * wall_outflow(term, at);
    if (linearise)
        linearise_wall(term, at, &Pi, &eta, out);
    return true;
}

/* A plate resists the slope of a flat face, without friction: its energy is T/2 |D (y . n)|^2,
 * where D = (I - n (x) n) grad. */
bool plate_kernel(const Term *self, const Points *at, bool linearise, Integrand *out)
{
    const PoreTerm *term = (const PoreTerm *)self;
    const int dim = term->dim;
    const Lanes T = coefficient_at(&term->loads, at)[0];
    const Vec3 n = at->normal;
    const Mat3 along = mat3_plus_identity(mat3_scale(lanes_all(-1), held_part(WALL_SLIP, n)));
    const Vec3 slope = mat3_apply(along, mat3_apply_transpose(displacement_gradient(at, dim), n));
    for (int i = 0; i < dim; i++) {
        out->f1[i] = vec3_scale(T * n.a[i], slope);
        for (int j = 0; j < dim && linearise; j++)
            for (int k = 0; k < dim; k++)
                out->df1_dgrad[i][j][k] = vec3_scale(T * n.a[i] * n.a[k], along.row[j]);
    }
    return true;
}
