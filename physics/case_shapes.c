#include "physics/case_shapes.h"

#include "fem/mesh/generate.h"
#include "linalg/memory.h"

#include <math.h>

/* A [mesh] section that is being read. */
typedef struct {
    Case *c;
    const Section *section;
    int refinements;
} Reader;

/* The lengths hold their defaults on entry. */
static void read_lengths(const Reader *r, const char *key, int count, double *lengths)
{
    case_numbers(r->c, r->section, key, count, true, lengths);
    for (int j = 0; j < count; j++)
        if (!(lengths[j] >= 1e-30 && lengths[j] <= 1e30))
            case_fail(r->c, r->section, key, "each length must be positive (1e-30 to 1e30 m)");
}

static double read_length(const Reader *r, const char *key, double fallback)
{
    read_lengths(r, key, 1, &fallback);
    return fallback;
}

/* The counts hold their defaults on entry. */
static void read_counts(const Reader *r, int count, double *cells)
{
    case_numbers(r->c, r->section, "cells", count, true, cells);
    for (int j = 0; j < count; j++)
        if (cells[j] < 1 || cells[j] != floor(cells[j]))
            case_fail(r->c, r->section, "cells", "each count must be a whole number, 1 or more");
}

static bool has_one_count(const Reader *r)
{
    return case_value(r->c, r->section, "cells").count == 1;
}

static void require_multiple(const Reader *r, double around, int sectors)
{
    if (fmod(around, sectors) != 0)
        case_fail(r->c, r->section, "cells",
                  "the first count, of the cells around, must be a multiple of %d, such as %g",
                  sectors, sectors * ceil(around / sectors));
}

/* Capped at a count that fits an int and that every shape refuses as too many. */
static int refined(const Reader *r, double cells)
{
    return (int)fmin(fmax(ldexp(cells, r->refinements), 1), 2.0 * MAX_CELLS);
}

/* The degree of curved cells: that of the unknowns, unless the case says otherwise. */
static int read_order(const Reader *r)
{
    const int degree =
        case_integer(r->c, case_section(r->c, "problem"), "degree", 1, MAX_DEGREE, 1);
    return case_integer(r->c, r->section, "order", 1, MAX_DEGREE, degree);
}

/* The shape of the cells, of the dimension that the mesh has. */
static const Shape *read_element(const Reader *r, int dim, bool is_cube)
{
    static const char *const names[2][5] = {{"triangle", "quadrilateral", "tri", "quad", NULL},
                                            {"tetrahedron", "hexahedron", "tet", "hex", NULL}};
    const int choice = case_choice(r->c, r->section, "element", names[dim - 2], is_cube);
    return choice % 2 ? shape_cube(dim) : shape_simplex(dim);
}

static int make_box(const Reader *r, int dim, Mesh *mesh)
{
    static const char *const keys[] = {"shape",   "size",   "origin", "cells",
                                       "element", "refine", NULL};
    Point origin = {{0}};
    Point size = {{1, 1, 1}};
    double cells[3] = {8, 8, 8};
    case_allow(r->c, r->section, keys);
    read_lengths(r, "size", dim, size.x);
    case_numbers(r->c, r->section, "origin", dim, true, origin.x);
    for (int j = 0; j < dim; j++)
        if (!(fabs(origin.x[j]) <= 1e6 * size.x[j]))
            case_fail(r->c, r->section, "origin",
                      "this is over a million sizes away, so the cells would lose their digits; "
                      "check the units");
    read_counts(r, dim, cells);
    const Shape *shape = read_element(r, dim, false);
    const int boxes[3] = {refined(r, cells[0]), refined(r, cells[1]), refined(r, cells[2])};
    if (!r->c->failed && !mesh_block(shape, origin, size, boxes, mesh, r->c->error))
        case_blame(r->c, r->section, "cells");
    return boxes[0];
}

static int make_square(const Reader *r, Mesh *mesh)
{
    return make_box(r, 2, mesh);
}

static int make_slab(const Reader *r, Mesh *mesh)
{
    return make_box(r, 3, mesh);
}

static int make_disk(const Reader *r, Mesh *mesh)
{
    static const char *const keys[] = {"shape", "radius", "quarter", "cells",
                                       "order", "refine", NULL};
    static const char *const answers[] = {"no", "yes", NULL};
    double rings = 8;
    case_allow(r->c, r->section, keys);
    read_counts(r, 1, &rings);
    Disk disk = {.radius = read_length(r, "radius", 1), .rings = refined(r, rings)};
    disk.quarter = case_choice(r->c, r->section, "quarter", answers, 0);
    const int order = read_order(r);
    if (!r->c->failed && !mesh_disk(&disk, order, mesh, r->c->error))
        case_blame(r->c, r->section, "cells");
    return disk.rings;
}

static void read_ellipsoid_measures(const Reader *r, Ellipsoid *body)
{
    read_lengths(r, "inner", 2, body->inner);
    read_lengths(r, "outer", 2, body->outer);
    body->base = case_number(r->c, r->section, "base", body->base);
    if (body->inner[0] >= body->outer[0] || body->inner[1] >= body->outer[1])
        case_fail(r->c, r->section, section_entry(r->section, "inner") ? "inner" : "outer",
                  "the inner semi-axes, (%g, %g) m, must be shorter than the outer, (%g, %g) m; "
                  "check both and their units",
                  body->inner[0], body->inner[1], body->outer[0], body->outer[1]);
    if (fabs(body->base) >= body->inner[1])
        case_fail(r->c, r->section, "base",
                  "the base plane z = %g m misses the cavity; set 'base' between %g and %g m",
                  body->base, -body->inner[1], body->inner[1]);
}

