#include "fem/mesh/polar.h"

#include "fem/mesh/chart.h"
#include "linalg/graph.h"
#include "linalg/machine.h"
#include "linalg/memory.h"

#include <math.h>

static double sector_angle(const Polar *polar)
{
    return 2 * acos(-1) / polar->sectors;
}

double polar_rho(const Polar *polar, Point p)
{
    const double angle = sector_angle(polar);
    const double middle = (floor(atan2(p.x[1], p.x[0]) / angle) + 0.5) * angle;
    return (p.x[0] * cos(middle) + p.x[1] * sin(middle)) / cos(angle / 2);
}

double polar_outermost(const Polar *polar)
{
    return 1 + (double)polar->band / polar->cap;
}

Point polar_round(const Polar *polar, Point p)
{
    return chart_round((Point){{p.x[0], p.x[1], 0}}, polar_rho(polar, p));
}

/* The number of point i of a ring, which may count on past the full turn. A zigzag numbers
 * the even points first, which mirrors the cut of neighbouring prisms. */
static int ring_point(const Polar *polar, int ring, int i)
{
    if (ring == 0)
        return 0;
    const int edges = min_int(ring, polar->cap); /* in each sector */
    const int before = 1 + polar->sectors * (edges * (edges - 1) / 2 + edges * (ring - edges));
    const int count = polar->sectors * edges;
    i %= count;
    return before + (polar->zigzags ? i / 2 + i % 2 * count / 2 : i);
}

/* Where a sector begins; exactly on an axis if it is on one. */
static Point corner(const Polar *polar, int sector)
{
    const double x = cos(sector * sector_angle(polar));
    const double y = sin(sector * sector_angle(polar));
    return (Point){{fabs(x) < 1e-12 ? 0 : x, fabs(y) < 1e-12 ? 0 : y}};
}

/* Each point of the plane is a column of layers + 1 points. */
static void set_column(const Polar *polar, int column, double x, double y, Mesh *mesh)
{
    for (int l = 0; l <= polar->layers; l++)
        mesh->point[column * (polar->layers + 1) + l] =
            (Point){{x, y, (double)l / max_int(polar->layers, 1)}};
}

static void add_ring_points(const Polar *polar, int ring, Mesh *mesh)
{
    const int edges = min_int(ring, polar->cap);
    const double rho = (double)ring / polar->cap;
    for (int sector = 0; sector < polar->sectors; sector++) {
        const Point from = corner(polar, sector);
        const Point to = corner(polar, sector + 1);
        for (int i = 0; i < edges; i++) {
            const double s = (double)i / edges;
            set_column(polar, ring_point(polar, ring, sector * edges + i),
                       rho * ((1 - s) * from.x[0] + s * to.x[0]),
                       rho * ((1 - s) * from.x[1] + s * to.x[1]), mesh);
        }
    }
}

/* A prism's tetrahedra climb one vertex at a time, in
 * the order of the vertices' numbers, so that neighbours cut their common side alike. */
void add_prisms(int layers, bool zigzags, int a, int b, int c, Mesh *mesh)
{
    int at[3] = {a * (layers + 1), b * (layers + 1), c * (layers + 1)};
    sort_ints(at, 3);
    for (int k = 0; k < max_int(3 * layers, 1); k++) {
        int *vertex = mesh->cell_points + (size_t)mesh->cells++ * (mesh->dim + 1);
        for (int v = 0; v < 3; v++)
            vertex[v] = at[v];
        if (mesh->dim == 3)
            vertex[3] = ++at[zigzags && k / 3 % 2 ? 2 - k % 3 : k % 3];
    }
}

/* The cells between a ring and the one within it. */
static void add_ring_cells(const Polar *polar, int ring, Mesh *mesh)
{
    const int edges = min_int(ring, polar->cap);
    for (int i = 0; i < polar->sectors * edges; i++) {
        const int below = ring > polar->cap ? i : i - i / edges;
        const int a = ring_point(polar, ring - 1, below);
        const int b = ring_point(polar, ring - 1, below + 1);
        const int c = ring_point(polar, ring, i);
        const int d = ring_point(polar, ring, i + 1);
        /* The band's diagonals alternate; all one way, they would twist a body that swells. */
        const bool turned = ring > polar->cap && (ring + (polar->zigzags ? i : 0)) % 2;
        add_prisms(polar->layers, polar->zigzags, turned ? b : a, c, d, mesh);
        if (ring > polar->cap || (i + 1) % edges != 0)
            add_prisms(polar->layers, polar->zigzags, a, b, turned ? c : d, mesh);
    }
}

bool polar_mesh(const Polar *polar, Mesh *mesh, Error *error)
{
    const int dim = polar->layers > 0 ? 3 : 2;
    const int rings = polar->cap + polar->band;
    const double triangles = (double)polar->sectors * polar->cap * (polar->cap + 2.0 * polar->band);
    const double cells = triangles * fmax(3.0 * polar->layers, 1);
    *mesh = (Mesh){.dim = dim, .geometry = element_create(shape_simplex(dim), 1)};
    if (!mesh_can_hold(cells, error))
        return false;
    const size_t columns = (size_t)ring_point(polar, rings, 0) + polar->sectors * polar->cap;
    mesh->points = (int)columns * (polar->layers + 1);
    mesh->point = NEW(Point, mesh->points);
    mesh->cell_points = NEW_TABLE(int, cells, dim + 1);
    set_column(polar, 0, 0, 0, mesh);
    for (int ring = 1; ring <= rings; ring++) {
        add_ring_points(polar, ring, mesh);
        add_ring_cells(polar, ring, mesh);
    }
    return true;
}
