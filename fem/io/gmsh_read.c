/* Collects a file's nodes, elements and groups, then makes the elements of the highest dimension
 * the cells, and those of the one below the faces. */
#include "fem/io/gmsh.h"

#include "fem/io/gmsh_types.h"
#include "fem/io/scanner.h"
#include "fem/io/text.h"
#include "linalg/memory.h"

#include <math.h>
#include <string.h>

typedef struct {
    long label;
    int index;
} NodeLabel;

typedef struct {
    int dim;
    Tag tag;
} GroupName;

/* Version 4 puts an entity, not each of its elements, in a group. */
typedef struct {
    int dim;
    int entity;
    int group;
} Membership;

/* An element in several groups is listed once for each, as version 2 has it. */
typedef struct {
    const GmshType *type;
    long label;
    int group;    /* 0 if none */
    size_t first; /* of its nodes in Reader.node */
} Item;

typedef struct {
    Scanner in;
    int version;
    Mesh *mesh;
    NodeLabel *labels; /* sorted once all nodes are read */
    GroupName *names;
    int name_count;
    Membership *memberships;
    int membership_count;
    Item *items;
    int item_count;
    int *node;
    size_t node_count;
} Reader;

static void read_format(Reader *r)
{
    char word[32];
    if (!scan_word(&r->in, word, sizeof word) || !text_ends_with(word, "$MeshFormat"))
        scan_fail(&r->in, "this is not a Gmsh mesh, which begins with $MeshFormat; convert it, as "
                          "with `meshio convert --ascii -o gmsh22 FILE mesh.msh`");
    const double version = scan_real(&r->in);
    r->version = version == 4.1 ? 4 : 2;
    const char *remedy = "save it again with `gmsh -save -format msh2 -bin 0 FILE -o mesh.msh`";
    if (version != 4.1 && floor(version) != 2)
        scan_fail(&r->in, "Gmsh format %g is not supported; %s", version, remedy);
    if (scan_integer(&r->in) != 0)
        scan_fail(&r->in, "binary Gmsh files are not supported; %s", remedy);
    scan_integer(&r->in);
    scan_expect(&r->in, "$EndMeshFormat");
}

static void read_names(Reader *r)
{
    for (int left = scan_count(&r->in); left > 0 && !r->in.failed; left--) {
        GroupName name = {.dim = scan_int(&r->in)};
        name.tag.number = scan_int(&r->in);
        scan_word(&r->in, name.tag.name, sizeof name.tag.name);
        GROW(GroupName, r->names, r->name_count);
        r->names[r->name_count++] = name;
    }
}

static void read_entity(Reader *r, int dim)
{
    const int entity = scan_int(&r->in);
    for (int k = 0; k < (dim == 0 ? 3 : 6); k++) /* its bounding box */
        scan_real(&r->in);
    for (int left = scan_count(&r->in); left > 0 && !r->in.failed; left--) {
        GROW(Membership, r->memberships, r->membership_count);
        /* A negative group only says that the entity's direction is reversed. */
        r->memberships[r->membership_count++] = (Membership){dim, entity, abs(scan_int(&r->in))};
    }
    scan_skip_line(&r->in);
}

static void read_entities(Reader *r)
{
    int count[4];
    for (int dim = 0; dim < 4; dim++)
        count[dim] = scan_count(&r->in);
    for (int dim = 0; dim < 4; dim++)
        for (int k = 0; k < count[dim] && !r->in.failed; k++)
            read_entity(r, dim);
}

static void read_label(Reader *r, int index)
{
    GROW(NodeLabel, r->labels, index)[index] = (NodeLabel){scan_integer(&r->in), index};
}

static void read_point(Reader *r)
{
    Mesh *mesh = r->mesh;
    GROW(Point, mesh->point, mesh->points);
    for (int j = 0; j < 3; j++)
        mesh->point[mesh->points].x[j] = scan_real(&r->in);
    mesh->points++;
    scan_skip_line(&r->in); /* parametric coordinates */
}

static void read_node_block(Reader *r)
{
    for (int k = 0; k < 3; k++)
        scan_integer(&r->in);
    const int count = scan_count(&r->in);
    for (int k = 0; k < count && !r->in.failed; k++)
        read_label(r, r->mesh->points + k);
    for (int k = 0; k < count && !r->in.failed; k++)
        read_point(r);
}

static int compare_labels(const void *a, const void *b)
{
    const long first = ((const NodeLabel *)a)->label;
    const long second = ((const NodeLabel *)b)->label;
    return (first > second) - (first < second);
}

