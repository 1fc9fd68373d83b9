/* The keys of `disk`, `semicircle` and `eclipse`. */
#include "physics/case/shapes/reader.h"

#include <math.h>

int make_disk(const ShapeReader *r, Mesh *mesh)
{
    static const char *const keys[] = {"shape", "radius", "quarter", "cells",
                                       "order", "refine", NULL};
    double rings = 8;
    case_allow(r->c, r->section, keys);
    shape_counts(r, 1, &rings);
    Disk disk = {.radius = shape_length(r, "radius", 1), .rings = shape_refined(r, rings)};
    disk.quarter = shape_says_yes(r, "quarter");
    const int order = shape_order(r, shape_simplex(2));
    if (!r->c->failed && !mesh_disk(&disk, order, mesh, r->c->error))
        case_blame(r->c, r->section, "cells");
    return disk.rings;
}

static void read_hollow_measures(const ShapeReader *r, HollowDisk *disk)
{
    disk->radius = shape_length(r, "radius", disk->radius);
    disk->inner_radius = shape_length(r, "inner-radius", disk->inner_radius);
    disk->offset = case_number(r->c, r->section, "offset", disk->offset);
    disk->thickness = case_number(r->c, r->section, "thickness", disk->thickness);
    if (disk->thickness != 0 && !(disk->thickness >= 1e-30 && disk->thickness <= 1e30))
        case_fail(r->c, r->section, "thickness",
                  "must be a positive length (1e-30 to 1e30 m), or 0 for plane strain");
    if (disk->inner_radius >= disk->radius)
        case_fail(r->c, r->section, "inner-radius",
                  "the inner radius, %g m, must be less than the radius, %g m; check both and "
                  "their units",
                  disk->inner_radius, disk->radius);
    if (disk->inner_radius + fabs(disk->offset) >= disk->radius * (1 - 1e-12))
        case_fail(r->c, r->section, "offset",
                  "a hole of radius %g m, %g m off centre, cuts the rim; keep 'offset' below %g m",
                  disk->inner_radius, fabs(disk->offset), disk->radius - disk->inner_radius);
}

/* `across` is the number of cells across the wall for each 64 around. */
static int make_hollow_disk(const ShapeReader *r, HollowDisk disk, double across, Mesh *mesh)
{
    double cells[3] = {64, 64, 64}; /* around, across, layers */
    read_hollow_measures(r, &disk);
    if (shape_has_one_count(r)) {
        shape_counts(r, 1, cells);
        cells[1] = ceil(across * cells[0] / 64);
        cells[2] = ceil(cells[0] / 64);
    } else {
        shape_counts(r, disk.thickness > 0 ? 3 : 2, cells);
    }
    shape_require_multiple(r, cells[0], DISK_SECTORS);
    disk.around = shape_refined(r, cells[0]);
    disk.across = shape_refined(r, cells[1]);
    disk.layers = shape_refined(r, cells[2]);
    const int order = shape_order(r, shape_simplex(2));
    if (!r->c->failed && !mesh_hollow_disk(&disk, order, mesh, r->c->error))
        case_blame(r->c, r->section, "cells");
    return disk.around;
}

/* The default measures of these two are those of Barnafi, Regazzoni and Riccobelli (2024). */
int make_semicircle(const ShapeReader *r, Mesh *mesh)
{
    static const char *const keys[] = {"shape", "radius", "inner-radius", "thickness",
                                       "cells", "order",  "refine",       NULL};
    const HollowDisk disk = {
        .radius = 10e-3, .inner_radius = 9.5e-3, .thickness = 1e-3, .half_filled = true};
    case_allow(r->c, r->section, keys);
    return make_hollow_disk(r, disk, 2, mesh);
}

int make_eclipse(const ShapeReader *r, Mesh *mesh)
{
    static const char *const keys[] = {"shape", "radius", "inner-radius", "offset", "thickness",
                                       "cells", "order",  "refine",       NULL};
    const HollowDisk disk = {
        .radius = 10e-3, .inner_radius = 7e-3, .offset = 2.8e-3, .thickness = 1e-3};
    case_allow(r->c, r->section, keys);
    return make_hollow_disk(r, disk, 3, mesh);
}
