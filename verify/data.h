/* verify: the built-in files, and plots; in its folders the commands, studies and tests.
 * May use: all of linalg and fem; physics/case.
 *
 * The text files of data/ and docs/, which the Makefile compiles into the program. */
#ifndef VERIFY_DATA_H
#define VERIFY_DATA_H

#include "physics/case/case.h"

typedef struct {
    const char *folder; /* "cases", "studies", "docs", ... */
    const char *name;   /* without its ending */
    const char *text;
} DataFile;

extern const DataFile DATA_FILES[]; /* closed by a NULL folder */

/* In any folder if that is NULL, the cases first, unless the name is one such as studies/bidomain.
 * Returns NULL if there is none. */
const DataFile *data_find(const char *folder, const char *name);

/* The folder's files in natural order (a-2 before a-10): the first if `after` is NULL. */
const DataFile *data_next(const char *folder, const DataFile *after);

/* Ends the error's sentence with the nearest name in the folder, and lists them all. */
void data_suggest(const char *folder, const char *name, Error *error);

/* The file's first line without its leading #, to be freed. */
char *data_title(const char *text);

/* A path's name without its folder and its ending, to be freed. */
char *data_stem(const char *path);

/* The sections of the file of this name, or else of the folder's built-in one. */
Case data_open(const char *folder, const char *name, Error *error);

/* The case in the file of this name, or else the built-in one, with the overrides applied. */
Case data_open_case(const char *folder, const char *name, const char *const *overrides, int count,
                    Error *error);

#endif
