/* Gmsh's .msh files, versions 2.2 and 4.1, as its reference manual gives them. A binary file has
 * the same numbers in the same order as an ASCII one, but for the elements of version 2. */
#include "fem/io/mesh/formats.h"

#include "fem/io/mesh/numbers.h"
#include "fem/io/text.h"
#include "linalg/memory.h"

#include <limits.h>
#include <math.h>
#include <string.h>

/* Version 4 puts an entity, not each of its elements, in groups. */
typedef struct {
    int count;
    int *group;
} Entity;

typedef struct {
    Scanner *in;
    Draft *draft;
    int version; /* 0 until the file has said */
    bool is_binary;
    NumberType int_type;
    NumberType size_type; /* of counts and labels */
    Labels nodes;
    Labels elements; /* only if fields are wanted */
    Labels entity_places;
    Entity *entity;
} Reader;

static long read_whole(Reader *r, NumberType type, double bound)
{
    const double value = r->is_binary ? scan_binary(r->in, type) : (double)scan_integer(r->in);
    if (fabs(value) > bound)
        scan_fail(r->in, "the number %.0f is too large", value);
    return r->in->failed ? 0 : (long)value;
}

static int read_int(Reader *r)
{
    return (int)read_whole(r, r->int_type, INT_MAX);
}

static long read_label(Reader *r)
{
    return read_whole(r, r->size_type, 0x1p53);
}

static int read_count(Reader *r)
{
    return scan_check_count(r->in, (double)read_label(r));
}

static double read_real(Reader *r)
{
    const NumberType type = {NUMBER_REAL, 8, r->int_type.is_big_endian};
    return r->is_binary ? scan_binary(r->in, type) : scan_number(r->in);
}

static void read_format(Reader *r)
{
    const double version = scan_real(r->in);
    r->version = version == 4.1 ? 4 : 2;
    if (version != 4.1 && floor(version) != 2)
        scan_fail(r->in,
                  "Gmsh format %g is not supported; save it again with "
                  "`gmsh -save -format msh41 FILE -o mesh.msh`",
                  version);
    r->is_binary = scan_integer(r->in) != 0;
    const int size = scan_int(r->in);
    if (!r->is_binary)
        return;
    scan_next_line(r->in);
    const unsigned char *one = scan_bytes(r->in, 4);
    r->int_type = (NumberType){NUMBER_SIGNED, 4, one && one[0] == 0};
    r->size_type = r->int_type;
    if (one && (number_decode(one, r->int_type) != 1 || (size != 8 && size != r->version)))
        scan_fail(r->in, "this is not how a binary Gmsh file begins; the file is damaged");
    else if (r->version == 4)
        r->size_type = (NumberType){NUMBER_UNSIGNED, size, r->int_type.is_big_endian};
}

/* A negative group only says that the entity's direction is reversed. */
static int unsigned_group(Reader *r, int group)
{
    r->draft->origin.mended[MENDED_NEGATIVE_TAGS] += group < 0;
    return abs(group);
}

static void read_names(Reader *r)
{
    for (int left = scan_count(r->in); left > 0 && !r->in->failed; left--) {
        char name[MAX_NAME];
        const int dim = scan_int(r->in);
        const int number = scan_int(r->in);
        scan_word(r->in, name, sizeof name);
        if (dim >= 0 && dim <= 3)
            draft_name_group(r->draft, r->in, dim, abs(number), name);
    }
}

static void skip_ints(Reader *r, long count)
{
    for (long k = 0; k < count && !r->in->failed; k++)
        read_int(r);
}

static void read_entity(Reader *r, int dim, bool is_partitioned)
{
    const int known = r->entity_places.count;
    const int place = labels_add(&r->entity_places, 4L * read_int(r) + dim, known);
    if (place == known)
        GROW(Entity, r->entity, place)[place] = (Entity){0};
    Entity *entity = &r->entity[place];
    bool is_seam = false; /* between partitions: it repeats the groups of the body around it */
    if (is_partitioned) {
        is_seam = read_int(r) != dim;
        read_int(r);
        skip_ints(r, read_count(r));
    }
    for (int k = 0; k < (dim == 0 ? 3 : 6); k++) /* its bounding box */
        read_real(r);
    for (int left = read_count(r); left > 0 && !r->in->failed; left--) {
        GROW(int, entity->group, entity->count)[entity->count] = unsigned_group(r, read_int(r));
        entity->count += !is_seam;
    }
    if (!r->is_binary)
        scan_skip_line(r->in);
    else if (dim > 0)
        skip_ints(r, read_count(r)); /* the entities that bound it */
}

