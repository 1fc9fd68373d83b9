/* What is measured on a solved solid, and its result file. */
#ifndef PHYSICS_SOLID_RESULTS_H
#define PHYSICS_SOLID_RESULTS_H

#include "physics/solid/solid.h"

/* Of the computed shape. */
double solid_found_volume(Field u);

/* The given mesh, with the displacement to the computed shape. */
void solid_write_vtu(FILE *file, Field u);

#endif
