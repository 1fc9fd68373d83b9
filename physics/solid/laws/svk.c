/* Saint Venant-Kirchhoff:  psi = lambda/2 (tr E)^2 + mu E : E + kappa/2 (J - 1)^2 */
#include "physics/solid/law.h"

enum { MU, LAMBDA, KAPPA };

static void respond(const Lanes *parameter, const Strain *strain, Response *r)
{
    const Lanes mu = parameter[MU];
    const Lanes lambda = parameter[LAMBDA];
    const Sym3 identity = sym3_diagonal(lanes_all(1));
    r->S = sym3_add(sym3_diagonal(lambda * sym3_trace(strain->E)), 2 * mu, strain->E);
    r->psi = sym3_dot(r->S, strain->E) / 2;
    tangent_add_outer(r, lambda, identity, identity);
    tangent_add_sandwich(r, 2 * mu, identity);
    law_add_bulk(strain, BULK_SQUARE, parameter[KAPPA], r);
}

const Law law_svk = {
    .name = "svk",
    .parameter = {{"mu", BOUND_POSITIVE},
                  {"lambda", BOUND_NOT_NEGATIVE},
                  {"kappa", BOUND_OPTIONAL}},
    .bulk = {{BULK_SQUARE, KAPPA}, {BULK_TRACE, LAMBDA}},
    .energy = "lambda/2 * (Eff + Ess + Enn)^2 + kappa/2 * (J - 1)^2"
              "+ mu * (Eff^2 + Ess^2 + Enn^2 + 2 * (Efs^2 + Efn^2 + Esn^2))",
    .respond = respond,
};
