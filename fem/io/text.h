/* fem/io: text, CSV and JSON in; result files out, through output.h. Mesh files are read in
 * mesh/.
 * May use: linalg, fem, fem/mesh, fem/io/mesh.
 *
 * Text as users write it: reading files, comparing names, and guessing what was meant. */
#ifndef FEM_IO_TEXT_H
#define FEM_IO_TEXT_H

#include "linalg/error.h"

#include <stdint.h>
#include <stdio.h>

/* The whole file with a closing NUL, to be freed; `what` names it in the error. */
char *text_read_file(const char *path, const char *what, size_t max_bytes, size_t *size,
                     Error *error);

/* The path of a file that the file at `origin` names, to be freed. It starts from the origin's
 * folder, or, if it may be local and there is no such file, from the working folder. */
char *path_beside(const char *origin, const char *name, bool may_be_local);

char *text_copy(const char *text);
char *text_format(const char *format, ...) PRINTF_LIKE(1); /* to be freed */
char *text_trim(char *text);                               /* in place */
bool text_ends_with(const char *text, const char *end);    /* in any letter case */

uint32_t text_hash(const char *text);

/* Ends the text at its first line, which it returns, and moves on to the next. */
char *text_next_line(char **text);

/* A text that is written like a file. It must stay in its place until it is closed. */
typedef struct {
    FILE *file;
    char *text;
    size_t size;
} TextStream;

void text_stream_open(TextStream *stream);
char *text_stream_close(TextStream *stream); /* the text, to be freed */

/* One paragraph, broken at spaces into lines that fit a terminal. */
void text_print_wrapped(FILE *file, const char *text);
/* The same with a margin, after which its first line goes on. */
void text_print_indented(FILE *file, const char *text, int margin);
int text_width(const char *text, size_t bytes); /* in characters of UTF-8 */

/* Names are equal in any letter case, and with _ for -. */
bool names_equal(const char *a, const char *b);

/* The index of the word among names that NULL closes, or -1 and an error that lists them. */
int names_find(const char *const *names, const char *word, const char *what, Error *error);

/* Set the word, offer it names, and it keeps the one that is fewest edits away. */
typedef struct {
    const char *word;
    const char *name;
    int distance;
} Nearest;

void nearest_offer(Nearest *nearest, const char *name);
/* Ends the error's sentence, with "; did you mean 'name'?" if one was offered. */
void nearest_suggest(const Nearest *nearest, Error *error);

#endif
