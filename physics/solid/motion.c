/* The kernels of a body in motion, with the velocity v and the acceleration a of the time scheme:
 *
 *   inertia and damping   f0 = rho a + eta v
 *   viscous stress        f1 = F S,   S = viscosity dE/dt = viscosity sym(F^T grad v)  */
#include "physics/solid/terms.h"

Vec3 velocity_at(const SolidTerm *term, const Points *at)
{
    const int dim = term->domain.mesh->dim;
    return vec3_add(vec3_padded(at->u + term->motion.first, dim),
                    lanes_all(term->motion.stepper->rate.factor), vec3_padded(at->u, dim));
}

static Vec3 acceleration_at(const SolidTerm *term, const Points *at)
{
    const int dim = term->domain.mesh->dim;
    return vec3_add(vec3_padded(at->u + term->motion.first + dim, dim),
                    lanes_all(term->motion.stepper->acceleration.factor), vec3_padded(at->u, dim));
}

Inertia inertia_at(const SolidTerm *term, const Lanes *values, const Points *at)
{
    const Stepper *stepper = term->motion.stepper;
    const Lanes rho = values[DENSITY];
    const Lanes eta = values[DAMPING];
    return (Inertia){
        vec3_add(vec3_scale(rho, acceleration_at(term, at)), eta, velocity_at(term, at)),
        rho * stepper->acceleration.factor + eta * stepper->rate.factor};
}

bool inertia_kernel(const Term *self, const Points *at, bool linearise, Integrand *out)
{
    const SolidTerm *term = (const SolidTerm *)self;
    const Inertia inertia = inertia_at(term, coefficient_at(&term->loads, at), at);
    for (int i = 0; i < term->domain.mesh->dim; i++) {
        out->f0[i] = inertia.force.a[i];
        if (linearise)
            out->df0_du[i][i] = inertia.factor;
    }
    return true;
}

/* With L = grad v, dL = c dF and M = L + c F:   dP = dF S + viscosity F sym(dF^T M) */
static void linearise_viscous(int dim, Lanes viscosity, Mat3 F, Mat3 M, Sym3 S, Integrand *out)
{
    const Mat3 FMT = mat3_product(F, mat3_transpose(M));
    for (int i = 0; i < dim; i++)
        for (int j = 0; j < dim; j++)
            for (int k = 0; k < dim; k++)
                for (int l = 0; l < dim; l++) {
                    Lanes dP = viscosity / 2 * AT(F, i, l) * AT(M, k, j);
                    if (j == l)
                        dP += viscosity / 2 * AT(FMT, i, k);
                    if (i == k)
                        dP += SYM(S, j, l);
                    out->df1_dgrad[i][j][k].a[l] = dP;
                }
}

bool viscous_kernel(const Term *self, const Points *at, bool linearise, Integrand *out)
{
    const SolidTerm *term = (const SolidTerm *)self;
    const int dim = term->domain.mesh->dim;
    const Lanes c = lanes_all(term->motion.stepper->rate.factor);
    const Lanes viscosity = coefficient_at(&term->loads, at)[0];
    const Mat3 H = displacement_gradient(at, dim);
    const Mat3 F = mat3_plus_identity(H);
    Mat3 L = {0};
    Mat3 M = {0};
    for (int i = 0; i < dim; i++) {
        L.row[i] = vec3_add(at->grad[term->motion.first + i], c, H.row[i]);
        M.row[i] = vec3_add(L.row[i], c, F.row[i]);
    }
    const Sym3 S = sym3_scale(viscosity, sym3_part(mat3_product(mat3_transpose(F), L)));
    const Mat3 P = mat3_product(F, mat3_from_sym(S));
    for (int i = 0; i < dim; i++)
        out->f1[i] = P.row[i];
    if (linearise)
        linearise_viscous(dim, viscosity, F, M, S, out);
    return true;
}
