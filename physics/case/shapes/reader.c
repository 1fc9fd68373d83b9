#include "physics/case/shapes/reader.h"

#include "linalg/machine.h"

#include <math.h>

void shape_lengths(const ShapeReader *r, const char *key, int count, double *lengths)
{
    case_numbers(r->c, r->section, key, count, true, lengths);
    for (int j = 0; j < count; j++)
        if (!(lengths[j] >= 1e-30 && lengths[j] <= 1e30))
            case_fail(r->c, r->section, key, "each length must be positive (1e-30 to 1e30 m)");
}

double shape_length(const ShapeReader *r, const char *key, double fallback)
{
    shape_lengths(r, key, 1, &fallback);
    return fallback;
}

void shape_counts(const ShapeReader *r, int count, double *cells)
{
    case_numbers(r->c, r->section, "cells", count, true, cells);
    for (int j = 0; j < count; j++)
        if (cells[j] < 1 || cells[j] != floor(cells[j]))
            case_fail(r->c, r->section, "cells", "each count must be a whole number, 1 or more");
}

bool shape_has_one_count(const ShapeReader *r)
{
    return case_value(r->c, r->section, "cells").count == 1;
}

void shape_require_multiple(const ShapeReader *r, double around, int sectors)
{
    if (fmod(around, sectors) != 0)
        case_fail(r->c, r->section, "cells",
                  "the first count, of the cells around, must be a multiple of %d, such as %g",
                  sectors, sectors * ceil(around / sectors));
}

int shape_refined(const ShapeReader *r, double cells)
{
    return (int)fmin(fmax(ldexp(cells, r->refinements), 1), 2.0 * MAX_CELLS);
}

int shape_order(const ShapeReader *r, const Shape *element)
{
    const int degree =
        case_integer(r->c, case_section(r->c, "problem"), "degree", 1, MAX_DEGREE, 1);
    return case_integer(r->c, r->section, "order", 1, element->max_degree,
                        min_int(degree, element->max_degree));
}

const Shape *shape_element(const ShapeReader *r, int dim, bool is_cube_by_default)
{
    static const char *const names[2][5] = {{"triangle", "quadrilateral", "tri", "quad", NULL},
                                            {"tetrahedron", "hexahedron", "tet", "hex", NULL}};
    const int choice = case_choice(r->c, r->section, "element", names[dim - 2], is_cube_by_default);
    return choice % 2 ? shape_cube(dim) : shape_simplex(dim);
}

bool shape_has(const ShapeReader *r, const char *key)
{
    return section_entry(r->section, key);
}

bool shape_says_yes(const ShapeReader *r, const char *key)
{
    static const char *const answers[] = {"no", "yes", NULL};
    return case_choice(r->c, r->section, key, answers, 0);
}
