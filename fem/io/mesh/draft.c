/* Filling a draft, within the limits. Arrays grow as data arrive: no count in a header
 * is trusted. */
#include "fem/io/mesh/draft.h"

#include "fem/io/text.h"
#include "linalg/machine.h"
#include "linalg/memory.h"

#include <math.h>
#include <stdint.h>
#include <string.h>
#include <sys/stat.h>

void draft_free(Draft *draft)
{
    for (int a = 0; a < draft->arrays; a++)
        free(draft->array[a].value);
    free(draft->array);
    free(draft->point);
    free(draft->item);
    free(draft->node);
    free(draft->group);
    free(draft->member);
    labels_free(&draft->group_places);
    *draft = (Draft){0};
}

/* Refuses at once what would otherwise be read up to the limit first. */
static bool may_be_read(const char *path, double limit, Error *error)
{
    struct stat status;
    if (stat(path, &status) != 0)
        return true; /* reading will say why */
    if (S_ISCHR(status.st_mode) || S_ISBLK(status.st_mode))
        return FAIL(error, "'%s' is a device; name a mesh file", path);
    if ((double)status.st_size <= limit)
        return true;
    error->is_too_large = true;
    return FAIL(error,
                "'%s' is too large: it has %.3g GB, and the limit on this machine is %.3g GB; "
                "use a coarser mesh or a binary format",
                path, (double)status.st_size / 1e9, limit / 1e9);
}

Scanner draft_open(const char *path, Error *error)
{
    size_t size = 0;
    const double limit = memory_installed() / 4;
    char *text = may_be_read(path, limit, error)
                     ? text_read_file(path, "mesh file", (size_t)limit, &size, error)
                     : NULL;
    const bool failed = !text;
    text = text ? text : text_copy("");
    const char *start = strncmp(text, "\xEF\xBB\xBF", 3) == 0 ? text + 3 : text;
    return (Scanner){path, text, failed ? text : text + size, start, error, failed};
}

/* Asks only now and then, since asking takes a system call. */
static bool has_room(Scanner *in, size_t count, const char *what)
{
    if (in->failed || count % 65536 != 65535)
        return !in->failed;
    const double limit = fmin(4.0 * MAX_CELLS, memory_installed() / 200);
    if ((double)count < limit)
        return true;
    scan_fail(in, "too many %s: the limit on this machine is %.3g; use a coarser mesh", what,
              limit);
    in->error->is_too_large = true;
    return false;
}

void draft_add_point(Draft *draft, Scanner *in, Point point)
{
    for (int j = 0; j < 3; j++)
        if (!(fabs(point.x[j]) < 1e30))
            scan_fail(in, "a node has the coordinate %g; the file is damaged", point.x[j]);
    if (!has_room(in, draft->points, "nodes"))
        return;
    GROW(Point, draft->point, draft->points);
    draft->point[draft->points++] = point;
}

void draft_add_item(Draft *draft, Scanner *in, const CellType *type, long label, const int *nodes)
{
    if (!has_room(in, draft->items, "elements"))
        return;
    GROW(Item, draft->item, draft->items);
    draft->item[draft->items++] = (Item){type, label, draft->nodes};
    for (int a = 0; a < type->nodes; a++) {
        GROW(int, draft->node, draft->nodes);
        draft->node[draft->nodes++] = nodes[a];
    }
}

/* -1 after a failure. */
static int find_group(Draft *draft, Scanner *in, int kind, int number)
{
    const int g =
        labels_add(&draft->group_places, (long)number * GROUP_KINDS + kind, draft->groups);
    if (g == MAX_GROUPS)
        scan_fail(in, "the file has more than %d groups or tags, which is the limit", MAX_GROUPS);
    if (in->failed)
        return -1;
    if (g == draft->groups) {
        GROW(Group, draft->group, draft->groups);
        draft->group[draft->groups++] = (Group){kind, {.number = number}};
    }
    return g;
}

void draft_add_member(Draft *draft, Scanner *in, int kind, int number, int index)
{
    const int group = find_group(draft, in, kind, number);
    if (!has_room(in, draft->members, "members of groups"))
        return;
    GROW(Member, draft->member, draft->members);
    draft->member[draft->members++] = (Member){index, group};
}

