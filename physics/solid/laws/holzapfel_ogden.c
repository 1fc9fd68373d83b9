/* The myocardium of Holzapfel and Ogden (2009), as Arostica et al. (2025) write it:
 *
 *   psi = a/(2b) (exp(b (J1 - 3)) - 1) + sum over i = f, s of chi(e_i) w(a_i, b_i, e_i)
 *         + w(afs, bfs, f . C s) + kappa/4 (J^2 - 1 - 2 ln J)
 *   J1  = J^(-2/3) I1,   e_f = f . C f - 1,   w(a, b, e) = a/(2b) (exp(b e^2) - 1)
 *
 * chi switches a compressed direction off: it is 1 / (1 + exp(-steepness e)), or a sharp step if no
 * steepness is given. */
#include "physics/solid/law.h"

enum { A, B, AF, BF, AS, BS, AFS, BFS, KAPPA, STEEPNESS };

/* It is a neo-Hookean solid whose modulus grows with the strain. */
static void set_matrix(const Lanes *parameter, const Strain *strain, Response *r)
{
    const Lanes growth = lanes_expm1(parameter[B] * 2 * sym3_trace(law_isochoric_strain(strain)));
    const Lanes mu = parameter[A] * (1 + growth);
    law_add_neo_hookean(strain, mu, r);
    r->psi = parameter[A] / (2 * parameter[B]) * growth;
    tangent_add_outer(r, 2 * parameter[B] / mu, r->S, r->S);
}

/* Along f (k = 0) or s (k = 1). At rest the sharp step counts it as taut. */
static void add_direction(const Lanes *parameter, const Strain *strain, int k, Response *r)
{
    const Lanes e = 2 * strain->E.a[k];
    const Lanes steepness = parameter[STEEPNESS];
    const Lanes step = LANES_WHERE(e >= 0, lanes_all(1), lanes_all(0));
    const Lanes chi = LANES_WHERE(steepness > 0, 1 / (1 + lanes_exp(-steepness * e)), step);
    const Lanes dchi = steepness * chi * (1 - chi);
    const Lanes ddchi = steepness * dchi * (1 - 2 * chi);
    const Energy1 w = law_exponential(parameter[AF + 2 * k], parameter[BF + 2 * k], e);
    r->psi += chi * w.value;
    r->S.a[k] += 2 * (dchi * w.value + chi * w.slope);
    if (r->linearise)
        TANGENT(r->dS, k, k) += 4 * (ddchi * w.value + 2 * dchi * w.slope + chi * w.curvature);
}

static void respond(const Lanes *parameter, const Strain *strain, Response *r)
{
    const int fs = SYM_INDEX[0][1];
    set_matrix(parameter, strain, r);
    add_direction(parameter, strain, 0, r);
    add_direction(parameter, strain, 1, r);
    const Energy1 shear = law_exponential(parameter[AFS], parameter[BFS], 2 * strain->E.a[fs]);
    r->psi += shear.value;
    r->S.a[fs] += shear.slope; /* a shear strain stands twice in S : dE */
    if (r->linearise)
        TANGENT(r->dS, fs, fs) += shear.curvature;
    law_add_bulk(strain, BULK_OGDEN, parameter[KAPPA], r);
}

#define DIRECTION(a, b, E)                                                                         \
    "+ if(steepness > 0, 1 / (1 + exp(-steepness * 2 * " E ")), " E " > 0) * " a "/(2 * " b        \
    ") * (exp(" b " * 4 * " E "^2) - 1)"

const Law law_holzapfel_ogden = {
    .name = "holzapfel-ogden",
    .parameter = {{"a", BOUND_POSITIVE},
                  {"b", BOUND_POSITIVE},
                  {"af", BOUND_NOT_NEGATIVE},
                  {"bf", BOUND_POSITIVE},
                  {"as", BOUND_NOT_NEGATIVE},
                  {"bs", BOUND_POSITIVE},
                  {"afs", BOUND_NOT_NEGATIVE},
                  {"bfs", BOUND_POSITIVE},
                  {"kappa", BOUND_POSITIVE},
                  {"steepness", BOUND_OPTIONAL}},
    .bulk = {{BULK_OGDEN, KAPPA}},
    .uses_fibres = true,
    .needs_sheet = true,
    .energy = "a/(2 * b) * (exp(b * (J^(-2/3) * I1 - 3)) - 1) + kappa/4 * (J^2 - 1 - 2 * ln(J))"
              "+ afs/(2 * bfs) * (exp(bfs * 4 * Efs^2) - 1)" DIRECTION("af", "bf", "Eff")
                  DIRECTION("as", "bs", "Ess"),
    .respond = respond,
};
