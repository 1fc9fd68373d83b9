/* Mooney and Rivlin's rubber, with the invariants J1 = J^(-2/3) I1 and J2 = J^(-4/3) I2:
 *
 *   psi = c10/2 (J1 - 3) + c01/2 (J2 - 3) + kappa/2 (J - 1)^2
 *
 * The second part, with n = c01 J^(-4/3), has S = n (I1 I - C - 2/3 I2 C^-1). */
#include "physics/solid/law.h"

enum { C10, C01, KAPPA };

static void add_second_invariant(const Strain *strain, Lanes c01, Response *r)
{
    const Sym3 E = strain->E;
    const Sym3 C_inverse = strain->C_inverse;
    const Sym3 identity = sym3_diagonal(lanes_all(1));
    const Lanes n = c01 * lanes_exp(-4.0 / 3 * strain->log_J);
    const Lanes trace = sym3_trace(E);
    const Lanes I2 = 3 + 4 * trace + 2 * (trace * trace - sym3_dot(E, E));
    /* S = n C^-1 dev(I1 C - C^2), which keeps its digits at small strain */
    const Sym3 X = sym3_add(sym3_scale(2 + 4 * trace, E), lanes_all(-4), sym3_product(E, E));
    const Sym3 S =
        sym3_scale(n, sym3_product(C_inverse, sym3_add(X, -sym3_trace(X) / 3, identity)));
    r->psi += (n * I2 - 3 * c01) / 2;
    r->S = sym3_add(r->S, lanes_all(1), S);
    tangent_add_outer(r, 2 * n, identity, identity);
    tangent_add_sandwich(r, -2 * n, identity);
    tangent_add_sandwich(r, 4.0 / 3 * n * I2, C_inverse);
    tangent_add_outer(r, lanes_all(-8.0 / 3), C_inverse, sym3_add(S, n * I2 / 3, C_inverse));
}

static void respond(const Lanes *parameter, const Strain *strain, Response *r)
{
    law_add_neo_hookean(strain, parameter[C10], r);
    add_second_invariant(strain, parameter[C01], r);
    law_add_bulk(strain, BULK_SQUARE, parameter[KAPPA], r);
}

const Law law_mooney_rivlin = {
    .name = "mooney-rivlin",
    .parameter = {{"c10", BOUND_POSITIVE}, {"c01", BOUND_NOT_NEGATIVE}, {"kappa", BOUND_POSITIVE}},
    .bulk = {{BULK_SQUARE, KAPPA}},
    .energy = "c10/2 * (J^(-2/3) * I1 - 3) + c01/2 * (J^(-4/3) * I2 - 3) + kappa/2 * (J - 1)^2",
    .respond = respond,
};
