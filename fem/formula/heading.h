/* The name and the unit of a table's column: "time (ms)", "time [ms]", "time/ms", "time_ms", or
 * "time" above "ms". */
#ifndef FEM_FORMULA_HEADING_H
#define FEM_FORMULA_HEADING_H

#include "fem/io/csv.h"

enum { MAX_HEADING = 200 };

typedef struct {
    char name[MAX_HEADING];
    char unit[MAX_HEADING]; /* empty if it has none; else it may still be one that we do not know */
} Heading;

Heading heading_of(const Csv *csv, int column);

#endif
