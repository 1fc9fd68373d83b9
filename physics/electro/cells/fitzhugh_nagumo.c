/* FitzHugh and Nagumo's caricature of an excitable membrane:
 *
 *   I_ion = -b v (v - c) (delta - v) + beta w,      dw/dt = eta v - gamma w
 *
 * With beta = 0 it is Nagumo's equation, whose travelling front is known in closed form. */
#include "physics/electro/cell.h"

enum { B, C, DELTA, BETA, ETA, GAMMA, PARAMETERS };

static const CellVariable PARAMETER[PARAMETERS] = {
    {"b", "1/ms/mV^2", {5}}, {"c", "mV", {0.1}},     {"delta", "mV", {1}},
    {"beta", "1/ms", {1}},   {"eta", "1/ms", {0.1}}, {"gamma", "1/ms", {0.025}},
};

static const CellVariable STATE[] = {{"w", "mV", {0}}};

static Lanes current(const Lanes *p, Lanes v, const Lanes *w)
{
    return -p[B] * v * (v - p[C]) * (p[DELTA] - v) + p[BETA] * w[0];
}

/* Backward Euler. */
static Lanes advance(const Lanes *p, double tau, Lanes v, Lanes *w)
{
    w[0] = (w[0] + tau * p[ETA] * v) / (1 + tau * p[GAMMA]);
    return current(p, v, w);
}

const CellModel cell_fitzhugh_nagumo = {
    .name = "fitzhugh-nagumo",
    .type = {"generic"},
    .parameters = PARAMETERS,
    .parameter = PARAMETER,
    .states = 1,
    .state = STATE,
    .threshold = 0.5,
    .advance = advance,
    .current = current,
    .current_formula = "b * v^3 - b * (c + delta) * v^2 + b * c * delta * v + beta * w",
    .rate_formula = {"eta * v - gamma * w"},
};
