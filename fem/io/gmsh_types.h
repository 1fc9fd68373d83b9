/* Gmsh's element types, as its reference manual numbers them. */
#ifndef FEM_IO_GMSH_TYPES_H
#define FEM_IO_GMSH_TYPES_H

#include "fem/element.h"

typedef struct {
    int code;
    int dim;
    int vertices;
    int degree;
    int nodes;
    int node[MAX_NODES]; /* Gmsh's place for each node of our Element */
} GmshType;

static const GmshType GMSH_TYPES[] = {
    {15, 0, 1, 1, 1, {0}},
    {1, 1, 2, 1, 2, {0, 1}},
    {8, 1, 2, 2, 3, {0, 1, 2}},
    {26, 1, 2, 3, 4, {0, 1, 2, 3}},
    {2, 2, 3, 1, 3, {0, 1, 2}},
    {9, 2, 3, 2, 6, {0, 1, 2, 3, 4, 5}},
    {21, 2, 3, 3, 10, {0, 1, 2, 3, 4, 5, 6, 7, 8, 9}},
    {3, 2, 4, 1, 4, {0, 1, 2, 3}},
    {10, 2, 4, 2, 9, {0, 1, 2, 3, 4, 5, 6, 7, 8}},
    {4, 3, 4, 1, 4, {0, 1, 2, 3}},
    {11, 3, 4, 2, 10, {0, 1, 2, 3, 4, 5, 6, 7, 9, 8}},
    {29, 3, 4, 3, 20, {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 11, 10, 15, 14, 13, 12, 17, 19, 18, 16}},
    {5, 3, 8, 1, 8, {0, 1, 2, 3, 4, 5, 6, 7}},
    {12, 3, 8, 2, 27, {0,  1,  2,  3,  4,  5,  6,  7,  8,  11, 13, 9,  16, 18,
                       19, 17, 10, 12, 14, 15, 22, 23, 21, 24, 20, 25, 26}},
};

#endif
