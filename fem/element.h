/* Reference cells, and the Lagrange elements P1, P2 and P3 on them. */
#ifndef FEM_ELEMENT_H
#define FEM_ELEMENT_H

#include <stdbool.h>

enum { MAX_DEGREE = 3, MAX_NODES = 20, MAX_VERTICES = 4, MAX_SIDES = 4, MAX_SIDE_VERTICES = 3 };

/* A point or a direction; z is 0 in two dimensions. */
typedef struct {
    double x[3];
} Point;

/* A reference cell: vertex 0 is at the origin and vertex v at the unit vector of axis v - 1. */
typedef struct {
    const char *name;
    int dim;
    int vertices;
    int sides;
    int side_vertices;
    int side[MAX_SIDES][MAX_SIDE_VERTICES]; /* anticlockwise, seen from outside */
    Point normal[MAX_SIDES]; /* outward; its length is the side's size over the unit simplex's */
} Shape;

const Shape *shape_simplex(int dim);

/* A node of degree k is the mean of k vertices, which may repeat: the P3 node {0, 0, 1} lies a
 * third of the way from vertex 0 to vertex 1. Cells share a node if they share those vertices.
 * Nodes come in VTK's order: vertices, edges, faces. */
typedef struct {
    const Shape *shape;
    int degree;
    int nodes;
    int parent[MAX_NODES][MAX_DEGREE];
} Element;

/* The basis functions at one point, and their gradients in the reference cell. */
typedef struct {
    double value[MAX_NODES];
    double gradient[MAX_NODES][3];
} Basis;

Element element_create(const Shape *shape, int degree);
Basis element_basis(const Element *element, Point xi);
Point element_node(const Element *element, int node);
bool element_node_on_side(const Element *element, int node, int side);

/* The node with these parents, in any order. */
int element_find_node(const Element *element, const int *parents);

#endif
