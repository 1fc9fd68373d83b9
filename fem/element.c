/* With barycentric coordinates L_v, the node that has vertex v as a parent a_v times has
 *
 *   phi = product over v, and over m < a_v, of (k L_v - m) / (m + 1)      (Silvester 1969) */
#include "fem/element.h"

#include "linalg/memory.h"

#include <string.h>

const Shape *shape_simplex(int dim)
{
    static const Shape segment = {.name = "segment", .dim = 1, .vertices = 2}; /* only as a side */
    static const Shape triangle = {.name = "triangle",
                                   .dim = 2,
                                   .vertices = 3,
                                   .sides = 3,
                                   .side_vertices = 2,
                                   .side = {{1, 2}, {2, 0}, {0, 1}},
                                   .normal = {{{1, 1}}, {{-1, 0}}, {{0, -1}}}};
    static const Shape tetrahedron = {
        .name = "tetrahedron",
        .dim = 3,
        .vertices = 4,
        .sides = 4,
        .side_vertices = 3,
        .side = {{1, 2, 3}, {0, 3, 2}, {0, 1, 3}, {0, 2, 1}},
        .normal = {{{1, 1, 1}}, {{-1, 0, 0}}, {{0, -1, 0}}, {{0, 0, -1}}}};
    return dim == 1 ? &segment : dim == 2 ? &triangle : &tetrahedron;
}

/* Adds the node that lies `steps` steps of 1/k from vertex a to vertex b. */
static void add_edge_node(Element *element, int a, int b, int steps)
{
    for (int p = 0; p < element->degree; p++)
        element->parent[element->nodes][p] = p < steps ? b : a;
    element->nodes++;
}

Element element_create(const Shape *shape, int degree)
{
    static const int edges[][2] = {{0, 1}, {1, 2}, {2, 0}, {0, 3}, {1, 3}, {2, 3}};
    static const int faces[][3] = {{0, 1, 3}, {1, 2, 3}, {0, 2, 3}, {0, 1, 2}};
    Element element = {.shape = shape, .degree = degree};
    for (int v = 0; v < shape->vertices; v++)
        add_edge_node(&element, v, v, 0);
    for (int e = 0; e < LENGTH(edges) && edges[e][1] < shape->vertices; e++)
        for (int steps = 1; steps < degree; steps++)
            add_edge_node(&element, edges[e][0], edges[e][1], steps);
    for (int f = 0; degree == 3 && f < LENGTH(faces); f++)
        if (faces[f][2] < shape->vertices)
            memcpy(element.parent[element.nodes++], faces[f], sizeof faces[f]);
    return element;
}

static int times_listed(const int *list, int length, int vertex)
{
    int times = 0;
    for (int p = 0; p < length; p++)
        times += list[p] == vertex;
    return times;
}

Basis element_basis(const Element *element, Point xi)
{
    const int k = element->degree;
    const int dim = element->shape->dim;
    const double L[4] = {1 - xi.x[0] - xi.x[1] - xi.x[2], xi.x[0], xi.x[1], xi.x[2]};
    Basis basis = {0};
    for (int a = 0; a < element->nodes; a++) {
        double *gradient = basis.gradient[a];
        basis.value[a] = 1;
        for (int p = 0; p < k; p++) {
            const int v = element->parent[a][p];
            const int m = times_listed(element->parent[a], p, v);
            const double factor = (k * L[v] - m) / (m + 1);
            for (int j = 0; j < dim; j++) {
                const double dL = v == 0 ? -1 : v == j + 1;
                gradient[j] = gradient[j] * factor + basis.value[a] * k * dL / (m + 1);
            }
            basis.value[a] *= factor;
        }
    }
    return basis;
}

Point element_node(const Element *element, int node)
{
    const int k = element->degree;
    Point xi = {{0}};
    for (int j = 0; j < element->shape->dim; j++)
        xi.x[j] = (double)times_listed(element->parent[node], k, j + 1) / k;
    return xi;
}

bool element_node_on_side(const Element *element, int node, int side)
{
    const Shape *shape = element->shape;
    for (int p = 0; p < element->degree; p++)
        if (!times_listed(shape->side[side], shape->side_vertices, element->parent[node][p]))
            return false;
    return true;
}

int element_find_node(const Element *element, const int *parents)
{
    const int k = element->degree;
    for (int a = 0; a < element->nodes; a++) {
        bool same = true;
        for (int v = 0; v < element->shape->vertices; v++)
            same &= times_listed(element->parent[a], k, v) == times_listed(parents, k, v);
        if (same)
            return a;
    }
    return -1;
}
