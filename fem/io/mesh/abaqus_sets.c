/* Element sets become regions, or boundaries if they are of faces; surfaces and node sets become
 * boundaries. */
#include "fem/io/mesh/abaqus.h"

#include "fem/io/text.h"
#include "linalg/machine.h"
#include "linalg/memory.h"

#include <limits.h>
#include <string.h>

static int find_set(const AbaqusModel *model, SetKind kind, int instance, const char *name)
{
    for (int s = 0; s < model->sets; s++)
        if (model->set[s].kind == kind && model->set[s].instance == instance &&
            names_equal(model->set[s].name, name))
            return s;
    return -1;
}

int abaqus_set(AbaqusModel *model, Scanner *in, SetKind kind, int instance, const char *name)
{
    const int known = find_set(model, kind, instance, name);
    if (known < 0 && model->sets == MAX_GROUPS)
        scan_fail(in, "the file has more than %d sets and surfaces, which is the limit",
                  MAX_GROUPS);
    if (known >= 0 || in->failed)
        return known;
    AbaqusSet *set = &GROW(AbaqusSet, model->set, model->sets)[model->sets];
    *set = (AbaqusSet){.kind = kind, .instance = instance};
    snprintf(set->name, sizeof set->name, "%s", name);
    return model->sets++;
}

/* A short line can name a long range or a large set, so their total is held to the mesh's size. */
void abaqus_add_entry(AbaqusModel *model, Scanner *in, int set, long entry)
{
    const size_t limit = 1000000 + 100 * ((size_t)model->draft->points + model->draft->items);
    if (++model->entries > limit)
        scan_fail(in, "the sets have more than %zu entries, the limit for a mesh of this size",
                  limit);
    if (in->failed || set < 0)
        return;
    AbaqusSet *to = &model->set[set];
    GROW(long, to->entry, to->count);
    to->entry[to->count++] = entry;
}

int abaqus_instance(const AbaqusModel *model, const char *name)
{
    for (int k = 0; k < model->instances; k++)
        if (names_equal(model->instance_name[k], name))
            return k + 1;
    return -1;
}

void abaqus_add_field(AbaqusModel *model, Scanner *in, int set, int instance, const char *field,
                      int face)
{
    const SetKind kind = model->set[set].kind;
    const char *dot = strchr(field, '.');
    if (dot) {
        char *name = text_format("%.*s", (int)(dot - field), field);
        const int named = abaqus_instance(model, name);
        free(name);
        instance = named > 0 ? named : instance;
        field = named > 0 ? dot + 1 : field;
    }
    const long times = kind == SURFACE ? FACES : 1;
    char *end = NULL;
    const long label = strtol(field, &end, 10);
    if (!*end && label >= 0 && label <= INT_MAX) {
        abaqus_add_entry(model, in, set, times * abaqus_key(instance, (int)label) + face);
        return;
    }
    const bool of_nodes = kind == NODE_SET || kind == NODE_SURFACE;
    const int other = find_set(model, of_nodes ? NODE_SET : ELEMENT_SET, instance, field);
    if (other < 0 && !model->draft->origin.warning[0]) /* else it may be in what was left out */
        scan_fail(in, "'%s' is neither a label nor a set that was defined before", field);
    for (size_t k = 0; other >= 0 && other != set && k < model->set[other].count && !in->failed;
         k++)
        abaqus_add_entry(model, in, set, times * model->set[other].entry[k] + face);
}

static void resolve_nodes(const AbaqusModel *model, Scanner *in)
{
    for (int i = 0; i < model->elements.count && !in->failed; i++) {
        const Item *item = &model->draft->item[i];
        const long first_key = model->elements.entry[i].label - item->label;
        int *node = draft_nodes(model->draft, i);
        for (int a = 0; a < item->type->nodes; a++) {
            const int point = labels_find(&model->nodes, first_key + node[a]);
            if (point < 0)
                scan_fail(in, "element %ld uses node %d, which no *Node card lists%s%s",
                          item->label, node[a], model->draft->origin.warning[0] ? "; " : "",
                          model->draft->origin.warning);
            node[a] = point;
        }
    }
}

