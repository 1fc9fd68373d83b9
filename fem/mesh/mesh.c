/* A mesh's names and measures. */
#include "fem/mesh/mesh.h"

#include "fem/io/encoding.h"
#include "fem/io/text.h"
#include "linalg/machine.h"
#include "linalg/memory.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

bool mesh_can_hold(double cells, Error *error)
{
    const double bytes_a_cell = 200;
    const double limit = fmin(MAX_CELLS, memory_installed() / bytes_a_cell);
    if (cells <= limit)
        return true;
    error_set(error,
              "the mesh would have %.3g cells, too many: the limit on this machine is "
              "%.3g; use a coarser mesh",
              cells, limit);
    error->is_too_large = true;
    return false;
}

static Tag make_tag(int number, const char *name)
{
    Tag tag = {.number = number};
    char *text = name ? text_decode(name, strlen(name)) : NULL; /* as a case's names are */
    if (text && *text)
        snprintf(tag.name, sizeof tag.name, "%s", text);
    else
        snprintf(tag.name, sizeof tag.name, "%d", number);
    free(text);
    return tag;
}

int mesh_add_boundary(Mesh *mesh, int number, const char *name)
{
    for (int b = 0; b < mesh->boundaries; b++)
        if (mesh->boundary[b].tag.number == number)
            return b;
    mesh_append_boundary(mesh, (Boundary){.tag = make_tag(number, name)});
    return mesh->boundaries - 1;
}

void mesh_append_boundary(Mesh *mesh, Boundary boundary)
{
    GROW(Boundary, mesh->boundary, mesh->boundaries);
    mesh->boundary[mesh->boundaries++] = boundary;
}

int mesh_unused_boundary_number(const Mesh *mesh)
{
    int highest = 0;
    for (int b = 0; b < mesh->boundaries; b++)
        highest = max_int(highest, mesh->boundary[b].tag.number);
    return highest < INT_MAX ? highest + 1 : highest;
}

void mesh_add_region(Mesh *mesh, int number, const char *name)
{
    for (int r = 0; r < mesh->regions; r++)
        if (mesh->region[r].number == number)
            return;
    GROW(Tag, mesh->region, mesh->regions);
    mesh->region[mesh->regions++] = make_tag(number, name);
}

void boundary_add_facet(Boundary *boundary, Facet facet)
{
    GROW(Facet, boundary->facet, boundary->count);
    boundary->facet[boundary->count++] = facet;
}

Boundary boundary_union(const Mesh *mesh, const Boundary *const *boundaries, int count)
{
    Boundary all = {0};
    unsigned char *seen = NEW(unsigned char, mesh->cells); /* one bit for each side */
    for (int b = 0; b < count; b++) {
        all.interior |= boundaries[b]->interior;
        for (int k = 0; k < boundaries[b]->count; k++) {
            const Facet facet = boundaries[b]->facet[k];
            if (!(seen[facet.cell] >> facet.side & 1))
                boundary_add_facet(&all, facet);
            seen[facet.cell] |= 1 << facet.side;
        }
    }
    free(seen);
    return all;
}

void mesh_free(Mesh *mesh)
{
    for (int b = 0; b < mesh->boundaries; b++)
        free(mesh->boundary[b].facet);
    free(mesh->boundary);
    free(mesh->surface.facet);
    free(mesh->region);
    free(mesh->point);
    free(mesh->cell_points);
    free(mesh->cell_region);
    free(mesh->cell_label);
    free(mesh->as_listed);
    free(mesh->origin.of_cell);
    graph_free(&mesh->origin.other_regions);
    *mesh = (Mesh){0};
}

