/* The kernel in the cells: the stress as f1, and the body force as f0.
 *
 *   b = b_loaded dv + b_unloaded dV,  where one of dv, dV is 1 and the other det(I + H) */
#include "physics/solid/terms.h"

/* f0 <- F^T f0, whose change is F^T (df0 - dg^T F^T f0). */
static void turn_force(int dim, const Mat3 *H, bool linearise, Integrand *out)
{
    const Mat3 F = mat3_inverse(mat3_plus_identity(*H));
    const Vec3 force = mat3_apply_transpose(F, vec3_padded(out->f0, dim));
    vec3_store(out->f0, dim, force);
    for (int k = 0; k < dim && linearise; k++) {
        Vec3 by_value = {0};
        Mat3 by_gradient = {0};
        for (int i = 0; i < dim; i++) {
            by_value.a[i] = out->df0_du[i][k];
            by_gradient.row[i] = vec3_add(out->df0_dgrad[i][k], -force.a[k], vec3_axis(i));
        }
        by_value = mat3_apply_transpose(F, by_value);
        by_gradient = mat3_product(mat3_transpose(F), by_gradient);
        for (int i = 0; i < dim; i++) {
            out->df0_du[i][k] = by_value.a[i];
            out->df0_dgrad[i][k] = by_gradient.row[i];
        }
    }
}

void force_to_residual(const SolidTerm *term, const Mat3 *H, bool linearise, Integrand *out)
{
    const SolidProblem *problem = term->problem;
    const int dim = problem->mesh->dim;
    if (problem->form == FORM_ESHELBY && !problem->configurational_loads)
        turn_force(dim, H, linearise, out);
    for (int i = 0; i < dim && problem->form == FORM_FORWARD; i++) {
        out->f0[i] = -out->f0[i];
        for (int k = 0; k < dim && linearise; k++) {
            out->df0_du[i][k] = -out->df0_du[i][k];
            out->df0_dgrad[i][k] = vec3_scale(lanes_all(-1), out->df0_dgrad[i][k]);
        }
    }
}

static void set_body_force(const SolidTerm *term, const Points *at, const Mat3 *H, bool linearise,
                           Integrand *out)
{
    const Lanes *loads = coefficient_at(&term->loads, at);
    const bool forward = term->problem->form == FORM_FORWARD;
    const Lanes *on_given = loads + (forward ? BODY_UNLOADED : BODY_LOADED);
    const Lanes *on_other = loads + (forward ? BODY_LOADED : BODY_UNLOADED);
    const Mat3 g = mat3_plus_identity(*H);
    for (int i = 0; i < term->domain.mesh->dim; i++) {
        out->f0[i] = on_given[i] + mat3_det(g) * on_other[i];
        for (int k = 0; k < 3 && linearise; k++) /* d det g = cof g : dg */
            out->df0_dgrad[i][k] = vec3_scale(on_other[i], mat3_cofactor(g).row[k]);
    }
}

/* The paper's term for an inhomogeneous body, dpsi^/dx at fixed g, as a central difference of the
 * material. Its derivative by g is then exactly the same difference of Sigma. */
static void add_material_force(const SolidTerm *term, const Points *at, const Mat3 *H,
                               bool linearise, Integrand *out)
{
    const int dim = term->domain.mesh->dim;
    for (int k = 0; k < 2 * dim; k++) {
        const MaterialPoint material = material_at(term, 1 + k, at);
        const Lanes weight = lanes_all((k % 2 ? -0.5 : 0.5) / term->step);
        Integrand Sigma;
        Lanes energy;
        stress_eshelby(&material, H, false, &Sigma, &energy);
        out->f0[k / 2] += weight * energy;
        for (int i = 0; i < dim && linearise; i++)
            out->df0_dgrad[k / 2][i] = vec3_add(out->df0_dgrad[k / 2][i], weight, Sigma.f1[i]);
    }
}

bool body_kernel(const Term *self, const Points *at, bool linearise, Integrand *out)
{
    const SolidTerm *term = (const SolidTerm *)self;
    const SolidForm form = term->problem->form;
    const MaterialPoint material = material_at(term, 0, at);
    const Mat3 H = displacement_gradient(at, material.dim);
    Lanes energy;
    const bool admissible = form == FORM_FORWARD ? stress_piola(&material, &H, linearise, out)
                            : form == FORM_CAUCHY
                                ? stress_minus_cauchy(&material, &H, linearise, out, &energy)
                                : stress_eshelby(&material, &H, linearise, out, &energy);
    if (!admissible || (linearise && !(self->derivatives & HAS_DF0_DGRAD)))
        return admissible;
    set_body_force(term, at, &H, linearise, out);
    if (term->step > 0)
        add_material_force(term, at, &H, linearise, out);
    force_to_residual(term, &H, linearise, out);
    return true;
}

/* f1 = -T - pi cof F, with d cof F = (cof F : dF) F^-T - cof F dF^T F^-T. The inverse forms have no
 * pi, and the other sign. */
bool cancelling_kernel(const Term *self, const Points *at, bool linearise, Integrand *out)
{
    const SolidTerm *term = (const SolidTerm *)self;
    const int dim = term->domain.mesh->dim;
    const Lanes *loads = coefficient_at(&term->loads, at);
    const Lanes pi = loads[CANCELLED_TENSION];
    const Lanes sign = lanes_all(term->problem->form == FORM_FORWARD ? -1 : 1);
    const Mat3 F = mat3_plus_identity(displacement_gradient(at, dim));
    const Mat3 cof = mat3_cofactor(F);
    const Lanes factor = pi / mat3_det(F);
    for (int i = 0; i < dim; i++) {
        out->f1[i] = vec3_scale(sign, vec3_add(vec3_from(loads + 3 * i), pi, cof.row[i]));
        for (int j = 0; j < dim && linearise; j++)
            for (int k = 0; k < dim; k++)
                out->df1_dgrad[i][j][k] = vec3_add(vec3_scale(factor * AT(cof, k, j), cof.row[i]),
                                                   -factor * AT(cof, i, j), cof.row[k]);
    }
    return true;
}