static void read_entities(Reader *r, bool is_partitioned)
{
    if (is_partitioned) {
        read_label(r);
        skip_ints(r, 2L * read_count(r)); /* ghosts */
    }
    int count[4];
    for (int dim = 0; dim < 4; dim++)
        count[dim] = read_count(r);
    for (int dim = 0; dim < 4; dim++)
        for (int k = 0; k < count[dim] && !r->in->failed; k++)
            read_entity(r, dim, is_partitioned);
}

static void read_node_label(Reader *r)
{
    const long label = read_label(r);
    const int place = r->nodes.count;
    if (labels_add(&r->nodes, label, place) != place)
        scan_fail(r->in, "two nodes have the number %ld", label);
}

/* An ASCII line may go on with parametric coordinates. */
static void read_point(Reader *r)
{
    Point point;
    for (int j = 0; j < 3; j++)
        point.x[j] = r->is_binary ? read_real(r) : scan_real(r->in);
    draft_add_point(r->draft, r->in, point);
    if (!r->is_binary)
        scan_skip_line(r->in);
}

static void read_node_block(Reader *r)
{
    const int dim = read_int(r);
    read_int(r);
    const size_t parameters = read_int(r) && r->is_binary ? (unsigned)dim % 4 : 0;
    const int count = read_count(r);
    for (int k = 0; k < count && !r->in->failed; k++)
        read_node_label(r);
    for (int k = 0; k < count && !r->in->failed; k++) {
        read_point(r);
        scan_bytes(r->in, 8 * parameters);
    }
}

/* The count that opens $Nodes and $Elements: of blocks in version 4, and always text in
 * version 2. */
static int read_heading(Reader *r)
{
    const int count = r->version == 4 ? read_count(r) : scan_count(r->in);
    if (r->version == 4 && r->is_binary)
        scan_bytes(r->in, 3 * (size_t)r->size_type.size);
    else
        scan_next_line(r->in);
    return count;
}

static void read_nodes(Reader *r)
{
    for (int left = read_heading(r); left > 0 && !r->in->failed; left--)
        if (r->version == 4) {
            read_node_block(r);
        } else {
            read_node_label(r);
            read_point(r);
        }
    r->draft->origin.mended[MENDED_NUMBERING_GAPS] = labels_gaps(&r->nodes);
}

static const CellType *read_type(Reader *r)
{
    const int code = read_int(r);
    const CellType *type = cell_type_of_gmsh(code);
    if (!type)
        scan_fail(r->in, "element type %d%s is not supported; " CELL_TYPES_REMEDY, code,
                  code == 6 || code == 13 || code == 18   ? " (a prism)"
                  : code == 7 || code == 14 || code == 19 ? " (a pyramid)"
                                                          : "");
    return type ? type : cell_type(0, 1);
}

static void read_item(Reader *r, const CellType *type, long label, Entity groups)
{
    int given[MAX_NODES] = {0};
    int nodes[MAX_NODES] = {0};
    for (int a = 0; a < type->nodes; a++) {
        const long node = read_label(r);
        given[a] = labels_find(&r->nodes, node);
        if (given[a] < 0)
            scan_fail(r->in, "an element uses node %ld, which $Nodes does not list", node);
    }
    for (int a = 0; a < type->nodes; a++)
        nodes[a] = given[type->gmsh_place[a]];
    const int item = r->draft->items;
    draft_add_item(r->draft, r->in, type, label, nodes);
    if (r->draft->wants_fields)
        labels_add(&r->elements, label, item);
    for (int g = 0; g < groups.count && !r->in->failed; g++)
        if (groups.group[g] != 0)
            draft_add_member(r->draft, r->in, type->dim, groups.group[g], item);
}

/* Version 2. The first of the tags is the group. */
static void read_tagged_item(Reader *r, const CellType *type, long label, int tags)
{
    int group = tags > 0 ? unsigned_group(r, read_int(r)) : 0;
    skip_ints(r, tags - 1L);
    read_item(r, type, label, (Entity){1, &group});
}

/* Returns how many of the section's count it took: elements in version 2, one block in
 * version 4. */
