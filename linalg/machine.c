#include "linalg/machine.h"

#include <time.h>

static double seconds_on(clockid_t clock)
{
    struct timespec now = {0};
    clock_gettime(clock, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

double clock_seconds(void)
{
    return seconds_on(CLOCK_MONOTONIC);
}

#ifdef _OPENMP
#include "linalg/crowding.h"

#include <omp.h>
#include <sys/resource.h>

static Crowding crowding; /* only code outside all parallel regions changes it */

static Usage usage_now(void)
{
    Usage usage = {clock_seconds(), seconds_on(CLOCK_THREAD_CPUTIME_ID), 0};
#ifdef __linux__
    struct rusage counts = {0};
    getrusage(RUSAGE_SELF, &counts);
    usage.preemptions = counts.ru_nivcsw;
#endif
    return usage;
}

void threads_set(int count)
{
    crowding = crowding_create(count, usage_now());
    omp_set_num_threads(count);
}

int threads_count(void)
{
    return omp_in_parallel() ? 1 : crowding.most > 0 ? crowding.most : omp_get_max_threads();
}

bool threads_are_running(void)
{
    return omp_in_parallel();
}

bool threads_are_free(void)
{
    if (threads_count() == 1)
        return false;
    if (omp_get_level() == 0 && crowding.most == 0)
        threads_set(omp_get_max_threads());
    if (omp_get_level() == 0 && crowding_is_due(&crowding, clock_seconds())) {
        crowding_update(&crowding, usage_now());
        omp_set_num_threads(crowding.active);
    }
    return omp_get_max_threads() > 1;
}
#else
void threads_set(int count)
{
    (void)count;
}

int threads_count(void)
{
    return 1;
}

bool threads_are_running(void)
{
    return false;
}

bool threads_are_free(void)
{
    return false;
}
#endif

bool threads_repay(double operations)
{
    return operations > 2.5e4 && threads_are_free();
}
