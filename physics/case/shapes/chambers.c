/* The keys of `ellipsoid`, `ellipsoid-patch`, `sphere` and `heart`. */
#include "physics/case/shapes/frame.h"

#include "fem/point.h"

static const Point AXES[3] = {{{1, 0, 0}}, {{0, 1, 0}}, {{0, 0, 1}}};

static void read_semi_axes(const ShapeReader *r, double inner[2], double outer[2])
{
    shape_lengths(r, "inner", 2, inner);
    shape_lengths(r, "outer", 2, outer);
    if (inner[0] >= outer[0] || inner[1] >= outer[1])
        case_fail(r->c, r->section, shape_has(r, "inner") ? "inner" : "outer",
                  "the inner semi-axes, (%g, %g) m, must be shorter than the outer, (%g, %g) m; "
                  "check both and their units",
                  inner[0], inner[1], outer[0], outer[1]);
}

/* Right-handed axes, of which the last points from the apex to the base. */
static void read_axes(const ShapeReader *r, Point axes[3])
{
    static const char *const names[] = {"-x", "-y", "-z", "+x", "+y", "+z", "x", "y", "z", NULL};
    const int choice = case_choice(r->c, r->section, "apex", names, 5);
    const double sign = choice < 3 ? 1 : -1;
    for (int k = 0; k < 3; k++)
        axes[k] = point_scale(k == 0 ? 1 : sign, AXES[(choice + 1 + k) % 3]);
}

/* The generator measures the base towards the apex, and the case along the coordinate axis. */
static void read_base(const ShapeReader *r, Point up, Ellipsoid *body)
{
    const double sign = -(up.x[0] + up.x[1] + up.x[2]);
    double base[2] = {sign * body->base, sign * body->base};
    case_numbers(r->c, r->section, "base", 2, true, base);
    body->base = sign * base[0];
    body->cone = sign * (base[1] - base[0]);
    if (fabs(base[0]) >= body->inner[1])
        case_fail(r->c, r->section, "base",
                  "the base, at %g m, misses the cavity; set 'base' between %g and %g m", base[0],
                  -body->inner[1], body->inner[1]);
    else if (!ellipsoid_has_base(body))
        case_fail(r->c, r->section, "base",
                  "a cone from the inner rim to %g m on the outer wall would leave the wall; bring "
                  "the two numbers closer",
                  base[1]);
}

/* Turns the generator's apex, at +z, to lie opposite the last axis. */
static void turn(Mesh *mesh, const Point axes[3])
{
    for (Point *p = mesh->point; p < mesh->point + mesh->points; p++) {
        const Point first = point_scale(p->x[0], axes[0]);
        *p = point_add(point_add(first, -p->x[1], axes[1]), -p->x[2], axes[2]);
    }
}

/* The default measures are those of the ventricle in Barnafi, Regazzoni and Riccobelli (2024). */
int make_ellipsoid(const ShapeReader *r, Mesh *mesh)
{
    static const char *const keys[] = {"shape", "inner", "outer",  "base", "apex",
                                       "cells", "order", "refine", NULL};
    Ellipsoid body = {
        .inner = {28.65e-3, 53.35e-3}, .outer = {39.96e-3, 60.18e-3}, .base = -18.245e-3};
    double cells[3] = {25, 25, 25}; /* around, along, across */
    Point axes[3];
    case_allow(r->c, r->section, keys);
    read_semi_axes(r, body.inner, body.outer);
    read_axes(r, axes);
    read_base(r, axes[2], &body);
    shape_counts(r, 3, cells);
    if (shape_has_one_count(
            r)) { /* the others make the default shape's cells about as wide as long */
        cells[0] = ELLIPSOID_SECTORS * fmax(round(cells[1] / 3), 1);
        cells[2] = fmax(floor((cells[1] + 4) / 10), 1);
    }
    shape_require_multiple(r, cells[0], ELLIPSOID_SECTORS);
    if (cells[1] * ELLIPSOID_SECTORS < cells[0])
        case_fail(r->c, r->section, "cells",
                  "%g cells around need at least %g from apex to base; raise the second count",
                  cells[0], cells[0] / ELLIPSOID_SECTORS);
    body.around = shape_refined(r, cells[0]);
    body.along = shape_refined(r, cells[1]);
    body.across = shape_refined(r, cells[2]);
    const int order = shape_order(r, shape_simplex(3));
    if (!r->c->failed && !mesh_ellipsoid(&body, order, mesh, r->c->error))
        case_blame(r->c, r->section, "cells");
    if (!r->c->failed)
        turn(mesh, axes);
    frame_of_ellipsoid(r->c, body.inner, body.outer, axes);
    return body.along;
}

