/* The paper's three linear steps, its equations (10), (11), and (12) to (14):
 *
 *   monolithic               two-way                      three-way
 *   [ A_s   A_sf  -B_s^T ]   [ A_s  A_sf  -B_s^T    ]     [ A_s  A_sf  -B_s^T           ]
 *   [ A_fs  A_f   -B_f^T ]   [ 0    A_f   -B_f^T    ]     [ 0    A_f   -B_f^T           ]
 *   [ B_s   B_f    A_p   ]   [ 0    B_f   A_p + S_p ]     [ 0    0     A_p + S_p + S_CC ]
 *
 * The three-way split mixes the answers for S_CC,mass and S_CC,diff. All is linear, so we mix the
 * two pressures first, and solve for the fluid and the solid once. Our last row has the
 * factor -s. */
#include "physics/poro/splitting.h"

#include "linalg/memory.h"
#include "linalg/profile.h"
#include "linalg/vector.h"

static bool is_multigrid(const LinearOptions *o)
{
    return o->method != METHOD_DIRECT && preconditioner_is_multigrid(o->preconditioner);
}

static void restart_solver(Splitting *splitting, Part part)
{
    LinearSolver *solver = &splitting->solver[part];
    linear_solver_reset(solver);
    *solver = (LinearSolver){.options = splitting->linear, .is_unchanged = part > PART_SOLID};
    if (solver->is_unchanged) /* it outlives checkpoints, so it must not learn */
        solver->options.fall_back = false;
}

void splitting_forget(Splitting *splitting)
{
    restart_solver(splitting, PART_WHOLE);
    restart_solver(splitting, PART_SOLID);
}

static void drop_constant_blocks(Splitting *splitting)
{
    for (Part part = PART_WHOLE; part < PARTS; part++)
        restart_solver(splitting, part);
    if (splitting->flow_cycle)
        splitting->flow_cycle->destroy(splitting->flow_cycle);
    splitting->flow_cycle = NULL;
    matrix_free(&splitting->flow[3]);
    matrix_free(&splitting->mass);
    matrix_free(&splitting->diff);
}

Splitting *splitting_create(Grid K, const Space *space, const bool *fixed, SplitOptions options,
                            LinearOptions linear)
{
    Splitting *splitting = NEW(Splitting, 1);
    splitting->options = options;
    splitting->linear = linear;
    splitting->K = K;
    splitting->solid_coarse = coarse_create(space, fixed);
    splitting->fluid_coarse = coarse_create(space, fixed + grid_offset(K, FIELD_W));
    return splitting;
}

void splitting_free(Splitting *splitting)
{
    drop_constant_blocks(splitting);
    coarse_free(&splitting->solid_coarse);
    coarse_free(&splitting->fluid_coarse);
    free(splitting);
}

void splitting_prepare(Splitting *splitting, const PoreTerms *terms, const Space *pressure_space)
{
    const Grid K = splitting->K;
    const SplitOptions *o = &splitting->options;
    drop_constant_blocks(splitting);
    Matrix *flow = splitting->flow;
    flow[0] = *grid_block(K, FIELD_W, FIELD_W);
    flow[1] = *grid_block(K, FIELD_W, FIELD_P);
    flow[2] = *grid_block(K, FIELD_P, FIELD_W);
    flow[3] = matrix_copy(grid_block(K, FIELD_P, FIELD_P));
    Matrix S_p = stabilisation_matrix(terms, pressure_space, o, S_P);
    matrix_add(&flow[3], -1, &S_p);
    matrix_free(&S_p);
    splitting->mass = stabilisation_matrix(terms, pressure_space, o, S_CC_MASS);
    splitting->diff = stabilisation_matrix(terms, pressure_space, o, S_CC_DIFF);
    matrix_add(&splitting->mass, -1, &flow[3]);
    matrix_add(&splitting->diff, -1, &flow[3]);
    if (!is_multigrid(&splitting->linear))
        return;
    /* The flow's Schur complement has the inverse mass^-1 + diff^-1 (Cahouet and Chabard). */
    LinearOptions *of_flow = &splitting->solver[PART_FLOW].options;
    of_flow->saddle.hints = (SchurHints){
        .mass = &splitting->mass, .theta = 1, .laplacian = &splitting->diff, .inertia = 1};
    of_flow->hints = coarse_hints(&splitting->fluid_coarse, NULL);
    splitting->solver[PART_FLUID].options.hints = of_flow->hints;
}

