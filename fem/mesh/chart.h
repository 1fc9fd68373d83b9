/* A curved body as the image of a flat mesh: x = place(p).
 *
 * All nodes are mapped, not just those on the surface. If the map is smooth within each cell, cells
 * of degree k are then regular in the sense of Ciarlet and Raviart (1972), and keep their order. */
#ifndef FEM_MESH_CHART_H
#define FEM_MESH_CHART_H

#include "fem/mesh/mesh.h"
#include "fem/point.h"

enum { NO_CELL = 0 };

/* The first member of a struct that holds the body's measures, to which the functions cast self. */
typedef struct Chart Chart;
struct Chart {
    Point (*place)(const Chart *self, Point p); /* it must keep the orientation */
    int (*region)(const Chart *self, Point p);  /* of the cell with this centre, or NO_CELL */
    unsigned (*boundaries)(const Chart *self, Point p); /* of the face with this centre, as bits */
    const char *const *region_names;                    /* from number 1, closed by NULL; or NULL */
    const char *const *boundary_names; /* likewise; bit k stands for number k + 1 */
    int fluid; /* a region whose faces with the others are boundaries too; or NO_CELL */
};

/* Turns bare flat points and cells into the body's mesh, with cells of this degree. A chart with no
 * region function keeps every cell. Regions and boundaries that stay empty are left out. */
bool chart_apply(const Chart *chart, int degree, Mesh *mesh, Error *error);

/* Rounds the polygon or the cube rho(p) = 1 into the unit circle or sphere:
 *
 *   q = p / sqrt(1 + (|p|^2 - rho^2) / max(1, rho^2))
 *
 * Outside, |q| = rho. Inside, it fades to the identity: a plain rho p/|p| would have unbounded
 * second derivatives at the centre, which would cost P2 and P3 their order. */
Point chart_round(Point p, double rho);

double cube_rho(Point p); /* max(|x|, |y|, |z|) */

#endif