static void read_nodes(Reader *r)
{
    const int count = scan_count(&r->in);
    scan_skip_line(&r->in);
    for (int k = 0; k < count && !r->in.failed; k++)
        if (r->version == 4) {
            read_node_block(r);
        } else {
            read_label(r, r->mesh->points);
            read_point(r);
        }
    if (r->in.failed || !r->labels)
        return;
    qsort(r->labels, r->mesh->points, sizeof *r->labels, compare_labels);
    for (int k = 1; k < r->mesh->points; k++)
        if (r->labels[k].label == r->labels[k - 1].label)
            scan_fail(&r->in, "two nodes have the number %ld", r->labels[k].label);
}

static int read_node_index(Reader *r)
{
    const NodeLabel key = {scan_integer(&r->in), 0};
    const int count = r->mesh->points;
    if (key.label >= 1 && key.label <= count && r->labels[key.label - 1].label == key.label)
        return r->labels[key.label - 1].index;
    const NodeLabel *found =
        count ? bsearch(&key, r->labels, count, sizeof key, compare_labels) : NULL;
    if (!found)
        scan_fail(&r->in, "an element uses node %ld, which $Nodes does not list", key.label);
    return found ? found->index : 0;
}

static const GmshType *read_type(Reader *r)
{
    const int code = scan_int(&r->in);
    for (int t = 0; t < LENGTH(GMSH_TYPES); t++)
        if (GMSH_TYPES[t].code == code)
            return &GMSH_TYPES[t];
    scan_fail(&r->in,
              "element type %d is not supported; mesh with triangles or tetrahedra, of "
              "order 1 to 3, or with complete quadrangles or hexahedra, of order 1 or 2",
              code);
    return &GMSH_TYPES[0];
}

/* Reads an element's nodes, and lists it once for each of its groups. */
static void read_item(Reader *r, Item item, const int *groups, int group_count)
{
    item.first = r->node_count;
    for (int a = 0; a < item.type->nodes; a++) {
        GROW(int, r->node, r->node_count);
        r->node[r->node_count++] = read_node_index(r);
    }
    for (int g = 0; g == 0 || g < group_count; g++) {
        item.group = group_count ? groups[g] : 0;
        GROW(Item, r->items, r->item_count);
        r->items[r->item_count++] = item;
    }
}

static void read_element(Reader *r)
{
    Item item = {.label = scan_integer(&r->in)};
    item.type = read_type(r);
    const int tags = scan_count(&r->in);
    const int group = tags > 0 ? abs(scan_int(&r->in)) : 0;
    for (int k = 1; k < tags && !r->in.failed; k++)
        scan_integer(&r->in);
    read_item(r, item, &group, 1);
}

static void read_element_block(Reader *r)
{
    const int dim = scan_int(&r->in);
    const int entity = scan_int(&r->in);
    Item item = {.type = read_type(r)};
    int groups[MAX_GROUPS];
    int group_count = 0;
    for (int m = 0; m < r->membership_count; m++)
        if (r->memberships[m].dim == dim && r->memberships[m].entity == entity) {
            if (group_count == MAX_GROUPS)
                scan_fail(&r->in, "an entity is in more than %d physical groups", MAX_GROUPS);
            else
                groups[group_count++] = r->memberships[m].group;
        }
    for (int left = scan_count(&r->in); left > 0 && !r->in.failed; left--) {
        item.label = scan_integer(&r->in);
        read_item(r, item, groups, group_count);
    }
}

static void read_elements(Reader *r)
{
    const int count = scan_count(&r->in);
    scan_skip_line(&r->in);
    for (int k = 0; k < count && !r->in.failed; k++)
        if (r->version == 4)
            read_element_block(r);
        else
            read_element(r);
}

static void read_sections(Reader *r)
{
    char word[64];
    while (scan_word(&r->in, word, sizeof word)) {
        char closing[sizeof word + 4];
        snprintf(closing, sizeof closing, "$End%s", word + (word[0] == '$'));
        if (strcmp(word, "$PhysicalNames") == 0)
            read_names(r);
        else if (strcmp(word, "$Entities") == 0)
            read_entities(r);
        else if (strcmp(word, "$Nodes") == 0)
            read_nodes(r);
        else if (strcmp(word, "$Elements") == 0)
            read_elements(r);
        else if (strcmp(word, "$PartitionedEntities") == 0)
            scan_fail(&r->in, "the mesh is partitioned; save it whole");
        else if (word[0] == '$' && strstr(r->in.at, closing))
            r->in.at = strstr(r->in.at, closing);
        else
            scan_fail(&r->in, "expected a section such as $Nodes but found '%s'", word);
        scan_expect(&r->in, closing);
    }
}

