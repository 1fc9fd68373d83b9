#include "fem/mesh/facets.h"

#include "fem/point.h"
#include "fem/tuples.h"
#include "linalg/memory.h"

#include <string.h>

int facet_corners(const Mesh *mesh, Facet facet, int *corner)
{
    const Shape *shape = mesh->geometry.shape;
    for (int k = 0; k < shape->side_vertices; k++)
        corner[k] = mesh_cell(mesh, facet.cell)[shape->side[facet.side][k]];
    return shape->side_vertices;
}

/* Summed as offsets from one corner, so that a facet in the plane x = c has x = c exactly. */
Point facet_centre(const Mesh *mesh, Facet facet)
{
    int corner[MAX_SIDE_VERTICES] = {0};
    const int n = facet_corners(mesh, facet, corner);
    const Point first = mesh->point[corner[0]];
    Point offset = {{0}};
    for (int k = 1; k < n; k++)
        offset = point_add(offset, 1, point_minus(mesh->point[corner[k]], first));
    return point_add(first, 1.0 / n, offset);
}

Point facet_area_vector(const Mesh *mesh, Facet facet)
{
    int corner[MAX_SIDE_VERTICES] = {0};
    const int n = facet_corners(mesh, facet, corner);
    const Point first = mesh->point[corner[0]];
    if (n == 2)
        return point_cross(point_minus(mesh->point[corner[1]], first), (Point){{0, 0, 1}});
    Point area = {{0}};
    for (int k = 2; k < n; k++)
        area = point_add(area, 0.5,
                         point_cross(point_minus(mesh->point[corner[k - 1]], first),
                                     point_minus(mesh->point[corner[k]], first)));
    return area;
}

Point facet_normal(const Mesh *mesh, Facet facet)
{
    Point normal = facet_area_vector(mesh, facet);
    const double area = point_length(normal);
    for (int j = 0; j < 3; j++)
        normal.x[j] /= area;
    return normal;
}

SideNodes side_nodes(const Element *element)
{
    const Shape *shape = element->shape;
    SideNodes sides = {.element = element_create(shape->side_shape, element->degree)};
    for (int side = 0; side < shape->sides; side++)
        for (int a = 0; a < sides.element.nodes; a++)
            sides.node[side][a] = element_node_at(
                element, shape_side_point(shape, side, element_node(&sides.element, a)));
    return sides;
}

long mesh_boundary_faces(const Mesh *mesh)
{
    long count = 0;
    for (int b = 0; b < mesh->boundaries; b++)
        count += mesh->boundary[b].count;
    return count;
}

Facet *mesh_neighbours(const Mesh *mesh)
{
    const Shape *shape = mesh->geometry.shape;
    Facet *across = NEW_UNSET(Facet, (size_t)mesh->cells * shape->sides);
    Tuples faces = tuples_create(shape->side_vertices, mesh->points);
    Facet *first = NULL; /* of each face */
    GROW(Facet, first, 0);
    for (int cell = 0; cell < mesh->cells; cell++)
        for (int side = 0; side < shape->sides; side++) {
            const Facet facet = {cell, side};
            int corner[MAX_SIDE_VERTICES] = {0};
            facet_corners(mesh, facet, corner);
            const int known = faces.count;
            const int f = tuples_add(&faces, corner);
            if (f == known) {
                GROW(Facet, first, f)[f] = facet;
                across[facet_index(mesh, facet)] = (Facet){-1, 0};
            } else {
                across[facet_index(mesh, facet)] = first[f];
                across[facet_index(mesh, first[f])] = facet;
            }
        }
    free(first);
    tuples_free(&faces);
    return across;
}

/* Joins two facets that share an edge (in the plane, a vertex) and whose normals are close. */
static Graph smooth_joints(const Mesh *mesh, const Boundary *surface, double angle)
{
    const int edges_each = mesh->geometry.shape->side_vertices;
    Tuples edges = tuples_create(mesh->dim - 1, mesh->points);
    int *first = NEW_TABLE(int, surface->count, edges_each); /* the first facet at each edge */
    int *joined = NEW_TABLE(int, surface->count, edges_each);
    memset(joined, -1, (size_t)surface->count * edges_each * sizeof *joined);
    for (int f = 0; f < surface->count; f++) {
        int corner[MAX_SIDE_VERTICES] = {0};
        facet_corners(mesh, surface->facet[f], corner);
        const Point normal = facet_normal(mesh, surface->facet[f]);
        for (int k = 0; k < edges_each; k++) {
            const int ends[MAX_SIDE_VERTICES] = {corner[k], corner[(k + 1) % edges_each]};
            const int known = edges.count;
            const int e = tuples_add(&edges, ends);
            if (e == known)
                first[e] = f;
            else if (point_dot(normal, facet_normal(mesh, surface->facet[first[e]])) >=
                     cos(angle) - 1e-12)
                joined[(size_t)f * edges_each + k] = first[e];
        }
    }
    const Graph joints = graph_from_table(surface->count, surface->count, edges_each, joined);
    free(first);
    free(joined);
    tuples_free(&edges);
    return joints;
}

typedef struct {
    double area;
    int root;
} Patch;

/* In single precision, so that rounding does not order the equal faces of a cube. */
static int larger_first(const void *first, const void *second)
{
    const Patch *a = first;
    const Patch *b = second;
    if ((float)a->area != (float)b->area)
        return a->area > b->area ? -1 : 1;
    return a->root - b->root;
}

int surface_patches(const Mesh *mesh, const Boundary *surface, double angle, int *patch_of)
{
    Graph joints = smooth_joints(mesh, surface, angle);
    int *parent = NEW(int, surface->count);
    for (int f = 0; f < surface->count; f++) {
        parent[f] = f;
        for (size_t k = joints.start[f]; k < joints.start[f + 1]; k++)
            parent[find_root(parent, joints.column[k])] = f;
    }
    Patch *patch = NEW(Patch, surface->count);
    for (int f = 0; f < surface->count; f++) {
        patch[f].root = f;
        patch[find_root(parent, f)].area +=
            point_length(facet_area_vector(mesh, surface->facet[f]));
    }
    int count = 0;
    for (int f = 0; f < surface->count; f++)
        if (parent[f] == f)
            patch[count++] = patch[f];
    qsort(patch, count, sizeof *patch, larger_first);
    for (int p = 0; p < count; p++)
        patch_of[patch[p].root] = p;
    for (int f = 0; f < surface->count; f++)
        patch_of[f] = patch_of[find_root(parent, f)];
    free(patch);
    free(parent);
    graph_free(&joints);
    return count;
}
