/* Guccione's myocardium, and Usyk's, which makes its E from J^(-2/3) C:
 *
 *   psi = c/2 (e^Q - 1) + kappa/2 (J - 1) ln J
 *   Q   = bff Eff^2 + bss Ess^2 + bnn Enn^2 + 2 (bfs Efs^2 + bfn Efn^2 + bsn Esn^2) */
#include "physics/solid/law.h"

enum { C, KAPPA, B }; /* the six b follow in the order of a Sym3 */

/* With (bE)_ij = b_ij E_ij:  Q = E : bE,  S = c e^Q bE */
static void exponential(const Lanes *parameter, Sym3 E, Response *r)
{
    Sym3 bE;
    for (int k = 0; k < 6; k++)
        bE.a[k] = parameter[B + k] * E.a[k];
    const Lanes stiffness = parameter[C] * lanes_exp(sym3_dot(E, bE));
    r->psi = (stiffness - parameter[C]) / 2;
    r->S = sym3_scale(stiffness, bE);
    tangent_add_outer(r, 2 * stiffness, bE, bE);
    for (int k = 0; k < 6 && r->linearise; k++) /* a shear strain stands twice in dS : dE */
        TANGENT(r->dS, k, k) += stiffness * parameter[B + k] * (k < 3 ? 1 : 0.5);
}

static void guccione(const Lanes *parameter, const Strain *strain, Response *r)
{
    exponential(parameter, strain->E, r);
    law_add_bulk(strain, BULK_LOG, parameter[KAPPA], r);
}

static void usyk(const Lanes *parameter, const Strain *strain, Response *r)
{
    exponential(parameter, law_isochoric_strain(strain), r);
    law_make_isochoric(strain, r);
    law_add_bulk(strain, BULK_LOG, parameter[KAPPA], r);
}

#define MYOCARDIUM                                                                                 \
    .parameter = {{"c", BOUND_POSITIVE},   {"kappa", BOUND_POSITIVE}, {"bff", BOUND_POSITIVE},     \
                  {"bss", BOUND_POSITIVE}, {"bnn", BOUND_POSITIVE},   {"bfs", BOUND_POSITIVE},     \
                  {"bfn", BOUND_POSITIVE}, {"bsn", BOUND_POSITIVE}},                               \
    .bulk = {{BULK_LOG, KAPPA}}, .uses_fibres = true,                                              \
    .sheet_pairs = {{"bss", "bnn"}, {"bfs", "bfn"}, {"bss", "bsn"}}

const Law law_guccione = {
    .name = "guccione",
    MYOCARDIUM,
    .energy = "c/2 * (exp(bff * Eff^2 + bss * Ess^2 + bnn * Enn^2"
              "  + 2 * (bfs * Efs^2 + bfn * Efn^2 + bsn * Esn^2)) - 1)"
              "+ kappa/2 * (J - 1) * ln(J)",
    .respond = guccione,
};

const Law law_usyk = {
    .name = "usyk",
    MYOCARDIUM,
    .energy = "c/2 * (exp(bff * (J^(-2/3) * (Eff + 1/2) - 1/2)^2"
              "  + bss * (J^(-2/3) * (Ess + 1/2) - 1/2)^2"
              "  + bnn * (J^(-2/3) * (Enn + 1/2) - 1/2)^2"
              "  + 2 * J^(-4/3) * (bfs * Efs^2 + bfn * Efn^2 + bsn * Esn^2)) - 1)"
              "+ kappa/2 * (J - 1) * ln(J)",
    .respond = usyk,
};
