#include "fem/mesh/chart.h"

#include "linalg/memory.h"

#include <math.h>
#include <string.h>

Point chart_round(Point p, double rho)
{
    const double length = point_length(p);
    const double shrink = sqrt(1 + (length * length - rho * rho) / fmax(1, rho * rho));
    return (Point){{p.x[0] / shrink, p.x[1] / shrink, p.x[2] / shrink}};
}

static Point centre(const Mesh *mesh, int cell, const int *vertices, int count)
{
    Point mean = {{0}};
    for (int v = 0; v < count; v++)
        for (int j = 0; j < 3; j++)
            mean.x[j] += mesh->point[mesh_cell(mesh, cell)[vertices[v]]].x[j] / count;
    return mean;
}

static void carve(const Chart *chart, Mesh *mesh)
{
    static const int all[MAX_VERTICES] = {0, 1, 2, 3, 4, 5, 6, 7};
    const int n = mesh->geometry.nodes;
    for (int r = 0; chart->region_names && chart->region_names[r]; r++)
        mesh_add_region(mesh, r + 1, chart->region_names[r]);
    if (mesh->regions > 0)
        mesh->cell_region = NEW(int, mesh->cells);
    int kept = 0;
    for (int cell = 0; cell < mesh->cells; cell++) {
        const int region = chart->region(chart, centre(mesh, cell, all, n));
        if (region == NO_CELL)
            continue;
        memmove(mesh->cell_points + (size_t)kept * n, mesh_cell(mesh, cell), n * sizeof(int));
        if (mesh->cell_region)
            mesh->cell_region[kept] = region;
        kept++;
    }
    mesh->cells = kept;
}

static void name_surface(const Chart *chart, Mesh *mesh)
{
    const Shape *shape = mesh->geometry.shape;
    for (int b = 0; chart->boundary_names[b]; b++)
        mesh_add_boundary(mesh, b + 1, chart->boundary_names[b]);
    for (int k = 0; k < mesh->surface.count; k++) {
        const Facet facet = mesh->surface.facet[k];
        const Point p = centre(mesh, facet.cell, shape->side[facet.side], shape->side_vertices);
        boundary_add_facet(&mesh->boundary[chart->boundary(chart, p) - 1], facet);
    }
}

bool chart_apply(const Chart *chart, int degree, Mesh *mesh, Error *error)
{
    if (chart->region)
        carve(chart, mesh);
    if (!mesh_connect(mesh, NULL, 0, error))
        return false;
    name_surface(chart, mesh);
    mesh_set_degree(mesh, degree);
    for (int p = 0; p < mesh->points; p++)
        mesh->point[p] = chart->place(chart, mesh->point[p]);
    return mesh_check_jacobians(mesh, "use more cells along the wall, or less extreme measures",
                                error);
}
