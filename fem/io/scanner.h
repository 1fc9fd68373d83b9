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

void scanner_free(Scanner *scanner); /* its text, if that is its own */
void scan_fail(Scanner *scanner, const char *format, ...) PRINTF_LIKE(2);

long scan_integer(Scanner *scanner);
int scan_int(Scanner *scanner);
/* A number of items that follow: more than the rest of the text could hold is a fault. */
int scan_count(Scanner *scanner);
int scan_check_count(Scanner *scanner, double count); /* the same for one that was read already */
double scan_real(Scanner *scanner);                   /* finite */
double scan_number(Scanner *scanner);                 /* perhaps inf or nan */

/* The next word, or the text between the next quotes. False at the end of the text. */
bool scan_word(Scanner *scanner, char *word, size_t size);
void scan_expect(Scanner *scanner, const char *word);
void scan_skip_line(Scanner *scanner); /* up to its end */
void scan_next_line(Scanner *scanner); /* past its end */

/* Moves to the next character that is no space, and returns it. */
char scan_peek(Scanner *scanner);

/* Moves to the next place where the text stands, also past NUL bytes. False if there is none. */
bool scan_find(Scanner *scanner, const char *text);

/* Moves past so many bytes, and returns where they start; NULL after a fault. */
const unsigned char *scan_bytes(Scanner *scanner, size_t count);

#endif