/* The index of the tag that has this name, or else this number; -1 if none has. */
static int find_tag(const Tag *tags, int count, const char *kind, const char *name, Error *error)
{
    char *end = NULL;
    const long number = strtol(name, &end, 10);
    Nearest nearest = {.word = name};
    for (int k = 0; k < count; k++) {
        if (names_equal(tags[k].name, name))
            return k;
        nearest_offer(&nearest, tags[k].name);
    }
    for (int k = 0; k < count; k++)
        if (end != name && !*end && tags[k].number == number)
            return k;
    error_set(error, "the mesh has no %s '%s'", kind, name);
    nearest_suggest(&nearest, error);
    error_append(error, count ? " It has" : " It names none");
    for (int k = 0; k < count; k++)
        error_append(error, "%s %s (%d)", k ? "," : "", tags[k].name, tags[k].number);
    return -1;
}

const Boundary *mesh_find_boundary(const Mesh *mesh, const char *name, Error *error)
{
    Tag *tags = NEW(Tag, mesh->boundaries);
    for (int b = 0; b < mesh->boundaries; b++)
        tags[b] = mesh->boundary[b].tag;
    const int b = find_tag(tags, mesh->boundaries, "boundary", name, error);
    free(tags);
    if (b < 0)
        error_append(error, ". A [boundary] section makes a new one with where = FORMULA");
    return b < 0 ? NULL : &mesh->boundary[b];
}

const Tag *mesh_find_region(const Mesh *mesh, const char *name, Error *error)
{
    const int r = find_tag(mesh->region, mesh->regions, "region", name, error);
    return r < 0 ? NULL : &mesh->region[r];
}

Graph mesh_cell_vertices(const Mesh *mesh)
{
    const int n = mesh->geometry.shape->vertices;
    const Graph graph = graph_allocate(mesh->cells, mesh->points, (size_t)mesh->cells * n);
    for (int c = 0; c < mesh->cells; c++) {
        for (int v = 0; v < n; v++)
            graph.column[graph.start[c] + v] = mesh_cell(mesh, c)[v];
        graph.start[c + 1] = graph.start[c] + n;
    }
    return graph;
}

/* By union and find on the vertices. */
int mesh_pieces(const Mesh *mesh, int *piece_of)
{
    int *parent = NEW(int, mesh->points);
    int *number = NEW(int, mesh->points); /* 1 + the piece of each root */
    for (int p = 0; p < mesh->points; p++)
        parent[p] = p;
    for (int cell = 0; cell < mesh->cells; cell++) {
        const int root = find_root(parent, mesh_cell(mesh, cell)[0]);
        for (int v = 1; v < mesh->geometry.shape->vertices; v++)
            parent[find_root(parent, mesh_cell(mesh, cell)[v])] = root;
    }
    int count = 0;
    for (int cell = 0; cell < mesh->cells; cell++) {
        const int root = find_root(parent, mesh_cell(mesh, cell)[0]);
        if (!number[root])
            number[root] = ++count;
        piece_of[cell] = number[root] - 1;
    }
    free(parent);
    free(number);
    return count;
}

Box mesh_bounds(const Mesh *mesh)
{
    Box box = {mesh->point[0], mesh->point[0]};
    for (int p = 1; p < mesh->points; p++)
        for (int j = 0; j < 3; j++) {
            box.low.x[j] = fmin(box.low.x[j], mesh->point[p].x[j]);
            box.high.x[j] = fmax(box.high.x[j], mesh->point[p].x[j]);
        }
    return box;
}

double mesh_diameter(const Mesh *mesh)
{
    const Box box = mesh_bounds(mesh);
    double diameter = 0;
    for (int j = 0; j < 3; j++)
        diameter = hypot(diameter, box.high.x[j] - box.low.x[j]);
    return diameter;
}

void mesh_scale(Mesh *mesh, double factor)
{
    for (int p = 0; p < mesh->points; p++)
        for (int j = 0; j < 3; j++)
            mesh->point[p].x[j] *= factor;
}

Point mesh_map(const Mesh *mesh, int cell, const Basis *geometry_basis)
{
    Point x = {{0}};
    for (int a = 0; a < mesh->geometry.nodes; a++)
        for (int j = 0; j < 3; j++)
            x.x[j] += geometry_basis->value[a] * mesh->point[mesh_cell(mesh, cell)[a]].x[j];
    return x;
}
