/* Threads without races and with fixed results. A list of items is cut into consecutive chunks,
 * and the chunks are coloured so that no two of one colour conflict. Colours run one after the
 * other; the chunks of a colour run side by side, and the items of a chunk in order. */
#ifndef LINALG_SCHEDULE_H
#define LINALG_SCHEDULE_H

#include <stdbool.h>
#include <stdint.h>

enum { MAX_CHUNKS = 64 };

typedef uint64_t ChunkSet; /* bit c stands for chunk c */

typedef struct {
    int items;
    int chunk_size;
    int chunks;
    int colours;
    int colour[MAX_CHUNKS];           /* of each chunk */
    int by_colour[MAX_CHUNKS];        /* the chunks, sorted by colour */
    int colour_start[MAX_CHUNKS + 1]; /* where each colour begins in by_colour */
} Schedule;

typedef struct {
    int from;
    int to; /* one past the last */
} Range;

/* Cuts the items into chunks of at least the given size; schedule_colour completes it. */
Schedule schedule_cut(int items, int least_chunk_size);

/* conflicts[c]: the chunks that must not run beside c. One of the two directions is enough. */
void schedule_colour(Schedule *schedule, const ChunkSet conflicts[MAX_CHUNKS]);

Range schedule_chunk(const Schedule *schedule, int chunk);
bool schedule_wants_threads(const Schedule *schedule);

/* Makes the schedule of items that add to shared places, as cells do to nodes: begin, name each
 * write, and finish. */
typedef struct {
    Schedule schedule;
    ChunkSet conflicts[MAX_CHUNKS];
    ChunkSet *writers; /* of each place */
} Planner;

Planner planner_begin(int items, int least_chunk_size, int places);
void planner_write(Planner *planner, int item, int count, const int *places);
Schedule planner_finish(Planner *planner);

#endif
