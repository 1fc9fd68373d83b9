/* What VTK's XML and legacy formats share: points and cells as flat lists of numbers. */
#ifndef FEM_IO_MESH_VTK_CELLS_H
#define FEM_IO_MESH_VTK_CELLS_H

#include "fem/io/mesh/draft.h"
#include "fem/io/mesh/numbers.h"

/* The types of the four lists of cells that polygonal data has, in their order. */
enum { VTK_POLY_VERTEX = 2, VTK_POLY_LINE = 4, VTK_POLYGON = 7, VTK_TRIANGLE_STRIP = 6 };

typedef struct {
    Numbers connectivity;
    Numbers ends;  /* of each cell in the connectivity */
    Numbers types; /* of each cell; or none, and then all have the next */
    int type;
    int first_point; /* the draft's number for point 0 */
    int points;
} VtkCells;

void vtk_add_points(Draft *draft, Scanner *in, Numbers coordinates);

/* Adds one item for each cell, labelled from 0 as ParaView does, and frees the lists. */
void vtk_add_cells(Draft *draft, Scanner *in, VtkCells *cells);

/* Field data of two numbers, a tag and a dimension, names that group, as meshio has it. */
void vtk_name_group(Draft *draft, Scanner *in, const char *name, Numbers numbers);

#endif
