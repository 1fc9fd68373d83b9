/* The mean ratio of the map T from the ideal cell, in d dimensions:
 *
 *   q = d (det T)^(2/d) / |T|^2
 *
 * It is the geometric over the arithmetic mean of the squared stretches. A quadrilateral or a
 * hexahedron has a T at each corner, and the worst counts. */
#include "fem/mesh/quality.h"

#include "fem/point.h"
#include "linalg/memory.h"

typedef struct {
    int count;
    int end[MAX_VERTICES * 3][2];
} Edges;

/* Each edge from both its ends, vertex by vertex: dim of them leave each vertex. */
static Edges list_edges(const Shape *shape)
{
    Edges edges = {0};
    for (int v = 0; v < shape->vertices; v++)
        for (int w = 0; w < shape->vertices; w++) {
            const double length = point_length(point_minus(shape->vertex[v], shape->vertex[w]));
            if (v == w || (shape->is_cube && length > 1))
                continue;
            edges.end[edges.count][0] = v;
            edges.end[edges.count++][1] = w;
        }
    return edges;
}

/* From the edges e that leave one vertex. */
static double mean_ratio(const Shape *shape, const Point *e)
{
    const int d = shape->dim;
    const Point area = point_cross(e[0], e[1]);
    double det = fabs(d == 2 ? area.x[2] : point_dot(area, e[2]));
    double squares = 0;
    for (int k = 0; k < d; k++)
        squares += point_dot(e[k], e[k]);
    if (!shape->is_cube) { /* from the regular simplex, whose edges all count alike */
        for (int k = 0; k < d; k++)
            for (int l = 0; l < k; l++)
                squares += point_dot(point_minus(e[k], e[l]), point_minus(e[k], e[l]));
        squares *= 2.0 / (d + 1);
        det *= d == 2 ? 2 / sqrt(3) : sqrt(2);
    }
    return d * (d == 2 ? det : cbrt(det * det)) / squares;
}

Quality mesh_quality(const Mesh *mesh)
{
    const Shape *shape = mesh->geometry.shape;
    const Edges edges = list_edges(shape);
    Quality quality = {.least = INFINITY, .shortest_edge = INFINITY};
    for (int cell = 0; cell < mesh->cells; cell++) {
        const int *vertex = mesh_cell(mesh, cell);
        Point e[LENGTH(edges.end)] = {0};
        for (int k = 0; k < edges.count; k++) {
            e[k] = point_minus(mesh->point[vertex[edges.end[k][1]]],
                               mesh->point[vertex[edges.end[k][0]]]);
            const double length = point_length(e[k]);
            quality.shortest_edge = length < quality.shortest_edge ? length : quality.shortest_edge;
            quality.longest_edge = length > quality.longest_edge ? length : quality.longest_edge;
        }
        double q = mean_ratio(shape, e);
        for (int v = 1; v < shape->vertices && shape->is_cube; v++)
            q = fmin(q, mean_ratio(shape, e + v * shape->dim));
        if (q < quality.least) {
            quality.least = q;
            quality.worst_cell = cell;
        }
        quality.mean += q / mesh->cells;
        quality.poor_cells += q < POOR_QUALITY;
    }
    return quality;
}
