/* The rigid-body modes: the translations, then the rotations about z, x and y. */
#ifndef FEM_RIGID_MODES_H
#define FEM_RIGID_MODES_H

#include "fem/element.h"

enum { MAX_MODES = 6 };

int rigid_mode_count(int dim);

/* Their values at the arm r from the centre: a block of dim rows, with one column for each mode. */
void rigid_modes_at(int dim, Point r, double *block);

#endif
