/* The flat mesh behind the round shapes: rings of a regular polygon rho(p) = constant.
 *
 * In the cap, rho <= 1, ring j has j edges in each sector, so no cell is thin at the centre. In the
 * band around it, every ring has as many edges as the cap's last. Ring j lies at rho = j / cap. */
#ifndef FEM_MESH_POLAR_H
#define FEM_MESH_POLAR_H

#include "fem/mesh/mesh.h"

typedef struct {
    int sectors;  /* the first begins on the x axis */
    int cap;      /* rings */
    int band;     /* rings */
    int layers;   /* of tetrahedra from z = 0 to z = 1; with none, the mesh is of triangles */
    bool zigzags; /* neighbouring cells are mirror images, so a long tube does not twist */
} Polar;

/* Bare points and cells, for chart_apply. */
bool polar_mesh(const Polar *polar, Mesh *mesh, Error *error);

/* Adds the tetrahedra between three columns of layers + 1 consecutive points; or a triangle, if
 * there are no layers. */
void add_prisms(int layers, bool zigzags, int a, int b, int c, Mesh *mesh);

double polar_rho(const Polar *polar, Point p);
double polar_outermost(const Polar *polar); /* the last ring's rho */

/* The point in the plane z = 0 when the rings from the cap's last outwards are made circles. */
Point polar_round(const Polar *polar, Point p);

#endif
