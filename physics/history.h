/* A run's readings at t = 0 and after each time step: a row for each time, a column for each
 * component. */
#ifndef PHYSICS_HISTORY_H
#define PHYSICS_HISTORY_H

#include "physics/readings.h"

typedef struct {
    Readings layout; /* those of the first row, for their names */
    int columns;     /* column 0 is the time */
    int rows;
    double **column;
} History;

/* Every row must have the same readings. */
void history_add(History *history, double time, const Readings *readings);
/* The same for a history that has its layout, with one number for each column. */
void history_add_row(History *history, const double *row);
void history_free(History *history);

/* The column of a name such as "probes.tip.displacement.2"; 0 if there is none. */
int history_find(const History *history, const char *name);

void history_write_row(FILE *file, const History *history, int row);
void history_write_csv(FILE *file, const History *history); /* the header and all rows */

/* A column's name with one of the endings in docs/time.md, such as .max, .frequency or .at.0.25.
 * Returns false if the name is none of those. */
bool history_measure(const History *history, const char *name, double *value);

#endif
