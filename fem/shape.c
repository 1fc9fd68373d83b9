/* The reference cells. */
#include "fem/element.h"

#include "fem/point.h"

#include <stddef.h>

static const Point SIMPLEX[] = {{{0, 0, 0}}, {{1, 0, 0}}, {{0, 1, 0}}, {{0, 0, 1}}};
static const Point CUBE[] = {{{0, 0, 0}}, {{1, 0, 0}}, {{1, 1, 0}}, {{0, 1, 0}},
                             {{0, 0, 1}}, {{1, 0, 1}}, {{1, 1, 1}}, {{0, 1, 1}}};

/* Only as a side. */
static const Shape SEGMENT = {.name = "segment",
                              .plural = "segments",
                              .dim = 1,
                              .max_degree = MAX_DEGREE,
                              .vertices = 2,
                              .vertex = SIMPLEX};

static const Shape TRIANGLE = {.name = "triangle",
                               .plural = "triangles",
                               .dim = 2,
                               .max_degree = MAX_DEGREE,
                               .vertices = 3,
                               .vertex = SIMPLEX,
                               .sides = 3,
                               .side_shape = &SEGMENT,
                               .side_vertices = 2,
                               .side = {{1, 2}, {2, 0}, {0, 1}},
                               .normal = {{{1, 1}}, {{-1, 0}}, {{0, -1}}}};

static const Shape TETRAHEDRON = {
    .name = "tetrahedron",
    .plural = "tetrahedra",
    .dim = 3,
    .max_degree = MAX_DEGREE,
    .vertices = 4,
    .vertex = SIMPLEX,
    .sides = 4,
    .side_shape = &TRIANGLE,
    .side_vertices = 3,
    .side = {{1, 2, 3}, {0, 3, 2}, {0, 1, 3}, {0, 2, 1}},
    .normal = {{{1, 1, 1}}, {{-1, 0, 0}}, {{0, -1, 0}}, {{0, 0, -1}}}};

static const Shape QUADRILATERAL = {.name = "quadrilateral",
                                    .plural = "quadrilaterals",
                                    .dim = 2,
                                    .is_cube = true,
                                    .max_degree = 2,
                                    .vertices = 4,
                                    .vertex = CUBE,
                                    .sides = 4,
                                    .side_shape = &SEGMENT,
                                    .side_vertices = 2,
                                    .side = {{3, 0}, {1, 2}, {0, 1}, {2, 3}},
                                    .normal = {{{-1, 0}}, {{1, 0}}, {{0, -1}}, {{0, 1}}}};

static const Shape HEXAHEDRON = {
    .name = "hexahedron",
    .plural = "hexahedra",
    .dim = 3,
    .is_cube = true,
    .max_degree = 2,
    .vertices = 8,
    .vertex = CUBE,
    .sides = 6,
    .side_shape = &QUADRILATERAL,
    .side_vertices = 4,
    .side = {{0, 4, 7, 3}, {1, 2, 6, 5}, {0, 1, 5, 4}, {3, 7, 6, 2}, {0, 3, 2, 1}, {4, 5, 6, 7}},
    .normal = {{{-1, 0, 0}}, {{1, 0, 0}}, {{0, -1, 0}}, {{0, 1, 0}}, {{0, 0, -1}}, {{0, 0, 1}}}};

const Shape *shape_simplex(int dim)
{
    return dim == 1 ? &SEGMENT : dim == 2 ? &TRIANGLE : &TETRAHEDRON;
}

const Shape *shape_cube(int dim)
{
    return dim == 1 ? &SEGMENT : dim == 2 ? &QUADRILATERAL : &HEXAHEDRON;
}

const Shape *shape_with(int dim, int vertices)
{
    if (dim < 1 || dim > 3)
        return NULL;
    return vertices == dim + 1 ? shape_simplex(dim) : vertices == 1 << dim ? shape_cube(dim) : NULL;
}

/* The side's axes run from its first vertex to its second and to its last. */
Point shape_side_point(const Shape *shape, int side, Point xi)
{
    const Point first = shape->vertex[shape->side[side][0]];
    const Point second = shape->vertex[shape->side[side][1]];
    const Point last = shape->vertex[shape->side[side][shape->side_vertices - 1]];
    const Point along = point_add(first, xi.x[0], point_minus(second, first));
    return point_add(along, xi.x[1], point_minus(last, first));
}
