/* From a draft to a mesh: groups of cells become regions, and groups of faces boundaries. */
#include "fem/io/mesh/draft.h"

#include "fem/mesh/facets.h"
#include "linalg/memory.h"

#include <string.h>

typedef struct {
    const Draft *draft;
    Graph members; /* of each group */
    int *cell_of;  /* each item's number among the file's cells */
    int *point_of; /* each of the draft's points in the finished mesh; -1 if no cell has it */
    Mesh *mesh;
} Builder;

/* Lists the indices that each group has, or else the groups that each index has. */
static Graph graph_of_pairs(int rows, const Member *pair, size_t count, bool by_group)
{
    Graph graph = graph_allocate(rows, 0, count);
    for (size_t k = 0; k < count; k++)
        graph.start[(by_group ? pair[k].group : pair[k].index) + 1]++;
    for (int r = 0; r < rows; r++)
        graph.start[r + 1] += graph.start[r];
    size_t *next = COPY(size_t, graph.start, rows);
    for (size_t k = 0; k < count; k++)
        graph.column[next[by_group ? pair[k].group : pair[k].index]++] =
            by_group ? pair[k].index : pair[k].group;
    free(next);
    return graph;
}

/* A cell's first group is its region in result files; it belongs to the others as well. */
static void add_regions(const Builder *b)
{
    const Draft *draft = b->draft;
    Mesh *mesh = b->mesh;
    const Group **first = NEW(const Group *, mesh->origin.cells);
    bool *is_added = NEW(bool, draft->groups);
    Member *other = NULL; /* a cell, and the number of a region */
    size_t others = 0;
    for (size_t m = 0; m < draft->members; m++) {
        const Member member = draft->member[m];
        const Group *group = &draft->group[member.group];
        if (group->kind != mesh->dim)
            continue;
        const int cell = b->cell_of[member.index];
        if (!is_added[member.group])
            mesh_add_region(mesh, group->tag.number, group->tag.name);
        is_added[member.group] = true;
        if (!first[cell]) {
            first[cell] = group;
        } else if (first[cell] != group) {
            GROW(Member, other, others);
            other[others++] = (Member){cell, group->tag.number};
        }
    }
    if (others > 0)
        mesh->origin.other_regions = graph_of_pairs(mesh->origin.cells, other, others, false);
    mesh->cell_region = NEW(int, mesh->cells);
    for (int cell = 0; cell < mesh->cells && mesh->regions > 0; cell++) {
        const Group *group = first[mesh->origin.of_cell[cell]];
        mesh->cell_region[cell] = group ? group->tag.number : 0;
        mesh->origin.mended[MENDED_UNGROUPED_CELLS] += !group;
    }
    free(first);
    free(is_added);
    free(other);
}

static bool connect_faces(const Builder *b, Error *error)
{
    const Draft *draft = b->draft;
    Mesh *mesh = b->mesh;
    const int corners = mesh->geometry.shape->side_vertices;
    int *boundary_of = NEW(int, draft->groups); /* 1 + that of each group */
    TaggedFace *faces = NULL;
    int count = 0;
    bool ok = true;
    for (size_t m = 0; m < draft->members && ok; m++) {
        const Member member = draft->member[m];
        const Group *group = &draft->group[member.group];
        if (group->kind != mesh->dim - 1)
            continue;
        const Item *item = &draft->item[member.index];
        if (!boundary_of[member.group])
            boundary_of[member.group] =
                1 + mesh_add_boundary(mesh, group->tag.number, group->tag.name);
        GROW(TaggedFace, faces, count)
        [count] = (TaggedFace){.boundary = boundary_of[member.group] - 1};
        memcpy(faces[count++].vertex, draft_nodes(draft, member.index),
               item->type->vertices * sizeof(int));
        if (item->type->vertices != corners)
            ok = FAIL(error,
                      "face %ld has %d corners, so it is no side of any of the %s; mesh the "
                      "surface and the body together",
                      item->label, item->type->vertices, mesh->geometry.shape->plural);
    }
    ok = ok && mesh_connect(mesh, faces, count, error);
    free(faces);
    free(boundary_of);
    return ok;
}

