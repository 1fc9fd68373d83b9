/* The keys of `square`, `slab` and `cook`. */
#include "physics/case/shapes/reader.h"

#include <math.h>

static int make_box(const ShapeReader *r, int dim, Mesh *mesh)
{
    static const char *const keys[] = {"shape",   "size",   "origin", "cells",
                                       "element", "refine", NULL};
    Point origin = {{0}};
    Point size = {{1, 1, 1}};
    double cells[3] = {8, 8, 8};
    case_allow(r->c, r->section, keys);
    shape_lengths(r, "size", dim, size.x);
    case_numbers(r->c, r->section, "origin", dim, true, origin.x);
    for (int j = 0; j < dim; j++)
        if (!(fabs(origin.x[j]) <= 1e6 * size.x[j]))
            case_fail(r->c, r->section, "origin",
                      "this is over a million sizes away, so the cells would lose their digits; "
                      "check the units");
    shape_counts(r, dim, cells);
    const Shape *shape = shape_element(r, dim, false);
    const int boxes[3] = {shape_refined(r, cells[0]), shape_refined(r, cells[1]),
                          shape_refined(r, cells[2])};
    if (!r->c->failed && !mesh_block(shape, origin, size, boxes, mesh, r->c->error))
        case_blame(r->c, r->section, "cells");
    return boxes[0];
}

int make_square(const ShapeReader *r, Mesh *mesh)
{
    return make_box(r, 2, mesh);
}

int make_slab(const ShapeReader *r, Mesh *mesh)
{
    return make_box(r, 3, mesh);
}

int make_cook(const ShapeReader *r, Mesh *mesh)
{
    static const char *const keys[] = {"shape", "cells", "element", "refine", NULL};
    double cells[2] = {16, 16};
    case_allow(r->c, r->section, keys);
    shape_counts(r, 2, cells);
    const Shape *shape = shape_element(r, 2, false);
    const int boxes[2] = {shape_refined(r, cells[0]), shape_refined(r, cells[1])};
    if (!r->c->failed && !mesh_cook(shape, boxes, mesh, r->c->error))
        case_blame(r->c, r->section, "cells");
    return boxes[0];
}
