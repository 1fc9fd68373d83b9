/* fem/mesh: the mesh, its generators (generate.h), and what refines, cuts or judges it.
 * May use: linalg, fem, fem/io.
 *
 * A mesh of cells of one shape, straight or curved, with named boundaries and regions. */
#ifndef FEM_MESH_MESH_H
#define FEM_MESH_MESH_H

#include "fem/element.h"
#include "linalg/error.h"
#include "linalg/graph.h"

enum { MAX_NAME = 128, MAX_CELLS = 100000000, MAX_GROUPS = 4096 };

/* How users refer to a boundary or a region. The name is the number if it has no other. */
typedef struct {
    char name[MAX_NAME];
    int number;
} Tag;

/* A side of a cell. Its normal comes from that cell, whatever order a file gave its vertices. */
typedef struct {
    int cell;
    int side;
} Facet;

typedef struct {
    Tag tag;
    int count;
    Facet *facet;
    bool interior; /* some of it has cells on both sides */
} Boundary;

/* The faults of a file that reading it mends. */
typedef enum {
    MENDED_REVERSED_CELLS,
    MENDED_REVERSED_FACES,
    MENDED_UNUSED_NODES,
    MENDED_NUMBERING_GAPS,
    MENDED_MERGED_NODES,
    MENDED_REPEATED_CELLS,
    MENDED_REPEATED_FACES,
    MENDED_NEGATIVE_TAGS,
    MENDED_UNGROUPED_CELLS,
    MENDED_MID_NODES,
    MENDED_SPLIT_CELLS,
    MENDED_COMPLETED_CELLS,
    MEND_KINDS
} Mend;

/* How a mesh stands to the file that it was read from, however it was cut or refined since. */
typedef struct {
    int cells;           /* of the file */
    int *of_cell;        /* the one that each cell is part of; NULL if there was no file */
    Graph other_regions; /* the numbers of each one's further regions; zeroed if none overlap */
    int mended[MEND_KINDS];
    char region_array[MAX_NAME]; /* the data arrays that gave the tags; empty if none did */
    char boundary_array[MAX_NAME];
    char warning[256]; /* about what was left out; empty if nothing was */
} Origin;

typedef struct {
    int dim;
    Element geometry; /* maps the reference cell; of degree 1 if the edges are straight */
    int points;       /* the vertices, and the other nodes of curved cells */
    int vertices;
    Point *point;
    int cells;
    int *cell_points; /* geometry.nodes for each cell, positively oriented */
    int *cell_region; /* the number of each cell's first region; NULL if there are no regions */
    long *cell_label; /* what the file calls each cell; NULL if there was no file */
    int *as_listed;   /* the cells in the file's order; NULL if that is their order here */
    Boundary surface; /* every side that has just one cell */
    int boundaries;
    Boundary *boundary;
    int regions;
    Tag *region;
    Origin origin;
} Mesh;

/* A face that a file puts on a boundary. */
typedef struct {
    int vertex[MAX_SIDE_VERTICES];
    int boundary;
} TaggedFace;

static inline const int *mesh_cell(const Mesh *mesh, int cell)
{
    return mesh->cell_points + (size_t)cell * mesh->geometry.nodes;
}

/* The cell that result files list k-th: they keep the order of the file that was read. */
static inline int mesh_listed_cell(const Mesh *mesh, int k)
{
    return mesh->as_listed ? mesh->as_listed[k] : k;
}

/* What messages call a cell. */
static inline long mesh_cell_label(const Mesh *mesh, int cell)
{
    return mesh->cell_label ? mesh->cell_label[cell] : cell + 1L;
}

/* Completes a mesh that has its points and cells: orients the cells, finds the surface, turns the
 * faces into facets of their boundaries, and drops unused points. */
bool mesh_connect(Mesh *mesh, const TaggedFace *faces, int face_count, Error *error);

/* Keeps the order of the other points, and counts the vertices. */
void mesh_drop_unused_points(Mesh *mesh);

/* Before mesh_connect: renumbers the cells so that neighbours are close together in memory. */
void mesh_sort_cells(Mesh *mesh);

/* Gives the cells the nodes of this degree, placed by their present map. Renumbers the points. */
void mesh_set_degree(Mesh *mesh, int degree);

/* Halves the cells so many times. The body, its boundaries and its regions stay as they are. */
bool mesh_refine(Mesh *mesh, int times, Error *error);

/* Refuses a mesh with a cell that folds over itself; the message ends with the remedy. */
bool mesh_check_jacobians(const Mesh *mesh, const char *remedy, Error *error);

/* Whether a mesh of so many cells is within corfem's limit and the machine's memory. */
bool mesh_can_hold(double cells, Error *error);

/* The index of the boundary with this number, which is added if it is new. */
int mesh_add_boundary(Mesh *mesh, int number, const char *name);
void mesh_add_region(Mesh *mesh, int number, const char *name);
void boundary_add_facet(Boundary *boundary, Facet facet);
void mesh_append_boundary(Mesh *mesh, Boundary boundary); /* takes over its facets */
int mesh_unused_boundary_number(const Mesh *mesh);
void mesh_free(Mesh *mesh);

/* Each facet that any of the boundaries has, once. Free the facets. */
Boundary boundary_union(const Mesh *mesh, const Boundary *const *boundaries, int count);

/* One flag for each cell, to be freed; none is set if the region is NULL. Regions may overlap. */
bool *mesh_region_cells(const Mesh *mesh, const Tag *region);
int mesh_region_size(const Mesh *mesh, const Tag *region);

/* Gives each cell the regions, the label and the origin of a cell of the parent. */
void mesh_inherit_cells(Mesh *mesh, const Mesh *parent, const int *parent_of);

/* By name or by number. The error lists what the mesh has. */
const Boundary *mesh_find_boundary(const Mesh *mesh, const char *name, Error *error);
const Tag *mesh_find_region(const Mesh *mesh, const char *name, Error *error);

/* Which vertices each cell has. */
Graph mesh_cell_vertices(const Mesh *mesh);

/* Numbers each cell by the connected piece that it is in, and returns the number of pieces. */
int mesh_pieces(const Mesh *mesh, int *piece_of);

typedef struct {
    Point low;
    Point high;
} Box;

Box mesh_bounds(const Mesh *mesh);
double mesh_diameter(const Mesh *mesh); /* of its bounding box */
void mesh_scale(Mesh *mesh, double factor);
Point mesh_map(const Mesh *mesh, int cell, const Basis *geometry_basis);

/* A point, by the cell that holds it and its coordinates in the reference cell. */
typedef struct {
    int cell;
    Point xi;
    double outside; /* how far it lies beyond that cell, in heights of the cell; 0 if within */
} Location;

/* Finds the cell that holds the point, or else one near it. */
Location mesh_locate(const Mesh *mesh, Point point);

#endif
