/* The arterial layer of Holzapfel, Gasser and Ogden (2000). Two families of collagen fibres lie
 * along a = cos(angle) f +- sin(angle) s, and bear no compression:
 *
 *   psi = c10/2 (J1 - 3) + sum of k1/(2 k2) (exp(k2 e^2) - 1) + kappa/2 (J - 1)^2
 *   J1  = J^(-2/3) I1,   e = max(J^(-2/3) a . C a - 1, 0)  */
#include "physics/solid/law.h"

enum { C10, KAPPA, K1, K2, ANGLE };

/* A = a (x) a, and E is the isochoric strain. At rest a family counts as taut. */
static void add_family(const Lanes *parameter, Sym3 A, Sym3 E, Response *r)
{
    const Lanes e = 2 * sym3_dot(A, E);
    const Lanes slack = lanes_all(0);
    const Energy1 w = law_exponential(LANES_WHERE(e >= 0, parameter[K1], slack), parameter[K2],
                                      LANES_WHERE(e >= 0, e, slack));
    r->psi += w.value;
    r->S = sym3_add(r->S, 2 * w.slope, A);
    tangent_add_outer(r, 4 * w.curvature, A, A);
}

static void respond(const Lanes *parameter, const Strain *strain, Response *r)
{
    const Sym3 E = law_isochoric_strain(strain);
    const Lanes c = lanes_map(cos, parameter[ANGLE]);
    const Lanes s = lanes_map(sqrt, 1 - c * c);
    for (int sign = -1; sign <= 1; sign += 2) {
        const Vec3 a = {{c, (double)sign * s, lanes_all(0)}};
        add_family(parameter, sym3_outer(a, a), E, r);
    }
    law_make_isochoric(strain, r);
    law_add_neo_hookean(strain, parameter[C10], r);
    law_add_bulk(strain, BULK_SQUARE, parameter[KAPPA], r);
}

#define FAMILY(sign)                                                                               \
    "+ k1/(2 * k2) * (exp(k2 * max(J^(-2/3) * (1 + 2 * cos(angle)^2 * Eff + 2 * sin(angle)^2 * "   \
    "Ess" sign "2 * sin(2 * angle) * Efs) - 1, 0)^2) - 1)"

const Law law_holzapfel_gasser_ogden = {
    .name = "holzapfel-gasser-ogden",
    .parameter = {{"c10", BOUND_POSITIVE},
                  {"kappa", BOUND_POSITIVE},
                  {"k1", BOUND_NOT_NEGATIVE},
                  {"k2", BOUND_POSITIVE},
                  {"angle", BOUND_NOT_NEGATIVE}},
    .bulk = {{BULK_SQUARE, KAPPA}},
    .uses_fibres = true,
    .needs_sheet = true,
    .energy = "c10/2 * (J^(-2/3) * I1 - 3) + kappa/2 * (J - 1)^2" FAMILY("+") FAMILY("-"),
    .respond = respond,
};
