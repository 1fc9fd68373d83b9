#include "fem/space.h"

#include "fem/tuples.h"
#include "linalg/memory.h"

#include <math.h>

/* The element's basis at each node of another; to be freed. */
static Basis *basis_at_nodes(const Element *element, const Element *other)
{
    Basis *basis = NEW(Basis, other->nodes);
    for (int a = 0; a < other->nodes; a++)
        basis[a] = element_basis(element, element_node(other, a));
    return basis;
}

Space space_create(const Mesh *mesh, int degree)
{
    Space space = {mesh, element_create(mesh->geometry.shape, degree), 0, NULL, NULL};
    const Element *element = &space.element;
    Basis *geometry = basis_at_nodes(&mesh->geometry, element);
    Tuples tuples = tuples_create(degree, mesh->points);
    space.cell_nodes = NEW_UNSET(int, (size_t)mesh->cells * element->nodes);
    for (int cell = 0; cell < mesh->cells; cell++) {
        for (int a = 0; a < element->nodes; a++) {
            int parents[MAX_DEGREE] = {0};
            element_node_key(element, a, mesh_cell(mesh, cell), parents);
            const int node = tuples_add(&tuples, parents);
            space.cell_nodes[(size_t)cell * element->nodes + a] = node;
            if (node == space.nodes) {
                GROW(Point, space.point, node)[node] = mesh_map(mesh, cell, &geometry[a]);
                space.nodes++;
            }
        }
    }
    tuples_free(&tuples);
    free(geometry);
    return space;
}

void space_detach(Space *space, const bool *chosen)
{
    enum { NOT_SHARED, SHARED }; /* a copy's number is above both */
    const size_t width = space->element.nodes;
    const size_t entries = width * space->mesh->cells;
    int *copy = NEW(int, space->nodes);
    for (size_t k = 0; k < entries; k++)
        if (!chosen[k / width])
            copy[space->cell_nodes[k]] = SHARED;
    for (size_t k = 0; k < entries; k++) {
        const int node = space->cell_nodes[k];
        if (!chosen[k / width] || copy[node] == NOT_SHARED)
            continue;
        if (copy[node] == SHARED) {
            GROW(Point, space->point, space->nodes);
            space->point[space->nodes] = space->point[node];
            copy[node] = space->nodes++;
        }
        space->cell_nodes[k] = copy[node];
    }
    free(copy);
}

void space_free(Space *space)
{
    free(space->cell_nodes);
    free(space->point);
    *space = (Space){0};
}

Graph space_cell_graph(const Space *space)
{
    return graph_from_table(space->mesh->cells, space->nodes, space->element.nodes,
                            space->cell_nodes);
}

bool *space_nodes_on(const Space *space, const Boundary *boundary)
{
    bool *on = NEW(bool, space->nodes);
    for (int k = 0; k < boundary->count; k++)
        for (int a = 0; a < space->element.nodes; a++)
            if (element_node_on_side(&space->element, a, boundary->facet[k].side))
                on[space_cell(space, boundary->facet[k].cell)[a]] = true;
    return on;
}

int *space_vertices_first(const Space *space)
{
    const Mesh *mesh = space->mesh;
    int *node_at = NEW(int, mesh->points); /* 1 + the node at each vertex */
    bool *is_vertex = NEW(bool, space->nodes);
    for (int cell = 0; cell < mesh->cells; cell++)
        for (int v = 0; v < space->element.shape->vertices; v++) {
            node_at[mesh_cell(mesh, cell)[v]] = 1 + space_cell(space, cell)[v];
            is_vertex[space_cell(space, cell)[v]] = true;
        }
    int *order = NEW(int, space->nodes);
    int count = 0;
    for (int p = 0; p < mesh->points; p++)
        if (node_at[p])
            order[count++] = node_at[p] - 1;
    for (int node = 0; node < space->nodes; node++)
        if (!is_vertex[node])
            order[count++] = node;
    free(node_at);
    free(is_vertex);
    return order;
}

Matrix space_interpolation(const Space *from, const Space *to)
{
    const int width = from->element.nodes;
    Basis *basis = basis_at_nodes(&from->element, &to->element);
    int *source = NEW_TABLE(int, to->nodes, width);
    double *weight = NEW_TABLE(double, to->nodes, width);
    for (int cell = 0; cell < to->mesh->cells; cell++)
        for (int a = 0; a < to->element.nodes; a++)
            for (int b = 0; b < width; b++) {
                const size_t k = (size_t)space_cell(to, cell)[a] * width + b;
                weight[k] = basis[a].value[b];
                source[k] = fabs(weight[k]) > 1e-12 ? space_cell(from, cell)[b] : -1;
            }
    Graph pattern = graph_from_table(to->nodes, from->nodes, width, source);
    for (int i = 0; i < to->nodes; i++)
        sort_ints(pattern.column + pattern.start[i], graph_degree(&pattern, i));
    const Matrix P = matrix_create(pattern, 1, 1);
    for (size_t k = 0; k < (size_t)to->nodes * width; k++)
        if (source[k] >= 0)
            *matrix_find(&P, (int)(k / width), source[k]) = weight[k];
    free(basis);
    free(source);
    free(weight);
    return P;
}

double *field_in_space(Field field, const Space *to)
{
    const int n = field.components;
    if (to == field.space)
        return COPY(double, field.values, (size_t)n * to->nodes);
    double *values = NEW(double, (size_t)n * to->nodes);
    Matrix weights = space_interpolation(field.space, to);
    const Graph *pattern = &weights.pattern;
    for (int node = 0; node < to->nodes; node++)
        for (size_t k = pattern->start[node]; k < pattern->start[node + 1]; k++)
            for (int j = 0; j < n; j++)
                values[(size_t)node * n + j] +=
                    weights.value[k] * field.values[(size_t)pattern->column[k] * n + j];
    matrix_free(&weights);
    return values;
}

void field_at(Field field, Location location, double *values)
{
    const Basis basis = element_basis(&field.space->element, location.xi);
    const int *nodes = space_cell(field.space, location.cell);
    for (int c = 0; c < field.components; c++) {
        values[c] = 0;
        for (int a = 0; a < field.space->element.nodes; a++)
            values[c] += basis.value[a] * field.values[(size_t)nodes[a] * field.components + c];
    }
}
