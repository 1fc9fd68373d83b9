/* What a mesh file says, before it is checked or mended. Each format's reader fills a draft, and
 * draft_build makes the mesh. */
#ifndef FEM_IO_MESH_DRAFT_H
#define FEM_IO_MESH_DRAFT_H

#include "fem/io/mesh/cell_types.h"
#include "fem/io/mesh/labels.h"
#include "fem/io/scanner.h"
#include "fem/mesh/mesh.h"

enum { MAX_ARRAYS = 256, MAX_COMPONENTS = 9 };

/* An element of any dimension. Those of the highest will be cells, and those one lower faces. */
typedef struct {
    const CellType *type;
    long label;   /* what the file calls it */
    size_t first; /* of its nodes in Draft.node */
} Item;

/* A group's kind is the dimension of its items, or one of two other ways to give a boundary. */
enum { GROUP_OF_NODES = 4, GROUP_OF_OUTER_SIDES, GROUP_KINDS };

typedef struct {
    int kind;
    Tag tag; /* the name may be empty */
} Group;

typedef struct {
    int index; /* of an item; in a GROUP_OF_NODES, of a point */
    int group;
} Member;

typedef struct {
    char name[MAX_NAME];
    bool on_points; /* else on the items */
    bool is_integer;
    int components;
    int tuples;
    double *value; /* NaN where the file gives none */
} DataArray;

/* Zero it, and set wants_fields if data other than tags are to be read. */
typedef struct {
    bool wants_fields;
    int points;
    Point *point;
    int items;
    Item *item;
    size_t nodes;
    int *node;
    int groups;
    Group *group;
    Labels group_places;
    size_t members;
    Member *member;
    int arrays;
    DataArray *array;
    double array_bytes;
    Origin origin; /* what the reader has mended, or has to say */
} Draft;

void draft_free(Draft *draft);

/* The whole file, in a scanner that has failed if it cannot be read. Free its text. */
Scanner draft_open(const char *path, Error *error);

/* Past a limit or on a bad value, these fail the scanner. After a failure they add nothing. */
void draft_add_point(Draft *draft, Scanner *in, Point point);
void draft_add_item(Draft *draft, Scanner *in, const CellType *type, long label, const int *nodes);
void draft_add_member(Draft *draft, Scanner *in, int kind, int number, int index);
void draft_name_group(Draft *draft, Scanner *in, int kind, int number, const char *name);

/* The array of this name, which is added if it is new, with a tuple for each point or item so far.
 * NULL if it is not wanted. */
DataArray *draft_add_array(Draft *draft, Scanner *in, const char *name, bool on_points,
                           int components);
const DataArray *draft_find_array(const Draft *draft, const char *name); /* NULL if none */

static inline int *draft_nodes(const Draft *draft, int item)
{
    return draft->node + draft->item[item].first;
}

int draft_dimension(const Draft *draft);

/* A label for a position, the same in single and double precision. */
long draft_position_label(Point point);

/* For each item, to be freed: its number among the cells, or -1 if it is no cell. A cell that is
 * listed again has its first number. */
int *draft_number_cells(const Draft *draft, int *count);

/* Makes groups from the values of arrays on the items: those that `names` lists with commas, or if
 * that is NULL, those that look like tags. */
void draft_group_by_arrays(Draft *draft, Scanner *in, const char *names);

/* Takes over the draft's points. Free the mesh after a failure too. */
bool draft_build(Draft *draft, Mesh *mesh, Error *error);

/* Its parts. cell_of is from draft_number_cells. */
bool draft_build_cells(Draft *draft, const int *cell_of, Mesh *mesh, Error *error);

#endif
