/* The disk, and the two disks with a cavity of the inverse-elasticity paper's section 4. */
#include "fem/mesh/generate.h"

#include "fem/mesh/chart.h"
#include "fem/mesh/polar.h"

#include <math.h>

typedef struct {
    Chart chart;
    Polar polar;
    double radius;
} DiskChart;

static Point place_in_disk(const Chart *self, Point p)
{
    const DiskChart *disk = (const DiskChart *)self;
    const Point q = polar_round(&disk->polar, p);
    return (Point){{disk->radius * q.x[0], disk->radius * q.x[1]}};
}

static int first_quadrant(const Chart *self, Point p)
{
    (void)self;
    return p.x[0] > 0 && p.x[1] > 0 ? 1 : NO_CELL;
}

static unsigned disk_boundary(const Chart *self, Point p)
{
    enum { RIM = 1, XMIN = 2, YMIN = 4 };
    if (polar_rho(&((const DiskChart *)self)->polar, p) > 1 - 1e-9)
        return RIM;
    return p.x[0] < p.x[1] ? XMIN : YMIN;
}

bool mesh_disk(const Disk *disk, int degree, Mesh *mesh, Error *error)
{
    static const char *const names[] = {"rim", "xmin", "ymin", NULL};
    const DiskChart chart = {{.place = place_in_disk,
                              .region = disk->quarter ? first_quadrant : NULL,
                              .boundaries = disk_boundary,
                              .boundary_names = names},
                             {.sectors = DISK_SECTORS, .cap = disk->rings},
                             disk->radius};
    return polar_mesh(&chart.polar, mesh, error) && chart_apply(&chart.chart, degree, mesh, error);
}

/* The cap becomes the inner circle, of which all or half is cut away, and the band the wall. */
typedef struct {
    Chart chart;
    Polar polar;
    HollowDisk disk;
} HollowChart;

static Point place_in_hollow_disk(const Chart *self, Point p)
{
    const HollowChart *chart = (const HollowChart *)self;
    const HollowDisk *disk = &chart->disk;
    const Point q = polar_round(&chart->polar, p);
    const double rho = fmax(polar_rho(&chart->polar, p), 1);
    const double depth = (rho - 1) / (polar_outermost(&chart->polar) - 1);
    const double scale = ((1 - depth) * disk->inner_radius + depth * disk->radius) / rho;
    return (Point){
        {scale * q.x[0], scale * q.x[1] + (1 - depth) * disk->offset, disk->thickness * p.x[2]}};
}

static int outside_cavity(const Chart *self, Point p)
{
    const HollowChart *chart = (const HollowChart *)self;
    const bool is_filled = chart->disk.half_filled && p.x[1] < 0;
    return polar_rho(&chart->polar, p) > 1 || is_filled ? 1 : NO_CELL;
}

static unsigned hollow_boundary(const Chart *self, Point p)
{
    enum { ENDO = 1, EPI = 2, ZMIN = 4, ZMAX = 8 };
    const Polar *polar = &((const HollowChart *)self)->polar;
    if (polar->layers > 0 && fabs(p.x[2] - 0.5) > 0.5 - 1e-9)
        return p.x[2] < 0.5 ? ZMIN : ZMAX;
    return polar_rho(polar, p) > polar_outermost(polar) - 1e-9 ? EPI : ENDO;
}

bool mesh_hollow_disk(const HollowDisk *disk, int degree, Mesh *mesh, Error *error)
{
    static const char *const names[] = {"endo", "epi", "zmin", "zmax", NULL};
    const int layers = disk->thickness > 0 ? disk->layers : 0;
    const HollowChart chart = {
        {.place = place_in_hollow_disk,
         .region = outside_cavity,
         .boundaries = hollow_boundary,
         .boundary_names = names},
        {DISK_SECTORS, disk->around / DISK_SECTORS, disk->across, layers, false},
        *disk};
    return polar_mesh(&chart.polar, mesh, error) && chart_apply(&chart.chart, degree, mesh, error);
}