void back_substitute(Grid K, PoroField f, const double *b, const double *dx, double *rest)
{
    vector_copy(matrix_rows(grid_block(K, f, f)), b + grid_offset(K, f), rest);
    for (int g = (int)f + 1; g < K.fields; g++)
        matrix_multiply_add(grid_block(K, f, g), -1, dx + grid_offset(K, g), rest);
}

/* One pass through a splitting. */
typedef struct {
    Splitting *splitting;
    const double *b;
    double eta;
    double *dx;
    double *work;
    LinearResult total;
} Sweep;

static void solve_part(Sweep *sweep, Part part, Grid A, const double *b, double *x)
{
    const LinearResult result =
        linear_solve_grid(&sweep->splitting->solver[part], A, b, x, sweep->eta);
    sweep->total.iterations += result.iterations;
    if (result.reason == LINEAR_CONVERGED || sweep->total.reduction > result.reduction)
        return;
    sweep->total.reason = result.reason;
    sweep->total.reduction = result.reduction;
}

static void solve_field(Sweep *sweep, Part part, PoroField f)
{
    const Grid K = sweep->splitting->K;
    back_substitute(K, f, sweep->b, sweep->dx, sweep->work);
    solve_part(sweep, part, (Grid){1, grid_block(K, f, f)}, sweep->work,
               sweep->dx + grid_offset(K, f));
}

static void solve_pressure(Sweep *sweep)
{
    const Splitting *splitting = sweep->splitting;
    const int first = grid_offset(splitting->K, FIELD_P);
    const int n = matrix_rows(&splitting->mass);
    const double gamma = splitting->options.gamma;
    double *dp = sweep->dx + first;
    solve_part(sweep, PART_MASS, (Grid){1, &splitting->mass}, sweep->b + first, dp);
    solve_part(sweep, PART_DIFF, (Grid){1, &splitting->diff}, sweep->b + first, sweep->work);
    vector_scale(n, -gamma, dp, dp);
    vector_add(n, gamma - 1, sweep->work, dp);
}

static LinearResult solve_split(Splitting *splitting, const double *b, double eta, double *dx)
{
    const int first = grid_offset(splitting->K, FIELD_W);
    Sweep sweep = {splitting, b, eta, dx, NEW(double, first), {.reason = LINEAR_CONVERGED}};
    if (splitting->options.split == SPLIT_TWO_WAY) {
        solve_part(&sweep, PART_FLOW, (Grid){2, splitting->flow}, b + first, dx + first);
    } else {
        solve_pressure(&sweep);
        solve_field(&sweep, PART_FLUID, FIELD_W);
    }
    solve_field(&sweep, PART_SOLID, FIELD_Y);
    free(sweep.work);
    return sweep.total;
}

/* False if a block is singular. */
static bool make_default_preconditioner(Splitting *splitting, const double *y)
{
    const LinearOptions *o = &splitting->solver[PART_FLOW].options;
    if (!splitting->flow_cycle) {
        Preconditioner *cycle =
            block_triangular_create((Grid){2, splitting->flow}, &o->saddle, o->hints, o->monitor);
        if (!cycle)
            return false;
        if (!cycle->update(cycle, splitting->flow)) {
            cycle->destroy(cycle);
            return false;
        }
        splitting->flow_cycle = cycle;
    }
    splitting->solver[PART_WHOLE].M = two_way_cycle_create(
        splitting->K, splitting->flow_cycle, coarse_hints(&splitting->solid_coarse, y), o->monitor);
    return true;
}

LinearResult splitting_solve(Splitting *splitting, const double *y, const double *b, double eta,
                             double *dx)
{
    LinearSolver *whole = &splitting->solver[PART_WHOLE];
    LinearSolver *solid = &splitting->solver[PART_SOLID];
    if (splitting->options.split != SPLIT_NONE) {
        if (!solid->M)
            solid->options.hints = coarse_hints(&splitting->solid_coarse, y);
        return solve_split(splitting, b, eta, dx);
    }
    const Phase outer = profile_enter(PHASE_PRECONDITIONERS);
    const bool is_ready =
        whole->M || !is_multigrid(&whole->options) || make_default_preconditioner(splitting, y);
    profile_leave(outer);
    if (!is_ready)
        return (LinearResult){LINEAR_PRECONDITIONER_FAILED, 0, 1};
    return linear_solve_grid(whole, splitting->K, b, dx, eta);
}
