/* Checked allocation. These functions never return NULL; release their blocks with free(). */
#ifndef LINALG_MEMORY_H
#define LINALG_MEMORY_H

#include <stddef.h>
#include <stdlib.h>

#define NEW(Type, count) ((Type *)memory_zeroed((size_t)(count), sizeof(Type)))
#define NEW_UNSET(Type, count) ((Type *)memory_unset((size_t)(count), sizeof(Type)))
#define COPY(Type, source, count) ((Type *)memory_copy(source, (size_t)(count), sizeof(Type)))

/* The same for rows times columns entries, a product that need not fit in an int. */
#define NEW_TABLE(Type, rows, columns) NEW(Type, (size_t)(rows) * (size_t)(columns))
#define COPY_TABLE(Type, source, rows, columns)                                                    \
    COPY(Type, source, (size_t)(rows) * (size_t)(columns))

/* Makes room for array[count] in an array that has only ever grown this way, from NULL. */
#define GROW(Type, array, count) ((array) = (Type *)memory_grow(array, count, sizeof(Type)))

#define LENGTH(array) ((int)(sizeof(array) / sizeof((array)[0])))

void *memory_zeroed(size_t count, size_t size);
void *memory_unset(size_t count, size_t size);
void *memory_copy(const void *source, size_t count, size_t size);
void *memory_grow(void *array, size_t count, size_t size);

/* Asks the C library to keep freed memory for reuse: fresh pages cost more than filling them. */
void memory_keep_freed(void);

/* The machine's memory in bytes, or the limit of `ulimit -v` if that is less: to refuse a job that
 * cannot fit before it starts. */
double memory_installed(void);

/* The most that this process has held at once, in bytes. */
double memory_peak(void);

/* Called when an allocation fails. The program defines it, since only the program may exit. */
_Noreturn void memory_exhausted(double bytes);

#endif
