/* A table of numbers as a spreadsheet or a script saves it: in any encoding, with commas,
 * semicolons, tabs, bars or spaces between the cells, and with decimal points or commas. Titles,
 * comments and empty rows are skipped, and so are empty columns and a column of row numbers. */
#ifndef FEM_IO_CSV_H
#define FEM_IO_CSV_H

#include "linalg/error.h"

#include <stddef.h>

typedef struct {
    int line;
    int cells;
    char **cell;
} CsvRow;

typedef struct {
    const char *path; /* not copied */
    char *text;       /* which the cells point into */
    int rows;         /* of numbers */
    CsvRow *row;
    CsvRow header; /* the last row of words above them; it has no cells if there is none */
    CsvRow above;  /* the one before: a title, or the names if the header holds the units */
    int columns;
    int *column; /* where each lies in a row */
    char separator;
    bool has_decimal_point; /* some cell can be read in no other way */
    bool has_decimal_comma;
} Csv;

/* Free the table even if these fail. */
bool csv_parse(const char *path, const char *bytes, size_t size, Csv *csv, Error *error);
bool csv_read(const char *path, Csv *csv, Error *error);
void csv_free(Csv *csv);

const char *csv_cell(const Csv *csv, const CsvRow *row, int column); /* "" if the row lacks it */

/* An empty cell is NaN. A cell that is no number, or could be two, is an error. */
bool csv_number(const Csv *csv, int row, int column, double *number, Error *error);

#endif
