/* Which cells a region has, and what else a cell hands down to the cells that are made from it. */
#include "fem/mesh/mesh.h"

#include "linalg/memory.h"

static bool cell_is_in(const Mesh *mesh, int cell, const Tag *region)
{
    if (mesh->cell_region[cell] == region->number)
        return true;
    const Graph *others = &mesh->origin.other_regions;
    if (!others->start)
        return false;
    const int row = mesh->origin.of_cell[cell];
    for (size_t k = others->start[row]; k < others->start[row + 1]; k++)
        if (others->column[k] == region->number)
            return true;
    return false;
}

bool *mesh_region_cells(const Mesh *mesh, const Tag *region)
{
    bool *flags = NEW(bool, mesh->cells);
    for (int cell = 0; cell < mesh->cells && region; cell++)
        flags[cell] = cell_is_in(mesh, cell, region);
    return flags;
}

int mesh_region_size(const Mesh *mesh, const Tag *region)
{
    int count = 0;
    for (int cell = 0; cell < mesh->cells; cell++)
        count += cell_is_in(mesh, cell, region);
    return count;
}

void mesh_inherit_cells(Mesh *mesh, const Mesh *parent, const int *parent_of)
{
    for (int r = 0; r < parent->regions; r++)
        mesh_add_region(mesh, parent->region[r].number, parent->region[r].name);
    mesh->origin = parent->origin;
    if (parent->origin.other_regions.start)
        mesh->origin.other_regions = graph_copy(&parent->origin.other_regions);
    mesh->origin.of_cell = parent->origin.of_cell ? NEW(int, mesh->cells) : NULL;
    mesh->cell_region = parent->cell_region ? NEW(int, mesh->cells) : NULL;
    mesh->cell_label = parent->cell_label ? NEW(long, mesh->cells) : NULL;
    for (int cell = 0; cell < mesh->cells; cell++) {
        if (parent->origin.of_cell)
            mesh->origin.of_cell[cell] = parent->origin.of_cell[parent_of[cell]];
        if (parent->cell_region)
            mesh->cell_region[cell] = parent->cell_region[parent_of[cell]];
        if (parent->cell_label)
            mesh->cell_label[cell] = parent->cell_label[parent_of[cell]];
    }
}
