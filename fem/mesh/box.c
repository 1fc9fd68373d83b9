/* Kuhn's triangulation: each order of the axes is one path along the edges of a box from its
 * lowest corner to its highest, and each path is one simplex. Or each box is one cell. */
#include "fem/mesh/generate.h"

#include "fem/mesh/lattice.h"
#include "fem/mesh/polar.h"
#include "linalg/memory.h"

#include <math.h>

typedef struct {
    int boxes[3];
    int stride[3]; /* between the numbers of neighbouring points */
} Grid;

/* The axis with most boxes runs slowest, which keeps neighbours' numbers closest. */
static Grid make_grid(int dim, const int boxes[3])
{
    Grid grid = {{boxes[0], boxes[1], dim == 3 ? boxes[2] : 0}, {1, 1, 1}};
    for (int j = 0; j < 3; j++)
        for (int k = 0; k < 3; k++)
            if (grid.boxes[k] < grid.boxes[j] || (grid.boxes[k] == grid.boxes[j] && k < j))
                grid.stride[j] *= grid.boxes[k] + 1;
    return grid;
}

static int position(const Grid *grid, int point, int axis)
{
    return point / grid->stride[axis] % (grid->boxes[axis] + 1);
}

/* The paths start from one corner, and `step` leads from there to its neighbour along each axis. */
static void add_box(Mesh *mesh, int start, const int step[3])
{
    static const int paths[6][3] = {{0, 1, 2}, {1, 0, 2}, {0, 2, 1},
                                    {2, 0, 1}, {2, 1, 0}, {1, 2, 0}};
    for (int path = 0; path < (mesh->dim == 2 ? 2 : 6); path++) {
        int *vertex = mesh->cell_points + (size_t)mesh->cells * (mesh->dim + 1);
        vertex[0] = start;
        for (int k = 0; k < mesh->dim; k++)
            vertex[k + 1] = vertex[k] + step[paths[path][k]];
        mesh->cells++;
    }
}

static void add_cube(Mesh *mesh, int start, const int step[3])
{
    const Shape *shape = mesh->geometry.shape;
    int *vertex = mesh->cell_points + (size_t)mesh->cells++ * shape->vertices;
    for (int v = 0; v < shape->vertices; v++) {
        vertex[v] = start;
        for (int j = 0; j < 3; j++)
            vertex[v] += shape->vertex[v].x[j] > 0 ? step[j] : 0;
    }
}

static void name_sides(Mesh *mesh, const Grid *grid)
{
    static const char *const names[] = {"xmin", "xmax", "ymin", "ymax", "zmin", "zmax"};
    const Shape *shape = mesh->geometry.shape;
    for (int b = 0; b < 2 * mesh->dim; b++) {
        const int axis = b / 2;
        mesh_add_boundary(mesh, b + 1, names[b]);
        for (int k = 0; k < mesh->surface.count; k++) {
            const Facet facet = mesh->surface.facet[k];
            bool on_side = true;
            for (int v = 0; v < shape->side_vertices && on_side; v++) {
                const int point = mesh_cell(mesh, facet.cell)[shape->side[facet.side][v]];
                on_side = position(grid, point, axis) == b % 2 * grid->boxes[axis];
            }
            if (on_side)
                boundary_add_facet(&mesh->boundary[b], facet);
        }
    }
}

/* A closed lattice is bent into rings of a regular polygon with n = boxes[0] corners, clockwise:
 * p = ((n + j) cos(2 pi u0), -(n + j) sin(2 pi u0), u2) for row j. */
static Point bend_into_ring(const Lattice *lattice, Point u)
{
    const double radius = lattice->boxes[0] + lattice->boxes[1] * u.x[1];
    return (Point){{radius * cos(FULL_TURN * u.x[0]), -radius * sin(FULL_TURN * u.x[0]), u.x[2]}};
}

Point lattice_coordinates(const Lattice *lattice, Point p)
{
    if (!lattice->is_closed)
        return p;
    const double turn = atan2(-p.x[1], p.x[0]) / FULL_TURN;
    const double radius = polar_rho(&(Polar){.sectors = lattice->boxes[0]}, p);
    return (Point){
        {turn < 0 ? turn + 1 : turn, (radius - lattice->boxes[0]) / lattice->boxes[1], p.x[2]}};
}

