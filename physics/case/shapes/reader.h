/* What the readers of the shapes share. Each reads a [mesh] section, makes the mesh, and returns
 * the count of cells by which a convergence study lists it. */
#ifndef PHYSICS_CASE_SHAPES_READER_H
#define PHYSICS_CASE_SHAPES_READER_H

#include "fem/mesh/generate.h"
#include "physics/case/case.h"

typedef struct {
    Case *c;
    const Section *section;
    int refinements;
} ShapeReader;

int make_square(const ShapeReader *r, Mesh *mesh);
int make_slab(const ShapeReader *r, Mesh *mesh);
int make_cook(const ShapeReader *r, Mesh *mesh);
int make_disk(const ShapeReader *r, Mesh *mesh);
int make_semicircle(const ShapeReader *r, Mesh *mesh);
int make_eclipse(const ShapeReader *r, Mesh *mesh);
int make_tube(const ShapeReader *r, Mesh *mesh);
int make_ring(const ShapeReader *r, Mesh *mesh);
int make_channel(const ShapeReader *r, Mesh *mesh);
int make_ellipsoid(const ShapeReader *r, Mesh *mesh);
int make_ellipsoid_patch(const ShapeReader *r, Mesh *mesh);
int make_sphere(const ShapeReader *r, Mesh *mesh);
int make_heart(const ShapeReader *r, Mesh *mesh);

/* The lengths and the counts hold their defaults on entry. */
void shape_lengths(const ShapeReader *r, const char *key, int count, double *lengths);
double shape_length(const ShapeReader *r, const char *key, double fallback);
void shape_counts(const ShapeReader *r, int count, double *cells);
bool shape_has(const ShapeReader *r, const char *key);
bool shape_says_yes(const ShapeReader *r, const char *key);
bool shape_has_one_count(const ShapeReader *r);
void shape_require_multiple(const ShapeReader *r, double around, int sectors);

/* Doubled for each refinement, and capped at a count that fits an int and that every shape refuses
 * as too many. */
int shape_refined(const ShapeReader *r, double cells);

/* The shape of the cells. */
const Shape *shape_element(const ShapeReader *r, int dim, bool is_cube_by_default);

/* The degree of curved cells: that of the unknowns, unless the case says otherwise. */
int shape_order(const ShapeReader *r, const Shape *element);

#endif