/* As mesh_connect will number them. */
static int *number_used_points(const Mesh *mesh)
{
    int *number = NEW(int, mesh->points);
    for (size_t k = 0; k < (size_t)mesh->cells * mesh->geometry.nodes; k++)
        number[mesh->cell_points[k]] = 1;
    for (int p = 0, count = 0; p < mesh->points; p++)
        number[p] = number[p] ? count++ : -1;
    return number;
}

/* The faces of the surface whose vertices are all in a set of nodes. A set that they do not cover,
 * such as all of a body, is no surface and gets none. */
static Boundary faces_of_nodes(const Builder *b, const int *member, int count)
{
    enum { LISTED = 1, COVERED = 2 };
    const Mesh *mesh = b->mesh;
    unsigned char *state = NEW(unsigned char, mesh->points);
    for (int k = 0; k < count; k++)
        if (b->point_of[member[k]] >= 0)
            state[b->point_of[member[k]]] = LISTED;
    Boundary faces = {0};
    for (int f = 0; f < mesh->surface.count; f++) {
        const Facet facet = mesh->surface.facet[f];
        int corner[MAX_SIDE_VERTICES];
        bool is_listed = true;
        for (int v = facet_corners(mesh, facet, corner) - 1; v >= 0; v--)
            is_listed &= state[corner[v]] & LISTED;
        for (int a = 0; a < mesh->geometry.nodes && is_listed; a++)
            if (element_node_on_side(&mesh->geometry, a, facet.side))
                state[mesh_cell(mesh, facet.cell)[a]] |= COVERED;
        if (is_listed)
            boundary_add_facet(&faces, facet);
    }
    if (memchr(state, LISTED, mesh->points))
        faces.count = 0;
    free(state);
    return faces;
}

static Boundary outer_sides(const Builder *b, const int *member, int count)
{
    const Mesh *mesh = b->mesh;
    bool *is_listed = NEW(bool, mesh->origin.cells);
    for (int k = 0; k < count; k++)
        if (b->cell_of[member[k]] >= 0)
            is_listed[b->cell_of[member[k]]] = true;
    Boundary faces = {0};
    for (int f = 0; f < mesh->surface.count; f++)
        if (is_listed[mesh->origin.of_cell[mesh->surface.facet[f].cell]])
            boundary_add_facet(&faces, mesh->surface.facet[f]);
    free(is_listed);
    return faces;
}

/* Adds the faces to the boundary of that number, which may have some already. */
static void add_faces(Mesh *mesh, const Tag *tag, const Boundary *faces)
{
    const int b = mesh_add_boundary(mesh, tag->number, tag->name);
    Boundary all = boundary_union(mesh, (const Boundary *[]){&mesh->boundary[b], faces}, 2);
    all.tag = mesh->boundary[b].tag;
    free(mesh->boundary[b].facet);
    mesh->boundary[b] = all;
}

static void add_indirect_boundaries(const Builder *b)
{
    const Draft *draft = b->draft;
    for (int g = 0; g < draft->groups; g++) {
        const Group *group = &draft->group[g];
        if (group->kind < GROUP_OF_NODES)
            continue;
        const Boundary faces = (group->kind == GROUP_OF_NODES ? faces_of_nodes : outer_sides)(
            b, b->members.column + b->members.start[g], graph_degree(&b->members, g));
        if (faces.count > 0)
            add_faces(b->mesh, &group->tag, &faces);
        free(faces.facet);
    }
}

bool draft_build(Draft *draft, Mesh *mesh, Error *error)
{
    *mesh = (Mesh){.origin = draft->origin};
    Builder b = {.draft = draft, .mesh = mesh};
    b.cell_of = draft_number_cells(draft, &mesh->origin.cells);
    bool ok = draft_build_cells(draft, b.cell_of, mesh, error);
    if (ok) {
        add_regions(&b);
        mesh_sort_cells(mesh);
        b.point_of = number_used_points(mesh);
        ok = connect_faces(&b, error);
    }
    if (ok) {
        b.members = graph_of_pairs(draft->groups, draft->member, draft->members, true);
        add_indirect_boundaries(&b);
    }
    graph_free(&b.members);
    free(b.cell_of);
    free(b.point_of);
    return ok;
}
