/* With barycentric coordinates L_v, the node that has vertex v as a parent a_v times has
 *
 *   phi = product over v, and over m < a_v, of (k L_v - m) / (m + 1)      (Silvester 1969)
 *
 * A cube is a product of segments, and its basis the product of theirs. */
#include "fem/element.h"

#include "fem/point.h"
#include "linalg/memory.h"

#include <string.h>

/* Adds the node that lies `steps` steps of 1/k from vertex a to vertex b. */
static void add_edge_node(Element *element, int a, int b, int steps)
{
    for (int p = 0; p < element->degree; p++)
        element->parent[element->nodes][p] = p < steps ? b : a;
    element->nodes++;
}

static void add_simplex_nodes(Element *element)
{
    static const int edges[][2] = {{0, 1}, {1, 2}, {2, 0}, {0, 3}, {1, 3}, {2, 3}};
    static const int faces[][3] = {{0, 1, 3}, {1, 2, 3}, {0, 2, 3}, {0, 1, 2}};
    const int vertices = element->shape->vertices;
    for (int e = 0; e < LENGTH(edges) && edges[e][1] < vertices; e++)
        for (int steps = 1; steps < element->degree; steps++)
            add_edge_node(element, edges[e][0], edges[e][1], steps);
    for (int f = 0; element->degree == 3 && f < LENGTH(faces); f++)
        if (faces[f][2] < vertices)
            memcpy(element->parent[element->nodes++], faces[f], sizeof faces[f]);
}

/* The middles of the edges, of the faces and of the cell; a square has those of the bottom face. */
static void add_cube_nodes(Element *element)
{
    static const int ends[][2] = {{0, 1}, {1, 2}, {2, 3}, {3, 0}, {4, 5}, {5, 6}, {6, 7},
                                  {7, 4}, {0, 4}, {1, 5}, {2, 6}, {3, 7}, {0, 7}, {1, 6},
                                  {0, 5}, {3, 6}, {0, 2}, {4, 6}, {0, 6}};
    const int vertices = element->shape->vertices;
    for (int e = 0; element->degree == 2 && e < LENGTH(ends); e++)
        if (ends[e][0] < vertices && ends[e][1] < vertices)
            add_edge_node(element, ends[e][0], ends[e][1], 1);
}

Element element_create(const Shape *shape, int degree)
{
    Element element = {.shape = shape, .degree = degree};
    for (int v = 0; v < shape->vertices; v++)
        add_edge_node(&element, v, v, 0);
    (shape->is_cube ? add_cube_nodes : add_simplex_nodes)(&element);
    return element;
}

static int times_listed(const int *list, int length, int vertex)
{
    int times = 0;
    for (int p = 0; p < length; p++)
        times += list[p] == vertex;
    return times;
}

/* Multiplies basis function a by (k L - m) / (m + 1), where L has the gradient dL. */
static void multiply(Basis *basis, int a, int k, int m, double L, Point dL)
{
    const double factor = (k * L - m) / (m + 1);
    double *gradient = basis->gradient[a];
    for (int j = 0; j < 3; j++)
        gradient[j] = gradient[j] * factor + basis->value[a] * k * dL.x[j] / (m + 1);
    basis->value[a] *= factor;
}

static void simplex_function(const Element *element, int a, Point xi, Basis *basis)
{
    const int dim = element->shape->dim;
    const double L[4] = {1 - xi.x[0] - xi.x[1] - xi.x[2], xi.x[0], xi.x[1], xi.x[2]};
    const Point falling = {{-1, dim > 1 ? -1 : 0, dim > 2 ? -1 : 0}};
    for (int p = 0; p < element->degree; p++) {
        const int v = element->parent[a][p];
        multiply(basis, a, element->degree, times_listed(element->parent[a], p, v), L[v],
                 v == 0 ? falling : element->shape->vertex[v]);
    }
}

/* Along each axis, the barycentric coordinates are 1 - xi and xi. */
static void cube_function(const Element *element, int a, Point xi, Basis *basis)
{
    for (int j = 0; j < element->shape->dim; j++) {
        int times[2] = {0};
        for (int p = 0; p < element->degree; p++) {
            const bool is_high = element->shape->vertex[element->parent[a][p]].x[j] > 0;
            Point dL = {{0}};
            dL.x[j] = is_high ? 1 : -1;
            multiply(basis, a, element->degree, times[is_high]++, is_high ? xi.x[j] : 1 - xi.x[j],
                     dL);
        }
    }
}

Basis element_basis(const Element *element, Point xi)
{
    Basis basis = {0};
    for (int a = 0; a < element->nodes; a++) {
        basis.value[a] = 1;
        (element->shape->is_cube ? cube_function : simplex_function)(element, a, xi, &basis);
    }
    return basis;
}

static Point mean_of(const Element *element, const int *parents)
{
    Point xi = {{0}};
    for (int p = 0; p < element->degree; p++)
        xi = point_add(xi, 1, element->shape->vertex[parents[p]]);
    for (int j = 0; j < 3; j++)
        xi.x[j] /= element->degree;
    return xi;
}

Point element_node(const Element *element, int node)
{
    return mean_of(element, element->parent[node]);
}

bool element_node_on_side(const Element *element, int node, int side)
{
    const Shape *shape = element->shape;
    for (int p = 0; p < element->degree; p++)
        if (!times_listed(shape->side[side], shape->side_vertices, element->parent[node][p]))
            return false;
    return true;
}

int element_node_at(const Element *element, Point xi)
{
    for (int a = 0; a < element->nodes; a++) {
        const Point gap = point_minus(element_node(element, a), xi);
        if (point_dot(gap, gap) < 1e-12)
            return a;
    }
    return -1;
}

int element_find_node(const Element *element, const int *parents)
{
    return element_node_at(element, mean_of(element, parents));
}

/* The centre of a square halves two diagonals. Take the one from the vertex of lowest number. */
static void choose_diagonal(const Element *element, int node, const int *number, int *parents)
{
    const Shape *shape = element->shape;
    for (int side = 0; side < shape->sides; side++) {
        const int *v = shape->side[side];
        if (!element_node_on_side(element, node, side))
            continue;
        int lowest = 0;
        for (int k = 1; k < 4; k++)
            lowest = number[v[k]] < number[v[lowest]] ? k : lowest;
        parents[0] = number[v[lowest]];
        parents[1] = number[v[(lowest + 2) % 4]];
    }
}

void element_node_key(const Element *element, int node, const int *cell_vertices, int *parents)
{
    enum { FIRST_FACE_NODE = 20 }; /* of Q2 on a hexahedron */
    for (int p = 0; p < element->degree; p++)
        parents[p] = cell_vertices[element->parent[node][p]];
    if (element->shape->is_cube && node >= FIRST_FACE_NODE)
        choose_diagonal(element, node, cell_vertices, parents);
}
