#include "linalg/schedule.h"

#include "linalg/machine.h"
#include "linalg/memory.h"

Schedule schedule_cut(int items, int least_chunk_size)
{
    int chunks = 1; /* a power of two shares out evenly between threads */
    while (chunks < MAX_CHUNKS && items / (2 * chunks) >= least_chunk_size)
        chunks *= 2;
    const int size = max_int(1, (items + chunks - 1) / chunks);
    return (Schedule){.items = items, .chunk_size = size, .chunks = (items + size - 1) / size};
}

static int first_free_colour(const Schedule *schedule, const ChunkSet *conflicts, int chunk)
{
    uint64_t taken = 0;
    for (int other = 0; other < chunk; other++)
        if ((conflicts[chunk] >> other & 1) || (conflicts[other] >> chunk & 1))
            taken |= (uint64_t)1 << schedule->colour[other];
    int colour = 0;
    while (taken >> colour & 1)
        colour++;
    return colour;
}

void schedule_colour(Schedule *schedule, const ChunkSet conflicts[MAX_CHUNKS])
{
    schedule->colours = 0;
    for (int c = 0; c < schedule->chunks; c++) {
        schedule->colour[c] = first_free_colour(schedule, conflicts, c);
        schedule->colours = max_int(schedule->colours, schedule->colour[c] + 1);
    }
    int listed = 0;
    for (int colour = 0; colour < schedule->colours; colour++) {
        for (int c = 0; c < schedule->chunks; c++)
            if (schedule->colour[c] == colour)
                schedule->by_colour[listed++] = c;
        schedule->colour_start[colour + 1] = listed;
    }
}

Range schedule_chunk(const Schedule *schedule, int chunk)
{
    const int from = chunk * schedule->chunk_size;
    return (Range){from, min_int(from + schedule->chunk_size, schedule->items)};
}

bool schedule_wants_threads(const Schedule *schedule)
{
    return schedule->chunks > schedule->colours && threads_are_free();
}

Planner planner_begin(int items, int least_chunk_size, int places)
{
    return (Planner){schedule_cut(items, least_chunk_size), .writers = NEW(ChunkSet, places)};
}

void planner_write(Planner *planner, int item, int count, const int *places)
{
    const int chunk = item / planner->schedule.chunk_size;
    ChunkSet others = 0;
    for (int k = 0; k < count; k++) {
        others |= planner->writers[places[k]];
        planner->writers[places[k]] |= (ChunkSet)1 << chunk;
    }
    planner->conflicts[chunk] |= others;
}

Schedule planner_finish(Planner *planner)
{
    schedule_colour(&planner->schedule, planner->conflicts);
    free(planner->writers);
    return planner->schedule;
}
