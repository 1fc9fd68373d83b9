#include "linalg/crowding.h"

#include "linalg/machine.h"

#include <math.h>

/* In seconds. A scheduler switches between busy threads every few milliseconds. */
static const double WINDOW = 0.02;
static const double LONGEST_TURN = 0.02;
static const double LONGEST_REST = 1;

Crowding crowding_create(int most, Usage now)
{
    return (Crowding){most, most, now, .rest = WINDOW};
}

bool crowding_is_due(const Crowding *crowding, double seconds)
{
    return seconds - crowding->last.seconds >= WINDOW;
}

/* The first thread stops whenever any is held up. Waiting for a file stops it too, and the system's
 * brief chores preempt threads too; only rivals do both. */
static bool was_crowded(Usage from, Usage to)
{
    const double elapsed = to.seconds - from.seconds;
    return to.running - from.running < 0.8 * elapsed &&
           (double)(to.preemptions - from.preemptions) * LONGEST_TURN > elapsed;
}

void crowding_update(Crowding *c, Usage now)
{
    if (was_crowded(c->last, now)) {
        c->active = (c->active + 1) / 2;
        c->retry_at = now.seconds + c->rest;
        c->rest = fmin(2 * c->rest, LONGEST_REST);
    } else if (c->active == c->most) {
        c->rest = fmax(c->rest - (now.seconds - c->last.seconds), WINDOW);
    } else if (now.seconds >= c->retry_at) {
        c->active = min_int(2 * c->active, c->most);
    }
    c->last = now;
}
