/* The [coupling] section. */
#include "physics/fsi/coupling.h"

#include "nonlinear/anderson.h"

const char *const COUPLING_METHOD_NAMES[] = {"constant", "aitken", "anderson", "iqn", NULL};

static void read_tolerances(Case *c, const Section *s, FixedPointOptions *o)
{
    o->atol = case_number(c, s, "atol", 0);
    o->rtol = case_number(c, s, "rtol", section_entry(s, "atol") ? 0 : 1e-6);
    if (o->atol < 0)
        case_fail(c, s, "atol", "must not be negative");
    if (o->rtol < 0 || o->rtol >= 1)
        case_fail(c, s, "rtol", "a relative tolerance lies between 0 and 1, but this is %g",
                  o->rtol);
}

CouplingOptions coupling_options_read(Case *c)
{
    static const char *const keys[] = {"method", "relaxation",     "reuse",      "rtol",
                                       "atol",   "max-iterations", "iterations", "inner-tolerance",
                                       NULL};
    static const char *const inners[] = {"relative", "fixed", "adaptive", NULL};
    const Section *s = case_section(c, "coupling");
    case_allow(c, s, keys);
    const int method = case_choice(c, s, "method", COUPLING_METHOD_NAMES, FIXED_POINT_ANDERSON);
    CouplingOptions o = {
        .iteration = {.method = method > FIXED_POINT_ANDERSON ? FIXED_POINT_ANDERSON : method,
                      .relaxation = case_positive(c, s, "relaxation", 0.1),
                      .least_relaxation = -INFINITY,
                      .depth = MAX_ANDERSON_DEPTH,
                      .is_bold = true,
                      .max_evaluations = case_integer(c, s, "max-iterations", 1, 100000, 300)},
        .reuse = case_integer(c, s, "reuse", 0, 2000, 200),
        .is_unchecked = section_entry(s, "iterations"),
        .inner = case_choice(c, s, "inner-tolerance", inners, INNER_RELATIVE)};
    read_tolerances(c, s, &o.iteration);
    if (o.is_unchecked) {
        o.iteration.max_evaluations = case_integer(c, s, "iterations", 1, 100000, 1);
        o.iteration.atol = o.iteration.rtol = 0;
    }
    return o;
}
