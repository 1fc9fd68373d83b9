/* A case that names no method gets the fastest that we know: inexact Newton from an extrapolated
 * guess, with multigrid, and LU to fall back on. One that names a method gets just that. */
#include "physics/case/solver.h"

#include "fem/quadrature.h"

static const char *const NO_YES[] = {"no", "yes", NULL};

static void read_schwarz(Case *c, const Section *s, LinearOptions *o)
{
    static const char *const couplings[] = {"additive", "multiplicative", NULL};
    const bool is_gdsw = o->preconditioner == PRECONDITIONER_GDSW;
    o->subdomains = case_integer(c, s, "subdomains", 1, 100000, o->subdomains);
    o->overlap = case_integer(c, s, "overlap", 0, 100, o->overlap);
    o->local = case_choice(c, s, "local", LOCAL_SOLVER_NAMES, is_gdsw ? LOCAL_LU : LOCAL_ILU);
    o->multiplicative = case_choice(c, s, "coarse", couplings, o->multiplicative);
    if (o->method == METHOD_CG && o->preconditioner == PRECONDITIONER_RAS)
        case_fail(c, s, "preconditioner",
                  "cg needs a symmetric one, which ras is not; use as, or solver.linear=gmres");
    if (o->method == METHOD_CG && is_gdsw && o->multiplicative)
        case_fail(c, s, "coarse",
                  "cg needs a symmetric preconditioner; use additive, or solver.linear=gmres");
}

static void read_saddle(Case *c, const Section *s, SaddleOptions *o)
{
    static const char *const schurs[] = {"auto", "mass", "diagonal-mass", "pcd", "simple", NULL};
    static const char *const inners[] = {"amg", "ilu", "lu", NULL};
    static const char *const triangles[] = {"upper", "lower", NULL};
    static const char *const smoothers[] = {"vanka", "braess-sarazin", NULL};
    o->schur = case_choice(c, s, "schur", schurs, o->schur);
    o->inner = case_choice(c, s, "inner", inners, o->inner);
    o->triangle = case_choice(c, s, "triangle", triangles, o->triangle);
    o->smoother = case_choice(c, s, "smoother", smoothers, o->smoother);
    o->smoothing_steps = case_integer(c, s, "smoothing-steps", 1, 1000, o->smoothing_steps);
    o->damping = case_number(c, s, "smoother-damping", o->damping);
    if (!(o->damping > 0 && o->damping < 2))
        case_fail(c, s, "smoother-damping", "must lie between 0 and 2, but is %g", o->damping);
}

static LinearOptions read_linear(Case *c, const Section *s)
{
    enum { PATIENCE = 300 }; /* iterations before LU takes over */
    LinearOptions o = linear_defaults();
    o.fall_back = !section_entry(s, "linear") && !section_entry(s, "preconditioner");
    o.method = case_choice(c, s, "linear", LINEAR_METHOD_NAMES, o.method);
    o.preconditioner = case_choice(c, s, "preconditioner", PRECONDITIONER_NAMES, o.preconditioner);
    o.ilu_level = case_integer(c, s, "ilu-level", 0, 20, o.ilu_level);
    read_schwarz(c, s, &o);
    read_saddle(c, s, &o.saddle);
    o.reuse_factors = case_choice(c, s, "reuse-factors", NO_YES, o.reuse_factors);
    o.atol = case_number(c, s, "linear-atol", 0);
    if (o.atol < 0)
        case_fail(c, s, "linear-atol", "must not be negative");
    o.restart = case_integer(c, s, "restart", 1, 10000, o.restart);
    o.max_iterations = case_integer(c, s, "linear-max-iterations", 1, 1000000,
                                    o.fall_back ? PATIENCE : o.max_iterations);
    return o;
}

static void read_steps(Case *c, const Section *s, RampOptions *o)
{
    enum { MOST_TRIED = 30 };
    static const char *const names[] = {"adaptive", "auto", "fewest", NULL};
    static const RampKind kinds[] = {RAMP_ADAPTIVE, RAMP_AUTO, RAMP_FEWEST};
    const Entry *entry = section_entry(s, "steps");
    const bool is_word = entry && formula_is_name(entry->value) &&
                         !section_entry(case_section(c, "constants"), entry->value);
    if (!entry || is_word) {
        o->kind = kinds[case_choice(c, s, "steps", names, 1)];
        o->steps = MOST_TRIED;
    } else {
        o->kind = RAMP_EQUAL;
        o->steps = case_integer(c, s, "steps", 1, 100000, 1);
    }
}

/* clang-format off */
static const char *const KEYS[] = {
    "nonlinear", "line-search", "forcing", "eta0", "memory", "depth", "inner-iterations", "beta",
    "rtol", "atol", "max-iterations", "steps", "extrapolate",
    "linear", "preconditioner", "linear-rtol", "linear-atol", "linear-max-iterations", "restart",
    "ilu-level", "subdomains", "overlap", "local", "coarse", "reuse-factors", "change-of-variable",
    "quadrature", "schur", "inner", "triangle", "smoother", "smoothing-steps", "smoother-damping",
    NULL};
/* clang-format on */