static const char *group_name(const Reader *r, int dim, int group)
{
    for (int k = 0; k < r->name_count; k++)
        if (r->names[k].dim == dim && r->names[k].tag.number == group)
            return r->names[k].tag.name;
    return NULL;
}

/* A cell that is in several groups is kept once, in the first. */
static bool repeats(const Reader *r, const Item *item, const Item *before)
{
    return before && memcmp(r->node + item->first, r->node + before->first,
                            item->type->nodes * sizeof(int)) == 0;
}

static bool collect_cells(const Reader *r, const GmshType *type, Error *error)
{
    Mesh *mesh = r->mesh;
    mesh->dim = type->dim;
    mesh->geometry = element_create(shape_with(type->dim, type->vertices), type->degree);
    mesh->cell_points = NEW(int, (size_t)r->item_count * type->nodes);
    mesh->cell_region = NEW(int, r->item_count);
    mesh->cell_label = NEW(long, r->item_count);
    const Item *before = NULL;
    for (const Item *item = r->items; item < r->items + r->item_count; item++) {
        if (item->type->dim == type->dim && item->type != type)
            return FAIL(error,
                        "the cells are of mixed order or shape; give the whole mesh one of each");
        if (item->type != type || repeats(r, item, before))
            continue;
        for (int a = 0; a < type->nodes; a++)
            mesh->cell_points[(size_t)mesh->cells * type->nodes + a] =
                r->node[item->first + type->node[a]];
        if (item->group && (!before || item->group != before->group))
            mesh_add_region(mesh, item->group, group_name(r, type->dim, item->group));
        mesh->cell_region[mesh->cells] = item->group;
        mesh->cell_label[mesh->cells++] = item->label;
        before = item;
    }
    return mesh_can_hold(mesh->cells, error);
}

static bool flatten(Mesh *mesh, Error *error)
{
    const Box box = mesh_bounds(mesh);
    if (box.high.x[2] - box.low.x[2] > 1e-9 * mesh_diameter(mesh))
        return FAIL(error, "it has only triangles, and they are not in a plane of constant z; mesh "
                           "the volume (gmsh -3) and put it in a physical group");
    for (int p = 0; p < mesh->points; p++)
        mesh->point[p].x[2] = 0;
    return true;
}

static bool connect_faces(const Reader *r, Error *error)
{
    Mesh *mesh = r->mesh;
    TaggedFace *faces = NEW(TaggedFace, r->item_count);
    int count = 0;
    for (const Item *item = r->items; item < r->items + r->item_count; item++)
        if (item->type->dim == mesh->dim - 1 && item->group) {
            memcpy(faces[count].vertex, r->node + item->first, item->type->vertices * sizeof(int));
            faces[count++].boundary =
                mesh_add_boundary(mesh, item->group, group_name(r, mesh->dim - 1, item->group));
        }
    mesh_sort_cells(mesh);
    const bool ok = mesh_connect(mesh, faces, count, error);
    free(faces);
    return ok;
}

static bool build_mesh(const Reader *r, Error *error)
{
    const GmshType *highest = &GMSH_TYPES[0];
    for (int k = 0; k < r->item_count; k++)
        if (r->items[k].type->dim > highest->dim)
            highest = r->items[k].type;
    if (highest->dim < 2)
        return FAIL(error, "it has no triangles or tetrahedra; mesh the body (gmsh -2 or -3) and "
                           "put it in a physical group");
    return collect_cells(r, highest, error) && (highest->dim == 3 || flatten(r->mesh, error)) &&
           connect_faces(r, error);
}

bool gmsh_read(const char *path, Mesh *mesh, Error *error)
{
    *mesh = (Mesh){0};
    size_t size = 0;
    char *text =
        text_read_file(path, "mesh file", (size_t)fmin(memory_installed() / 8, 2e9), &size, error);
    if (!text)
        return false;
    Reader r = {.in = {path, text, text + size, text, error, false}, .mesh = mesh};
    read_format(&r);
    read_sections(&r);
    free(text);
    const bool ok = !r.in.failed && build_mesh(&r, error);
    if (!ok && !r.in.failed)
        error_prepend(error, "%s: ", path);
    free(r.labels);
    free(r.names);
    free(r.memberships);
    free(r.items);
    free(r.node);
    return ok;
}
