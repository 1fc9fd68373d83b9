#include "fem/formula/units.h"

#include "fem/io/text.h"

#include <string.h>

#define PI 3.14159265358979323846

/* The powers of m, kg, s, A and mol. */
#define DISTANCE 1
#define VOLUME 3
#define MASS 0, 1
#define TIME 0, 0, 1
#define RATE 0, 0, -1
#define FORCE 1, 1, -2
#define PRESSURE -1, 1, -2
#define WEIGHT_DENSITY -2, 1, -2
#define VISCOSITY -1, 1, -1
#define ENERGY 2, 1, -2
#define CURRENT 0, 0, 0, 1
#define VOLTAGE 2, 1, -3, -1
#define CONDUCTANCE -2, -1, 3, 2
#define RESISTANCE 2, 1, -3, -2
#define CAPACITANCE -2, -1, 4, 2
#define AMOUNT 0, 0, 0, 0, 1
#define CONCENTRATION -3, 0, 0, 0, 1
#define ANGLE [RADIAN] = 1

#define UNIT(name, value, ...)                                                                     \
    {                                                                                              \
        name, value, {DIMENSION_UNIT, {__VA_ARGS__}}, false                                        \
    }
#define RESERVED(name, value, ...)                                                                 \
    {                                                                                              \
        name, value, {DIMENSION_UNIT, {__VA_ARGS__}}, true                                         \
    }

/* A new unit must not be reserved: a stored case may have a constant of that name. */
const Unit UNITS[] = {
    RESERVED("m", 1, DISTANCE),
    RESERVED("cm", 1e-2, DISTANCE),
    RESERVED("mm", 1e-3, DISTANCE),
    RESERVED("um", 1e-6, DISTANCE),
    UNIT("nm", 1e-9, DISTANCE),
    RESERVED("s", 1, TIME),
    RESERVED("ms", 1e-3, TIME),
    UNIT("us", 1e-6, TIME),
    UNIT("sec", 1, TIME),
    UNIT("min", 60, TIME),
    UNIT("Hz", 1, RATE),
    UNIT("kHz", 1e3, RATE),
    RESERVED("kg", 1, MASS),
    UNIT("g", 1e-3, MASS),
    UNIT("mg", 1e-6, MASS),
    RESERVED("mL", 1e-6, VOLUME),
    UNIT("ml", 1e-6, VOLUME),
    UNIT("L", 1e-3, VOLUME),
    UNIT("l", 1e-3, VOLUME),
    UNIT("uL", 1e-9, VOLUME),
    RESERVED("N", 1, FORCE),
    RESERVED("kN", 1e3, FORCE),
    RESERVED("mN", 1e-3, FORCE),
    UNIT("MN", 1e6, FORCE),
    UNIT("uN", 1e-6, FORCE),
    RESERVED("dyn", 1e-5, FORCE),
    RESERVED("Pa", 1, PRESSURE),
    RESERVED("kPa", 1e3, PRESSURE),
    RESERVED("MPa", 1e6, PRESSURE),
    RESERVED("GPa", 1e9, PRESSURE),
    UNIT("mPa", 1e-3, PRESSURE),
    UNIT("hPa", 1e2, PRESSURE),
    UNIT("bar", 1e5, PRESSURE),
    RESERVED("mmHg", 133.322387415, PRESSURE),
    UNIT("cmH2O", 98.0665, PRESSURE),
    UNIT("Hg", 133322.387415, WEIGHT_DENSITY), /* for mm Hg */
    UNIT("P", 0.1, VISCOSITY),
    UNIT("cP", 1e-3, VISCOSITY),
    UNIT("J", 1, ENERGY),
    UNIT("mJ", 1e-3, ENERGY),
    UNIT("V", 1, VOLTAGE),
    UNIT("mV", 1e-3, VOLTAGE),
    UNIT("A", 1, CURRENT),
    UNIT("mA", 1e-3, CURRENT),
    UNIT("uA", 1e-6, CURRENT),
    UNIT("nA", 1e-9, CURRENT),
    UNIT("pA", 1e-12, CURRENT),
    UNIT("S", 1, CONDUCTANCE),
    UNIT("mS", 1e-3, CONDUCTANCE),
    UNIT("uS", 1e-6, CONDUCTANCE),
    UNIT("nS", 1e-9, CONDUCTANCE),
    UNIT("Ohm", 1, RESISTANCE),
    UNIT("kOhm", 1e3, RESISTANCE),
    UNIT("F", 1, CAPACITANCE),
    UNIT("mF", 1e-3, CAPACITANCE),
    UNIT("uF", 1e-6, CAPACITANCE),
    UNIT("nF", 1e-9, CAPACITANCE),
    UNIT("pF", 1e-12, CAPACITANCE),
    UNIT("mol", 1, AMOUNT),
    UNIT("mmol", 1e-3, AMOUNT),
    UNIT("mM", 1, CONCENTRATION),
    UNIT("uM", 1e-3, CONCENTRATION),
    RESERVED("deg", PI / 180, ANGLE),
    RESERVED("rad", 1, ANGLE),
    {"pi", PI, {.certainty = DIMENSION_LITERAL}, true},
    {0},
};

const Unit *unit_find(const char *name)
{
    for (const Unit *unit = UNITS; unit->name; unit++)
        if (strcmp(unit->name, name) == 0)
            return unit;
    return NULL;
}

bool unit_is_reserved(const char *name)
{
    const Unit *unit = unit_find(name);
    return unit && unit->is_reserved;
}

const Unit *unit_guess(const char *name)
{
    const Unit *first = NULL;
    for (const Unit *unit = UNITS; unit->name; unit++) {
        if (!names_equal(unit->name, name))
            continue;
        if (first && first->value != unit->value &&
            dimension_fits(first->dimension, unit->dimension))
            return NULL;
        first = first ? first : unit;
    }
    return first;
}
