/* How many threads to use while other programs want the cores too. A thread that has lost its core
 * holds up the others at every barrier, which can make two threads far slower than one. So a run
 * halves its threads when the system takes cores from it, and later tries more again. */
#ifndef LINALG_CROWDING_H
#define LINALG_CROWDING_H

#include <stdbool.h>

/* Totals since any fixed start. */
typedef struct {
    double seconds;
    double running;   /* the seconds in which the first thread was on a core */
    long preemptions; /* how often any thread lost its core */
} Usage;

typedef struct {
    int most;   /* threads */
    int active; /* of those */
    Usage last;
    double rest; /* the seconds to wait after the next halving */
    double retry_at;
} Crowding;

Crowding crowding_create(int most, Usage now);
bool crowding_is_due(const Crowding *crowding, double seconds);
void crowding_update(Crowding *crowding, Usage now); /* sets active */

#endif
