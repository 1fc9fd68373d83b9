/* Numbers from a whole column. An oscillation is described over its last full period, as Turek and
 * Hron (2006) do:
 *
 *   mean = (max + min) / 2,   amplitude = (max - min) / 2,   frequency = 1 / period  */
#include "physics/history.h"

#include "fem/io/text.h"
#include "linalg/memory.h"

#include <math.h>
#include <string.h>

typedef struct {
    int count;
    const double *t;
    const double *y;
} Trace;

static Trace part(Trace trace, int from, int to)
{
    return (Trace){to - from, trace.t + from, trace.y + from};
}

/* Where sign * y is greatest. */
static int peak(Trace trace, double sign)
{
    int best = 0;
    for (int k = 1; k < trace.count; k++)
        if (sign * trace.y[k] > sign * trace.y[best] || isnan(trace.y[best]))
            best = k;
    return best;
}

static double value_at(Trace trace, double time)
{
    const double slack = 1e-9 * trace.t[trace.count - 1];
    for (int k = 1; k < trace.count && time >= 0; k++)
        if (time <= trace.t[k] + slack) {
            if (time >= trace.t[k] - slack) /* the row before may have no value */
                return trace.y[k];
            const double share = (time - trace.t[k - 1]) / (trace.t[k] - trace.t[k - 1]);
            return trace.y[k - 1] + share * (trace.y[k] - trace.y[k - 1]);
        }
    return NAN;
}

/* The last row before `end` at which y has risen through the level, and 0 if there is none. A rise
 * counts only if it comes from below the floor, so that ripples do not. */
static int last_rise(Trace trace, int end, double level, double floor)
{
    int rise = 0;
    bool has_been_low = false;
    for (int k = 0; k < end; k++) {
        has_been_low |= trace.y[k] < floor;
        if (has_been_low && trace.y[k] >= level) {
            rise = k;
            has_been_low = false;
        }
    }
    return rise;
}

static double time_of_rise(Trace trace, int k, double level)
{
    const double share = (level - trace.y[k - 1]) / (trace.y[k] - trace.y[k - 1]);
    return trace.t[k - 1] + share * (trace.t[k] - trace.t[k - 1]);
}

typedef struct {
    double mean;
    double amplitude;
    double frequency;
} Oscillation;

static Oscillation range_of(Trace trace)
{
    const double max = trace.y[peak(trace, 1)];
    const double min = trace.y[peak(trace, -1)];
    return (Oscillation){(max + min) / 2, (max - min) / 2, NAN};
}

/* The period lies between the last two rises through the middle of the range from this row on. It
 * may not begin before the row `earliest`. */
static Oscillation period_after(Trace trace, int row, int earliest)
{
    const Oscillation late = range_of(part(trace, row, trace.count));
    const double floor = late.mean - late.amplitude / 2;
    const int second = last_rise(trace, trace.count, late.mean, floor);
    const int first = last_rise(trace, second, late.mean, floor);
    if (first == 0 || first < earliest)
        return (Oscillation){NAN, NAN, NAN};
    Oscillation last = range_of(part(trace, first, second));
    last.frequency =
        1 / (time_of_rise(trace, second, late.mean) - time_of_rise(trace, first, late.mean));
    return last;
}

/* An overshoot in the run's second half would set levels that the last periods do not reach, so its
 * last quarter decides, if that holds a period. */
static Oscillation last_period(Trace trace)
{
    const int quarter = 3 * trace.count / 4;
    const Oscillation last = period_after(trace, quarter, quarter);
    return isnan(last.frequency) ? period_after(trace, trace.count / 2, 0) : last;
}

static double average(Trace trace)
{
    double sum = 0;
    for (int k = 1; k < trace.count; k++)
        sum += trace.y[k];
    return sum / (trace.count - 1);
}

static bool measure_trace(Trace trace, const char *ending, double *value)
{
    const Oscillation last = last_period(trace);
    const struct {
        const char *name;
        double value;
    } measures[] = {
        {"max", trace.y[peak(trace, 1)]},  {"time_of_max", trace.t[peak(trace, 1)]},
        {"min", trace.y[peak(trace, -1)]}, {"time_of_min", trace.t[peak(trace, -1)]},
        {"average", average(trace)},       {"mean", last.mean},
        {"amplitude", last.amplitude},     {"frequency", last.frequency},
    };
    for (int k = 0; k < LENGTH(measures); k++)
        if (names_equal(ending, measures[k].name)) {
            *value = measures[k].value;
            return true;
        }
    if (strncmp(ending, "at.", 3) != 0)
        return false;
    char *end = NULL;
    *value = value_at(trace, strtod(ending + 3, &end));
    return end > ending + 3 && !*end;
}

bool history_measure(const History *history, const char *name, double *value)
{
    bool found = false;
    for (const char *dot = strchr(name, '.'); dot && !found; dot = strchr(dot + 1, '.')) {
        char *stem = text_format("%.*s", (int)(dot - name), name);
        const int k = history_find(history, stem);
        free(stem);
        found =
            k > 0 && measure_trace((Trace){history->rows, history->column[0], history->column[k]},
                                   dot + 1, value);
    }
    return found;
}
