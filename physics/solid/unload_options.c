#include "physics/solid/unload_options.h"

#include "nonlinear/anderson.h"

const char *const UNLOAD_METHOD_NAMES[] = {"cauchy",         "eshelby",          "sellier",
                                           "sellier-aitken", "sellier-anderson", NULL};

static double read_not_negative(Case *c, const Section *s, const char *key, double fallback)
{
    const double value = case_number(c, s, key, fallback);
    if (value < 0)
        case_fail(c, s, key, "must not be negative, but is %g", value);
    return value;
}

static SellierOptions read_sellier(Case *c, const Section *s, UnloadMethod method)
{
    FixedPointOptions o = fixed_point_defaults();
    o.method = method == UNLOAD_SELLIER_AITKEN     ? FIXED_POINT_AITKEN
               : method == UNLOAD_SELLIER_ANDERSON ? FIXED_POINT_ANDERSON
                                                   : FIXED_POINT_PLAIN;
    o.relaxation = case_positive(c, s, "relaxation", o.relaxation);
    o.least_relaxation = case_positive(c, s, "least-relaxation", o.least_relaxation);
    o.depth = case_integer(c, s, "depth", 1, MAX_ANDERSON_DEPTH, o.depth);
    o.max_evaluations = case_integer(c, s, "max-solves", 1, 100000, o.max_evaluations);
    o.atol = read_not_negative(c, s, "mismatch", 0);
    const double coordinate_rtol = read_not_negative(c, s, "mismatch-rtol", 0);
    if (coordinate_rtol >= 1)
        case_fail(c, s, "mismatch-rtol",
                  "a relative tolerance lies between 0 and 1, but this is %g", coordinate_rtol);
    if (o.atol > 0 || coordinate_rtol > 0)
        o.rtol = 0;
    return (SellierOptions){o, coordinate_rtol};
}

UnloadOptions unload_options_read(Case *c)
{
    static const char *const checks[] = {"round-trip", "none", NULL};
    const Section *s = case_section(c, "problem");
    UnloadOptions o = {.method = case_choice(c, s, "method", UNLOAD_METHOD_NAMES, UNLOAD_CAUCHY)};
    o.check = case_choice(c, s, "check", checks, CHECK_IF_CHEAP);
    o.sellier = read_sellier(c, s, o.method);
    return o;
}
