/* The kernel of the mixed formulation. The law has lost its volumetric part kappa U(J), and the
 * pressure p = -kappa U'(J) is a field of its own, with test functions q:
 *
 *   P = dpsi/dF - (p + k R) cof F,     R q = 0,     R = -U'(J) - p / kappa
 *
 * With 1 / kappa = 0 the body is incompressible. The penalty k changes no exact solution, since
 * there R = 0. Elements of degree 1 also get Langer and Yang's (29), from the balance of forces:
 *
 *   -tau (rho a - b + cof F grad p) . F^-T grad q,     tau = h^2 / (4 mu_l)
 *
 * The Cauchy form is the same integrals, taken over the loaded body and negated. The unknown is
 * p / s, and its equation is multiplied by s: see pressure.h. */
#include "physics/solid/terms.h"

/* How the point's volume depends on the gradient H of the unknown. theta is J, or tr E. */
typedef struct {
    bool forward;
    bool by_trace;
    Mat3 F;
    Strain strain; /* as much of it as law_bulk reads */
    Lanes volume;  /* unloaded, over the mesh's */
    Mat3 dtheta;   /* by H */
    Mat3 N;        /* a pressure p adds p N to f1 */
} Volume;

INLINE Volume volume_at(const SolidTerm *term, const Mat3 *H)
{
    Volume v;
    v.forward = term->problem->form == FORM_FORWARD;
    v.by_trace = term->given->bulk.shape == BULK_TRACE;
    const Mat3 g = mat3_plus_identity(*H);
    const Lanes swelling = mat3_det1p(*H);
    v.volume = v.forward ? lanes_all(1) : 1 + swelling;
    v.F = v.forward ? g : mat3_inverse(g);
    v.strain.J_minus_1 = v.forward ? swelling : -swelling / v.volume;
    v.strain.J = 1 + v.strain.J_minus_1;
    v.strain.log_J = lanes_log1p(v.strain.J_minus_1);
    const Mat3 D = v.forward ? *H : mat3_scale(lanes_all(-1), mat3_product(v.F, *H)); /* F - I */
    v.strain.E = sym3_add(sym3_part(D), lanes_all(0.5), sym3_gram(mat3_transpose(D)));
    const Mat3 M = v.by_trace ? v.F : mat3_cofactor(v.F); /* dtheta/dF */
    if (v.forward) {
        v.dtheta = M;
        v.N = mat3_scale(lanes_all(-1), M);
        return v;
    }
    const Mat3 FT = mat3_transpose(v.F);
    const Mat3 MFT = mat3_product(M, FT);
    v.dtheta = mat3_scale(lanes_all(-1), mat3_product(FT, MFT)); /* as dF = -F dH F */
    v.N = mat3_scale(v.volume, MFT);
    return v;
}

/* dN_ij/dH_kl. In the Cauchy form N is I, or F F^T / J for the trace. */
INLINE Lanes flux_change(const Volume *v, Lanes over_J, int i, int j, int k, int l)
{
    const Mat3 *N = &v->N;
    if (v->forward && v->by_trace)
        return lanes_all(-(double)(i == k && j == l));
    if (v->forward)
        return (AT(*N, i, l) * AT(*N, k, j) - AT(*N, i, j) * AT(*N, k, l)) * over_J;
    if (!v->by_trace)
        return lanes_all(0);
    return AT(*N, i, j) * AT(v->F, l, k) - AT(v->F, i, k) * AT(*N, l, j) -
           AT(v->F, j, k) * AT(*N, i, l);
}

Lanes penalty_at(const SolidTerm *term, const Points *at)
{
    const Lanes *given = coefficient_at(&term->bulk, at);
    const Lanes mu = coefficient_at(&term->moduli, at)[MODULUS_SHEAR];
    const Lanes k = given[BULK_PENALTY] + given[BULK_PENALTY_IN_MODULI] * mu;
    return k / (1 + k * given[BULK_COMPLIANCE]); /* so that it stays below kappa */
}

INLINE void add_pressure(int dim, const SolidTerm *term, const Points *at, const Volume *v,
                         bool linearise, Integrand *out)
{
    const Lanes *given = coefficient_at(&term->bulk, at);
    const double s = term->pressure_scale;
    const Lanes compliance = given[BULK_COMPLIANCE];
    const Lanes k = penalty_at(term, at);
    const Energy1 U = law_bulk(&v->strain, term->given->bulk.shape);
    const Lanes p = s * at->u[dim];
    const Lanes unsourced = -U.slope - p * compliance;
    const Lanes source = given[BULK_SOURCE] / v->volume;
    const Lanes pressure = p + k * (unsourced + source);
    out->f0[dim] = s * v->volume * (unsourced + source);
    for (int i = 0; i < dim; i++)
        out->f1[i] = vec3_add(out->f1[i], pressure, v->N.row[i]);
    if (!linearise)
        return;
    const Lanes over_J = 1 / v->strain.J;
    out->df0_du[dim][dim] = -s * s * v->volume * compliance;
    UNROLLED_FOR (int m = 0; m < dim; m++)
        UNROLLED_FOR (int n = 0; n < dim; n++) {
            const Lanes growth = v->forward ? lanes_all(0) : AT(v->F, n, m); /* of ln volume */
            const Lanes change = -U.curvature * AT(v->dtheta, m, n);
            const Lanes dpressure = k * (change - source * growth);
            out->df0_dgrad[dim][m].a[n] = s * v->volume * (change + unsourced * growth);
            out->df1_du[m][n][dim] = s * (1 - k * compliance) * AT(v->N, m, n);
            UNROLLED_FOR (int i = 0; i < dim; i++)
                UNROLLED_FOR (int j = 0; j < dim; j++)
                    out->df1_dgrad[i][j][m].a[n] +=
                        dpressure * AT(v->N, i, j) + pressure * flux_change(v, over_J, i, j, m, n);
        }
}

