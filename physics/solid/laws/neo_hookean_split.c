/* psi = mu/2 (J^(-2/3) I1 - 3) + lambda/2 (J - 1) ln J
 *
 * The first part, with m = mu J^(-2/3), has S = m (I - I1/3 C^-1) = 2 m C^-1 dev E. */
#include "physics/solid/law.h"

enum { MU, LAMBDA };

static void respond(const Lanes *parameter, const Strain *strain, Response *r)
{
    const Sym3 C_inverse = strain->C_inverse;
    const Lanes m = parameter[MU] * lanes_exp(-2.0 / 3 * strain->log_J);
    const Lanes trace = sym3_trace(strain->E);
    const Lanes I1 = 3 + 2 * trace;
    r->psi = (m * I1 - 3 * parameter[MU]) / 2;
    r->S = sym3_product(C_inverse, sym3_add(sym3_diagonal(-2.0 / 3 * m * trace), 2 * m, strain->E));
    tangent_add_sandwich(r, 2.0 / 3 * m * I1, C_inverse);
    tangent_add_outer(r, lanes_all(-4.0 / 3), C_inverse, sym3_add(r->S, m * I1 / 6, C_inverse));
    law_add_bulk(strain, parameter[LAMBDA], r);
}

const Law law_neo_hookean_split = {
    .name = "neo-hookean-split",
    .parameter = {{"mu", BOUND_POSITIVE}, {"lambda", BOUND_POSITIVE}},
    .energy = "mu/2 * (J^(-2/3) * I1 - 3) + lambda/2 * (J - 1) * ln(J)",
    .respond = respond,
};