void draft_name_group(Draft *draft, Scanner *in, int kind, int number, const char *name)
{
    const int g = find_group(draft, in, kind, number);
    if (g >= 0)
        snprintf(draft->group[g].tag.name, MAX_NAME, "%s", name);
}

const DataArray *draft_find_array(const Draft *draft, const char *name)
{
    for (int a = 0; a < draft->arrays; a++)
        if (names_equal(draft->array[a].name, name))
            return &draft->array[a];
    return NULL;
}

DataArray *draft_add_array(Draft *draft, Scanner *in, const char *name, bool on_points,
                           int components)
{
    const int tuples = on_points ? draft->points : draft->items;
    const bool may_be_tags = components == 1 && (!on_points || names_equal(name, "GlobalNodeID"));
    if (components < 1 || components > MAX_COMPONENTS || !(draft->wants_fields || may_be_tags))
        return NULL;
    for (DataArray *a = draft->array; a && a < draft->array + draft->arrays; a++)
        if (strcmp(a->name, name) == 0 && a->on_points == on_points &&
            a->components == components && a->tuples == tuples)
            return a;
    const size_t count = (size_t)tuples * components;
    draft->array_bytes += (double)count * sizeof(double);
    if (draft->arrays == MAX_ARRAYS || draft->array_bytes > memory_installed() / 4)
        scan_fail(in,
                  "the file has more than %d data arrays, or more than fit in memory; save it "
                  "with only those that you need",
                  MAX_ARRAYS);
    if (in->failed)
        return NULL;
    DataArray *array = &GROW(DataArray, draft->array, draft->arrays)[draft->arrays];
    draft->arrays++;
    *array = (DataArray){.on_points = on_points, .components = components, .tuples = tuples};
    snprintf(array->name, sizeof array->name, "%s", name);
    array->value = NEW_UNSET(double, count);
    for (size_t k = 0; k < count; k++)
        array->value[k] = NAN;
    return array;
}

int draft_dimension(const Draft *draft)
{
    int dim = 0;
    for (int i = 0; i < draft->items; i++)
        dim = max_int(dim, draft->item[i].type->dim);
    return dim;
}

long draft_position_label(Point point)
{
    unsigned long label = 0;
    for (int j = 0; j < 3; j++) {
        const float x = (float)point.x[j] + 0.0F; /* the sum makes -0 into 0 */
        uint32_t bits = 0;
        memcpy(&bits, &x, sizeof bits);
        label = labels_stir(label + bits + 1);
    }
    return (long)(label / 2);
}

static bool have_same_vertices(const Draft *draft, int first, int second)
{
    const int n = draft->item[first].type->vertices;
    if (draft->item[second].type->vertices != n)
        return false;
    int a[MAX_VERTICES];
    int b[MAX_VERTICES];
    memcpy(a, draft_nodes(draft, first), n * sizeof *a);
    memcpy(b, draft_nodes(draft, second), n * sizeof *b);
    sort_ints(a, n);
    sort_ints(b, n);
    return memcmp(a, b, n * sizeof *a) == 0;
}

/* Version 2 of Gmsh's format lists a cell once for each of its groups. */
int *draft_number_cells(const Draft *draft, int *count)
{
    const int dim = draft_dimension(draft);
    int *cell_of = NEW_UNSET(int, draft->items);
    Labels seen = {0};
    *count = 0;
    for (int i = 0; i < draft->items; i++) {
        cell_of[i] = -1;
        if (draft->item[i].type->dim != dim || dim == 0)
            continue;
        unsigned long label = 0;
        for (int v = 0; v < draft->item[i].type->vertices; v++)
            label += labels_stir(draft_nodes(draft, i)[v] + 1UL);
        const int first = labels_add(&seen, (long)(label / 2), i);
        cell_of[i] =
            first != i && have_same_vertices(draft, first, i) ? cell_of[first] : (*count)++;
    }
    labels_free(&seen);
    return cell_of;
}
