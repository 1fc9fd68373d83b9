/* Prefetching, for loops that wait for memory. */
#ifndef LINALG_READ_AHEAD_H
#define LINALG_READ_AHEAD_H

#include "linalg/lanes.h"

/* The order in which a loop takes the rows of a matrix, as the bytes that it reads ahead. */
typedef enum { DOWNWARDS = 4096, UPWARDS = -4096 } RowOrder;

/* Asks for the part of a matrix that will be due soon. A processor's own guesses stop at each page,
 * and leave a third of the bandwidth unused. */
INLINE void read_ahead(const void *block, size_t bytes, RowOrder order)
{
    enum { CACHE_LINE = 64 };
    for (size_t line = 0; line < bytes; line += CACHE_LINE)
        __builtin_prefetch((const char *)block + order + line);
}

#endif
