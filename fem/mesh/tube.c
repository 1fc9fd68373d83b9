/* A point at the distance r from the centreline, the azimuth theta and the arc length s is at
 *
 *   x = C(s) + r cos(theta) n(s) + r sin(theta) e_y
 *
 * where the centreline C is an arc in the plane y = 0 that leaves the origin along z, and n is its
 * normal in that plane. The lumen has the radius
 *
 *   a(s) = inner_radius (1 - taper s/length) (1 - stenosis w),  w = cos^2(pi (s - at)/extent)
 *
 * with w = 0 beyond the stenosis. Simplices come from a polar mesh, whose cap is the lumen and
 * whose band is the wall; quadrilaterals and hexahedra, for the wall alone, come from a lattice. */
#include "fem/mesh/generate.h"

#include "fem/mesh/chart.h"
#include "fem/mesh/lattice.h"
#include "fem/mesh/polar.h"

static const double TINY = 1e-9;

typedef struct {
    Chart chart;
    Tube tube;
    int across;     /* the whole wall */
    double covered; /* the angle of the flat mesh that becomes the sector */
    Polar polar;
    Lattice lattice;
} TubeChart;

typedef struct {
    double turn;  /* the share of the sector's angle */
    double ring;  /* counts the cells through the wall; -1 on the centreline */
    double along; /* the share of the length */
} TubePlace;

static TubePlace locate(const TubeChart *chart, Point p)
{
    if (chart->tube.shape->is_cube) {
        const Point u = lattice_coordinates(&chart->lattice, p);
        return (TubePlace){u.x[0], (1 - u.x[1]) * chart->across, u.x[2]};
    }
    const double angle = atan2(p.x[1], p.x[0]);
    const double rho = polar_rho(&chart->polar, p);
    const double ring =
        rho > 1 ? (rho - 1) * chart->polar.cap : point_length(polar_round(&chart->polar, p)) - 1;
    return (TubePlace){(angle < -TINY ? angle + FULL_TURN : angle) / chart->covered, ring, p.x[2]};
}

static double lumen_radius(const Tube *tube, double along)
{
    const double off = along * tube->length - tube->stenosis_at;
    const double w = fabs(off) < tube->stenosis_length / 2
                         ? (1 + cos(FULL_TURN * off / tube->stenosis_length)) / 2
                         : 0;
    return tube->inner_radius * (1 - tube->taper * along) * (1 - tube->stenosis * w);
}

static double distance_from_centreline(const Tube *tube, TubePlace at)
{
    double r = lumen_radius(tube, at.along) * (1 + fmin(at.ring, 0));
    for (int k = 0; k < tube->layers && at.ring > 0; k++) {
        r += tube->thickness[k] * fmin(at.ring / tube->across[k], 1);
        at.ring -= tube->across[k];
    }
    return r;
}

/* So that planes of symmetry are exact. */
static double snap(double cosine)
{
    return fabs(cosine) < 1e-14 ? 0 : cosine;
}

static Point place(const Chart *self, Point p)
{
    const TubeChart *chart = (const TubeChart *)self;
    const Tube *tube = &chart->tube;
    const TubePlace at = locate(chart, p);
    const double r = distance_from_centreline(tube, at);
    const double x = r * snap(cos(at.turn * tube->sector));
    const double y = r * snap(sin(at.turn * tube->sector));
    if (tube->bend == 0)
        return (Point){{x, y, at.along * tube->length}};
    const double R = tube->length / tube->bend;
    const double phi = at.along * tube->bend;
    return (Point){{2 * R * pow(sin(phi / 2), 2) + x * cos(phi), y, (R - x) * sin(phi)}};
}

enum { LUMEN = 1 }; /* the layers follow */

static int region(const Chart *self, Point p)
{
    const TubeChart *chart = (const TubeChart *)self;
    TubePlace at = locate(chart, p);
    if (at.turn > 1)
        return NO_CELL;
    if (at.ring < 0)
        return chart->tube.has_lumen ? LUMEN : NO_CELL;
    int layer = 0;
    for (; at.ring > chart->tube.across[layer]; layer++)
        at.ring -= chart->tube.across[layer];
    return LUMEN + 1 + layer;
}

enum { INNER, OUTER, ENDS, ZMIN, ZMAX, INLET, OUTLET, WALL, XMIN, YMIN, CUT, BOUNDARIES };

static const char *const BOUNDARY_NAMES[BOUNDARIES + 1] = {
    "inner", "outer", "ends", "zmin", "zmax", "inlet", "outlet", "wall", "xmin", "ymin", "cut"};

static int closing_side(double sector)
{
    if (fabs(sin(sector)) < TINY)
        return YMIN;
    return fabs(cos(sector)) < TINY ? XMIN : CUT;
}

static unsigned boundaries(const Chart *self, Point p)
{
    const TubeChart *chart = (const TubeChart *)self;
    const Tube *tube = &chart->tube;
    const TubePlace at = locate(chart, p);
    if (tube->length > 0 && at.along < TINY)
        return at.ring < 0 ? 1 << INLET : 1 << ENDS | 1 << ZMIN;
    if (at.along > 1 - TINY)
        return at.ring < 0 ? 1 << OUTLET : 1 << ENDS | 1 << ZMAX;
    if (fabs(at.ring) < TINY)
        return tube->layers > 0 ? 1 << INNER : 1 << WALL;
    if (at.ring > chart->across - TINY)
        return 1 << OUTER;
    return 1U << (at.turn < 0.5 ? YMIN : closing_side(tube->sector));
}

static bool make_flat_mesh(TubeChart *chart, Mesh *mesh, Error *error)
{
    const Tube *tube = &chart->tube;
    const int along = tube->length > 0 ? tube->along : 0;
    const int sectors = tube_sectors(tube->sector);
    const int in_sector = tube->around / DISK_SECTORS;
    chart->covered = FULL_TURN * sectors / DISK_SECTORS;
    chart->polar = (Polar){DISK_SECTORS, in_sector, chart->across, along, true};
    chart->lattice = (Lattice){
        tube->shape, {sectors * in_sector, chart->across, along}, sectors == DISK_SECTORS};
    return tube->shape->is_cube ? lattice_mesh(&chart->lattice, mesh, error)
                                : polar_mesh(&chart->polar, mesh, error);
}

double tube_thickness(const Tube *tube)
{
    double sum = 0;
    for (int k = 0; k < tube->layers; k++)
        sum += tube->thickness[k];
    return sum;
}

int tube_sectors(double angle)
{
    const double sectors = DISK_SECTORS * angle / FULL_TURN;
    return sectors > DISK_SECTORS - TINY ? DISK_SECTORS
                                         : (int)fmin(fmax(round(sectors), 1), DISK_SECTORS - 1);
}

bool mesh_tube(const Tube *tube, int degree, Mesh *mesh, Error *error)
{
    static const char *const regions[MAX_LAYERS + 1][MAX_LAYERS + 2] = {
        {"lumen"},
        {"lumen", "wall"},
        {"lumen", "media", "adventitia"},
        {"lumen", "intima", "media", "adventitia"}};
    TubeChart chart = {{.place = place,
                        .region = region,
                        .boundaries = boundaries,
                        .region_names = regions[tube->layers],
                        .boundary_names = BOUNDARY_NAMES,
                        .fluid = tube->has_lumen ? LUMEN : NO_CELL},
                       .tube = *tube};
    for (int k = 0; k < tube->layers; k++)
        chart.across += tube->across[k];
    return make_flat_mesh(&chart, mesh, error) && chart_apply(&chart.chart, degree, mesh, error);
}