static void read_patch_angles(const ShapeReader *r, EllipsoidPatch *patch)
{
    case_numbers(r->c, r->section, "azimuth", 2, false, patch->azimuth);
    case_numbers(r->c, r->section, "latitude", 2, false, patch->latitude);
    const double span = patch->azimuth[1] - patch->azimuth[0];
    if (!(span > 0 && span < FULL_TURN + 1e-9))
        case_fail(r->c, r->section, "azimuth",
                  "this needs two rising angles at most 360 deg apart, such as (-90 deg, 90 deg)");
    const double pole = FULL_TURN / 4 - 1e-9;
    if (!(-pole < patch->latitude[0] && patch->latitude[0] < patch->latitude[1] &&
          patch->latitude[1] < pole))
        case_fail(r->c, r->section, "latitude",
                  "this needs two rising angles strictly between -90 deg and 90 deg; for a closed "
                  "apex, use shape = ellipsoid");
}

/* The bidomain paper omits its measures. The defaults are stand-ins, recalled from earlier papers
 * of its authors' group. */
int make_ellipsoid_patch(const ShapeReader *r, Mesh *mesh)
{
    static const char *const keys[] = {"shape", "inner",   "outer", "azimuth", "latitude",
                                       "cells", "element", "order", "refine",  NULL};
    EllipsoidPatch patch = {.inner = {15e-3, 44e-3},
                            .outer = {27e-3, 50e-3},
                            .azimuth = {-FULL_TURN / 4, FULL_TURN / 4},
                            .latitude = {-3 * FULL_TURN / 16, FULL_TURN / 16}};
    double cells[3] = {32, 32, 32};
    case_allow(r->c, r->section, keys);
    read_semi_axes(r, patch.inner, patch.outer);
    read_patch_angles(r, &patch);
    shape_counts(r, 3, cells);
    for (int j = 0; j < 3; j++)
        patch.boxes[j] = shape_refined(r, cells[j]);
    patch.shape = shape_element(r, 3, true);
    const int order = shape_order(r, patch.shape);
    if (!r->c->failed && !mesh_ellipsoid_patch(&patch, order, mesh, r->c->error))
        case_blame(r->c, r->section, "cells");
    frame_of_ellipsoid(r->c, patch.inner, patch.outer, AXES);
    return patch.boxes[0];
}

int make_sphere(const ShapeReader *r, Mesh *mesh)
{
    static const char *const keys[] = {"shape", "inner-radius", "outer-radius", "octant",
                                       "cells", "order",        "refine",       NULL};
    double cells[2] = {3, 3}; /* along, across */
    case_allow(r->c, r->section, keys);
    Sphere sphere = {.inner_radius = shape_length(r, "inner-radius", 1)};
    sphere.outer_radius = shape_length(r, "outer-radius", 2);
    sphere.octant = shape_says_yes(r, "octant");
    const double a = sphere.inner_radius;
    const double b = sphere.outer_radius;
    if (a >= b)
        case_fail(r->c, r->section, "inner-radius",
                  "the inner radius, %g m, must be less than the outer, %g m; check both and their "
                  "units",
                  a, b);
    shape_counts(r, 2, cells);
    if (!shape_has(r, "cells") || shape_has_one_count(r)) /* cells about as deep as wide */
        cells[1] = ceil(cells[0] * log(b / a) / (FULL_TURN / 8));
    sphere.along = shape_refined(r, cells[0]);
    sphere.across = shape_refined(r, cells[1]);
    const int order = shape_order(r, shape_simplex(3));
    if (!r->c->failed && !mesh_sphere(&sphere, order, mesh, r->c->error))
        case_blame(r->c, r->section, "cells");
    frame_of_ellipsoid(r->c, (const double[]){a, a}, (const double[]){b, b}, AXES);
    return sphere.along;
}

int make_heart(const ShapeReader *r, Mesh *mesh)
{
    static const char *const keys[] = {"shape", "cells", "order", "refine", NULL};
    double cells = 4;
    case_allow(r->c, r->section, keys);
    shape_counts(r, 1, &cells);
    const Heart heart = {.partition = shape_refined(r, ceil(cells / 7)),
                         .cavity = shape_refined(r, cells),
                         .wall = shape_refined(r, ceil(cells / 3.5))};
    const int order = shape_order(r, shape_simplex(3));
    if (!r->c->failed && !mesh_heart(&heart, order, mesh, r->c->error))
        case_blame(r->c, r->section, "cells");
    return heart.cavity;
}
