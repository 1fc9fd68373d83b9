/* The continuous Lagrange space of one degree on a mesh, and fields in it. */
#ifndef FEM_SPACE_H
#define FEM_SPACE_H

#include "fem/mesh/mesh.h"
#include "linalg/matrix.h"

/* Nodes are numbered as the cells meet them, so neighbours are close in memory. */
typedef struct {
    const Mesh *mesh;
    Element element;
    int nodes;
    int *cell_nodes; /* element.nodes for each cell */
    Point *point;    /* of each node */
} Space;

typedef struct {
    const Space *space;
    int components;
    const double *values; /* node by node */
} Field;

static inline const int *space_cell(const Space *space, int cell)
{
    return space->cell_nodes + (size_t)cell * space->element.nodes;
}

Space space_create(const Mesh *mesh, int degree);
void space_free(Space *space);

/* Gives the chosen cells nodes of their own, so that functions may jump where they meet others. */
void space_detach(Space *space, const bool *chosen);

/* Which nodes each cell has. */
Graph space_cell_graph(const Space *space);

/* One flag for each node, to be freed. */
bool *space_nodes_on(const Space *space, const Boundary *boundary);

/* All nodes, to be freed: the vertices in the mesh's order, then the rest. */
int *space_vertices_first(const Space *space);

/* The matrix that takes a function's values in one space to its values at the nodes of another. */
Matrix space_interpolation(const Space *from, const Space *to);

/* The field at the nodes of another space on its mesh, to be freed. */
double *field_in_space(Field field, const Space *to);

void field_at(Field field, Location location, double *values);

#endif