static int read_some_elements(Reader *r)
{
    if (r->version == 2 && !r->is_binary) {
        const long label = read_label(r);
        const CellType *type = read_type(r);
        read_tagged_item(r, type, label, read_count(r));
        return 1;
    }
    if (r->version == 2) {
        const CellType *type = read_type(r);
        const int count = read_count(r);
        const int tags = read_count(r);
        for (int k = 0; k < count && !r->in->failed; k++)
            read_tagged_item(r, type, read_label(r), tags);
        return count;
    }
    const int dim = read_int(r);
    const int place = labels_find(&r->entity_places, 4L * read_int(r) + dim);
    const CellType *type = read_type(r);
    for (int left = read_count(r); left > 0 && !r->in->failed; left--)
        read_item(r, type, read_label(r), place < 0 ? (Entity){0} : r->entity[place]);
    return 1;
}

/* $NodeData and $ElementData: lists of strings, reals and integers as text, then the values. */
static void read_data(Reader *r, bool on_points)
{
    enum { COMPONENTS = 1, TUPLES = 2 };
    char name[MAX_NAME] = "";
    char other[MAX_NAME];
    int integer[3] = {0};
    for (int k = 0, count = scan_count(r->in); k < count; k++)
        scan_word(r->in, k == 0 ? name : other, MAX_NAME);
    for (int left = scan_count(r->in); left > 0 && !r->in->failed; left--)
        scan_number(r->in);
    for (int k = 0, count = scan_count(r->in); k < count && !r->in->failed; k++)
        *(k < 3 ? &integer[k] : &(int){0}) = scan_int(r->in);
    scan_next_line(r->in);
    const int n = integer[COMPONENTS];
    const DataArray *array = draft_add_array(r->draft, r->in, name, on_points, n);
    for (int left = integer[TUPLES]; left > 0 && !r->in->failed; left--) {
        const long label = read_whole(r, r->int_type, 0x1p53);
        const int place = labels_find(on_points ? &r->nodes : &r->elements, label);
        for (int j = 0; j < n && !r->in->failed; j++) {
            const double value = read_real(r);
            if (array && place >= 0)
                array->value[(size_t)place * n + j] = value;
        }
    }
}

/* False if the section is of no use to us. */
static bool read_section(Reader *r, const char *name)
{
    const bool is_partitioned = strcmp(name, "$PartitionedEntities") == 0;
    const bool on_points = strcmp(name, "$NodeData") == 0;
    if (r->is_binary)
        scan_next_line(r->in);
    if (r->version == 0 && strcmp(name, "$MeshFormat") == 0)
        read_format(r);
    else if (r->version == 0 && strcmp(name, "$Comments") != 0)
        scan_fail(r->in,
                  "this is not a Gmsh mesh of version 2 or 4, which begins with $MeshFormat");
    else if (strcmp(name, "$PhysicalNames") == 0)
        read_names(r);
    else if (strcmp(name, "$Entities") == 0 || is_partitioned)
        read_entities(r, is_partitioned);
    else if (strcmp(name, "$Nodes") == 0 || (!r->is_binary && !strcmp(name, "$ParametricNodes")))
        read_nodes(r);
    else if (strcmp(name, "$Elements") == 0)
        for (int left = read_heading(r); left > 0 && !r->in->failed;)
            left -= read_some_elements(r);
    else if (r->draft->wants_fields && (on_points || strcmp(name, "$ElementData") == 0))
        read_data(r, on_points);
    else
        return false;
    return true;
}

void gmsh_read(Draft *draft, Scanner *in)
{
    Reader r = {.in = in, .draft = draft};
    GROW(Entity, r.entity, 0)[0] = (Entity){0};
    char name[64];
    while (scan_word(in, name, sizeof name)) {
        char closing[sizeof name + 4];
        snprintf(closing, sizeof closing, "$End%s", name + (name[0] == '$'));
        if (!read_section(&r, name) && (name[0] != '$' || !scan_find(in, closing)))
            scan_fail(in, "expected a section such as $Nodes but found '%s'", name);
        scan_expect(in, closing);
    }
    for (int e = 0; e < r.entity_places.count; e++)
        free(r.entity[e].group);
    free(r.entity);
    labels_free(&r.nodes);
    labels_free(&r.elements);
    labels_free(&r.entity_places);
}
