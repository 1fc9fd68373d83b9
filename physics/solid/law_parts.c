/* Pieces that several laws share. All rest on dJ = J C^-1 : dE. */
#include "physics/solid/law.h"

void law_add_volumetric(const Strain *strain, Lanes U, Lanes dU, Lanes ddU, Response *r)
{
    const Lanes J = strain->J;
    r->psi += U;
    r->S = sym3_add(r->S, J * dU, strain->C_inverse);
    tangent_add_outer(r, J * (dU + J * ddU), strain->C_inverse, strain->C_inverse);
    tangent_add_sandwich(r, -2 * J * dU, strain->C_inverse);
}

void law_add_bulk(const Strain *strain, Lanes kappa, Response *r)
{
    const Lanes over_J = 1 / strain->J;
    law_add_volumetric(strain, kappa / 2 * strain->J_minus_1 * strain->log_J,
                       kappa / 2 * (strain->log_J + strain->J_minus_1 * over_J),
                       kappa / 2 * (over_J + over_J * over_J), r);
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
