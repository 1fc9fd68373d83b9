/* The keys of `channel`. The default measures are those of Schaefer and Turek (1996), and with a
 * flag those of Turek and Hron (2006). */
#include "physics/case/shapes/reader.h"

#include <math.h>

static void read_measures(const ShapeReader *r, Channel *c)
{
    c->length = shape_length(r, "length", c->flag == FLAG_NONE ? 2.2 : 2.5);
    c->height = shape_length(r, "height", 0.41);
    c->radius = shape_length(r, "radius", 0.05);
    shape_lengths(r, "centre", 2, c->centre);
    const double nearest = fmin(fmin(c->centre[0], c->length - c->centre[0]),
                                fmin(c->centre[1], c->height - c->centre[1]));
    if (nearest < 1.05 * c->radius)
        case_fail(r->c, r->section, shape_has(r, "radius") ? "radius" : "centre",
                  "a cylinder of radius %g m at (%g, %g) m does not fit into a channel of %g by %g "
                  "m; leave a twentieth of its radius free, and check the units",
                  c->radius, c->centre[0], c->centre[1], c->length, c->height);
}

static void read_flag(const ShapeReader *r, Channel *c)
{
    c->flag_length = shape_length(r, "flag-length", 0.35);
    c->flag_thickness = shape_length(r, "flag-thickness", 0.02);
    if (c->flag == FLAG_NONE)
        return;
    if (c->flag_thickness > c->radius || c->flag_thickness < 1e-3 * c->radius)
        case_fail(r->c, r->section, "flag-thickness",
                  "%g m must lie between the cylinder's radius, %g m, and a thousandth of it",
                  c->flag_thickness, c->radius);
    const double room = c->length - c->centre[0] - 1.1 * c->radius;
    if (c->flag_length > room || c->flag_length < 0.1 * c->radius)
        case_fail(r->c, r->section, "flag-length",
                  "%g m must lie between %g m and the room behind the cylinder, %g m",
                  c->flag_length, 0.1 * c->radius, room);
}

int make_channel(const ShapeReader *r, Mesh *mesh)
{
    static const char *const keys[] = {
        "shape",          "length", "height",  "radius", "centre", "flag", "flag-length",
        "flag-thickness", "cells",  "element", "order",  "refine", NULL};
    static const char *const flags[] = {"no", "yes", "rigid", "only", NULL};
    Channel channel = {.centre = {0.2, 0.2}, .split = shape_refined(r, 1)};
    double around = 32;
    case_allow(r->c, r->section, keys);
    channel.flag = (Flag)case_choice(r->c, r->section, "flag", flags, FLAG_NONE);
    read_measures(r, &channel);
    read_flag(r, &channel);
    shape_counts(r, 1, &around);
    shape_require_multiple(r, around, DISK_SECTORS);
    channel.around = (int)fmin(fmax(around, 1), MAX_CELLS);
    channel.shape = shape_element(r, 2, false);
    const int order = shape_order(r, channel.shape);
    if (!r->c->failed && !mesh_channel(&channel, order, mesh, r->c->error))
        case_blame(r->c, r->section, "cells");
    return shape_refined(r, around);
}
