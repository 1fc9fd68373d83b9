/* The keys of `tube`, and of `ring`, which is its plane section. */
#include "physics/case/shapes/frame.h"

#include "linalg/machine.h"

#include <math.h>

static void refuse_both(const ShapeReader *r, const char *key, const char *other)
{
    if (shape_has(r, key) && shape_has(r, other))
        case_fail(r->c, r->section, other, "give either '%s' or '%s'; remove one", key, other);
}

static void read_wall(const ShapeReader *r, Tube *tube)
{
    enum { NO, YES, ONLY };
    static const char *const lumens[] = {"no", "yes", "only", NULL};
    const int lumen = case_choice(r->c, r->section, "lumen", lumens, NO);
    refuse_both(r, "inner-radius", "radius");
    refuse_both(r, "thickness", "outer-radius");
    tube->inner_radius = shape_length(r, shape_has(r, "radius") ? "radius" : "inner-radius", 3e-3);
    tube->thickness[0] = 0.8e-3;
    tube->layers = max_int(case_value(r->c, r->section, "thickness").count, 1);
    shape_lengths(r, "thickness", tube->layers, tube->thickness);
    if (shape_has(r, "outer-radius"))
        tube->thickness[0] = shape_length(r, "outer-radius", 1) - tube->inner_radius;
    if (tube->thickness[0] <= 0)
        case_fail(r->c, r->section, "outer-radius",
                  "must exceed the inner radius, %g m; check both and their units",
                  tube->inner_radius);
    tube->has_lumen = lumen != NO;
    if (lumen == ONLY)
        tube->layers = 0;
}

static void read_sector(const ShapeReader *r, Tube *tube)
{
    refuse_both(r, "sector", "quarter");
    const double fallback = shape_says_yes(r, "quarter") ? FULL_TURN / 4 : FULL_TURN;
    tube->sector = case_number(r->c, r->section, "sector", fallback);
    if (!(tube->sector > 1e-6 && tube->sector < FULL_TURN + 1e-9))
        case_fail(r->c, r->section, "sector",
                  "must be an angle above 0 and up to 360 deg, such as 90 deg");
    else if (tube->has_lumen &&
             fabs(tube->sector - FULL_TURN * tube_sectors(tube->sector) / DISK_SECTORS) > 1e-9)
        case_fail(r->c, r->section, "sector", "with a lumen, this must be a multiple of 45 deg");
}

static double read_narrowing(const ShapeReader *r, const char *key)
{
    const double share = case_number(r->c, r->section, key, 0);
    if (!(share < 1 && share >= -10))
        case_fail(r->c, r->section, key,
                  "this is the share of the radius that is lost, such as 0.3: below 1, and down to "
                  "-10 for a widening");
    return share;
}

static void read_course(const ShapeReader *r, Tube *tube)
{
    tube->length = shape_length(r, "length", 40e-3);
    tube->taper = read_narrowing(r, "taper");
    tube->stenosis = read_narrowing(r, "stenosis");
    tube->stenosis_length =
        shape_length(r, "stenosis-length", fmin(4 * tube->inner_radius, tube->length));
    tube->stenosis_at = case_number(r->c, r->section, "stenosis-at", tube->length / 2);
    if (tube->stenosis_at < 0 || tube->stenosis_at > tube->length)
        case_fail(r->c, r->section, "stenosis-at", "must lie between 0 and the length, %g m",
                  tube->length);
    tube->bend = case_number(r->c, r->section, "bend", 0);
    const double widest = tube_thickness(tube) + tube->inner_radius * fmax(1 - tube->taper, 1) *
                                                     fmax(1 - tube->stenosis, 1);
    const double most = fmin(tube->length / widest, FULL_TURN);
    if (!(fabs(tube->bend) < most))
        case_fail(r->c, r->section, "bend",
                  "the tube would run into itself; this is the angle between its ends, so give it "
                  "in deg, and below %.4g deg",
                  most * 360 / FULL_TURN);
    if (fabs(tube->bend) < 1e-12)
        tube->bend = 0;
}

