#include "physics/case/nonlinear.h"

#include "fem/io/text.h"
#include "linalg/memory.h"
#include "nonlinear/anderson.h"

static NewtonMethod read_method(Case *c, const Section *s, NewtonMethod fallback)
{
    static const struct {
        const char *name;
        NewtonMethod method;
    } aliases[] = {{"lbfgs", NEWTON_LBFGS_PREONLY},      {"l-bfgs", NEWTON_LBFGS_PREONLY},
                   {"qn-preonly", NEWTON_LBFGS_PREONLY}, {"qn-jac-low", NEWTON_LBFGS_JAC_LOW},
                   {"newton-mg", NEWTON_EXACT},          {"inewton", NEWTON_INEXACT}};
    const Entry *entry = section_entry(s, "nonlinear");
    for (int k = 0; entry && k < LENGTH(aliases); k++)
        if (names_equal(entry->value, aliases[k].name))
            return aliases[k].method;
    return case_choice(c, s, "nonlinear", NEWTON_METHOD_NAMES, fallback);
}

static double read_tolerance(Case *c, const Section *s, const char *key, double fallback)
{
    const double tolerance = case_number(c, s, key, fallback);
    if (tolerance < 0 || tolerance >= 1)
        case_fail(c, s, key, "a relative tolerance lies between 0 and 1, but this is %g",
                  tolerance);
    return tolerance;
}

static void read_tuning(Case *c, const Section *s, NewtonOptions *o)
{
    static const char *const forcings[] = {"capped", "choice-1", "choice-2", NULL};
    static const char *const betas[] = {"fr", "prp", "dy", "cd", NULL};
    const bool has_eta_0 = section_entry(s, "eta0");
    o->forcing =
        case_choice(c, s, "forcing", forcings, has_eta_0 ? FORCING_CHOICE_2 : FORCING_CAPPED);
    o->eta_0 = read_tolerance(c, s, "eta0", o->eta_0);
    o->memory = case_integer(c, s, "memory", 1, MAX_ANDERSON_DEPTH, o->memory);
    if (o->method == NEWTON_ANDERSON)
        o->memory = case_integer(c, s, "depth", 0, MAX_ANDERSON_DEPTH, o->memory);
    o->inner_steps = case_integer(c, s, "inner-iterations", 1, 1000, o->inner_steps);
    o->beta = case_choice(c, s, "beta", betas, o->beta);
}

NewtonOptions case_nonlinear(Case *c, NewtonMethod fallback)
{
    const Section *s = case_section(c, "solver");
    NewtonOptions o = newton_defaults_of(read_method(c, s, fallback));
    o.line_search = case_choice(c, s, "line-search", LINE_SEARCH_NAMES, o.line_search);
    o.rtol = read_tolerance(c, s, "rtol", o.rtol);
    o.linear_rtol = read_tolerance(c, s, "linear-rtol", o.linear_rtol);
    o.atol = case_number(c, s, "atol", o.atol);
    o.max_iterations = case_integer(c, s, "max-iterations", 1, 1000000, o.max_iterations);
    if (o.atol < 0)
        case_fail(c, s, "atol", "must not be negative");
    read_tuning(c, s, &o);
    return o;
}

void case_lacks_energy(Case *c, const NewtonOptions *options, const char *cause)
{
    NewtonOptions method_alone = *options;
    method_alone.line_search = LINE_SEARCH_NONE;
    const Section *s = case_section(c, "solver");
    if (newton_needs_gradient(&method_alone))
        case_fail(c, s, "nonlinear",
                  "%s minimises an energy, and this problem has none, since %s; use "
                  "inexact-newton or newton",
                  NEWTON_METHOD_NAMES[options->method], cause);
    else if (newton_needs_gradient(options))
        case_fail(c, s, "line-search",
                  "critical-point minimises an energy, and this problem has none, since %s; use "
                  "guarded or backtracking",
                  cause);
}
