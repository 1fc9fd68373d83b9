/* The choice of threads, on made-up clocks. */
#include "verify/tests/test.h"

#include "linalg/crowding.h"

static const double TICK = 0.025;

static void tick(Crowding *crowding, double share_running, long preemptions)
{
    const Usage last = crowding->last;
    crowding_update(crowding, (Usage){last.seconds + TICK, last.running + share_running * TICK,
                                      last.preemptions + preemptions});
}

TEST(crowding_ignores_chores_and_slow_files)
{
    Crowding crowding = crowding_create(8, (Usage){0});
    CHECK(!crowding_is_due(&crowding, 1e-3) && crowding_is_due(&crowding, TICK));
    tick(&crowding, 0.97, 5);
    CHECK(crowding.active == 8);
    tick(&crowding, 0.1, 0);
    CHECK(crowding.active == 8);
}

/* A rival leaves three of eight cores for ten seconds. */
TEST(crowding_gives_way_to_a_rival_and_comes_back)
{
    enum { TICKS = 400, FREE_CORES = 3 };
    Crowding crowding = crowding_create(8, (Usage){0});
    int held_up = 0;
    int fewest = 8;
    for (int k = 0; k < TICKS; k++) {
        const bool is_held_up = crowding.active > FREE_CORES;
        held_up += is_held_up;
        tick(&crowding, is_held_up ? 0.5 : 1, is_held_up ? 8 : 0);
        fewest = crowding.active < fewest ? crowding.active : fewest;
    }
    CHECK(fewest == 2);
    CHECK(held_up < TICKS / 20);
    for (int k = 0; k < 1.1 / TICK; k++)
        tick(&crowding, 1, 0);
    CHECK(crowding.active == 8);
}