/* Each layer gets one cell, and each further cell goes to the layer whose cells are thickest. */
static void share_cells(const ShapeReader *r, double across, Tube *tube)
{
    const double most = 1e4;
    const int layers = min_int(tube->layers, MAX_LAYERS);
    double count[MAX_LAYERS] = {1, 1, 1};
    if (across < layers)
        case_fail(r->c, r->section, "cells",
                  "the last count, of the cells across the wall, must be at least %d: one for each "
                  "layer",
                  layers);
    if (across > most)
        case_fail(r->c, r->section, "cells",
                  "%g cells across the wall are too many; use fewer, and check the units", across);
    for (int given = layers; given < across && !r->c->failed; given++) {
        int thickest = 0;
        for (int k = 1; k < layers; k++)
            if (tube->thickness[k] / count[k] > tube->thickness[thickest] / count[thickest])
                thickest = k;
        count[thickest]++;
    }
    for (int k = 0; k < layers; k++)
        tube->across[k] = shape_refined(r, count[k]);
}

/* One count is `around`; the others then make the wall's cells about as long and deep as wide. */
static void read_cells(const ShapeReader *r, Tube *tube)
{
    const int given = max_int(case_value(r->c, r->section, "cells").count, 1);
    const int needed = 1 + (tube->length > 0) + (tube->layers > 0);
    double cells[3] = {24, 1, 1};
    shape_counts(r, given == 1 ? 1 : max_int(given, needed), cells);
    if (given == 3 && tube->length == 0)
        case_fail(r->c, r->section, "cells", "a ring takes two counts: around and across");
    shape_require_multiple(r, cells[0], DISK_SECTORS);
    const double wall = tube_thickness(tube);
    const double h = FULL_TURN * (tube->inner_radius + wall / 2) / cells[0];
    const double along = given == 1 ? round(tube->length / h) : cells[1];
    const double across = given == 1 ? fmax(ceil(wall / h), tube->layers) : cells[needed - 1];
    tube->around = shape_refined(r, cells[0]);
    tube->along = shape_refined(r, fmax(along, 1));
    if (tube->layers > 0)
        share_cells(r, across, tube);
}

static int make(const ShapeReader *r, Tube *tube, Mesh *mesh)
{
    read_sector(r, tube);
    read_cells(r, tube);
    tube->shape = shape_element(r, tube->length > 0 ? 3 : 2, false);
    if (tube->shape->is_cube && tube->has_lumen)
        case_fail(r->c, r->section, "element",
                  "the lumen cannot be meshed with %s; remove 'element' or 'lumen'",
                  tube->shape->plural);
    const int order = shape_order(r, tube->shape);
    if (!r->c->failed && !mesh_tube(tube, order, mesh, r->c->error))
        case_blame(r->c, r->section, "cells");
    frame_of_tube(r->c, tube);
    return tube->around;
}

int make_tube(const ShapeReader *r, Mesh *mesh)
{
    static const char *const keys[] = {
        "shape",           "inner-radius", "radius", "thickness", "outer-radius",
        "length",          "lumen",        "bend",   "taper",     "stenosis",
        "stenosis-length", "stenosis-at",  "sector", "quarter",   "cells",
        "element",         "order",        "refine", NULL};
    Tube tube = {0};
    case_allow(r->c, r->section, keys);
    read_wall(r, &tube);
    read_course(r, &tube);
    return make(r, &tube, mesh);
}

int make_ring(const ShapeReader *r, Mesh *mesh)
{
    static const char *const keys[] = {
        "shape",   "inner-radius", "radius",  "thickness", "outer-radius", "lumen", "sector",
        "quarter", "cells",        "element", "order",     "refine",       NULL};
    Tube tube = {0};
    case_allow(r->c, r->section, keys);
    read_wall(r, &tube);
    return make(r, &tube, mesh);
}
