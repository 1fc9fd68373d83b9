/* The kinds of element that mesh files hold. Our nodes are in VTK's order, which is
 * Abaqus's too. */
#ifndef FEM_IO_MESH_CELL_TYPES_H
#define FEM_IO_MESH_CELL_TYPES_H

#include "fem/element.h"

typedef struct {
    int dim;
    int vertices;
    int degree;
    int nodes; /* fewer than its Element has, if it lacks those on faces and inside */
    int vtk;   /* the codes of the two formats */
    int gmsh;
    const int *gmsh_place; /* of each of our nodes */
} CellType;

/* Each is NULL if there is no such type. */
const CellType *cell_type(int dim, int nodes); /* of 20 nodes: the hexahedron */
const CellType *cell_type_of_element(const Element *element);
const CellType *cell_type_of_gmsh(int code);
const CellType *cell_type_of_vtk(int code);

/* What a message advises about any other type. */
#define CELL_TYPES_REMEDY                                                                          \
    "mesh with triangles or tetrahedra of order 1 to 3, or with quadrilaterals or hexahedra of "   \
    "order 1 or 2"

#endif
