/* Why an input was refused. A function that takes an Error returns false (or NULL) once it has
 * filled it. A solver that does not converge is not an error: it returns its reason. */
#ifndef LINALG_ERROR_H
#define LINALG_ERROR_H

#include <stdbool.h>

#define PRINTF_LIKE(format_at) __attribute__((format(printf, format_at, (format_at) + 1)))

typedef struct {
    char message[1024];
    bool is_too_large; /* the input is sound, but this machine cannot hold it */
} Error;

void error_set(Error *error, const char *format, ...) PRINTF_LIKE(2);
void error_prepend(Error *error, const char *format, ...) PRINTF_LIKE(2);
void error_append(Error *error, const char *format, ...) PRINTF_LIKE(2);

/* return FAIL(error, "cause; remedy"); */
#define FAIL(...) (error_set(__VA_ARGS__), false)

#endif
