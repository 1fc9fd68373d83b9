/* Arithmetic on single points and directions. */
#ifndef FEM_POINT_H
#define FEM_POINT_H

#include "fem/element.h"

#include <math.h>

/* a + s b */
static inline Point point_add(Point a, double s, Point b)
{
    return (Point){{a.x[0] + s * b.x[0], a.x[1] + s * b.x[1], a.x[2] + s * b.x[2]}};
}

static inline Point point_scale(double s, Point a)
{
    return point_add((Point){{0}}, s, a);
}

static inline Point point_minus(Point a, Point b)
{
    return point_add(a, -1, b);
}

static inline double point_dot(Point a, Point b)
{
    return a.x[0] * b.x[0] + a.x[1] * b.x[1] + a.x[2] * b.x[2];
}

static inline double point_length(Point a)
{
    return sqrt(point_dot(a, a));
}

static inline Point point_cross(Point a, Point b)
{
    return (Point){{a.x[1] * b.x[2] - a.x[2] * b.x[1], a.x[2] * b.x[0] - a.x[0] * b.x[2],
                    a.x[0] * b.x[1] - a.x[1] * b.x[0]}};
}

#endif
