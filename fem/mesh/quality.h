/* How well shaped the cells are, judged by their vertices. */
#ifndef FEM_MESH_QUALITY_H
#define FEM_MESH_QUALITY_H

#include "fem/mesh/mesh.h"

/* Below this, a cell slows the solvers and spoils the stresses near it. */
#define POOR_QUALITY 0.1

typedef struct {
    double least; /* of the mean ratio: 1 for a regular simplex or a cube, 0 for a flat cell */
    double mean;
    int worst_cell;
    int poor_cells;
    double shortest_edge;
    double longest_edge;
} Quality;

Quality mesh_quality(const Mesh *mesh);

#endif
