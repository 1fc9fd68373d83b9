/* Reads words and numbers from a text. After the first fault, whose message names the line, every
 * call does nothing and returns 0, so a reader need only test `failed` in its loops. */
#ifndef FEM_IO_SCANNER_H
#define FEM_IO_SCANNER_H

#include "linalg/error.h"

#include <stddef.h>

typedef struct {
    const char *path;
    const char *text; /* closed by NUL */
    const char *end;
    const char *at;
    Error *error;
    bool failed;
} Scanner;

void scan_fail(Scanner *scanner, const char *format, ...) PRINTF_LIKE(2);

long scan_integer(Scanner *scanner);
int scan_int(Scanner *scanner);
/* A number of items that follow: more than the rest of the text could hold is a fault. */
int scan_count(Scanner *scanner);
double scan_real(Scanner *scanner); /* finite */

/* The next word, or the text between the next quotes. False at the end of the text. */
bool scan_word(Scanner *scanner, char *word, size_t size);
void scan_expect(Scanner *scanner, const char *word);
void scan_skip_line(Scanner *scanner);

#endif
