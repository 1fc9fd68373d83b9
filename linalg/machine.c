#include "linalg/machine.h"

#include <time.h>
#ifdef _OPENMP
#include <omp.h>
#endif

double clock_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

void threads_set(int count)
{
#ifdef _OPENMP
    omp_set_num_threads(count);
#else
    (void)count;
#endif
}

int threads_count(void)
{
#ifdef _OPENMP
    return omp_in_parallel() ? 1 : omp_get_max_threads();
#else
    return 1;
#endif
}

bool threads_are_running(void)
{
#ifdef _OPENMP
    return omp_in_parallel();
#else
    return false;
#endif
}

bool threads_repay(double operations)
{
    return operations > 5e4 && threads_count() > 1;
}
