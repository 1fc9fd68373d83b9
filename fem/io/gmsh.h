/* Gmsh's .msh files in ASCII: versions 2.2 and 4.1, with simplices up to the third order. */
#ifndef FEM_IO_GMSH_H
#define FEM_IO_GMSH_H

#include "fem/mesh/mesh.h"

#include <stdio.h>

/* Physical groups become boundaries and regions. Free the mesh after a failure too. */
bool gmsh_read(const char *path, Mesh *mesh, Error *error);

/* In version 2.2, which every reader knows. */
void gmsh_write(FILE *file, const Mesh *mesh);

#endif
