#include "physics/electro/maps.h"

#include "linalg/machine.h"
#include "linalg/memory.h"

#include <math.h>

Maps maps_create(int nodes, double rest, double threshold, const double *v)
{
    const size_t n = nodes;
    double *memory = NEW_TABLE(double, n, MAP_ARRAYS);
    const Maps maps = {nodes,      threshold,      memory,        memory,
                       memory + n, memory + 2 * n, memory + 3 * n};
    for (int i = 0; i < nodes; i++) {
        maps.activation[i] = v[i] >= threshold ? 0 : NEVER;
        maps.repolarisation[i] = NEVER;
        maps.peak[i] = v[i];
        maps.rest[i] = rest;
    }
    return maps;
}

void maps_free(Maps *maps)
{
    free(maps->memory);
    *maps = (Maps){0};
}

static bool is_excited(const Maps *maps, int i)
{
    return maps->activation[i] != NEVER && maps->repolarisation[i] == NEVER;
}

void maps_note_rest(const Maps *maps, const double *v)
{
    for (int i = 0; i < maps->nodes; i++)
        if (!is_excited(maps, i) && v[i] < 0.75 * maps->rest[i] + 0.25 * maps->threshold)
            maps->rest[i] = v[i];
}

/* The share of the step after which v passed the level. */
static double crossing(double level, double v_old, double v)
{
    return (level - v_old) / (v - v_old);
}

void maps_update(const Maps *maps, double time, double tau, const double *v_old, const double *v)
{
    OMP(parallel for if (threads_repay(4.0 * maps->nodes)))
    for (int i = 0; i < maps->nodes; i++) {
        if (v[i] > maps->peak[i])
            maps->peak[i] = v[i];
        if (is_excited(maps, i)) {
            const double level = maps->peak[i] - 0.9 * (maps->peak[i] - maps->rest[i]);
            if (v[i] < level && v_old[i] >= level)
                maps->repolarisation[i] = time + tau * crossing(level, v_old[i], v[i]);
        } else if (v[i] >= maps->threshold && v_old[i] < maps->threshold) {
            maps->activation[i] = time + tau * crossing(maps->threshold, v_old[i], v[i]);
            maps->repolarisation[i] = NEVER;
            maps->peak[i] = v[i];
        }
    }
}

/* NaN if the time has not come at one of the nodes that count. */
static double mean_time(const double *times, int count, const int *nodes, const double *weights)
{
    double mean = 0;
    for (int a = 0; a < count; a++)
        if (!(fabs(weights[a]) < 1e-9))
            mean += weights[a] * (times[nodes[a]] == NEVER ? NAN : times[nodes[a]]);
    return mean;
}

void maps_read_probe(const Maps *maps, const char *name, int count, const int *nodes,
                     const double *weights, Readings *readings)
{
    const double activation = mean_time(maps->activation, count, nodes, weights);
    const double repolarisation = mean_time(maps->repolarisation, count, nodes, weights);
    double peak = 0;
    for (int a = 0; a < count; a++)
        peak += weights[a] * maps->peak[nodes[a]];
    readings_add(readings, (Path){{"probes", name, "activation"}}, "s", activation);
    readings_add(readings, (Path){{"probes", name, "repolarisation"}}, "s", repolarisation);
    readings_add(readings, (Path){{"probes", name, "apd90"}}, "s", repolarisation - activation);
    readings_add(readings, (Path){{"probes", name, "peak"}}, "V", peak);
}

static void read_totals(const char *name, const double *times, int nodes, Readings *readings)
{
    double first = NAN;
    double last = NAN;
    double reached = 0;
    for (int i = 0; i < nodes; i++)
        if (times[i] != NEVER) {
            first = fmin(first, times[i]);
            last = fmax(last, times[i]);
            reached++;
        }
    readings_add(readings, (Path){{name, "first"}}, "s", first);
    readings_add(readings, (Path){{name, "last"}}, "s", last);
    readings_add(readings, (Path){{name, "share"}}, "", reached / nodes);
}

void maps_read_totals(const Maps *maps, Readings *readings)
{
    read_totals("activation", maps->activation, maps->nodes, readings);
    read_totals("repolarisation", maps->repolarisation, maps->nodes, readings);
}
