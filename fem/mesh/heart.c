/* A heart-like body: an egg with four cavities, which a septum and a valve plane keep apart.
 *
 * The flat mesh is a cube, with rho = max(|x|, |y|, |z|). The cube rho <= 1 holds the cavities and
 * becomes the egg's inside; the layers around it become the wall. Each octant is a mirror image of
 * Kuhn's triangulation, so rho is linear in every cell. */
#include "fem/mesh/generate.h"

#include "fem/mesh/chart.h"

#include <math.h>

/* In the flat mesh: half the thickness of the septum and of the valve plane, and the wall's. */
static const double PARTITION = 0.125;
static const double WALL = 0.25;

/* Round figures of an adult's heart, in metres; the long axis is z, with the apex at +z. */
static const double HALF_WIDTH = 40e-3;
static const double HALF_DEPTH = 30e-3;
static const double VENTRICLE_LENGTH = 65e-3;
static const double ATRIUM_LENGTH = 40e-3;
static const double LEFT_WALL = 10e-3;
static const double RIGHT_WALL = 5e-3;
static const double ATRIAL_WALL = 3e-3;

/* In the direction of the unit vector e; the left side is x > 0. */
static double wall_thickness(Point e)
{
    const double ventricle = RIGHT_WALL + (LEFT_WALL - RIGHT_WALL) * (1 + tanh(3 * e.x[0])) / 2;
    return ATRIAL_WALL + (ventricle - ATRIAL_WALL) * (1 + tanh(4 * e.x[2])) / 2;
}

static Point place(const Chart *self, Point p)
{
    (void)self;
    const double axes[3] = {HALF_WIDTH, HALF_DEPTH, p.x[2] > 0 ? VENTRICLE_LENGTH : ATRIUM_LENGTH};
    const double rho = fmax(cube_rho(p), 1);
    Point q = chart_round(p, cube_rho(p));
    for (int j = 0; j < 3; j++)
        q.x[j] /= rho;
    const double depth = wall_thickness(q) * (rho - 1) / WALL;
    for (int j = 0; j < 3; j++)
        q.x[j] *= axes[j] + depth;
    return q;
}

static int region(const Chart *self, Point p)
{
    enum { VENTRICLES = 1, ATRIA };
    (void)self;
    if (cube_rho(p) < 1 && fabs(p.x[0]) > PARTITION && fabs(p.x[2]) > PARTITION)
        return NO_CELL;
    return p.x[2] > 0 ? VENTRICLES : ATRIA;
}

static unsigned boundaries(const Chart *self, Point p)
{
    enum { LV = 1, RV = 2, LA = 4, RA = 8, EPI = 16 };
    (void)self;
    if (cube_rho(p) > 1 + WALL / 2)
        return EPI;
    if (p.x[2] > 0)
        return p.x[0] > 0 ? LV : RV;
    return p.x[0] > 0 ? LA : RA;
}

/* Where the grid's i-th plane from the centre lies. */
static double grid_plane(const Heart *heart, int i)
{
    if (i <= heart->partition)
        return PARTITION * i / heart->partition;
    if (i <= heart->partition + heart->cavity)
        return PARTITION + (1 - PARTITION) * (i - heart->partition) / heart->cavity;
    return 1 + WALL * (i - heart->partition - heart->cavity) / heart->wall;
}

bool mesh_heart(const Heart *heart, int degree, Mesh *mesh, Error *error)
{
    static const char *const regions[] = {"ventricles", "atria", NULL};
    static const char *const names[] = {"lv", "rv", "la", "ra", "epi", NULL};
    const Chart chart = {place, region, boundaries, regions, names, NO_CELL};
    if (!mesh_mirrored_cube(heart->partition + heart->cavity + heart->wall, mesh, error))
        return false;
    for (int p = 0; p < mesh->points; p++)
        for (int j = 0; j < 3; j++) {
            double *x = &mesh->point[p].x[j];
            *x = copysign(grid_plane(heart, (int)fabs(*x)), *x);
        }
    return chart_apply(&chart, degree, mesh, error);
}
