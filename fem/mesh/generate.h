/* Meshes that corfem makes itself. */
#ifndef FEM_MESH_GENERATE_H
#define FEM_MESH_GENERATE_H

#include "fem/mesh/mesh.h"

/* A rectangle or a cuboid with the boundaries xmin, xmax, ymin, ... (1, 2, 3, ...). Each box is one
 * cell, or is cut into 2 triangles or 6 tetrahedra around its rising diagonal. */
bool mesh_block(const Shape *shape, Point origin, Point size, const int boxes[3], Mesh *mesh,
                Error *error);

/* The same, of simplices and with its lowest corner at 0. */
bool mesh_box(int dim, Point size, const int boxes[3], Mesh *mesh, Error *error);

/* Bare points and cells, for a chart: the cube [-half, half]^3 of unit boxes, each cut around the
 * diagonal that points away from the origin. */
bool mesh_mirrored_cube(int half, Mesh *mesh, Error *error);

/* The shapes below have cells of the given degree, with the surface's nodes on the true surface.
 * Their counts of cells around are multiples of these. */
enum { DISK_SECTORS = 8, ELLIPSOID_SECTORS = 6 };

/* Centred at the origin, with the boundary rim. The quarter x, y > 0 also has xmin and ymin. */
typedef struct {
    double radius;
    bool quarter;
    int rings; /* of cells, from the centre to the rim */
} Disk;

bool mesh_disk(const Disk *disk, int degree, Mesh *mesh, Error *error);

/* A disk with a round hole centred at (0, offset). Its boundaries are endo and epi, and zmin and
 * zmax unless its thickness is 0, which makes it plane. */
typedef struct {
    double radius;
    double inner_radius;
    double offset;
    double thickness;
    bool half_filled; /* the cavity is only the hole's upper half */
    int around;
    int across; /* the wall */
    int layers; /* through the thickness */
} HollowDisk;

bool mesh_hollow_disk(const HollowDisk *disk, int degree, Mesh *mesh, Error *error);

/* The wall between two ellipsoids of revolution about z, above the plane z = base. Its boundaries
 * are endo, epi and base. */
typedef struct {
    double inner[2]; /* the semi-axes along x and y, and along z */
    double outer[2];
    double base;
    int around;
    int along;  /* from apex to base; at least around / ELLIPSOID_SECTORS */
    int across; /* the wall */
} Ellipsoid;

bool mesh_ellipsoid(const Ellipsoid *body, int degree, Mesh *mesh, Error *error);

/* An egg with the closed cavities lv, rv, la and ra within the boundary epi, and the regions
 * ventricles and atria. Its measures are fixed; these are counts of cells. */
typedef struct {
    int partition; /* across half the septum, or half the valve plane */
    int cavity;    /* along a cavity's side */
    int wall;      /* across it */
} Heart;

bool mesh_heart(const Heart *heart, int degree, Mesh *mesh, Error *error);

#endif
