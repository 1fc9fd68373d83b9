/* Gmsh's element types, as its reference manual numbers them. */
#ifndef FEM_IO_GMSH_TYPES_H
#define FEM_IO_GMSH_TYPES_H

#include "fem/element.h"

typedef struct {
    int code;
    int dim;
    int degree;
    int nodes;
    int node[MAX_NODES]; /* Gmsh's place for each node of our Element */
} GmshType;

static const GmshType GMSH_TYPES[] = {
    {15, 0, 1, 1, {0}},
    {1, 1, 1, 2, {0, 1}},
    {8, 1, 2, 3, {0, 1, 2}},
    {26, 1, 3, 4, {0, 1, 2, 3}},
    {2, 2, 1, 3, {0, 1, 2}},
    {9, 2, 2, 6, {0, 1, 2, 3, 4, 5}},
    {21, 2, 3, 10, {0, 1, 2, 3, 4, 5, 6, 7, 8, 9}},
    {4, 3, 1, 4, {0, 1, 2, 3}},
    {11, 3, 2, 10, {0, 1, 2, 3, 4, 5, 6, 7, 9, 8}},
    {29, 3, 3, 20, {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 11, 10, 15, 14, 13, 12, 17, 19, 18, 16}},
};

#endif
