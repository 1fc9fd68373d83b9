/* Repeatable pseudo-random numbers: a 64-bit linear congruential generator, top bits only. */
#ifndef LINALG_RANDOM_H
#define LINALG_RANDOM_H

#include <stdint.h>

typedef struct {
    uint64_t state; /* any value is a seed */
} Random;

/* In [0, 1). */
static inline double random_uniform(Random *random)
{
    random->state = random->state * 6364136223846793005U + 1442695040888963407U;
    return (double)(random->state >> 11) * 0x1p-53;
}

static inline int random_below(Random *random, int bound)
{
    return (int)(random_uniform(random) * bound);
}

#endif