/* Adds the face Sn of a cell as an item. The manual goes round each the other way. */
static void add_face(Draft *draft, Scanner *in, int item, int n)
{
    static const int tetrahedron[][4] = {{2, 1, 0}, {1, 3, 0}, {2, 3, 1}, {0, 3, 2}};
    static const int hexahedron[][4] = {{3, 2, 1, 0}, {5, 6, 7, 4}, {1, 5, 4, 0},
                                        {2, 6, 5, 1}, {3, 7, 6, 2}, {0, 4, 7, 3}};
    const Item cell = draft->item[item];
    const Shape *shape = shape_with(cell.type->dim, cell.type->vertices);
    if (n > shape->sides) {
        scan_fail(in, "a surface names the face S%d of element %ld, which has only %d", n,
                  cell.label, shape->sides);
        return;
    }
    const int edge[4] = {n - 1, n % shape->vertices};
    const int *corner = shape->dim == 2 ? edge : (shape->is_cube ? hexahedron : tetrahedron)[n - 1];
    int nodes[MAX_SIDE_VERTICES] = {0};
    for (int v = 0; v < shape->side_vertices; v++)
        nodes[v] = draft_nodes(draft, item)[corner[v]];
    draft_add_item(draft, in, cell_type(shape->dim - 1, shape->side_vertices), cell.label, nodes);
}

/* Entries that name nothing are skipped, since a generated range may have gaps. */
static void add_member(const AbaqusModel *model, Scanner *in, SetKind kind, long entry, int number,
                       int dim)
{
    Draft *draft = model->draft;
    const bool of_nodes = kind == NODE_SET || kind == NODE_SURFACE;
    const int face = kind == SURFACE ? (int)(entry % FACES) : WHOLE_ELEMENT;
    const int index = labels_find(of_nodes ? &model->nodes : &model->elements,
                                  kind == SURFACE ? entry / FACES : entry);
    if (index < 0)
        return;
    if (of_nodes) {
        draft_add_member(draft, in, GROUP_OF_NODES, number, index);
    } else if (kind == ELEMENT_SET || draft->item[index].type->dim < dim) {
        draft_add_member(draft, in, draft->item[index].type->dim, number, index);
    } else if (face == FREE_FACES) {
        draft_add_member(draft, in, GROUP_OF_OUTER_SIDES, number, index);
    } else if (face != WHOLE_ELEMENT) {
        add_face(draft, in, index, face);
        draft_add_member(draft, in, dim - 1, number, draft->items - 1);
    }
}

/* A name that several instances have is told apart as INSTANCE.NAME. */
static void add_group(const AbaqusModel *model, Scanner *in, int s, int dim)
{
    Draft *draft = model->draft;
    const AbaqusSet *set = &model->set[s];
    const int known = draft->groups;
    for (size_t k = 0; k < set->count && !in->failed; k++)
        add_member(model, in, set->kind, set->entry[k], s + 1, dim);
    bool is_shared = false;
    for (const AbaqusSet *other = model->set; other < model->set + model->sets; other++)
        is_shared |= other->instance != set->instance && names_equal(other->name, set->name);
    char *name = is_shared && set->instance > 0
                     ? text_format("%s.%s", model->instance_name[set->instance - 1], set->name)
                     : text_copy(set->name);
    for (int g = known; g < draft->groups; g++)
        draft_name_group(draft, in, draft->group[g].kind, s + 1, name);
    free(name);
}

void abaqus_resolve(AbaqusModel *model, Scanner *in)
{
    resolve_nodes(model, in);
    model->draft->origin.mended[MENDED_NUMBERING_GAPS] =
        max_int(0, labels_gaps(&model->nodes) - model->instances);
    const int dim = draft_dimension(model->draft);
    for (int s = 0; s < model->sets && dim > 1;
         s++) /* first, so that they are the cells' regions */
        if (model->set[s].has_section)
            add_group(model, in, s, dim);
    for (int s = 0; s < model->sets && dim > 1; s++) {
        const AbaqusSet *set = &model->set[s];
        if (!set->has_section && !(set->kind == ELEMENT_SET && set->is_internal))
            add_group(model, in, s, dim);
    }
}

void abaqus_free(AbaqusModel *model)
{
    for (int s = 0; s < model->sets; s++)
        free(model->set[s].entry);
    free(model->set);
    labels_free(&model->nodes);
    labels_free(&model->elements);
}
