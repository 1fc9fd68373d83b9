/* Numbers each cell when a breadth-first walk over the vertices first touches it. */
#include "fem/mesh/mesh.h"

#include "linalg/memory.h"

#include <string.h>

/* The new number of each cell. */
static int *walk(const Mesh *mesh)
{
    Graph vertices_of = mesh_cell_vertices(mesh);
    Graph cells_at = graph_transpose(&vertices_of);
    Graph neighbours = graph_product(&cells_at, &vertices_of);
    int *order = NEW(int, mesh->points);
    int *number = NEW(int, mesh->cells);
    bool *touched = NEW(bool, mesh->cells);
    graph_banded_order(&neighbours, order);
    for (int i = 0, count = 0; i < mesh->points; i++)
        for (size_t k = cells_at.start[order[i]]; k < cells_at.start[order[i] + 1]; k++)
            if (!touched[cells_at.column[k]]) {
                touched[cells_at.column[k]] = true;
                number[cells_at.column[k]] = count++;
            }
    free(order);
    free(touched);
    graph_free(&vertices_of);
    graph_free(&cells_at);
    graph_free(&neighbours);
    return number;
}

/* Moves item k of an array, if there is one, to place number[k]. */
static void permute(void *array, size_t item_size, int count, const int *number)
{
    if (!array)
        return;
    char *old = COPY_TABLE(char, array, count, item_size);
    for (int k = 0; k < count; k++)
        memcpy((char *)array + number[k] * item_size, old + k * item_size, item_size);
    free(old);
}

void mesh_sort_cells(Mesh *mesh)
{
    mesh->as_listed = walk(mesh);
    permute(mesh->cell_points, mesh->geometry.nodes * sizeof(int), mesh->cells, mesh->as_listed);
    permute(mesh->cell_region, sizeof(int), mesh->cells, mesh->as_listed);
    permute(mesh->origin.of_cell, sizeof(int), mesh->cells, mesh->as_listed);
    permute(mesh->cell_label, sizeof(long), mesh->cells, mesh->as_listed);
}
