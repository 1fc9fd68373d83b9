#include "fem/mesh/chart.h"

#include "fem/tuples.h"
#include "linalg/memory.h"

#include <math.h>
#include <string.h>

double cube_rho(Point p)
{
    return fmax(fabs(p.x[0]), fmax(fabs(p.x[1]), fabs(p.x[2])));
}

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
    unsigned present = 0; /* a bit for each region */
    if (chart->region_names)
        mesh->cell_region = NEW(int, mesh->cells);
    int kept = 0;
    for (int cell = 0; cell < mesh->cells; cell++) {
        const int region = chart->region(chart, centre(mesh, cell, all, n));
        if (region == NO_CELL)
            continue;
        memmove(mesh->cell_points + (size_t)kept * n, mesh_cell(mesh, cell), n * sizeof(int));
        if (mesh->cell_region)
            mesh->cell_region[kept] = region;
        present |= 1U << region;
        kept++;
    }
    mesh->cells = kept;
    for (int r = 0; chart->region_names && chart->region_names[r]; r++)
        if (present >> (r + 1) & 1)
            mesh_add_region(mesh, r + 1, chart->region_names[r]);
}

static void name_facet(const Chart *chart, Mesh *mesh, Facet facet, bool is_interior)
{
    const Shape *shape = mesh->geometry.shape;
    const Point p = centre(mesh, facet.cell, shape->side[facet.side], shape->side_vertices);
    const unsigned bits = chart->boundaries(chart, p);
    for (int b = 0; b < mesh->boundaries; b++)
        if (bits >> b & 1) {
            boundary_add_facet(&mesh->boundary[b], facet);
            mesh->boundary[b].interior |= is_interior;
        }
}

/* The fluid's sides are listed first; those that other cells have too are named as theirs. */
static void name_interface(const Chart *chart, Mesh *mesh)
{
    const Shape *shape = mesh->geometry.shape;
    Tuples wet = tuples_create(shape->side_vertices, mesh->points);
    for (int is_fluid = 1; is_fluid >= 0; is_fluid--)
        for (int cell = 0; cell < mesh->cells; cell++) {
            if ((mesh->cell_region[cell] == chart->fluid) != is_fluid)
                continue;
            for (int side = 0; side < shape->sides; side++) {
                int vertices[MAX_SIDE_VERTICES] = {0};
                for (int v = 0; v < shape->side_vertices; v++)
                    vertices[v] = mesh_cell(mesh, cell)[shape->side[side][v]];
                if (is_fluid)
                    tuples_add(&wet, vertices);
                else if (tuples_find(&wet, vertices) >= 0)
                    name_facet(chart, mesh, (Facet){cell, side}, true);
            }
        }
    tuples_free(&wet);
}

static void name_boundaries(const Chart *chart, Mesh *mesh)
{
    for (int b = 0; chart->boundary_names[b]; b++)
        mesh_add_boundary(mesh, b + 1, chart->boundary_names[b]);
    for (int k = 0; k < mesh->surface.count; k++)
        name_facet(chart, mesh, mesh->surface.facet[k], false);
    if (chart->fluid != NO_CELL && mesh->regions > 1)
        name_interface(chart, mesh);
    int kept = 0;
    for (int b = 0; b < mesh->boundaries; b++)
        if (mesh->boundary[b].count > 0)
            mesh->boundary[kept++] = mesh->boundary[b];
    mesh->boundaries = kept;
}

bool chart_apply(const Chart *chart, int degree, Mesh *mesh, Error *error)
{
    if (chart->region)
        carve(chart, mesh);
    if (!mesh_connect(mesh, NULL, 0, error))
        return false;
    name_boundaries(chart, mesh);
    mesh_set_degree(mesh, degree);
    for (int p = 0; p < mesh->points; p++)
        mesh->point[p] = chart->place(chart, mesh->point[p]);
    return mesh_check_jacobians(mesh, "use more cells along the wall, or less extreme measures",
                                error);
}
