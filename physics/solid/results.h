/* What is measured on a solved solid, and its result files. The field u leads from the given mesh
 * to the computed shape. */
#ifndef PHYSICS_SOLID_RESULTS_H
#define PHYSICS_SOLID_RESULTS_H

#include "physics/solid/solid.h"

typedef struct {
    const Boundary *boundary;
    double given; /* the volume that it encloses in the given mesh */
    double found;
} Cavity;

/* One for each boundary with a pressure. Returns their number; free the array. */
int solid_cavities(const SolidProblem *problem, const Mesh *found, Cavity **cavities);

/* The given mesh, or the found one if that is not NULL, with the displacement to the other, the
 * stress, the strain and the fibres. The quadrature is that of the solve. */
void solid_write_vtu(FILE *file, const SolidProblem *problem, int quadrature, Field u,
                     const Mesh *found);

#endif
