/* Sources for excitable tissue, from the strong form and the cell model's formulas:
 *
 *   I_i =  chi C_m (dv/dt + I_ion) - div(D_i grad u_i),    and D_i grad u_i . n through the surface
 *   I_e = -chi C_m (dv/dt + I_ion) - div(D_e grad u_e),    and D_e grad u_e . n
 *   s   =  dw/dt - R(v, w)
 *
 * They replace the case's stimuli. */
#include "verify/manufactured/manufactured.h"

#include "physics/electro/run.h"
#include "physics/electro/zone.h"

static Expr parameter_formula(Formulas *f, const Cells *cells, int p)
{
    Expr value = expr_number(f, cells->model->parameter[p].value[0]);
    for (const CellSetting *s = cells->setting; s < cells->setting + cells->settings; s++)
        if (s->what == SET_PARAMETER + p)
            value = expr_make(f, OP_IF, s->zone.where, s->value, value);
    return value;
}

static Expr parse(Case *c, const Scope *scope, const char *text)
{
    Value value;
    if (!formula_parse(scope, text, &value, c->error))
        case_blame(c, case_section(c, "cell"), "model");
    return value.vector.a[0];
}

/* Starts the cells on the exact fields, keeps their states there, and returns I_ion. */
static Expr manufacture_cells(TissueRun *run, Expr v, Exact *exact)
{
    Case *c = run->base.c;
    Formulas *f = c->scope.formulas;
    Cells *cells = &run->problem.cells;
    const CellModel *model = cells->model;
    Scope scope = {.formulas = f};
    Expr w[MAX_CELL_VARIABLES] = {0};
    for (int p = 0; p < model->parameters; p++)
        scope_bind(&scope, model->parameter[p].name, value_scalar(parameter_formula(f, cells, p)));
    for (int s = 0; s < model->states; s++) {
        const Expr in_si = exact_read(&run->base, model->state[s].name, 1).a[0];
        w[s] = expr_scale(f, 1 / cell_unit(&model->state[s]), in_si);
        scope_bind(&scope, model->state[s].name, value_scalar(w[s]));
        cells_set(cells, zone_everywhere(f), SET_STATE + s, w[s]);
    }
    scope_bind(&scope, "v", value_scalar(expr_scale(f, 1 / MILLI, v)));
    cells_set(cells, zone_everywhere(f), SET_V, expr_scale(f, 1 / MILLI, v));
    for (int s = 0; s < model->states; s++) {
        const Expr rate = expr_scale(f, 1 / MILLI, parse(c, &scope, model->rate_formula[s]));
        const Expr source = expr_sub(f, expr_derivative(f, w[s], VARIABLE_TIME), rate);
        run->problem.state_source[s] = source;
        exact_add_scalar(exact, "state_source", "dw/dt - R(v, w)",
                         expr_scale(f, cell_unit(&model->state[s]), source));
    }
    const Expr current = parse(c, &scope, model->current_formula);
    scope_free(&scope);
    return current;
}

/* D grad u */
static ExprVector flux_of(Formulas *f, ExprMatrix frame, ExprVector sigma, Expr u, int dim)
{
    const ExprVector gradient = vexpr_gradient(f, (ExprVector){{u}}).row[0];
    ExprVector flux = {0};
    for (int k = 0; k < 3; k++) {
        const Expr along = expr_mul(f, sigma.a[k], vexpr_dot(f, frame.row[k], gradient));
        flux = vexpr_add(f, flux, 1, vexpr_scale(f, along, frame.row[k]));
    }
    if (dim == 2)
        flux.a[2] = (Expr){0};
    return flux;
}

static void set_stimuli(TissueProblem *problem, Expr membrane_current, Expr u_i, Expr u_e,
                        Exact *exact)
{
    static const char *const names[][4] = {
        {"current", "per volume, into the cells", "flux", "D grad u of the cells"},
        {"current_e", "per volume, between the cells", "flux_e", "D_e grad u_e"}};
    Formulas *f = problem->formulas;
    problem->stimuli.count = 0;
    stimuli_add(&problem->stimuli);
    stimuli_add(&problem->stimuli)->boundary = &problem->mesh->surface;
    Stimulus *inside = &problem->stimuli.stimulus[0];
    Stimulus *on_surface = &problem->stimuli.stimulus[1];
    for (int p = 0; p <= (problem->potentials == 2 ? EXTRA : INTRA); p++) {
        const ExprVector flux = flux_of(f, problem->fibres.frame, problem->conductor->sigma[p],
                                        p == INTRA ? u_i : u_e, problem->mesh->dim);
        const Expr divergence = mexpr_divergence(f, (ExprMatrix){{flux}}).a[0];
        inside->current[p] =
            expr_sub(f, expr_scale(f, p == INTRA ? 1 : -1, membrane_current), divergence);
        on_surface->current[p] = vexpr_dot(f, flux, vexpr_variables(f, VARIABLE_NX));
        exact_add_scalar(exact, names[p][0], names[p][1], inside->current[p]);
        exact_add_vector(exact, names[p][2], names[p][3], flux);
    }
}

static void check_case(Case *c, const TissueProblem *problem)
{
    const Section *section = case_section(c, "exact");
    const CellModel *model = problem->cells.model;
    const char *keys[MAX_CELL_VARIABLES + 3] = {"v", "u-e"};
    for (int s = 0; s < model->states; s++)
        keys[2 + s] = model->state[s].name;
    case_allow(c, section, keys);
    if (!model->current_formula)
        case_fail(c, case_section(c, "cell"), "model",
                  "a manufactured solution needs this model as formulas; use fitzhugh-nagumo");
    bool has_regions = problem->conductors > 1;
    for (int k = 0; k < problem->cells.settings; k++)
        has_regions |= problem->cells.setting[k].zone.region != NULL;
    if (has_regions || !fibres_are_formulas(&problem->fibres))
        case_fail(c, section, NULL,
                  "a manufactured solution needs one tissue for the whole body, with formulas for "
                  "its fibres and for all else that varies");
}

Exact manufacture_tissue(Run *base)
{
    TissueRun *run = (TissueRun *)base;
    TissueProblem *problem = &run->problem;
    Formulas *f = problem->formulas;
    const int k = problem->degree;
    check_case(base->c, problem);
    const ExprVector v = exact_read(base, "v", 1);
    const ExprVector u_e = problem->potentials == 2 ? exact_read(base, "u-e", 1) : (ExprVector){0};
    Exact exact = {.count = problem->potentials,
                   .field = {{"v", v, k, k + 1, false}, {"u_e", u_e, k, k + 1, true}},
                   .time_order = 1};
    if (base->c->failed)
        return exact;
    if (!base->options.quadrature)
        base->options.quadrature = 2 * k + 1;
    const Expr I_ion = manufacture_cells(run, v.a[0], &exact);
    const Expr per_capacitance = expr_add(f, vexpr_rate(f, v).a[0], I_ion);
    const Expr membrane_current = expr_mul(f, problem->conductor->capacitance, per_capacitance);
    set_stimuli(problem, membrane_current, expr_add(f, v.a[0], u_e.a[0]), u_e.a[0], &exact);
    return exact;
}
