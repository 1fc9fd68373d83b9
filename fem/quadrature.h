/* Quadrature rules in the coordinates of a reference cell. All weights are positive. */
#ifndef FEM_QUADRATURE_H
#define FEM_QUADRATURE_H

#include "fem/element.h"

enum { MAX_RULE_DEGREE = 20 };

typedef struct {
    int count;
    Point *point;
    double *weight;
} Rule;

/* Exact for polynomials up to the degree: in all on a simplex, and along each axis on a cube. */
Rule rule_on_cell(const Shape *shape, int degree);
/* Its weights are those of the side's shape; Shape.normal holds the rest of the side's size. */
Rule rule_on_side(const Shape *shape, int side, int degree);
void rule_free(Rule *rule);

#endif
