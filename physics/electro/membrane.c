#include "physics/electro/membrane.h"

#include "linalg/lanes_math.h"
#include "linalg/machine.h"
#include "linalg/memory.h"
#include "linalg/profile.h"

enum { OPERATIONS_A_CELL = 100 }; /* roughly, to judge whether threads repay */

Membrane membrane_create(const CellModel *model, int nodes, double tau)
{
    const size_t room = (nodes + LANES - 1) / LANES;
    return (Membrane){.model = model,
                      .nodes = nodes,
                      .tau = tau,
                      .type = NEW_TABLE(unsigned char, room, LANES),
                      .w = NEW(Lanes, room * model->states),
                      .parameter = NEW(Lanes *, room)};
}

static Lanes *states_of(const Membrane *membrane, int batch)
{
    return membrane->w + (size_t)batch * membrane->model->states;
}

static bool are_equal(const Lanes *a, const Lanes *b, int count)
{
    for (int k = 0; k < count * LANES; k++)
        if (a[k / LANES][k % LANES] != b[k / LANES][k % LANES])
            return false;
    return true;
}

void membrane_add_batch(Membrane *membrane, const Cell cell[LANES])
{
    const CellModel *model = membrane->model;
    const int b = membrane->batches++;
    Lanes parameter[MAX_CELL_VARIABLES] = {0};
    for (int l = 0; l < LANES; l++) {
        const int type = cell[l].type;
        membrane->type[b * LANES + l] = (unsigned char)type;
        if (model->gates > 0 && !membrane->table[type].row)
            membrane->table[type] = gate_table_create(model, type, membrane->tau / MILLI);
        for (int p = 0; p < model->parameters; p++)
            parameter[p][l] = cell[l].parameter[p];
        for (int s = 0; s < model->states; s++)
            states_of(membrane, b)[s][l] = cell[l].state[s];
    }
    if (b > 0 && are_equal(parameter, membrane->parameter[b - 1], model->parameters))
        membrane->parameter[b] = membrane->parameter[b - 1];
    else
        membrane->parameter[b] = COPY(Lanes, parameter, model->parameters);
}

void membrane_free(Membrane *membrane)
{
    for (int b = membrane->batches - 1; b >= 0; b--)
        if (b == 0 || membrane->parameter[b] != membrane->parameter[b - 1])
            free(membrane->parameter[b]);
    for (int type = 0; type < MAX_CELL_TYPES; type++)
        gate_table_free(&membrane->table[type]);
    free(membrane->parameter);
    free(membrane->type);
    free(membrane->w);
    free(membrane->near);
    *membrane = (Membrane){0};
}

static int node_of(const Membrane *membrane, int batch, int lane)
{
    return min_int(batch * LANES + lane, membrane->nodes - 1);
}

size_t membrane_numbers(const Membrane *membrane)
{
    return (size_t)membrane->batches * membrane->model->states * LANES;
}

double membrane_state(const Membrane *membrane, int node, int state)
{
    return states_of(membrane, node / LANES)[state][node % LANES];
}

void membrane_add_to_states(const Membrane *membrane, const double *changes)
{
    const int states = membrane->model->states;
    for (int b = 0; b < membrane->batches; b++)
        for (int s = 0; s < states; s++)
            for (int l = 0; l < LANES; l++)
                states_of(membrane, b)[s][l] +=
                    changes[(size_t)node_of(membrane, b, l) * states + s];
}

static Lanes millivolts(const Membrane *membrane, int batch, const double *v)
{
    Lanes V = {0};
    if (batch + 1 < membrane->batches)
        V = lanes_load(v + (size_t)batch * LANES);
    else
        for (int l = 0; l < LANES; l++)
            V[l] = v[node_of(membrane, batch, l)];
    return V * (1 / MILLI);
}

static void store(const Membrane *membrane, int batch, Lanes values, double *to)
{
    if (batch + 1 < membrane->batches)
        lanes_store(to + (size_t)batch * LANES, values);
    else
        for (int l = 0; l < LANES; l++)
            to[node_of(membrane, batch, l)] = values[l];
}

/* From rest to threshold, in mV. */
static double voltage_scale(const CellModel *model)
{
    return model->threshold - model->rest[0];
}

static Lanes current_of(const Membrane *membrane, int batch, Lanes V)
{
    return membrane->model->current(membrane->parameter[batch], V, states_of(membrane, batch));
}

/* dI/dv in 1/s, by a central difference whose truncation and rounding are both near 1e-10. So a
 * cell model need not be differentiated by hand. */
static Lanes slope_of(const Membrane *membrane, int batch, Lanes V)
{
    const double h = 1e-5 * voltage_scale(membrane->model);
    const Lanes above = current_of(membrane, batch, V + h);
    const Lanes below = current_of(membrane, batch, V - h);
    return (above - below) / (2 * h * MILLI);
}

