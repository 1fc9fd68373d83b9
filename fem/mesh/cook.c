/* Cook's membrane: the unit square mapped bilinearly onto the corners (0, 0), (48, 44), (48, 60)
 * and (0, 44) mm. The square is mirrored first, so that triangles share the shorter diagonals. */
#include "fem/mesh/generate.h"

#include "fem/mesh/chart.h"
#include "fem/mesh/lattice.h"

typedef struct {
    Chart chart;
    Lattice lattice;
} CookChart;

static Point place(const Chart *self, Point p)
{
    const double mm = 1e-3;
    (void)self;
    return (Point){{48 * mm * p.x[0], mm * (44 * p.x[0] + (44 - 28 * p.x[0]) * p.x[1])}};
}

static unsigned boundaries(const Chart *self, Point p)
{
    return lattice_side(&((const CookChart *)self)->lattice, p);
}

bool mesh_cook(const Shape *shape, const int boxes[2], Mesh *mesh, Error *error)
{
    static const char *const names[] = {"xmin", "xmax", "ymin", "ymax", NULL};
    const CookChart chart = {{.place = place, .boundaries = boundaries, .boundary_names = names},
                             {shape, {boxes[0], boxes[1]}, false}};
    if (!lattice_mesh(&chart.lattice, mesh, error))
        return false;
    for (int p = 0; p < mesh->points; p++)
        mesh->point[p].x[1] = 1 - mesh->point[p].x[1];
    return chart_apply(&chart.chart, 1, mesh, error);
}
