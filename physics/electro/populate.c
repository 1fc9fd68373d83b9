#include "physics/electro/populate.h"

#include "linalg/machine.h"
#include "linalg/memory.h"
#include "physics/electro/zone.h"

/* For each settable thing its values at the nodes, NaN where the case leaves it; or NULL. */
typedef struct {
    double *at_nodes[SETTABLE];
} Given;

static void apply_setting(const CellSetting *setting, const Formulas *f, const Space *space,
                          Given *given)
{
    double *values = NEW_UNSET(double, space->nodes);
    bool *chosen = zone_nodes(setting->zone, f, space);
    double *before = given->at_nodes[setting->what];
    space_interpolate(space, f, &setting->value, 1, 0, values);
    for (int node = 0; node < space->nodes; node++)
        if (!chosen[node])
            values[node] = before ? before[node] : NAN;
    given->at_nodes[setting->what] = values;
    free(before);
    free(chosen);
}

static double value_at(const Given *given, int what, int node, double usual)
{
    const double *values = given->at_nodes[what];
    return values && !isnan(values[node]) ? values[node] : usual;
}

static Cell cell_at(const CellModel *model, const Given *given, int node)
{
    const int type = (int)value_at(given, SET_TYPE, node, 0);
    Cell cell = {.type = type};
    for (int p = 0; p < model->parameters; p++)
        cell.parameter[p] =
            value_at(given, SET_PARAMETER + p, node, model->parameter[p].value[type]);
    for (int s = 0; s < model->states; s++)
        cell.state[s] = value_at(given, SET_STATE + s, node, model->state[s].value[type]);
    return cell;
}

Membrane populate(const Cells *cells, const Formulas *f, const Space *space, double tau, double *v)
{
    const CellModel *model = cells->model;
    Given given = {0};
    for (int k = 0; k < cells->settings; k++)
        apply_setting(&cells->setting[k], f, space, &given);
    Membrane membrane = membrane_create(model, space->nodes, tau);
    for (int first = 0; first < space->nodes; first += LANES) {
        Cell cell[LANES];
        for (int l = 0; l < LANES; l++) {
            const int node = min_int(first + l, space->nodes - 1);
            cell[l] = cell_at(model, &given, node);
            v[node] = MILLI * value_at(&given, SET_V, node, model->rest[cell[l].type]);
        }
        membrane_add_batch(&membrane, cell);
    }
    for (int what = 0; what < SETTABLE; what++)
        free(given.at_nodes[what]);
    return membrane;
}
