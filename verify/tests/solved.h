/* A case that is solved within the test's own process, so that the test can reach its parts. */
#ifndef VERIFY_TESTS_SOLVED_H
#define VERIFY_TESTS_SOLVED_H

#include "physics/run.h"
#include "verify/tests/test.h"

typedef struct {
    Error error;
    Case c;
    Run *run;
} Solved;

/* keys: pairs of a key and the value that it is to have, closed by NULL. */
void solved_create(Test *t, Solved *s, const char *text, const char *const *keys);
void solved_free(Solved *s);

#endif