SolverOptions case_solver(Case *c, const char *const *own_keys)
{
    const Section *s = case_section(c, "solver");
    case_allow_both(c, s, KEYS, own_keys);
    SolverOptions o = {.linear = read_linear(c, s)};
    const bool is_direct = o.linear.method == METHOD_DIRECT;
    const bool is_multigrid = !is_direct && o.linear.preconditioner == PRECONDITIONER_AMG;
    const bool is_exact = is_direct || section_entry(s, "linear-rtol");
    o.ramp.newton = case_nonlinear(c, is_exact ? NEWTON_EXACT : NEWTON_INEXACT);
    read_steps(c, s, &o.ramp);
    o.ramp.extrapolate =
        case_choice(c, s, "extrapolate", NO_YES, o.ramp.newton.method != NEWTON_EXACT);
    o.ramp.rough_rtol = o.ramp.newton.method != NEWTON_EXACT ? 1e-3 : 0;
    o.ramp.subdivides = o.ramp.kind == RAMP_EQUAL && o.ramp.newton.line_search != LINE_SEARCH_NONE;
    o.change_of_variable = case_choice(c, s, "change-of-variable", NO_YES, is_multigrid);
    o.quadrature = case_integer(c, s, "quadrature", 1, MAX_RULE_DEGREE, 0);
    return o;
}

void case_prefer_lu(const Case *c, int dim, double unknowns, SolverOptions *options)
{
    const Section *s = case_section(c, "solver");
    if (!section_entry(s, "linear") && !section_entry(s, "preconditioner") &&
        lu_is_cheap(dim, unknowns))
        options->linear.method = METHOD_DIRECT;
}

void case_prefer_lagging(const Case *c, SolverOptions *options)
{
    if (section_entry(case_section(c, "solver"), "nonlinear"))
        return;
    options->ramp.newton.lag = 0.1;
    options->linear.reuse_factors = false; /* they are as stale as the Jacobian that is renewed */
}

void case_check_coupled(Case *c, const LinearOptions *options, bool is_equal_order)
{
    if (options->preconditioner == PRECONDITIONER_COUPLED_AMG && !is_equal_order)
        case_fail(c, case_section(c, "solver"), "preconditioner",
                  "coupled-amg is for a flow or a mixed solid of degree 1; use amg");
}

void solver_set_monitor(SolverOptions *options, FILE *file, MonitorLevel level)
{
    options->ramp.monitor = level >= MONITOR_STEPS ? file : NULL;
    options->ramp.newton.monitor = level >= MONITOR_ITERATIONS ? file : NULL;
    options->linear.monitor = options->ramp.newton.monitor;
}

static const char *memory_remedy(const LinearOptions *o)
{
    if (o->method == METHOD_DIRECT)
        return "solver.linear=gmres";
    if (o->preconditioner == PRECONDITIONER_ILU)
        return "a lower solver.ilu-level, or solver.preconditioner=amg";
    return o->local == LOCAL_LU
               ? "more solver.subdomains, solver.local=ilu, or solver.preconditioner=amg"
               : "a lower solver.ilu-level or solver.overlap, or solver.preconditioner=amg";
}

/* Appends the reason, and returns true if it has also said which solver to try instead. */
static bool explain_reason(const SolverOptions *options, const NewtonResult *last,
                           Error *explanation)
{
    error_append(explanation, "%s", newton_reason_text(last->reason));
    const bool is_linear = last->reason == NEWTON_LINEAR_FAILED;
    if (is_linear)
        error_append(explanation, " (%s)", linear_reason_text(last->linear_reason));
    const bool is_newtons = is_newton_method(options->ramp.newton.method);
    if (!is_newtons && last->reason == NEWTON_MAX_ITERATIONS)
        error_append(explanation,
                     ". Try a larger solver.max-iterations, or the default solver.nonlinear");
    else if (last->reason == NEWTON_NOT_CONVEX)
        error_append(explanation,
                     ". Try shorter steps, or the default solver.nonlinear and solver.line-search");
    else if (!is_newtons || last->reason == NEWTON_UNSUITED)
        error_append(explanation, ". Try the default solver.nonlinear and solver.line-search");
    else if (is_linear && last->linear_reason == LINEAR_TOO_LARGE)
        error_append(explanation, ". Try %s", memory_remedy(&options->linear));
    else if (is_linear && options->linear.method != METHOD_DIRECT && !options->linear.fall_back)
        error_append(explanation, ". Try the default linear solver, or solver.linear=direct");
    else
        return false;
    return true;
}

void solver_explain_step(const SolverOptions *options, const RampResult *result, Error *explanation)
{
    error_set(explanation, "did not converge: ");
    if (!explain_reason(options, &result->last, explanation))
        error_append(explanation, ". Try a shorter time.step; if it stops at the same time, check "
                                  "the size and the units of the loads");
}

void solver_explain(const SolverOptions *options, const RampResult *result, Error *explanation)
{
    const NewtonResult *last = &result->last;
    error_set(explanation, "did not converge beyond %.4g %% of the load: ", 100 * result->load);
    if (explain_reason(options, last, explanation))
        return;
    if (last->reason == NEWTON_LINEAR_FAILED && result->load == 0)
        error_append(explanation, ". The body may be nearly incompressible or barely held; try "
                                  "solver.linear=direct, or a larger solver.linear-max-iterations");
    else if (options->ramp.kind == RAMP_EQUAL && !options->ramp.subdivides)
        error_append(explanation, ". Try more steps, or solver.steps=auto; if that stops too, "
                                  "the load may have no solution");
    else
        error_append(explanation,
                     ". Shorter steps did not help, so the load probably has no "
                     "solution (a limit point); check its size and units, and the moduli");
}
