/* verify/tests: make test.
 * May use: all of linalg, nonlinear and fem; all of physics and verify.
 *
 * The test harness. A test is a TEST(name) { ... } in any file of this folder. */
#ifndef VERIFY_TESTS_TEST_H
#define VERIFY_TESTS_TEST_H

#include "linalg/error.h"
#include "linalg/memory.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

typedef struct Test Test;

typedef struct TestEntry TestEntry;
struct TestEntry {
    const char *name;
    void (*run)(Test *t);
    bool is_slow;
    TestEntry *next;
};

void test_register(TestEntry *entry);

#define DEFINE_TEST(name, is_slow)                                                                 \
    static void name(Test *t);                                                                     \
    __attribute__((constructor)) static void register_##name(void)                                 \
    {                                                                                              \
        static TestEntry entry = {#name, name, is_slow, NULL};                                     \
        test_register(&entry);                                                                     \
    }                                                                                              \
    static void name(Test *t)

#define TEST(name) DEFINE_TEST(name, false)
#define SLOW_TEST(name) DEFINE_TEST(name, true) /* left out of QUICK=1, which sanitizers run */

/* A failed check is reported and the test goes on. A test that checks nothing fails. */
#define CHECK(condition) test_check(t, condition, __FILE__, __LINE__, "%s", #condition)
#define CHECK_NEAR(value, expected, tolerance)                                                     \
    test_near(t, value, expected, tolerance, __FILE__, __LINE__, #value)
#define CHECK_BELOW(value, bound) test_near(t, value, 0, bound, __FILE__, __LINE__, #value)
#define CHECK_CONTAINS(text, part) test_contains(t, text, part, __FILE__, __LINE__)

bool test_check(Test *t, bool holds, const char *file, int line, const char *format, ...)
    PRINTF_LIKE(5);
bool test_near(Test *t, double value, double expected, double tolerance, const char *file, int line,
               const char *what);
bool test_contains(Test *t, const char *text, const char *part, const char *file, int line);

/* Names what a loop is at, for the checks that follow. */
void test_context(Test *t, const char *format, ...) PRINTF_LIKE(2);

/* False, and the test counts as skipped, where ../shared is absent. */
bool test_has_shared(Test *t);

/* The texts that these return live until the test ends. */
const char *test_path(Test *t, const char *name); /* in a folder of the test's own */
const char *test_write(Test *t, const char *name, const char *text); /* returns the path */
const char *test_read(Test *t, const char *path);                    /* NULL if there is no file */

typedef struct {
    int status; /* -1 after a crash */
    const char *out;
    const char *err;
} Outcome;

/* Runs the program through the shell with these arguments. */
Outcome corfem(Test *t, const char *format, ...) PRINTF_LIKE(2);

const char *test_program(const Test *t); /* its path */

/* Runs any commands in the test's folder. */
Outcome test_shell(Test *t, const char *commands);

/* The text of the value at a path such as "probes.tip.displacement.2"; NULL if there is none, or
 * if the whole is not one valid JSON value. */
const char *json_at(const char *json, const char *path, ...) PRINTF_LIKE(2);
double json_value(const char *at); /* true is 1 and false 0; NaN if it is no number */

#define JSON(json, ...) json_value(json_at(json, __VA_ARGS__))

#endif
