/* The clock and the threads. Work is always cut into pieces that do not depend on the number of
 * threads, and partial sums are added in a fixed order, so that results do not depend on it. */
#ifndef LINALG_MACHINE_H
#define LINALG_MACHINE_H

#include <stdbool.h>

#ifdef _OPENMP
#define PRAGMA(...) _Pragma(#__VA_ARGS__)
#define OMP(...) PRAGMA(omp __VA_ARGS__)
#else
#define OMP(...)
#endif

double clock_seconds(void);
void threads_set(int count); /* the most that will run */
int threads_count(void);     /* that number, or 1 while they are running */
bool threads_are_running(void);

/* Whether a parallel region would get more than one thread now. That changes: see crowding.h. */
bool threads_are_free(void);

/* Whether they are, and about this many arithmetic operations repay waking them. */
bool threads_repay(double operations);

static inline int min_int(int a, int b)
{
    return a < b ? a : b;
}

static inline int max_int(int a, int b)
{
    return a > b ? a : b;
}

#endif
