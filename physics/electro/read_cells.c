/* The [cell], [cell NAME] and [initial] sections. */
#include "physics/electro/membrane.h"
#include "physics/electro/zone.h"

#include "fem/io/text.h"
#include "linalg/memory.h"

static const CellModel *const CELL_MODELS[] = {&cell_ten_tusscher, &cell_fitzhugh_nagumo};

double cell_unit(const CellVariable *variable)
{
    Unit unit = {.value = 1};
    formula_parse_unit(variable->unit, &unit);
    return unit.value;
}

void cells_set(Cells *cells, Zone zone, int what, Expr value)
{
    GROW(CellSetting, cells->setting, cells->settings);
    cells->setting[cells->settings++] = (CellSetting){zone, what, value};
}

static const CellModel *read_model(Case *c, const Section *section)
{
    const char *names[LENGTH(CELL_MODELS) + 1] = {0};
    for (int k = 0; k < LENGTH(CELL_MODELS); k++)
        names[k] = CELL_MODELS[k]->name;
    case_require(c, section, "model");
    return CELL_MODELS[case_choice(c, section, "model", names, 0)];
}

/* Over the vertices where the zone's formula holds. */
static Extremes extremes_in(Formulas *f, const Mesh *mesh, Zone zone, Expr e, double elsewhere)
{
    const Point origin = {{0}};
    e = expr_make(f, OP_IF, zone.where, e, expr_number(f, elsewhere));
    return extremes_at_points(mesh ? mesh->point : &origin, NULL, mesh ? mesh->points : 1, f, e);
}

/* A number copied from the publication is in its units, but a case takes it for SI. */
static bool lacks_its_unit(const CellVariable *variable, double given_in_si)
{
    const double ratio = fabs(given_in_si / variable->value[0]);
    return fabs(log10(cell_unit(variable))) > 2 && ratio > 0.05 && ratio < 20;
}

/* In the cell model's unit. */
static Expr read_variable(Case *c, const Section *section, const Mesh *mesh, Zone zone,
                          const CellVariable *variable)
{
    Formulas *f = c->scope.formulas;
    const char *key = variable->name;
    const Expr e = case_scalar(c, section, key);
    demand_constant_in_time(c, section, key, e);
    const bool is_bare = case_value(c, section, key).dimension.certainty < DIMENSION_LOOSE;
    const Extremes found = extremes_in(f, mesh, zone, e, 1);
    const bool is_potential = names_equal(variable->unit, "mV");
    if (isnan(found.least))
        case_fail(c, section, key, "the value is not finite everywhere; mend the formula");
    else if (is_bare && expr_is_number(f, e) && lacks_its_unit(variable, expr_value(f, e)))
        case_fail(c, section, key,
                  "a bare number is in SI, which is far from the usual %g %s; "
                  "add the unit",
                  variable->value[0], variable->unit);
    else if (is_potential && fmax(-found.least, found.greatest) > 1)
        case_fail(c, section, key, "that is more than a volt; add a unit, as in -85 mV");
    else if (names_equal(variable->unit, "mM") && found.least <= 0)
        case_fail(c, section, key, "a concentration must be positive, but is %g", found.least);
    else if (!is_potential && found.least < 0)
        case_fail(c, section, key, "must not be negative, but is %g", found.least);
    return expr_div(f, e, expr_number(f, cell_unit(variable)));
}

/* Refuses any key that is neither in the list nor a variable's name. */
static void allow_keys(Case *c, const Section *section, const char *const *others,
                       const CellVariable *variable, int count)
{
    const char *names[MAX_CELL_VARIABLES + 1] = {0};
    for (int v = 0; v < count; v++)
        names[v] = variable[v].name;
    case_allow_both(c, section, others, names);
}

static void read_group(Case *c, const Section *section, const Mesh *mesh, Cells *cells)
{
    static const char *const single[] = {"model", "type", "threshold", "record", NULL};
    static const char *const general[] = {"model", "type", "threshold", NULL};
    static const char *const named[] = {"where", "type", NULL};
    Formulas *f = c->scope.formulas;
    const CellModel *model = cells->model;
    const char *const *others = !mesh ? single : *section->name ? named : general;
    allow_keys(c, section, others, model->parameter, model->parameters);
    const Zone zone = zone_read(c, section, mesh);
    const Extremes where = extremes_in(f, mesh, zone, expr_number(f, 1), 0);
    if (!(where.greatest > 0))
        case_fail(c, section, "where", "this holds at no vertex of the mesh; check its units");
    if (section_entry(section, "type"))
        cells_set(cells, zone, SET_TYPE,
                  expr_number(f, case_choice(c, section, "type", model->type, 0)));
    for (int p = 0; p < model->parameters; p++)
        if (section_entry(section, model->parameter[p].name))
            cells_set(cells, zone, SET_PARAMETER + p,
                      read_variable(c, section, mesh, zone, &model->parameter[p]));
}

static void read_initial(Case *c, const Mesh *mesh, Cells *cells)
{
    static const char *const others[] = {"v", NULL};
    const CellModel *model = cells->model;
    const CellVariable v = {"v", "mV", {model->rest[0]}};
    const Section *section = case_section(c, "initial");
    const Zone zone = zone_everywhere(c->scope.formulas);
    allow_keys(c, section, others, model->state, model->states);
    if (section_entry(section, "v"))
        cells_set(cells, zone, SET_V, read_variable(c, section, mesh, zone, &v));
    for (int s = 0; s < model->states; s++)
        if (section_entry(section, model->state[s].name))
            cells_set(cells, zone, SET_STATE + s,
                      read_variable(c, section, mesh, zone, &model->state[s]));
}

Cells cells_read(Case *c, const Mesh *mesh)
{
    const Section *general = case_section(c, "cell");
    if (general->count == 0)
        case_fail(c, general, NULL, "the case needs a [cell] with model = %s or %s",
                  CELL_MODELS[0]->name, CELL_MODELS[1]->name);
    Cells cells = {.model = read_model(c, general)};
    cells.threshold = case_number(c, general, "threshold", cells.model->threshold * MILLI);
    if (fabs(cells.threshold) > 0.2)
        case_fail(c, general, "threshold", "no cell reaches %g V; add a unit, as in -20 mV",
                  cells.threshold);
    read_group(c, general, mesh, &cells);
    for (const Section *s = c->section; s < c->section + c->count && !c->failed; s++)
        if (names_equal(s->kind, "cell") && *s->name)
            read_group(c, s, mesh, &cells);
    read_initial(c, mesh, &cells);
    return cells;
}
