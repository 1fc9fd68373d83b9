/* Neo-Hookean solids whose shear part does not see the volume, with two usual volumetric parts:
 *
 *   psi = mu/2 (J^(-2/3) I1 - 3) + lambda/2 (J - 1) ln J
 *   psi = mu/2 (J^(-2/3) I1 - 3) + kappa/4 (J^2 - 1 - 2 ln J)     (Simo and Miehe 1992)  */
#include "physics/solid/law.h"

enum { MU, BULK };

static void split(const Lanes *parameter, const Strain *strain, Response *r)
{
    law_add_neo_hookean(strain, parameter[MU], r);
    law_add_bulk(strain, BULK_LOG, parameter[BULK], r);
}

static void simo(const Lanes *parameter, const Strain *strain, Response *r)
{
    law_add_neo_hookean(strain, parameter[MU], r);
    law_add_bulk(strain, BULK_OGDEN, parameter[BULK], r);
}

const Law law_neo_hookean_split = {
    .name = "neo-hookean-split",
    .parameter = {{"mu", BOUND_POSITIVE}, {"lambda", BOUND_POSITIVE}},
    .bulk = {{BULK_LOG, BULK}},
    .energy = "mu/2 * (J^(-2/3) * I1 - 3) + lambda/2 * (J - 1) * ln(J)",
    .respond = split,
};

const Law law_neo_hookean_simo = {
    .name = "neo-hookean-simo",
    .parameter = {{"mu", BOUND_POSITIVE}, {"kappa", BOUND_POSITIVE}},
    .bulk = {{BULK_OGDEN, BULK}},
    .energy = "mu/2 * (J^(-2/3) * I1 - 3) + kappa/4 * (J^2 - 1 - 2 * ln(J))",
    .respond = simo,
};
