/* The numbers that a run reports, by name. One list serves the JSON object, the text, the columns
 * of the history, its plots, and the measures of tables. */
#ifndef PHYSICS_READINGS_H
#define PHYSICS_READINGS_H

#include "fem/io/json.h"

enum { PATH_DEPTH = 3 };

/* Such as {"probes", "tip", "displacement"} or {"energy", "kinetic"}. The names are not copied. */
typedef struct {
    const char *part[PATH_DEPTH];
} Path;

typedef struct {
    Path path;
    const char *unit; /* SI; empty for a plain number */
    int count;        /* 1 for a scalar */
    double value[3];  /* NaN where there is none, such as an activation that never came */
} Reading;

typedef struct {
    int count;
    Reading *reading;
} Readings;

void readings_add(Readings *readings, Path path, const char *unit, double value);
void readings_add_vector(Readings *readings, Path path, const char *unit, const double *values,
                         int count);
void readings_free(Readings *readings);

/* Such as "probes.tip.displacement.2", to be freed; without the number if the component is -1. */
char *reading_name(const Reading *reading, int component);
const char *reading_quantity(const Reading *reading); /* the last part of its path */

/* By such a name. Returns false if there is none. */
bool readings_find(const Readings *readings, const char *name, double *value);

/* As members of the open object, nested by their paths. */
void readings_write_json(Json *json, const Readings *readings);
/* Those whose path starts with the group, or all if that is NULL. */
void readings_print(FILE *file, const Readings *readings, const char *group);

#endif
