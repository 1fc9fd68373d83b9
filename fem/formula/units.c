/* The units that formulas know, and pi. */
#include "fem/formula/parse.h"

#include <stddef.h>
#include <string.h>

#define PI 3.14159265358979323846

const Unit UNITS[] = {
    {"m", 1},
    {"cm", 1e-2},
    {"mm", 1e-3},
    {"um", 1e-6},
    {"s", 1},
    {"ms", 1e-3},
    {"kg", 1},
    {"mL", 1e-6},
    {"N", 1},
    {"kN", 1e3},
    {"mN", 1e-3},
    {"dyn", 1e-5},
    {"Pa", 1},
    {"kPa", 1e3},
    {"MPa", 1e6},
    {"GPa", 1e9},
    {"mmHg", 133.322387415},
    {"deg", PI / 180},
    {"rad", 1},
    {"pi", PI},
    {NULL, 0},
};

const Unit *unit_find(const char *name)
{
    for (const Unit *unit = UNITS; unit->name; unit++)
        if (strcmp(unit->name, name) == 0)
            return unit;
    return NULL;
}
