#include "fem/io/mesh/abaqus_placement.h"

#include "fem/point.h"

static Point point_at(const double *x)
{
    return (Point){{x[0], x[1], x[2]}};
}

static Point unit(Point a)
{
    return point_add((Point){{0}}, 1 / point_length(a), a);
}

/* The origin is a, the x axis points to b, and c lies in the xy plane. */
static Point from_system(const double *system, int lines, Point x)
{
    const Point a = point_at(system);
    const Point along = point_minus(point_at(system + 3), a);
    if (point_length(along) == 0)
        return point_add(a, 1, x);
    const Point normal = point_cross(along, point_minus(point_at(system + 6), a));
    const Point e3 = lines > 1 ? unit(normal) : (Point){{0, 0, 1}};
    const Point e2 = unit(point_cross(e3, along));
    return point_add(point_add(point_add(a, x.x[0], point_cross(e2, e3)), x.x[1], e2), x.x[2], e3);
}

/* Shifts, then turns about the axis from a to b, by Rodrigues' formula. */
static Point move(const double *placement, Point x)
{
    x = point_add(x, 1, point_at(placement));
    const Point a = point_at(placement + 3);
    const Point axis = point_minus(point_at(placement + 6), a);
    if (point_length(axis) == 0)
        return x;
    const double angle = placement[9] * acos(-1) / 180;
    const Point across = point_cross(unit(axis), point_minus(x, a));
    return point_add(point_add(x, sin(angle), across), 1 - cos(angle),
                     point_cross(unit(axis), across));
}

static void read_numbers(Scanner *in, const AbaqusLine *line, double *numbers, int count)
{
    for (int k = 0; k < count; k++)
        numbers[k] = abaqus_number(in, line, k, 0);
}

void placement_read_system(AbaqusPlacement *placement, Scanner *in, const AbaqusLine *line)
{
    const int count = ++placement->system_lines;
    if (count <= 2)
        read_numbers(in, line, placement->system + (count == 1 ? 0 : 6), count == 1 ? 6 : 3);
    if (count == 1 && line->fields <= 4) /* only an origin */
        read_numbers(in, line, placement->system + 3, 3);
}

void placement_read_instance(AbaqusPlacement *placement, Scanner *in, const AbaqusLine *line)
{
    const bool is_turn = line->fields >= 7;
    read_numbers(in, line, placement->instance + (is_turn ? 3 : 0), is_turn ? 7 : 3);
}

Point placement_apply(const AbaqusPlacement *placement, Point x)
{
    if (placement->system_lines > 0)
        x = from_system(placement->system, placement->system_lines, x);
    return move(placement->instance, x);
}
