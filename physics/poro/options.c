#include "physics/poro/options.h"

#include <math.h>

const char *const SPLIT_NAMES[] = {"monolithic", "two-way", "three-way", NULL};
const char *const SPLIT_KEYS[] = {"splitting",    "beta-p", "beta-cc-mass",
                                  "beta-cc-diff", "gamma",  NULL};

static double read_beta(Case *c, const Section *section, const char *key)
{
    if (!section_entry(section, key))
        return NAN;
    const double beta = case_number(c, section, key, 0);
    if (beta < 0)
        case_fail(c, section, key, "must not be negative; remove it to have it derived");
    return beta;
}

/* A splitting is a rough inverse anyway, so exact solves of its blocks would be wasted. */
static void choose_anderson(Case *c, const Section *section, SolverOptions *solver)
{
    NewtonOptions *o = &solver->ramp.newton;
    const NewtonOptions before = *o;
    *o = case_nonlinear(c, NEWTON_ANDERSON);
    o->monitor = before.monitor;
    o->log = before.log;
    if (o->method != NEWTON_ANDERSON)
        case_fail(c, section, "nonlinear",
                  "a splitting runs under anderson; remove this line, and set solver.depth=0 for "
                  "no acceleration");
    if (!section_entry(section, "linear-rtol"))
        o->linear_rtol = 1e-3;
    if (!section_entry(section, "extrapolate"))
        solver->ramp.extrapolate = true;
}

static void check_methods(Case *c, const Section *section, Split split, const SolverOptions *solver)
{
    case_lacks_energy(c, &solver->ramp.newton, "a pore pressure makes it a saddle point");
    case_check_coupled(c, &solver->linear, false);
    if (solver->ramp.newton.method == NEWTON_NGMRES)
        case_fail(c, section, "nonlinear",
                  "ngmres has no preconditioner, and a porous solid needs one; use a "
                  "solver.splitting");
    if (solver->linear.method == METHOD_CG && split != SPLIT_THREE_WAY)
        case_fail(c, section, "linear",
                  "cg needs definite matrices, which only the three-way splitting has; use gmres");
}

SplitOptions split_options_read(Case *c, SolverOptions *solver)
{
    const Section *section = case_section(c, "solver");
    SplitOptions o = {.split = case_choice(c, section, "splitting", SPLIT_NAMES, SPLIT_NONE)};
    o.beta_p = read_beta(c, section, "beta-p");
    o.beta_mass = read_beta(c, section, "beta-cc-mass");
    o.beta_diff = read_beta(c, section, "beta-cc-diff");
    o.gamma = case_number(c, section, "gamma", 0.9);
    if (o.gamma < 0 || o.gamma > 1)
        case_fail(c, section, "gamma", "must lie between 0 and 1, but is %g", o.gamma);
    o.is_absolute = o.split != SPLIT_NONE || solver->linear.preconditioner == PRECONDITIONER_ILU;
    if (o.split != SPLIT_NONE)
        choose_anderson(c, section, solver);
    check_methods(c, section, o.split, solver);
    return o;
}