static Lanes advance_batch(const Membrane *membrane, int batch, Lanes V)
{
    Lanes *w = states_of(membrane, batch);
    if (membrane->model->gates > 0) {
        const GateTable *table[LANES];
        for (int l = 0; l < LANES; l++)
            table[l] = &membrane->table[membrane->type[batch * LANES + l]];
        gates_advance(table, V, w);
    }
    return membrane->model->advance(membrane->parameter[batch], membrane->tau / MILLI, V, w);
}

double membrane_advance(const Membrane *membrane, const double *v, double *I)
{
    const double slow = 0.02 * voltage_scale(membrane->model) * MILLI / membrane->tau;
    const Phase outer = profile_enter(PHASE_CELL_MODELS);
    double steepest = 0;
    bool is_sound = true;
    OMP(parallel for reduction(max : steepest) reduction(&& : is_sound)
            if (threads_repay((double)OPERATIONS_A_CELL * membrane->nodes)))
    for (int b = 0; b < membrane->batches; b++) {
        const Lanes V = millivolts(membrane, b, v);
        const Lanes current = advance_batch(membrane, b, V);
        store(membrane, b, current, I);
        if (lanes_all_above(-current * current, -slow * slow))
            continue;
        const Lanes slope = slope_of(membrane, b, V);
        is_sound = is_sound && isfinite(lanes_sum(current + slope));
        for (int l = 0; l < LANES; l++)
            if (fabs(current[l]) >= slow && slope[l] > steepest)
                steepest = slope[l];
    }
    profile_leave(outer);
    return is_sound ? steepest : NAN;
}

static double parabola_reach(const Membrane *membrane)
{
    return 2e-4 * voltage_scale(membrane->model);
}

static LaneBits within_reach(const Membrane *membrane, Lanes d)
{
    const double h = parabola_reach(membrane);
    return (LaneBits)(d * d < h * h);
}

void membrane_fit(Membrane *membrane, const double *v)
{
    const double h = parabola_reach(membrane);
    const Phase outer = profile_enter(PHASE_CELL_MODELS);
    if (!membrane->near)
        membrane->near = NEW(Parabola, membrane->batches);
    OMP(parallel for if (threads_repay((double)OPERATIONS_A_CELL * membrane->nodes)))
    for (int b = 0; b < membrane->batches; b++) {
        const Lanes V = millivolts(membrane, b, v);
        const Lanes below = current_of(membrane, b, V - h);
        const Lanes I = current_of(membrane, b, V);
        const Lanes above = current_of(membrane, b, V + h);
        membrane->near[b] =
            (Parabola){V, I, (above - below) / (2 * h), (above - 2 * I + below) / (2 * h * h)};
    }
    profile_leave(outer);
}

/* Each lane chooses for itself, so that its current is continuous: the parabola meets the model at
 * both ends of its reach. */
static Lanes held_current(const Membrane *membrane, int batch, Lanes V)
{
    if (!membrane->near)
        return current_of(membrane, batch, V);
    const Parabola *near = &membrane->near[batch];
    const Lanes d = V - near->V;
    const Lanes I = near->I + (near->slope + near->bend * d) * d;
    const LaneBits is_near = within_reach(membrane, d);
    return lanes_all_hold(is_near) ? I : lanes_blend(is_near, I, current_of(membrane, batch, V));
}

static Lanes held_slope(const Membrane *membrane, int batch, Lanes V)
{
    if (!membrane->near)
        return slope_of(membrane, batch, V);
    const Parabola *near = &membrane->near[batch];
    const Lanes d = V - near->V;
    const Lanes slope = (near->slope + 2 * near->bend * d) * (1 / MILLI);
    const LaneBits is_near = within_reach(membrane, d);
    return lanes_all_hold(is_near) ? slope
                                   : lanes_blend(is_near, slope, slope_of(membrane, batch, V));
}

void membrane_current(const Membrane *membrane, const double *v, double *I)
{
    const Phase outer = profile_enter(PHASE_CELL_MODELS);
    OMP(parallel for if (threads_repay((double)OPERATIONS_A_CELL * membrane->nodes)))
    for (int b = 0; b < membrane->batches; b++)
        store(membrane, b, held_current(membrane, b, millivolts(membrane, b, v)), I);
    profile_leave(outer);
}

void membrane_slope(const Membrane *membrane, const double *v, double *dI_dv)
{
    const Phase outer = profile_enter(PHASE_CELL_MODELS);
    OMP(parallel for if (threads_repay((double)OPERATIONS_A_CELL * membrane->nodes)))
    for (int b = 0; b < membrane->batches; b++)
        store(membrane, b, held_slope(membrane, b, millivolts(membrane, b, v)), dI_dv);
    profile_leave(outer);
}
