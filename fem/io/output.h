/* Result files that are whole or absent: each is written under another name, then renamed. */
#ifndef FEM_IO_OUTPUT_H
#define FEM_IO_OUTPUT_H

#include "linalg/error.h"

#include <stdio.h>

typedef struct {
    FILE *file;
    char *path;
    char *draft;
} Output;

/* Makes the folder and those above it, and checks that files can be written there. */
bool output_prepare_folder(const char *folder, Error *error);

/* The folder may be NULL, if the name is a whole path. */
bool output_open(Output *output, const char *folder, const char *name, Error *error);
bool output_close(Output *output, Error *error);

/* For files that belong together: finish each, and only then close each, which gives it its name.
 * So a full disk leaves all of the earlier set. */
bool output_finish(Output *output, Error *error);
/* Gives a file up. It does nothing to one that is zeroed, has failed or was closed. */
void output_discard(Output *output);

/* For a program that is about to end; safe in a signal handler. */
void output_remove_drafts(void);

/* Users' text stays text in each format. */
void output_xml_text(FILE *file, const char *text);
void output_csv_text(FILE *file, const char *text);

/* A comma and the number; the cell stays empty if that is not finite. */
void output_csv_number(FILE *file, double value);

#endif
