#include "physics/case/dimensions.h"

#include "fem/formula/parse.h"
#include "fem/io/text.h"
#include "linalg/memory.h"

#include <string.h>

/* The first row that has a key holds. A row without a section serves all, and a key serves its
 * components too: displacement stands for displacement-x. */
static const struct {
    const char *section;
    const char *unit;
    const char *keys;
} KEYS[] = {
    {"problem", "m", "mismatch"},
    {"problem", "", "degree mismatch-rtol relaxation least-relaxation depth max-solves"},
    {"mesh", "m",
     "size origin scale radius inner-radius outer-radius inner outer base offset thickness length"},
    {"mesh", "m", "height centre flag-length flag-thickness stenosis-length stenosis-at"},
    {"mesh", "rad", "bend sector azimuth latitude feature-angle"},
    {"mesh", "", "cells refine order taper stenosis"},
    {"material", "Pa",
     "energy young mu lambda kappa c c10 c01 k1 a af as afs penalty stabilisation-modulus"},
    {"material", "", "poisson bff bss bnn bfs bfn bsn k2 b bf bs steepness"},
    {"material", "rad", "angle"},
    {"fibres", "*", "fibre sheet"},
    {"fibres", "rad", "endo-angle epi-angle"},
    {"fibres", "", "dispersion"},
    {"load", "N/m^3", "body-force"},
    {"load", "m/s^2", "gravity"},
    {"boundary", "m", "near"},
    {"boundary", "rad", "feature-angle"},
    {"boundary", "Pa/m", "spring-normal spring-tangent"},
    {"solver", "*", "atol"},
    {"solver", "",
     "rtol linear-rtol eta0 memory depth inner-iterations max-iterations linear-max-iterations "
     "steps "
     "restart ilu-level subdomains overlap quadrature"},
    {"boundary", "Pa s/m", "dashpot-normal dashpot-tangent"},
    {"material", "kg/m^3/s", "damping"},
    {"boundary", "m^3/s|m^2/s", "flow-rate"},
    {"fluid", "*", "where"},
    {"coupling", "m", "atol"},
    {"coupling", "", "relaxation reuse rtol max-iterations iterations"},
    {NULL, "m/s", "velocity wall-velocity"},
    {NULL, "Pa", "wall-pressure"},
    {NULL, "m", "mesh-displacement"},
    {NULL, "", "backflow mesh-stiffening"},
    {"material", "", "porosity"},
    {"material", "m^2/Pa/s", "permeability"},
    {"material", "Pa", "bulk-modulus"},
    {"fluid", "1/s", "source"},
    {"boundary", "Pa", "pore-pressure"},
    {"boundary", "m/s", "flux"},
    {"boundary", "N/m", "plate-stiffness"},
    {"initial", "m/s", "fluid-velocity"},
    {"solver", "1/Pa/s", "beta-p beta-cc-mass"},
    {"solver", "m^2/Pa/s", "beta-cc-diff"},
    {"solver", "", "gamma"},
    {"solver", "*", "linear-atol"},
    {"mms", "", "levels"},
    {"signal", "*", "rate initial"},
    {"time", "s", "step end"},
    {"time", "", "beta gamma alpha-m alpha-f spectral-radius output-every checkpoint-every"},
    {"tissue", "S/m", "sigma sigma-i sigma-e"},
    {"tissue", "1/m", "chi"},
    {"tissue", "F/m^2", "capacitance"},
    {"electrode", "S/m", "sigma"},
    {"stimulus", "s", "start duration period"},
    {"stimulus", "", "count"},
    {"excitation", "s", "step"},
    {"excitation", "", "degree"},
    {"image", "s", "time"},
    {"time", "", "reference-halvings"},
    {"stimulus", "*", "current"},
    {"cell", "mM", "k-o na-o ca-o"},
    {"cell", "nS/pF",
     "g-na g-to g-kr g-ks g-k1 g-pk g-bna g-bca v-rel v-leak v-xfer beta eta gamma"},
    {"cell", "pA/pF", "p-nak k-naca g-pca"},
    {"cell", "m^3/F/s", "g-cal"},
    {"cell", "mM/ms", "v-maxup"},
    {"cell", "1/ms/mV^2", "b"},
    {"cell", "mV", "threshold c delta"},
    {"initial", "mV", "v w"},
    {"exact", "mV", "v u-e w"},
    {"initial", "mM", "ca-i ca-sr ca-ss na-i k-i"},
    {NULL, "m", "displacement at"},
    {NULL, "Pa", "pressure traction true-traction active-tension active-stress"},
    {NULL, "*", "where apex"},
    {NULL, "kg/m^3", "density"},
    {NULL, "Pa s", "viscosity"},
};

static bool lists(const char *keys, const char *key)
{
    char word[64];
    while (*keys) {
        const size_t length = strcspn(keys, " ");
        for (const char *axis = " xyz"; *axis; axis++) {
            snprintf(word, sizeof word, *axis == ' ' ? "%.*s" : "%.*s-%c", (int)length, keys,
                     *axis);
            if (names_equal(word, key))
                return true;
        }
        keys += length + strspn(keys + length, " ");
    }
    return false;
}

const char *key_unit(const char *section_kind, const char *key)
{
    if (names_equal(section_kind, "constants"))
        return "*";
    for (int k = 0; k < LENGTH(KEYS); k++)
        if ((!KEYS[k].section || names_equal(KEYS[k].section, section_kind)) &&
            lists(KEYS[k].keys, key))
            return KEYS[k].unit;
    return NULL;
}

/* That of the unit before the first |. */
static Dimension first_dimension(const char *units)
{
    char *text = text_format("%.*s", (int)strcspn(units, "|"), units);
    Unit unit = {0};
    formula_parse_unit(text, &unit);
    free(text);
    return unit.dimension;
}

bool key_takes_dimension(const char *section_kind, const char *key, Dimension given, Error *error)
{
    if (given.certainty < DIMENSION_LOOSE)
        return true;
    const char *units = key_unit(section_kind, key);
    if (!units || *units == '*')
        return true;
    const char *other = strchr(units, '|');
    const Dimension wanted = first_dimension(units);
    if (dimension_fits(given, wanted) ||
        (other && dimension_fits(given, first_dimension(other + 1))))
        return true;
    error_set(error, "this is ");
    dimension_describe(given, error);
    error_append(error, ", but must be ");
    dimension_describe(wanted, error);
    if (*units)
        error_append(error, "; write it in a unit such as %.*s", (int)strcspn(units, "|"), units);
    else
        error_append(error, "; remove the unit");
    return false;
}