/* The default measures are those of the ventricle in Barnafi, Regazzoni and Riccobelli (2024). */
static int make_ellipsoid(const Reader *r, Mesh *mesh)
{
    static const char *const keys[] = {"shape", "inner", "outer",  "base",
                                       "cells", "order", "refine", NULL};
    Ellipsoid body = {
        .inner = {28.65e-3, 53.35e-3}, .outer = {39.96e-3, 60.18e-3}, .base = -18.245e-3};
    double cells[3] = {25, 25, 25}; /* around, along, across */
    case_allow(r->c, r->section, keys);
    read_ellipsoid_measures(r, &body);
    read_counts(r, 3, cells);
    if (has_one_count(r)) { /* the others make the default shape's cells about as wide as long */
        cells[0] = ELLIPSOID_SECTORS * fmax(round(cells[1] / 3), 1);
        cells[2] = fmax(floor((cells[1] + 4) / 10), 1);
    }
    require_multiple(r, cells[0], ELLIPSOID_SECTORS);
    if (cells[1] * ELLIPSOID_SECTORS < cells[0])
        case_fail(r->c, r->section, "cells",
                  "%g cells around need at least %g from apex to base; raise the second count",
                  cells[0], cells[0] / ELLIPSOID_SECTORS);
    body.around = refined(r, cells[0]);
    body.along = refined(r, cells[1]);
    body.across = refined(r, cells[2]);
    const int order = read_order(r);
    if (!r->c->failed && !mesh_ellipsoid(&body, order, mesh, r->c->error))
        case_blame(r->c, r->section, "cells");
    return body.along;
}

static void read_hollow_measures(const Reader *r, HollowDisk *disk)
{
    disk->radius = read_length(r, "radius", disk->radius);
    disk->inner_radius = read_length(r, "inner-radius", disk->inner_radius);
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
static int make_hollow_disk(const Reader *r, HollowDisk disk, double across, Mesh *mesh)
{
    double cells[3] = {64, 64, 64}; /* around, across, layers */
    read_hollow_measures(r, &disk);
    if (has_one_count(r)) {
        read_counts(r, 1, cells);
        cells[1] = ceil(across * cells[0] / 64);
        cells[2] = ceil(cells[0] / 64);
    } else {
        read_counts(r, disk.thickness > 0 ? 3 : 2, cells);
    }
    require_multiple(r, cells[0], DISK_SECTORS);
    disk.around = refined(r, cells[0]);
    disk.across = refined(r, cells[1]);
    disk.layers = refined(r, cells[2]);
    const int order = read_order(r);
    if (!r->c->failed && !mesh_hollow_disk(&disk, order, mesh, r->c->error))
        case_blame(r->c, r->section, "cells");
    return disk.around;
}

/* The default measures of these two are those of the same paper's section 4. */
static int make_semicircle(const Reader *r, Mesh *mesh)
{
    static const char *const keys[] = {"shape", "radius", "inner-radius", "thickness",
                                       "cells", "order",  "refine",       NULL};
    const HollowDisk disk = {
        .radius = 10e-3, .inner_radius = 9.5e-3, .thickness = 1e-3, .half_filled = true};
    case_allow(r->c, r->section, keys);
    return make_hollow_disk(r, disk, 2, mesh);
}

static int make_eclipse(const Reader *r, Mesh *mesh)
{
    static const char *const keys[] = {"shape", "radius", "inner-radius", "offset", "thickness",
                                       "cells", "order",  "refine",       NULL};
    const HollowDisk disk = {
        .radius = 10e-3, .inner_radius = 7e-3, .offset = 2.8e-3, .thickness = 1e-3};
    case_allow(r->c, r->section, keys);
    return make_hollow_disk(r, disk, 3, mesh);
}

static int make_heart(const Reader *r, Mesh *mesh)
{
    static const char *const keys[] = {"shape", "cells", "order", "refine", NULL};
    double cells = 4;
    case_allow(r->c, r->section, keys);
    read_counts(r, 1, &cells);
    const Heart heart = {.partition = refined(r, ceil(cells / 7)),
                         .cavity = refined(r, cells),
                         .wall = refined(r, ceil(cells / 3.5))};
    const int order = read_order(r);
    if (!r->c->failed && !mesh_heart(&heart, order, mesh, r->c->error))
        case_blame(r->c, r->section, "cells");
    return heart.cavity;
}

static const struct {
    const char *name;
    int (*make)(const Reader *r, Mesh *mesh);
} SHAPES[] = {{"square", make_square},
              {"slab", make_slab},
              {"disk", make_disk},
              {"ellipsoid", make_ellipsoid},
              {"semicircle", make_semicircle},
              {"eclipse", make_eclipse},
              {"heart", make_heart}};

const char *mesh_shape_name(int k)
{
    return k < LENGTH(SHAPES) ? SHAPES[k].name : NULL;
}

int case_shape(Case *c, const Section *section, int refinements, Mesh *mesh)
{
    const char *names[LENGTH(SHAPES) + 1];
    for (int k = 0; k < LENGTH(names); k++)
        names[k] = mesh_shape_name(k);
    const int shape = case_choice(c, section, "shape", names, 0);
    return c->failed ? 0 : SHAPES[shape].make(&(Reader){c, section, refinements}, mesh);
}
