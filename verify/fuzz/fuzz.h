/* verify/fuzz: make fuzz; targets.c lists the parsers.
 * May use: all of linalg, nonlinear and fem; all of physics; verify, verify/tests.
 *
 * A seeded mutation fuzzer: it damages good files at random and hands them to a parser, which may
 * accept or refuse them, but not crash, hang, leak, or refuse without a reason. */
#ifndef VERIFY_FUZZ_FUZZ_H
#define VERIFY_FUZZ_FUZZ_H

#include "linalg/error.h"
#include "linalg/random.h"

#include <stddef.h>

typedef struct {
    char *file; /* the one to damage, in the working folder */
    char *path; /* the one to open */
} Seed;

typedef struct {
    int count;
    Seed *seed;
} Seeds;

typedef struct {
    const char *name;
    void (*write_seeds)(Seeds *seeds);
    bool (*parse)(const char *path, Error *error);
    bool may_refuse_seeds; /* otherwise a seed that is refused undamaged is a fault */
} Target;

extern const Target TARGETS[]; /* closed by a NULL name */

typedef struct {
    size_t size;
    size_t capacity;
    char *byte;
} Bytes;

/* Makes a few random changes, within the capacity. */
void mutate(Bytes *bytes, Random *random);

void write_bytes(const char *path, const char *bytes, size_t size);

#endif
