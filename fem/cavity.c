/* By the divergence theorem, with n pointing out of the body and so into the cavity,
 *
 *   V = -1/dim  integral of (x - o) . n  over the boundary and its caps
 *
 * On a cone with apex c, (x - c) . n = 0. So a cap's integral is (c - o) . a, where its vector area
 * is a = -1/2 the integral of (x - o) x dx along the rim. */
#include "fem/cavity.h"

#include "fem/integrate.h"
#include "fem/point.h"
#include "fem/tuples.h"
#include "linalg/memory.h"

typedef struct {
    Quantity base;
    Point origin;
} Flux;

static void position_flux(const Quantity *self, const Points *at, Lanes *values)
{
    const Point *origin = &((const Flux *)self)->origin;
    values[0] = lanes_all(0);
    for (int j = 0; j < 3; j++)
        values[0] += (at->x.a[j] - origin->x[j]) * at->normal.a[j];
}

/* A side of a facet: it starts at the facet's corner, and in three dimensions runs to the next. */
typedef struct {
    Facet facet;
    int corner;
} Edge;

/* In the reference cell: 0 where the edge starts, and 1 where it ends. */
static int edge_vertex(const Mesh *mesh, Edge edge, int end)
{
    const Shape *shape = mesh->geometry.shape;
    return shape->side[edge.facet.side][(edge.corner + end) % shape->side_vertices];
}

static int edge_point(const Mesh *mesh, Edge edge, int end)
{
    return mesh_cell(mesh, edge.facet.cell)[edge_vertex(mesh, edge, end)];
}

static int number_edge(Tuples *tuples, const Mesh *mesh, Edge edge)
{
    return tuples_add(tuples, (const int[]){edge_point(mesh, edge, 0), edge_point(mesh, edge, 1)});
}

/* The edges that just one facet of the boundary has. Returns their number; free the array. */
static int find_rim_edges(const Mesh *mesh, const Boundary *boundary, Edge **rim)
{
    const int corners = mesh->geometry.shape->side_vertices;
    const size_t edges = (size_t)boundary->count * corners;
    Tuples tuples = tuples_create(mesh->dim - 1, mesh->points);
    int *uses = NEW(int, edges);
    Edge *edge = NEW(Edge, edges);
    for (int k = 0; k < boundary->count; k++)
        for (int corner = 0; corner < corners; corner++) {
            const int number = number_edge(&tuples, mesh, (Edge){boundary->facet[k], corner});
            edge[number] = (Edge){boundary->facet[k], corner};
            uses[number]++;
        }
    int count = 0;
    for (int number = 0; number < tuples.count; number++)
        if (uses[number] == 1)
            edge[count++] = edge[number];
    free(uses);
    tuples_free(&tuples);
    *rim = edge;
    return count;
}

int boundary_rim(const Mesh *mesh, const Boundary *boundary, RimEdge **rim)
{
    Edge *edge = NULL;
    const int count = find_rim_edges(mesh, boundary, &edge);
    *rim = NEW(RimEdge, count);
    for (int e = 0; e < count; e++)
        (*rim)[e] =
            (RimEdge){{edge_point(mesh, edge[e], 0), edge_point(mesh, edge[e], mesh->dim - 2)}};
    free(edge);
    return count;
}

/* The sum of (x - o) . n times the length, over the straight lines that close a plane boundary. */
static double close_curves(const Mesh *mesh, const Edge *tip, int count, Point origin)
{
    bool *taken = NEW(bool, count);
    double flux = 0;
    for (int e = 0; e < count; e++) {
        if (tip[e].corner == 0)
            continue;
        const Point end = mesh->point[edge_point(mesh, tip[e], 0)];
        Point chord = {{INFINITY}};
        int nearest = -1;
        for (int s = 0; s < count; s++) {
            const Point to_start = point_minus(mesh->point[edge_point(mesh, tip[s], 0)], end);
            if (tip[s].corner == 0 && !taken[s] && point_length(to_start) < point_length(chord)) {
                chord = to_start;
                nearest = s;
            }
        }
        if (nearest >= 0) {
            taken[nearest] = true;
            flux += point_cross(point_minus(end, origin), chord).x[2];
        }
    }
    free(taken);
    return flux;
}

/* Integrals along a rim. */
typedef struct {
    double length;
    Point moment; /* of x - o */
    Point area;   /* a */
} Rim;

/* By Gauss's three points, which are exact for the area of a cubic edge. */
static void add_edge(Rim *rim, const Mesh *mesh, Edge edge, Point origin)
{
    static const double weight[] = {5.0 / 18, 8.0 / 18, 5.0 / 18};
    const Element *element = &mesh->geometry;
    const Point start = element_node(element, edge_vertex(mesh, edge, 0));
    const Point along = point_minus(element_node(element, edge_vertex(mesh, edge, 1)), start);
    for (int q = 0; q < 3; q++) {
        const Basis basis =
            element_basis(element, point_add(start, 0.5 + (q - 1) * sqrt(0.15), along));
        Point x = {{0}};
        Point dx = {{0}};
        for (int a = 0; a < element->nodes; a++) {
            const double *gradient = basis.gradient[a];
            const double slope = point_dot((Point){{gradient[0], gradient[1], gradient[2]}}, along);
            const Point node =
                point_minus(mesh->point[mesh_cell(mesh, edge.facet.cell)[a]], origin);
            x = point_add(x, basis.value[a], node);
            dx = point_add(dx, weight[q] * slope, node);
        }
        rim->length += point_length(dx);
        rim->moment = point_add(rim->moment, point_length(dx), x);
        rim->area = point_add(rim->area, -0.5, point_cross(x, dx));
    }
}

/* The integral of (x - o) . n over the caps. Each rim is walked from edge to edge. */
static double close_rims(const Mesh *mesh, const Edge *edge, int count, Point origin)
{
    int *leaving = NEW(int, mesh->points); /* 1 + an edge that starts there and is still to walk */
    int *other = NEW(int, count);          /* likewise, the next such edge, where rims touch */
    for (int e = 0; e < count; e++) {
        other[e] = leaving[edge_point(mesh, edge[e], 0)];
        leaving[edge_point(mesh, edge[e], 0)] = 1 + e;
    }
    double flux = 0;
    for (int first = 0; first < count; first++) {
        Rim rim = {0};
        for (int p = edge_point(mesh, edge[first], 0); leaving[p];) {
            const int e = leaving[p] - 1;
            leaving[p] = other[e];
            add_edge(&rim, mesh, edge[e], origin);
            p = edge_point(mesh, edge[e], 1);
        }
        if (rim.length > 0)
            flux += point_dot(rim.moment, rim.area) / rim.length;
    }
    free(leaving);
    free(other);
    return flux;
}

double cavity_volume(const Mesh *mesh, const Boundary *boundary)
{
    if (boundary->count == 0)
        return 0;
    const Point origin = mesh->point[edge_point(mesh, (Edge){boundary->facet[0], 0}, 0)];
    const Flux quantity = {{1, position_flux}, origin};
    Domain facets = domain_of_facets(mesh, boundary, element_volume_degree(&mesh->geometry) + 1);
    double flux = 0;
    integrate(&facets, NULL, &quantity.base, &flux);
    domain_free(&facets);
    Edge *rim = NULL;
    const int count = find_rim_edges(mesh, boundary, &rim);
    flux += (mesh->dim == 2 ? close_curves : close_rims)(mesh, rim, count, origin);
    free(rim);
    return -flux / mesh->dim;
}
