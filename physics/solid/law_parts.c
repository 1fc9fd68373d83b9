/* Pieces that several laws share. All rest on dJ = J C^-1 : dE. */
#include "physics/solid/law.h"

Energy1 law_bulk(const Strain *strain, BulkShape shape)
{
    const Lanes swelling = shape == BULK_TRACE ? sym3_trace(strain->E) : strain->J_minus_1;
    const Lanes log_J = strain->log_J;
    const Lanes over_J = 1 / strain->J;
    switch (shape) {
    case BULK_LOG_SQUARE:
        return (Energy1){log_J * log_J / 2, log_J * over_J, (1 - log_J) * over_J * over_J};
    case BULK_LOG:
        return (Energy1){swelling * log_J / 2, (log_J + swelling * over_J) / 2,
                         (over_J + over_J * over_J) / 2};
    case BULK_OGDEN:
        return (Energy1){swelling * swelling / 4 + (swelling - log_J) / 2,
                         swelling * (1 + over_J) / 2, (1 + over_J * over_J) / 2};
    default:
        return (Energy1){swelling * swelling / 2, swelling, lanes_all(1)};
    }
}

Energy1 law_exponential(Lanes a, Lanes b, Lanes e)
{
    const Lanes growth = lanes_expm1(b * e * e);
    const Lanes stiffness = a * (1 + growth);
    return (Energy1){a / (2 * b) * growth, stiffness * e, stiffness * (1 + 2 * b * e * e)};
}

void law_add_volumetric(const Strain *strain, Energy1 U, Response *r)
{
    const Lanes J = strain->J;
    r->psi += U.value;
    r->S = sym3_add(r->S, J * U.slope, strain->C_inverse);
    tangent_add_outer(r, J * (U.slope + J * U.curvature), strain->C_inverse, strain->C_inverse);
    tangent_add_sandwich(r, -2 * J * U.slope, strain->C_inverse);
}

void law_add_bulk(const Strain *strain, BulkShape shape, Lanes kappa, Response *r)
{
    const Energy1 U = law_bulk(strain, shape);
    law_add_volumetric(strain, (Energy1){kappa * U.value, kappa * U.slope, kappa * U.curvature}, r);
}

/* With m = mu J^(-2/3):  S = m (I - I1/3 C^-1) = 2 m C^-1 dev E */
void law_add_neo_hookean(const Strain *strain, Lanes mu, Response *r)
{
    const Sym3 C_inverse = strain->C_inverse;
    const Lanes m = mu * lanes_exp(-2.0 / 3 * strain->log_J);
    const Lanes trace = sym3_trace(strain->E);
    const Lanes I1 = 3 + 2 * trace;
    const Sym3 S =
        sym3_product(C_inverse, sym3_add(sym3_diagonal(-2.0 / 3 * m * trace), 2 * m, strain->E));
    r->psi += (m * I1 - 3 * mu) / 2;
    r->S = sym3_add(r->S, lanes_all(1), S);
    tangent_add_sandwich(r, 2.0 / 3 * m * I1, C_inverse);
    tangent_add_outer(r, lanes_all(-4.0 / 3), C_inverse, sym3_add(S, m * I1 / 6, C_inverse));
}

/* With a = J^(-2/3):  (a C - I) / 2 = a E + (a - 1) / 2 I */
Sym3 law_isochoric_strain(const Strain *strain)
{
    const Lanes a_minus_1 = lanes_expm1(-2.0 / 3 * strain->log_J);
    return sym3_add(sym3_diagonal(a_minus_1 / 2), 1 + a_minus_1, strain->E);
}

/* The isochoric strain changes by a (dE - (C^-1 : dE) C / 3). With tau = S : C and W = dS : C,
 *
 *   S  <-  a (S - tau/3 C^-1)
 *   dS <-  a^2 dS + 2/3 a tau C^-1 (.) C^-1 + C^-1 (x) V + V (x) C^-1
 *   V   =  -a^2/3 W - 2/3 S + (a^2/18 C : W - a tau/9) C^-1,   with the new S */
void law_make_isochoric(const Strain *strain, Response *r)
{
    const Lanes a = lanes_exp(-2.0 / 3 * strain->log_J);
    const Sym3 C = sym3_add(sym3_diagonal(lanes_all(1)), lanes_all(2), strain->E);
    const Lanes tau = sym3_dot(r->S, C);
    r->S = sym3_scale(a, sym3_add(r->S, -tau / 3, strain->C_inverse));
    if (!r->linearise)
        return;
    const Sym3 W = tangent_apply(&r->dS, C);
    Sym3 V = sym3_add(sym3_scale(-a * a / 3, W), lanes_all(-2.0 / 3), r->S);
    V = sym3_add(V, a * a / 18 * sym3_dot(C, W) - a * tau / 9, strain->C_inverse);
    for (int k = 0; k < 21; k++)
        r->dS.a[k] *= a * a;
    tangent_add_sandwich(r, 2.0 / 3 * a * tau, strain->C_inverse);
    tangent_add_outer(r, lanes_all(2), strain->C_inverse, V);
}
