#define _DEFAULT_SOURCE /* madvise */
#include "linalg/memory.h"

#include <stdint.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

enum { CACHE_LINE = 64, PAGE = 4096, HUGE_PAGE = 2 << 20, FIRST_CAPACITY = 16 };

static size_t checked_bytes(size_t count, size_t size)
{
    if (count > SIZE_MAX / 2 / size)
        memory_exhausted((double)count * (double)size);
    return count * size;
}

void *memory_unset(size_t count, size_t size)
{
    const size_t bytes = checked_bytes(count, size);
    void *block = NULL;
    if (posix_memalign(&block, CACHE_LINE, bytes > 0 ? bytes : 1) != 0)
        memory_exhausted((double)bytes);
#ifdef MADV_HUGEPAGE
    if (bytes >= HUGE_PAGE) /* one page fault, and one TLB entry, in place of 512 */
        madvise((char *)block - (uintptr_t)block % PAGE, bytes + PAGE, MADV_HUGEPAGE);
#endif
    return block;
}

void *memory_zeroed(size_t count, size_t size)
{
    return memset(memory_unset(count, size), 0, count * size);
}

void *memory_copy(const void *source, size_t count, size_t size)
{
    void *block = memory_unset(count, size);
    return count > 0 ? memcpy(block, source, count * size) : block;
}

/* The capacity is implied: the first power of two above count. */
void *memory_grow(void *array, size_t count, size_t size)
{
    const int is_full = count >= FIRST_CAPACITY && (count & (count - 1)) == 0;
    if (array && !is_full)
        return array;
    const size_t bytes = checked_bytes(is_full ? 2 * count : FIRST_CAPACITY, size);
    void *larger = realloc(array, bytes);
    if (!larger)
        memory_exhausted((double)bytes);
    return larger;
}

void memory_keep_freed(void)
{
#ifdef __GLIBC__
    mallopt(M_MMAP_MAX, 0);
    mallopt(M_TRIM_THRESHOLD, 1 << 30);
    mallopt(M_TOP_PAD, 4 * HUGE_PAGE);
#endif
}

double memory_installed(void)
{
    const double bytes = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    const double physical = bytes > 0 ? bytes : (double)SIZE_MAX;
    struct rlimit limit;
    const int is_limited = getrlimit(RLIMIT_AS, &limit) == 0 && (double)limit.rlim_cur < physical;
    return is_limited ? (double)limit.rlim_cur : physical;
}

double memory_peak(void)
{
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
#ifdef __APPLE__
    return (double)usage.ru_maxrss;
#else
    return 1024.0 * (double)usage.ru_maxrss;
#endif
}