unsigned lattice_side(const Lattice *lattice, Point p)
{
    const Point u = lattice_coordinates(lattice, p);
    for (int j = lattice->is_closed; j < lattice->shape->dim; j++)
        if (fabs(u.x[j] - 0.5) > 0.5 - 1e-9)
            return 1U << (2 * j + (u.x[j] > 0.5));
    return 0;
}

bool lattice_mesh(const Lattice *lattice, Mesh *mesh, Error *error)
{
    const Shape *shape = lattice->shape;
    const int *boxes = lattice->boxes;
    const int dim = shape->dim;
    const double in_box = shape->is_cube ? 1 : dim == 2 ? 2 : 6;
    const double cells = in_box * boxes[0] * boxes[1] * (dim == 2 ? 1 : boxes[2]);
    *mesh = (Mesh){.dim = dim, .geometry = element_create(shape, 1)};
    if (!mesh_can_hold(cells, error))
        return false;
    const Grid grid = make_grid(dim, boxes);
    mesh->points = (grid.boxes[0] + 1) * (grid.boxes[1] + 1) * (grid.boxes[2] + 1);
    mesh->point = NEW(Point, mesh->points);
    mesh->cell_points = NEW(int, cells * shape->vertices);
    for (int p = 0; p < mesh->points; p++) {
        bool starts_box = true;
        Point u = {{0}};
        int step[3] = {grid.stride[0], grid.stride[1], grid.stride[2]};
        for (int j = 0; j < dim; j++) {
            u.x[j] = (double)position(&grid, p, j) / boxes[j];
            starts_box &= position(&grid, p, j) < boxes[j];
        }
        mesh->point[p] = lattice->is_closed ? bend_into_ring(lattice, u) : u;
        if (lattice->is_closed && position(&grid, p, 0) == boxes[0] - 1)
            step[0] *= 1 - boxes[0];
        if (starts_box)
            (shape->is_cube ? add_cube : add_box)(mesh, p, step);
    }
    return true;
}

bool mesh_block(const Shape *shape, Point origin, Point size, const int boxes[3], Mesh *mesh,
                Error *error)
{
    const Lattice lattice = {shape, {boxes[0], boxes[1], shape->dim == 3 ? boxes[2] : 0}, false};
    if (!lattice_mesh(&lattice, mesh, error))
        return false;
    for (Point *p = mesh->point; p < mesh->point + mesh->points; p++)
        for (int j = 0; j < shape->dim; j++)
            p->x[j] = origin.x[j] + size.x[j] * p->x[j];
    if (!mesh_connect(mesh, NULL, 0, error))
        return false;
    const Grid grid = make_grid(shape->dim, boxes);
    name_sides(mesh, &grid);
    return true;
}

bool mesh_box(int dim, Point size, const int boxes[3], Mesh *mesh, Error *error)
{
    return mesh_block(shape_simplex(dim), (Point){{0}}, size, boxes, mesh, error);
}

bool mesh_mirrored_cube(int half, Mesh *mesh, Error *error)
{
    const double cells = 48.0 * half * half * half;
    *mesh = (Mesh){.dim = 3, .geometry = element_create(shape_simplex(3), 1)};
    if (!mesh_can_hold(cells, error))
        return false;
    const Grid grid = make_grid(3, (const int[]){2 * half, 2 * half, 2 * half});
    mesh->points = (2 * half + 1) * (2 * half + 1) * (2 * half + 1);
    mesh->point = NEW(Point, mesh->points);
    mesh->cell_points = NEW(int, 4 * cells);
    for (int p = 0; p < mesh->points; p++) {
        bool starts_box = true;
        int innermost = p; /* of that box's corners */
        int step[3];
        for (int j = 0; j < 3; j++) {
            const int i = position(&grid, p, j) - half;
            mesh->point[p].x[j] = i;
            starts_box &= i < half;
            innermost += i < 0 ? grid.stride[j] : 0;
            step[j] = i < 0 ? -grid.stride[j] : grid.stride[j];
        }
        if (starts_box)
            add_box(mesh, innermost, step);
    }
    return true;
}