/* The change of f0 with entry k, l of H. */
INLINE Vec3 force_change(int dim, const Integrand *out, int k, int l)
{
    Vec3 change = {0};
    for (int i = 0; i < dim; i++)
        change.a[i] = out->df0_dgrad[i][k].a[l];
    return change;
}

/* On the loaded body it is -tau (grad p - b) . grad q, and f0 holds b. */
INLINE void stabilise_inverse(int dim, const SolidTerm *term, const Points *at, bool linearise,
                              Integrand *out)
{
    const double s = term->pressure_scale;
    const Lanes weight = s * coefficient_at(&term->moduli, at)[MODULUS_TAU];
    out->f1[dim] =
        vec3_scale(weight, vec3_add(vec3_padded(out->f0, dim), lanes_all(-s), at->grad[dim]));
    for (int j = 0; j < dim && linearise; j++) {
        out->df1_dgrad[dim][j][dim].a[j] = -s * weight;
        for (int k = 0; k < dim; k++)
            out->df1_dgrad[dim][j][k] = vec3_scale(weight, out->df0_dgrad[j][k]);
    }
}

/* f1 = -tau w, with w = F^-1 r and r = rho a - b + J F^-T grad p; f0 holds -b. */
INLINE void stabilise_forward(int dim, const SolidTerm *term, const Points *at, const Volume *v,
                              bool linearise, Integrand *out)
{
    const double s = term->pressure_scale;
    const Lanes J = v->strain.J;
    const Mat3 inverse = mat3_inverse(v->F);
    const Vec3 grad_p = vec3_scale(lanes_all(s), mat3_apply_transpose(inverse, at->grad[dim]));
    const Inertia inertia =
        term->motion.stepper ? inertia_at(term, coefficient_at(&term->bulk, at), at) : (Inertia){0};
    Lanes tau = coefficient_at(&term->moduli, at)[MODULUS_TAU];
    if (term->motion.stepper && term->motion.stepper->step == 0) /* so short that a would swamp J */
        tau /= 1 + tau * inertia.factor;
    const Lanes weight = term->omits_stabilisation ? lanes_all(0) : -s * tau;
    const Vec3 force = vec3_add(inertia.force, lanes_all(1), vec3_padded(out->f0, dim));
    const Vec3 w = mat3_apply(inverse, vec3_add(force, J, grad_p));
    out->f1[dim] = vec3_scale(weight, w);
    for (int k = 0; k < dim && linearise; k++)
        for (int l = 0; l < dim; l++) {
            Vec3 dr = vec3_add(force_change(dim, out, k, l), J * AT(inverse, l, k), grad_p);
            dr = vec3_add(dr, -J * grad_p.a[k], inverse.row[l]);
            const Vec3 dw = vec3_add(mat3_apply(inverse, dr), -w.a[l], mat3_column(inverse, k));
            for (int j = 0; j < dim; j++)
                out->df1_dgrad[dim][j][k].a[l] = weight * dw.a[j];
            out->df1_du[dim][l][k] = weight * inertia.factor * AT(inverse, l, k);
            out->df1_dgrad[dim][k][dim].a[l] =
                weight * s * J * vec3_dot(inverse.row[k], inverse.row[l]);
        }
}

INLINE void add_mixed_terms(int dim, const SolidTerm *term, const Points *at, bool linearise,
                            Integrand *out)
{
    const Mat3 H = displacement_gradient(at, dim);
    const Volume v = volume_at(term, &H);
    add_pressure(dim, term, at, &v, linearise, out);
    if (term->problem->degree == 1 && v.forward)
        stabilise_forward(dim, term, at, &v, linearise, out);
    else if (term->problem->degree == 1)
        stabilise_inverse(dim, term, at, linearise, out);
}

bool mixed_kernel(const Term *self, const Points *at, bool linearise, Integrand *out)
{
    const SolidTerm *term = (const SolidTerm *)self;
    if (!body_kernel(self, at, linearise, out))
        return false;
    if (term->domain.mesh->dim == 2)
        add_mixed_terms(2, term, at, linearise, out);
    else
        add_mixed_terms(3, term, at, linearise, out);
    return true;
}
