#include "fem/mesh/submesh.h"

#include "fem/io/text.h"
#include "fem/mesh/facets.h"
#include "linalg/memory.h"

#include <string.h>

typedef struct {
    const Mesh *parent;
    Facet *across; /* in the parent */
    int *cell;     /* for each of the parent's cells, its number in the part; -1 if it has none */
    ParentMap map;
} Extraction;

static void take_cells(Extraction *e, const bool *kept, Mesh *part)
{
    const Mesh *parent = e->parent;
    e->cell = NEW(int, parent->cells);
    e->map.cell = NEW(int, parent->cells);
    for (int cell = 0; cell < parent->cells; cell++) {
        e->cell[cell] = kept[cell] ? part->cells : -1;
        if (kept[cell])
            e->map.cell[part->cells++] = cell;
    }
    if (!parent->as_listed)
        return;
    part->as_listed = NEW(int, part->cells);
    for (int k = 0, listed = 0; k < parent->cells; k++)
        if (kept[parent->as_listed[k]])
            part->as_listed[listed++] = e->cell[parent->as_listed[k]];
}

static void take_points(Extraction *e, Mesh *part)
{
    const int nodes = part->geometry.nodes;
    part->points = e->parent->points;
    part->point = COPY(Point, e->parent->point, part->points);
    part->cell_points = NEW_TABLE(int, part->cells, nodes);
    for (int cell = 0; cell < part->cells; cell++)
        memcpy(part->cell_points + (size_t)cell * nodes, mesh_cell(e->parent, e->map.cell[cell]),
               nodes * sizeof(int));
    mesh_drop_unused_points(part);
    e->map.point = NEW(int, part->points);
    for (int cell = 0; cell < part->cells; cell++)
        for (int a = 0; a < nodes; a++)
            e->map.point[mesh_cell(part, cell)[a]] = mesh_cell(e->parent, e->map.cell[cell])[a];
}

static bool is_kept(const Extraction *e, Facet facet)
{
    return facet.cell >= 0 && e->cell[facet.cell] >= 0;
}

static void take_boundary(const Extraction *e, const Boundary *whole, Mesh *part)
{
    Boundary boundary = {.tag = whole->tag};
    for (int k = 0; k < whole->count; k++) {
        const Facet facet = whole->facet[k];
        const Facet other = e->across[facet_index(e->parent, facet)];
        const Facet side = is_kept(e, facet) ? facet : other;
        if (is_kept(e, side))
            boundary_add_facet(&boundary, (Facet){e->cell[side.cell], side.side});
        boundary.interior |= is_kept(e, facet) && is_kept(e, other);
    }
    if (boundary.count > 0)
        mesh_append_boundary(part, boundary);
}

static void find_surface(const Extraction *e, Mesh *part)
{
    Boundary cut = {.tag = {"interface", mesh_unused_boundary_number(e->parent)}};
    for (int cell = 0; cell < part->cells; cell++)
        for (int side = 0; side < part->geometry.shape->sides; side++) {
            const Facet other = e->across[facet_index(e->parent, (Facet){e->map.cell[cell], side})];
            if (!is_kept(e, other))
                boundary_add_facet(&part->surface, (Facet){cell, side});
            if (!is_kept(e, other) && other.cell >= 0)
                boundary_add_facet(&cut, (Facet){cell, side});
        }
    bool is_wanted = cut.count > 0;
    for (int b = 0; b < part->boundaries; b++)
        is_wanted &= !names_equal(part->boundary[b].tag.name, cut.tag.name);
    if (is_wanted)
        mesh_append_boundary(part, cut);
    else
        free(cut.facet);
}

static void drop_empty_regions(Mesh *part)
{
    int kept = 0;
    for (int r = 0; r < part->regions; r++)
        if (mesh_region_size(part, &part->region[r]) > 0)
            part->region[kept++] = part->region[r];
    part->regions = kept;
}

Mesh mesh_extract(const Mesh *parent, const bool *kept, ParentMap *map)
{
    Extraction e = {.parent = parent, .across = mesh_neighbours(parent)};
    Mesh part = {.dim = parent->dim, .geometry = parent->geometry};
    take_cells(&e, kept, &part);
    take_points(&e, &part);
    for (int b = 0; b < parent->boundaries; b++)
        take_boundary(&e, &parent->boundary[b], &part);
    find_surface(&e, &part);
    mesh_inherit_cells(&part, parent, e.map.cell);
    drop_empty_regions(&part);
    free(e.across);
    free(e.cell);
    if (map)
        *map = e.map;
    else
        parent_map_free(&e.map);
    return part;
}

void parent_map_free(ParentMap *map)
{
    free(map->point);
    free(map->cell);
    *map = (ParentMap){0};
}
