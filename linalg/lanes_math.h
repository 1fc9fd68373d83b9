/* The exponential and the logarithm on Lanes, to within a few units in the last place. libm would
 * take them one lane at a time. */
#ifndef LINALG_LANES_MATH_H
#define LINALG_LANES_MATH_H

#include "linalg/lanes.h"

#include <stdint.h>

typedef uint64_t LaneBits __attribute__((vector_size(sizeof(Lanes))));

/* a where the comparison that made the mask holds, else b. */
#define LANES_WHERE(mask, a, b) lanes_blend((LaneBits)(mask), a, b)

INLINE Lanes lanes_blend(LaneBits mask, Lanes a, Lanes b)
{
    return (Lanes)((mask & (LaneBits)a) | (~mask & (LaneBits)b));
}

INLINE bool lanes_all_hold(LaneBits mask)
{
    uint64_t all = mask[0];
    for (int l = 1; l < LANES; l++)
        all &= mask[l];
    return all != 0;
}

/* ln 2 in two parts, the first so short that its multiples are exact. */
static const double LN2_HIGH = 0x1.62e42fee00000p-1;
static const double LN2_LOW = 0x1.a39ef35793c76p-33;

/* e^x = 2^k e^r with |r| <= ln(2) / 2. Returns e^r - 1, from its series, and sets 2^k. */
INLINE Lanes lanes_exp_parts(Lanes x, Lanes *power)
{
    const double rounder = 0x1.8p52; /* adding it leaves the nearest integer in the low bits */
    x = LANES_WHERE(x > 710, lanes_all(710), x);
    x = LANES_WHERE(x < -709, lanes_all(-709), x);
    const Lanes shifted = x * (1 / (LN2_HIGH + LN2_LOW)) + rounder;
    const Lanes k = shifted - rounder;
    const Lanes r = x - k * LN2_HIGH - k * LN2_LOW;
    double coefficient = 1.0 / 6227020800; /* 1 / 13! */
    Lanes sum = lanes_all(coefficient);
    UNROLLED_FOR (int n = 13; n > 2; n--) {
        coefficient *= n;
        sum = sum * r + coefficient;
    }
    *power = (Lanes)(((LaneBits)shifted + 1023) << 52);
    return r + r * r * sum;
}

/* 0 below -708.7, and not finite above 709.4. */
INLINE Lanes lanes_exp(Lanes x)
{
    Lanes power;
    const Lanes rest = lanes_exp_parts(x, &power);
    return power * (1 + rest);
}

INLINE Lanes lanes_expm1(Lanes x)
{
    Lanes power;
    const Lanes rest = lanes_exp_parts(x, &power);
    return power * rest + (power - 1);
}

/* ln y, given x = y - 1 too:  y = 2^k m with m near 1, and ln m = 2 artanh((m - 1) / (m + 1)). */
INLINE Lanes lanes_log_parts(Lanes y, Lanes x)
{
    const LaneBits one = (LaneBits)lanes_all(1);
    const LaneBits bits = (LaneBits)y;
    const LaneBits exponent = (bits + one - (LaneBits)lanes_all(0.70710678118654752)) >> 52;
    const Lanes k = (Lanes)(exponent | (LaneBits)lanes_all(0x1p52)) - (0x1p52 + 1023);
    const Lanes m = (Lanes)(bits + one - (exponent << 52));
    const Lanes f = LANES_WHERE(k == 0, x, m - 1);
    const Lanes s = f / (2 + f);
    Lanes sum = lanes_all(2.0 / 21);
    UNROLLED_FOR (int n = 19; n > 1; n -= 2)
        sum = sum * (s * s) + 2.0 / n;
    return k * LN2_HIGH + (2 * s + (s * s * s * sum + k * LN2_LOW));
}

/* For finite x > -1. */
INLINE Lanes lanes_log1p(Lanes x)
{
    return lanes_log_parts(1 + x, x);
}

/* For finite y >= DBL_MIN. */
INLINE Lanes lanes_log(Lanes y)
{
    return lanes_log_parts(y, y - 1);
}

#endif
