/* Finds the cell of a point, by solving x(xi) = point in every cell that is near enough. */
#include "fem/mesh/mesh.h"

#include "linalg/block.h"

/* Whether the point is within the cell's bounding box, widened by its own size on all sides. */
static bool is_near(const Mesh *mesh, int cell, Point point)
{
    double size = 0;
    double distance = 0;
    for (int j = 0; j < mesh->dim; j++) {
        double low = INFINITY;
        double high = -INFINITY;
        for (int a = 0; a < mesh->geometry.nodes; a++) {
            const double x = mesh->point[mesh_cell(mesh, cell)[a]].x[j];
            low = x < low ? x : low;
            high = x > high ? x : high;
        }
        const double beyond = point.x[j] < low ? low - point.x[j] : point.x[j] - high;
        size = high - low > size ? high - low : size;
        distance = beyond > distance ? beyond : distance;
    }
    return distance <= size;
}

/* One step of Newton's method, which is exact in a straight simplex. Returns the step's length. */
static double approach(const Mesh *mesh, int cell, Point point, Point *xi)
{
    const int dim = mesh->dim;
    const Basis basis = element_basis(&mesh->geometry, *xi);
    const Point x = mesh_map(mesh, cell, &basis);
    double J[9] = {0};
    for (int a = 0; a < mesh->geometry.nodes; a++)
        block_add_product(dim, 1, dim, 1, mesh->point[mesh_cell(mesh, cell)[a]].x,
                          basis.gradient[a], J);
    if (!block_invert(dim, J, J))
        return INFINITY;
    double step[3] = {point.x[0] - x.x[0], point.x[1] - x.x[1], point.x[2] - x.x[2]};
    block_product(dim, dim, 1, J, step, step);
    for (int j = 0; j < dim; j++)
        xi->x[j] += step[j];
    return block_norm(dim, step);
}

static double beyond_reference_cell(const Shape *shape, const double *xi)
{
    const double below = -fmin(fmin(xi[0], xi[1]), xi[2]);
    const double reach = shape->is_cube ? fmax(fmax(xi[0], xi[1]), xi[2]) : xi[0] + xi[1] + xi[2];
    return fmax(fmax(below, reach - 1), 0);
}

static Location locate_in(const Mesh *mesh, int cell, Point point)
{
    enum { MAX_STEPS = 20 };
    const double middle = mesh->geometry.shape->is_cube ? 0.5 : 0.25;
    Location at = {cell, {{middle, middle, mesh->dim == 3 ? middle : 0}}, INFINITY};
    for (int k = 0; k < MAX_STEPS; k++)
        if (approach(mesh, cell, point, &at.xi) < 1e-7) {
            at.outside = beyond_reference_cell(mesh->geometry.shape, at.xi.x);
            break;
        }
    return at;
}

Location mesh_locate(const Mesh *mesh, Point point)
{
    Location best = {.outside = INFINITY};
    for (int cell = 0; cell < mesh->cells && best.outside > 1e-12; cell++)
        if (is_near(mesh, cell, point)) {
            const Location at = locate_in(mesh, cell, point);
            if (at.outside < best.outside)
                best = at;
        }
    return best;
}
