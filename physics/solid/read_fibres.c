/* The [fibres] section:  f = fibre / |fibre|,  s = the sheet made orthonormal to f,  n = f x s */
#include "physics/solid/reader.h"

#include "fem/io/text.h"

/* Fails unless the formula is above the bound at every vertex and all over every cell. */
static void demand_above(Case *c, const char *key, const SolidProblem *problem, Expr e,
                         double bound, const char *fault)
{
    if (c->failed)
        return;
    const Mesh *mesh = problem->mesh;
    Extremes found = extremes_at_points(mesh->point, NULL, mesh->points, problem->formulas, e);
    if (found.least > bound) {
        Domain cells = domain_of_cells(mesh, NULL, 2 * problem->degree);
        found = extremes_on_domain(&cells, problem->formulas, e);
        domain_free(&cells);
    }
    const double *x = found.at_least.x;
    if (!(found.least > bound))
        case_fail(c, case_section(c, "fibres"), key,
                  "the %s has no direction at (%g, %g, %g) m, where it is %s; change the formula "
                  "so that it has one everywhere",
                  key, x[0], x[1], x[2], isnan(found.least) ? "not finite (0/0)" : fault);
}

static ExprVector read_direction(Case *c, const char *key, const SolidProblem *problem)
{
    const Section *section = case_section(c, "fibres");
    const Value value = case_value(c, section, key);
    if (value.count < problem->mesh->dim)
        case_fail(c, section, key, "this needs a vector such as (1, 0, 0)");
    demand_above(c, key, problem, vexpr_length(problem->formulas, value.vector), 0,
                 "zero, so that its unit vector is 0/0");
    return vexpr_unit(problem->formulas, value.vector);
}

/* Some direction across the fibre; in the plane, for a fibre in the plane. */
static ExprVector any_sheet(Formulas *f, ExprVector fibre)
{
    const Expr is_flat = expr_less(f, expr_call(f, OP_ABS, fibre.a[2]), expr_number(f, 0.9));
    const ExprVector axis = {{expr_sub(f, expr_number(f, 1), is_flat), {0}, is_flat}};
    return vexpr_cross(f, axis, fibre);
}

static Expr parameter_named(const Material *m, const char *name)
{
    int p = 0;
    while (!names_equal(m->law->parameter[p].name, name))
        p++;
    return m->parameter[p];
}

static bool needs_sheet(const Material *m)
{
    bool needs = !expr_is_zero(m->tension.a[2]);
    for (int k = 0; k < 3 && m->law->sheet_pairs[k][0]; k++)
        needs |= parameter_named(m, m->law->sheet_pairs[k][0]).id !=
                 parameter_named(m, m->law->sheet_pairs[k][1]).id;
    return needs;
}

static void read_formulas(Case *c, const Section *section, SolidProblem *problem)
{
    Formulas *f = problem->formulas;
    case_require(c, section, "fibre");
    for (int m = 0; m < problem->materials; m++)
        if (problem->mesh->dim == 3 && needs_sheet(&problem->material[m]))
            case_require(c, section, "sheet");
    const ExprVector fibre = read_direction(c, "fibre", problem);
    ExprVector sheet = any_sheet(f, fibre);
    if (section_entry(section, "sheet")) {
        sheet = read_direction(c, "sheet", problem);
        sheet = vexpr_add(f, sheet, -1, vexpr_scale(f, vexpr_dot(f, sheet, fibre), fibre));
        demand_above(c, "sheet", problem, vexpr_length(f, sheet), 1e-8,
                     "parallel to the fibre, so that its part across the fibre is 0/0");
    }
    sheet = vexpr_unit(f, sheet);
    problem->frame = (ExprMatrix){{fibre, sheet, vexpr_cross(f, fibre, sheet)}};
}

void read_fibres(Case *c, SolidProblem *problem)
{
    static const char *const formula_keys[] = {"fibre", "sheet",      "rule",
                                               "frame", "dispersion", NULL};
    static const char *const rule_keys[] = {"rule", "endo-angle", "epi-angle",  "endo", "epi",
                                            "base", "frame",      "dispersion", NULL};
    static const char *const rules[] = {"ldrb", NULL};
    static const char *const frames[] = {"reference", "loaded", NULL};
    const Section *section = case_section(c, "fibres");
    const bool by_rule = case_choice(c, section, "rule", rules, -1) == 0;
    const char *formula = section_entry(section, "fibre") ? "fibre" : "sheet";
    const bool by_formula = section_entry(section, formula);
    if (by_rule && by_formula)
        case_fail(c, section, formula, "give either a rule or formulas; remove one");
    if (!by_rule && (section_entry(section, "endo-angle") || section_entry(section, "epi-angle")))
        case_require(c, section, "rule");
    case_allow(c, section, by_rule ? rule_keys : formula_keys);
    /* The mesh of a forward problem is unloaded, so there the two frames are one. */
    problem->frame_is_loaded =
        case_choice(c, section, "frame", frames, 0) == 1 && problem->form != FORM_FORWARD;
    if (problem->frame_is_loaded && problem->form == FORM_ESHELBY)
        case_fail(c, section, "frame",
                  "the Eshelby form would need second derivatives of the "
                  "unknown for loaded fibres; use method = cauchy");
    problem->frame = mexpr_identity(problem->formulas);
    if (by_rule)
        problem->fibre_rule = ldrb_create(c, section, problem->mesh);
    else if (by_formula)
        read_formulas(c, section, problem);
}
