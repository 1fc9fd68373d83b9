/* The codes and orders are those of the Gmsh reference manual and of VTK's file formats guide. */
#include "fem/io/mesh/cell_types.h"

#include "linalg/memory.h"

static const int SAME[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9};
static const int TET10[] = {0, 1, 2, 3, 4, 5, 6, 7, 9, 8};
static const int TET20[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 11, 10, 15, 14, 13, 12, 17, 19, 18, 16};
static const int HEX27[] = {0,  1,  2,  3,  4,  5,  6,  7,  8,  11, 13, 9,  16, 18,
                            19, 17, 10, 12, 14, 15, 22, 23, 21, 24, 20, 25, 26};

static const CellType TYPES[] = {{0, 1, 1, 1, 1, 15, SAME}, /* point */
                                 {1, 2, 1, 2, 3, 1, SAME},  /* segments */
                                 {1, 2, 2, 3, 21, 8, SAME},    {1, 2, 3, 4, 68, 26, SAME},
                                 {2, 3, 1, 3, 5, 2, SAME}, /* triangles */
                                 {2, 3, 2, 6, 22, 9, SAME},    {2, 3, 3, 10, 69, 21, SAME},
                                 {2, 4, 1, 4, 9, 3, SAME}, /* quadrilaterals */
                                 {2, 4, 2, 8, 23, 16, SAME},   {2, 4, 2, 9, 28, 10, SAME},
                                 {3, 8, 1, 8, 12, 5, SAME}, /* hexahedra */
                                 {3, 8, 2, 20, 25, 17, HEX27}, {3, 8, 2, 27, 29, 12, HEX27},
                                 {3, 4, 1, 4, 10, 4, SAME}, /* tetrahedra */
                                 {3, 4, 2, 10, 24, 11, TET10}, {3, 4, 3, 20, 71, 29, TET20}};

const CellType *cell_type(int dim, int nodes)
{
    for (const CellType *type = TYPES; type < TYPES + LENGTH(TYPES); type++)
        if (type->dim == dim && type->nodes == nodes)
            return type;
    return NULL;
}

const CellType *cell_type_of_element(const Element *element)
{
    for (const CellType *type = TYPES; type < TYPES + LENGTH(TYPES); type++)
        if (type->dim == element->shape->dim && type->nodes == element->nodes &&
            type->degree == element->degree)
            return type;
    return NULL;
}

const CellType *cell_type_of_gmsh(int code)
{
    for (const CellType *type = TYPES; type < TYPES + LENGTH(TYPES); type++)
        if (type->gmsh == code)
            return type;
    return NULL;
}

const CellType *cell_type_of_vtk(int code)
{
    for (const CellType *type = TYPES; type < TYPES + LENGTH(TYPES); type++)
        if (type->vtk == code)
            return type;
    return NULL;
}
