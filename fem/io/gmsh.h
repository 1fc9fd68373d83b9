/* Writes Gmsh's .msh files. The readers of all formats are in mesh/. */
#ifndef FEM_IO_GMSH_H
#define FEM_IO_GMSH_H

#include "fem/mesh/mesh.h"

#include <stdio.h>

/* In version 2.2, which every reader knows. A cell is written in its first region alone. */
void gmsh_write(FILE *file, const Mesh *mesh);

#endif
