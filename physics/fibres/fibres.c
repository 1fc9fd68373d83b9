/* From formulas:  f = fibre / |fibre|,  s = the sheet made orthonormal to f,  n = f x s */
#include "physics/fibres/fibres.h"

#include "fem/point.h"
#include "linalg/memory.h"

/* Fails unless the formula is above the bound at every vertex and all over every cell. */
static void demand_above(Case *c, const char *key, const Domain *cells, Expr e, double bound,
                         const char *fault)
{
    if (c->failed)
        return;
    const Mesh *mesh = cells->mesh;
    Extremes found = extremes_at_points(mesh->point, NULL, mesh->points, c->scope.formulas, e);
    if (found.least > bound)
        found = extremes_on_domain(cells, c->scope.formulas, e);
    const double *x = found.at_least.x;
    if (!(found.least > bound))
        case_fail(c, case_section(c, "fibres"), key,
                  "the %s has no direction at (%g, %g, %g) m, where it is %s; change the formula "
                  "so that it has one everywhere",
                  key, x[0], x[1], x[2], isnan(found.least) ? "not finite (0/0)" : fault);
}

static ExprVector read_direction(Case *c, const char *key, const Domain *cells)
{
    const Section *section = case_section(c, "fibres");
    const Value value = case_value(c, section, key);
    if (value.count < cells->mesh->dim)
        case_fail(c, section, key, "this needs a vector such as (1, 0, 0)");
    demand_above(c, key, cells, vexpr_length(c->scope.formulas, value.vector), 0,
                 "zero, so that its unit vector is 0/0");
    return vexpr_unit(c->scope.formulas, value.vector);
}

/* Some direction across the fibre; in the plane, for a fibre in the plane. */
static ExprVector any_sheet(Formulas *f, ExprVector fibre)
{
    const Expr is_flat = expr_less(f, expr_call(f, OP_ABS, fibre.a[2]), expr_number(f, 0.9));
    const ExprVector axis = {{expr_sub(f, expr_number(f, 1), is_flat), {0}, is_flat}};
    return vexpr_cross(f, axis, fibre);
}

static ExprMatrix read_formulas(Case *c, const Section *section, const Mesh *mesh, FibreNeeds needs)
{
    Formulas *f = c->scope.formulas;
    case_require(c, section, "fibre");
    if (mesh->dim == 3 && needs.sheet)
        case_require(c, section, "sheet");
    Domain cells = domain_of_cells(mesh, NULL, 2 * needs.degree);
    const ExprVector fibre = read_direction(c, "fibre", &cells);
    ExprVector sheet = any_sheet(f, fibre);
    if (section_entry(section, "sheet")) {
        sheet = read_direction(c, "sheet", &cells);
        sheet = vexpr_add(f, sheet, -1, vexpr_scale(f, vexpr_dot(f, sheet, fibre), fibre));
        demand_above(c, "sheet", &cells, vexpr_length(f, sheet), 1e-8,
                     "parallel to the fibre, so that its part across the fibre is 0/0");
    }
    domain_free(&cells);
    sheet = vexpr_unit(f, sheet);
    return (ExprMatrix){{fibre, sheet, vexpr_cross(f, fibre, sheet)}};
}

Fibres fibres_read(Case *c, const Mesh *mesh, FibreNeeds needs)
{
    static const char *const formula_keys[] = {"fibre", "sheet", "rule", "file", NULL};
    static const char *const rule_keys[] = {"rule", "endo-angle", "epi-angle", "endo",
                                            "epi",  "base",       NULL};
    static const char *const rules[] = {"ldrb", NULL};
    const Section *section = case_section(c, "fibres");
    const bool by_rule = case_choice(c, section, "rule", rules, -1) == 0;
    const char *formula = section_entry(section, "fibre") ? "fibre" : "sheet";
    const bool by_formula = section_entry(section, formula);
    const bool by_file = section_entry(section, "file");
    if (by_rule && by_file)
        case_fail(c, section, "file", "give either a rule or a file; remove one");
    if (by_rule && by_formula)
        case_fail(c, section, formula, "give either a rule or formulas; remove one");
    if (!by_rule && (section_entry(section, "endo-angle") || section_entry(section, "epi-angle")))
        case_require(c, section, "rule");
    case_allow_both(c, section, by_rule ? rule_keys : formula_keys, needs.own_keys);
    Fibres fibres = {.formulas = c->scope.formulas, .frame = mexpr_identity(c->scope.formulas)};
    if (by_rule)
        fibres.rule = ldrb_create(c, section, mesh);
    else if (by_file)
        fibres.file = fibre_file_read(c, section, mesh, needs.sheet && mesh->dim == 3);
    else if (by_formula)
        fibres.frame = read_formulas(c, section, mesh, needs);
    return fibres;
}

void fibres_free(Fibres *fibres)
{
    ldrb_free(fibres->rule);
    fibre_file_free(&fibres->file);
    *fibres = (Fibres){0};
}

bool fibres_are_formulas(const Fibres *fibres)
{
    return !fibres->rule && !fibres->file.fibre;
}

bool fibres_are_axes(const Fibres *fibres)
{
    const ExprMatrix axes = mexpr_identity(fibres->formulas);
    return fibres_are_formulas(fibres) && memcmp(&fibres->frame, &axes, sizeof axes) == 0;
}

bool fibres_vary(const Fibres *fibres)
{
    bool vary = !fibres_are_formulas(fibres);
    for (int k = 0; k < 9; k++)
        vary |= expr_varies_in_space(fibres->formulas, fibres->frame.row[k / 3].a[k % 3]);
    return vary;
}

Coefficient fibres_frames(const Fibres *fibres, const Domain *domain, int axis, double distance)
{
    if (fibres->rule)
        return ldrb_frames(fibres->rule, domain, axis, distance);
    if (fibres->file.fibre)
        return fibre_file_frames(&fibres->file, domain, axis, distance);
    return coefficient_shifted(domain, fibres->formulas, (const Expr *)&fibres->frame, 9, axis,
                               distance);
}

/* v and -v are the same direction. */
static void add_direction(Point *sum, const Lanes *direction, int lane)
{
    const Point v = {{direction[0][lane], direction[1][lane], direction[2][lane]}};
    if (isfinite(point_dot(v, v)))
        *sum = point_add(*sum, point_dot(*sum, v) < 0 ? -1 : 1, v);
}

Point *fibres_at_nodes(const Fibres *fibres, const Space *space)
{
    Domain nodes = domain_of_nodes(space->mesh, &space->element);
    Coefficient frames = fibres_frames(fibres, &nodes, 0, 0);
    Point *sum = NEW(Point, 2 * (size_t)space->nodes);
    for (int b = 0; b < nodes.batches; b++)
        for (int a = 0; a < nodes.points; a++) {
            const Lanes *frame = frames.value + ((size_t)b * nodes.points + a) * frames.stride;
            for (int l = 0; l < nodes.batch[b].count; l++) {
                const size_t node = space_cell(space, nodes.batch[b].cell[l])[a];
                add_direction(&sum[2 * node], frame, l);
                add_direction(&sum[2 * node + 1], frame + 3, l);
            }
        }
    coefficient_free(&frames);
    domain_free(&nodes);
    return sum;
}
