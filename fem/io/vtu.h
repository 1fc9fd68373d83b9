/* VTK's XML format for unstructured grids, which ParaView and meshio open. */
#ifndef FEM_IO_VTU_H
#define FEM_IO_VTU_H

#include "fem/space.h"

#include <stdio.h>

typedef struct {
    const char *name;
    int components;       /* a vector of 2 is padded to 3 */
    const double *values; /* at the nodes of the space */
} VtuArray;

/* Writes the space's nodes and cells, at its own order. The mesh's vertices come first, in the
 * mesh's order, so that data of the user's own still fits them. */
void vtu_write(FILE *file, const Space *space, const VtuArray *arrays, int count);

/* The cells, and after them the faces of each boundary, with their tags and names. */
void vtu_write_mesh(FILE *file, const Mesh *mesh);

#endif
