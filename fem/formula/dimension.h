/* What the units in a formula say about its physical dimension.
 *
 * A bare number is in SI and may have any dimension, and so may x, y, z and t. So 9810 * 10 cm may
 * be a pressure, and only what is certainly wrong is refused: 10 cm for a pressure, or 1 mm + 1
 * kPa. */
#ifndef FEM_FORMULA_DIMENSION_H
#define FEM_FORMULA_DIMENSION_H

#include "linalg/error.h"

typedef enum { METRE, KILOGRAM, SECOND, AMPERE, MOLE, RADIAN, BASE_UNITS } BaseUnit;

typedef enum {
    DIMENSION_ANY,     /* x, or 2 * 3 mm */
    DIMENSION_LITERAL, /* 3: any too, until a unit follows it */
    DIMENSION_LOOSE,   /* x - 3 mm: a length, but in a product it counts as any, like x */
    DIMENSION_FIRM,    /* 3 mm, or sin(x) */
    DIMENSION_UNIT     /* mm, or N/m^2 */
} Certainty;

/* Zeroed, it is any. */
typedef struct {
    Certainty certainty;
    double power[BASE_UNITS];
} Dimension;

bool dimension_is_bare(Dimension d); /* any, a pure number or an angle */
Dimension dimension_product(Dimension a, Dimension b);
Dimension dimension_power(Dimension a, double exponent);

/* Of a + b, or of anything else that needs the two alike. False if they cannot be. */
bool dimension_join(Dimension a, Dimension b, Dimension *both, Error *error);

/* Whether a value may stand where the wanted dimension is needed. */
bool dimension_fits(Dimension given, Dimension wanted);

/* Appends words such as "a length (m)". */
void dimension_describe(Dimension d, Error *error);

#endif
