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
void threads_set(int count);
int threads_count(void); /* 1 while they are running */
bool threads_are_running(void);

/* Whether about this many arithmetic operations repay waking the other threads. */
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
