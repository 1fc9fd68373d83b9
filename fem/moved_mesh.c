#include "fem/moved_mesh.h"

#include "linalg/memory.h"

/* For a displacement that is given at the nodes of the new geometry. */
static Mesh move_nodes(Field u, double factor)
{
    const Space *space = u.space;
    Mesh moved = *space->mesh;
    const size_t entries = (size_t)moved.cells * space->element.nodes;
    moved.geometry = space->element;
    moved.points = space->nodes;
    moved.point = NEW_UNSET(Point, space->nodes);
    moved.cell_points = NEW_UNSET(int, entries);
    int *order = space_vertices_first(space);
    int *place = NEW(int, space->nodes);
    for (int k = 0; k < space->nodes; k++) {
        place[order[k]] = k;
        moved.point[k] = space->point[order[k]];
        for (int j = 0; j < u.components; j++)
            moved.point[k].x[j] += factor * u.values[(size_t)order[k] * u.components + j];
    }
    for (size_t e = 0; e < entries; e++)
        moved.cell_points[e] = place[space->cell_nodes[e]];
    free(order);
    free(place);
    return moved;
}

Mesh moved_mesh_create(Field u, double factor)
{
    const Mesh *mesh = u.space->mesh;
    if (u.space->element.degree >= mesh->geometry.degree)
        return move_nodes(u, factor);
    Space richer = space_create(mesh, mesh->geometry.degree);
    double *values = NEW_TABLE(double, richer.nodes, u.components);
    for (int cell = 0; cell < mesh->cells; cell++)
        for (int a = 0; a < richer.element.nodes; a++)
            field_at(u, (Location){cell, element_node(&richer.element, a), 0},
                     values + (size_t)space_cell(&richer, cell)[a] * u.components);
    const Mesh moved = move_nodes((Field){&richer, u.components, values}, factor);
    free(values);
    space_free(&richer);
    return moved;
}

void moved_mesh_free(Mesh *moved)
{
    free(moved->point);
    free(moved->cell_points);
    *moved = (Mesh){0};
}
