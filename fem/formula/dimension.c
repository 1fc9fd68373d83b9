#include "fem/formula/dimension.h"

#include "linalg/memory.h"

#include <math.h>

Dimension dimension_product(Dimension a, Dimension b)
{
    if (a.certainty == DIMENSION_LITERAL && b.certainty == DIMENSION_LITERAL)
        return a;
    if (a.certainty == DIMENSION_LITERAL && b.certainty == DIMENSION_UNIT)
        a.certainty = DIMENSION_FIRM;
    if (a.certainty < DIMENSION_FIRM || b.certainty < DIMENSION_FIRM)
        return (Dimension){0};
    for (int k = 0; k < BASE_UNITS; k++)
        a.power[k] += b.power[k];
    a.certainty = a.certainty < b.certainty ? a.certainty : b.certainty;
    return a;
}

Dimension dimension_power(Dimension a, double exponent)
{
    if (!isfinite(exponent) || a.certainty == DIMENSION_LOOSE)
        return (Dimension){0};
    for (int k = 0; k < BASE_UNITS; k++)
        a.power[k] *= exponent;
    return a;
}

/* Radians do not count: a radius times an angle is a length. */
static bool are_equal(Dimension a, Dimension b)
{
    for (int k = 0; k < RADIAN; k++)
        if (!(fabs(a.power[k] - b.power[k]) < 1e-9))
            return false;
    return true;
}

bool dimension_is_bare(Dimension d)
{
    return are_equal(d, (Dimension){0});
}

bool dimension_join(Dimension a, Dimension b, Dimension *both, Error *error)
{
    if (!dimension_is_bare(a) && !dimension_is_bare(b) && !are_equal(a, b)) {
        error_set(error, "this adds, compares or lists ");
        dimension_describe(a, error);
        error_append(error, " and ");
        dimension_describe(b, error);
        error_append(error, "; check the units");
        return false;
    }
    *both = dimension_is_bare(a) && (!dimension_is_bare(b) || b.power[RADIAN] != 0) ? b : a;
    if (a.certainty >= DIMENSION_FIRM && b.certainty >= DIMENSION_FIRM && are_equal(a, b))
        both->certainty = DIMENSION_FIRM;
    else if (!dimension_is_bare(*both))
        both->certainty = DIMENSION_LOOSE;
    else if (a.certainty != DIMENSION_LITERAL || b.certainty != DIMENSION_LITERAL)
        *both = (Dimension){0};
    return true;
}

bool dimension_fits(Dimension given, Dimension wanted)
{
    return are_equal(given, wanted) || (dimension_is_bare(given) && given.power[RADIAN] == 0);
}

void dimension_describe(Dimension d, Error *error)
{
    static const char *const symbols[] = {"m", "kg", "s", "A", "mol"};
    static const struct {
        const char *words;
        Dimension dimension;
    } known[] = {{"a length (m)", {.power = {1}}},
                 {"an area (m^2)", {.power = {2}}},
                 {"a volume (m^3)", {.power = {3}}},
                 {"a mass (kg)", {.power = {0, 1}}},
                 {"a time (s)", {.power = {0, 0, 1}}},
                 {"a rate (1/s)", {.power = {0, 0, -1}}},
                 {"a velocity (m/s)", {.power = {1, 0, -1}}},
                 {"an acceleration (m/s^2)", {.power = {1, 0, -2}}},
                 {"a flow rate (m^3/s)", {.power = {3, 0, -1}}},
                 {"a density (kg/m^3)", {.power = {-3, 1}}},
                 {"a force (N)", {.power = {1, 1, -2}}},
                 {"a pressure (Pa)", {.power = {-1, 1, -2}}},
                 {"a force per volume (N/m^3 or Pa/m)", {.power = {-2, 1, -2}}},
                 {"a viscosity (Pa s)", {.power = {-1, 1, -1}}},
                 {"a current (A)", {.power = {0, 0, 0, 1}}},
                 {"a voltage (V)", {.power = {2, 1, -3, -1}}},
                 {"a conductance (S)", {.power = {-2, -1, 3, 2}}},
                 {"a conductivity (S/m)", {.power = {-3, -1, 3, 2}}},
                 {"a concentration (mM)", {.power = {-3, 0, 0, 0, 1}}}};
    if (dimension_is_bare(d)) {
        error_append(error, d.power[RADIAN] != 0 ? "an angle (rad)" : "a pure number");
        return;
    }
    for (int k = 0; k < LENGTH(known); k++)
        if (are_equal(d, known[k].dimension)) {
            error_append(error, "%s", known[k].words);
            return;
        }
    error_append(error, "a value in");
    for (int k = 0; k < RADIAN; k++) {
        if (d.power[k] != 0)
            error_append(error, " %s", symbols[k]);
        if (d.power[k] != 0 && d.power[k] != 1)
            error_append(error, "^%g", d.power[k]);
    }
}
