/* Meshes that corfem makes itself. */
#ifndef FEM_MESH_GENERATE_H
#define FEM_MESH_GENERATE_H

#include "fem/mesh/mesh.h"

#define FULL_TURN 6.283185307179586477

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
    int along;   /* from apex to base; at least around / ELLIPSOID_SECTORS */
    int across;  /* the wall */
    double cone; /* if not 0, the base is a cone, whose outer rim lies at z = base + cone */
} Ellipsoid;

/* Whether the base runs from rim to rim within the wall. */
bool ellipsoid_has_base(const Ellipsoid *body);
bool mesh_ellipsoid(const Ellipsoid *body, int degree, Mesh *mesh, Error *error);

/* An egg with the closed cavities lv, rv, la and ra within the boundary epi, and the regions
 * ventricles and atria. Its measures are fixed; these are counts of cells. */
typedef struct {
    int partition; /* across half the septum, or half the valve plane */
    int cavity;    /* along a cavity's side */
    int wall;      /* across it */
} Heart;

bool mesh_heart(const Heart *heart, int degree, Mesh *mesh, Error *error);

/* The part of the same wall between two azimuths and two latitudes, in structured cells. Its
 * boundaries are start and end, unless it makes a full turn, and apex, base, endo and epi. */
typedef struct {
    double inner[2];
    double outer[2];
    double azimuth[2];
    double latitude[2];
    const Shape *shape;
    int boxes[3]; /* along the azimuth, the latitude and the depth */
} EllipsoidPatch;

bool mesh_ellipsoid_patch(const EllipsoidPatch *patch, int degree, Mesh *mesh, Error *error);

/* Hollow, with the boundaries inner and outer. The octant x, y, z > 0 also has xmin, ymin, zmin. */
typedef struct {
    double inner_radius;
    double outer_radius;
    bool octant;
    int along; /* 45 degrees of the inner wall */
    int across;
} Sphere;

bool mesh_sphere(const Sphere *sphere, int degree, Mesh *mesh, Error *error);

enum { MAX_LAYERS = 3 };

/* A vessel from the origin along z; tube.c has its formula, and docs/meshes.md its names. */
typedef struct {
    double inner_radius;
    double length; /* 0 makes it a plane ring */
    int layers;    /* of the wall; 0 leaves the lumen alone */
    double thickness[MAX_LAYERS];
    bool has_lumen; /* only with simplices, and a sector that is a multiple of 45 degrees */
    double bend;    /* the angle between the ends */
    double taper;
    double stenosis;
    double stenosis_at;
    double stenosis_length;
    double sector; /* the angle that is kept, from the x axis on */
    const Shape *shape;
    int around; /* a full turn */
    int along;
    int across[MAX_LAYERS];
} Tube;

double tube_thickness(const Tube *tube);
int tube_sectors(double angle); /* how many of the DISK_SECTORS are stretched to fill it */
bool mesh_tube(const Tube *tube, int degree, Mesh *mesh, Error *error);

/* A rigid flag is a hole in the fluid, like the cylinder. */
typedef enum { FLAG_NONE, FLAG_ELASTIC, FLAG_RIGID, FLAG_ONLY } Flag;

/* A plane channel with a corner at the origin, around a cylinder that may trail a flag. */
typedef struct {
    double length;
    double height;
    double centre[2];
    double radius;
    Flag flag;
    double flag_length;    /* from the back of the cylinder */
    double flag_thickness; /* at most the radius */
    const Shape *shape;
    int around; /* the cylinder, about; it sets the size of all cells */
    int split;  /* each cell is then cut so many times along each side */
} Channel;

bool mesh_channel(const Channel *channel, int degree, Mesh *mesh, Error *error);

/* Cook's membrane, with the boundaries of a rectangle. */
bool mesh_cook(const Shape *shape, const int boxes[2], Mesh *mesh, Error *error);

#endif
