/* psi = mu/2 (I1 - 3) - mu ln J + lambda/2 (ln J)^2
 *
 *   S = mu (I - C^-1) + lambda ln J C^-1 = C^-1 (2 mu E + lambda ln J I) */
#include "physics/solid/law.h"

enum { MU, LAMBDA };

static void respond(const Lanes *parameter, const Strain *strain, Response *r)
{
    const Lanes mu = parameter[MU];
    const Lanes lambda = parameter[LAMBDA];
    const Lanes log_J = strain->log_J;
    r->psi = mu * (sym3_trace(strain->E) - log_J) + lambda / 2 * log_J * log_J;
    r->S =
        sym3_product(strain->C_inverse, sym3_add(sym3_diagonal(lambda * log_J), 2 * mu, strain->E));
    tangent_add_outer(r, lambda, strain->C_inverse, strain->C_inverse);
    tangent_add_sandwich(r, 2 * (mu - lambda * log_J), strain->C_inverse);
}

const Law law_neo_hookean = {
    .name = "neo-hookean",
    .parameter = {{"mu", BOUND_POSITIVE}, {"lambda", BOUND_NOT_NEGATIVE}},
    .bulk = {{BULK_LOG_SQUARE, LAMBDA}},
    .energy = "mu/2 * (I1 - 3) - mu * ln(J) + lambda/2 * ln(J)^2",
    .respond = respond,
};
