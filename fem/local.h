/* The assembler's work on one batch of cells, with one thread's workspace. */
#ifndef FEM_LOCAL_H
#define FEM_LOCAL_H

#include "fem/assembler.h"

typedef struct Local Local;

Local *local_create(const Assembler *assembler, const Term *term, const double *x);
void local_free(Local *local);

/* Both return false, and add nothing, if a point is not admissible. */
bool local_add_residual(Local *local, int batch, double *r, double *squares);
bool local_add_jacobian(Local *local, int batch);

#endif
