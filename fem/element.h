/* Reference cells and their Lagrange elements: P1, P2 and P3 on triangles and tetrahedra, Q1 and Q2
 * on quadrilaterals and hexahedra. */
#ifndef FEM_ELEMENT_H
#define FEM_ELEMENT_H

#include <stdbool.h>

enum { MAX_DEGREE = 3, MAX_NODES = 27, MAX_VERTICES = 8, MAX_SIDES = 6, MAX_SIDE_VERTICES = 4 };

/* A point or a direction; z is 0 in two dimensions. */
typedef struct {
    double x[3];
} Point;

/* A reference cell: the unit simplex or the unit cube, with its vertices in VTK's order. */
typedef struct Shape Shape;
struct Shape {
    const char *name;
    const char *plural;
    int dim;
    bool is_cube;
    int max_degree;
    int vertices;
    const Point *vertex;
    int sides;
    const Shape *side_shape;
    int side_vertices;
    int side[MAX_SIDES][MAX_SIDE_VERTICES]; /* anticlockwise, seen from outside */
    Point normal[MAX_SIDES]; /* outward; its length is the side's size over side_shape's */
};

const Shape *shape_simplex(int dim);
const Shape *shape_cube(int dim);
const Shape *shape_with(int dim, int vertices); /* NULL if there is none */

/* Where the point xi of the side's own reference cell lies in the shape's. */
Point shape_side_point(const Shape *shape, int side, Point xi);

/* A node of degree k is the mean of k vertices, which may repeat: the P3 node {0, 0, 1} lies a
 * third of the way from vertex 0 to vertex 1, and the centre of a square halves a diagonal.
 * Nodes come in VTK's order: vertices, edges, faces, centre. */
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

/* The degree must not exceed the shape's max_degree. */
Element element_create(const Shape *shape, int degree);
Basis element_basis(const Element *element, Point xi);
Point element_node(const Element *element, int node);
bool element_node_on_side(const Element *element, int node, int side);

/* The node at this point of the reference cell, or the mean of these parents; -1 if none is. */
int element_node_at(const Element *element, Point xi);
int element_find_node(const Element *element, const int *parents);

/* A node's parents among the given numbers of a cell's vertices. All cells that share the node find
 * the same ones, in some order. */
void element_node_key(const Element *element, int node, const int *cell_vertices, int *parents);

/* The degree of the basis functions' gradients, as quadrature rules count it. */
static inline int element_gradient_degree(const Element *element)
{
    return element->shape->is_cube ? element->degree : element->degree - 1;
}

/* Whether gradients are constant in the reference cell: true of P1 alone, and not of Q1. */
static inline bool element_is_linear(const Element *element)
{
    return element_gradient_degree(element) == 0;
}

/* The degree of det dx/dxi, where the element is a cell's geometry. */
static inline int element_volume_degree(const Element *element)
{
    const int dim = element->shape->dim;
    return element->shape->is_cube ? dim * element->degree - 1 : dim * (element->degree - 1);
}

#endif
