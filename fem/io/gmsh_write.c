#include "fem/io/gmsh.h"

#include "fem/io/mesh/cell_types.h"
#include "fem/mesh/facets.h"

#include <limits.h>
#include <stdlib.h>

/* Gmsh's groups are positive, and VTK's tags need not be. The name still finds such a group. */
static int group_number(int tag)
{
    return tag > 0 ? tag : INT_MAX / 2 - abs(tag) % (INT_MAX / 4);
}

/* Gmsh takes a file whose elements are in no group to hold nothing worth saving. */
static int group_of(const Mesh *mesh, int cell, bool zero_is_region)
{
    if (mesh->regions == 0)
        return 1;
    return mesh->cell_region[cell] || zero_is_region ? group_number(mesh->cell_region[cell]) : 0;
}

/* The format has no way to write a quote or a new line within a name. */
static void write_name(FILE *file, int dim, const Tag *tag)
{
    fprintf(file, "%d %d \"", dim, group_number(tag->number));
    for (const char *c = tag->name; *c; c++)
        fputc(*c == '"' ? '\'' : *c == '\n' || *c == '\r' ? ' ' : *c, file);
    fputs("\"\n", file);
}

static void write_names(FILE *file, const Mesh *mesh)
{
    fprintf(file, "$PhysicalNames\n%d\n", mesh->boundaries + mesh->regions);
    for (int b = 0; b < mesh->boundaries; b++)
        write_name(file, mesh->dim - 1, &mesh->boundary[b].tag);
    for (int r = 0; r < mesh->regions; r++)
        write_name(file, mesh->dim, &mesh->region[r]);
    fputs("$EndPhysicalNames\n", file);
}

static void write_element(FILE *file, long label, const CellType *type, int group,
                          const int *points)
{
    int ordered[MAX_NODES] = {0};
    for (int a = 0; a < type->nodes; a++)
        ordered[type->gmsh_place[a]] = points[a];
    fprintf(file, "%ld %d 2 %d %d", label, type->gmsh, group, group ? group : INT_MAX / 2 + 1);
    for (int a = 0; a < type->nodes; a++)
        fprintf(file, " %d", ordered[a] + 1);
    fputc('\n', file);
}

/* Returns how many it wrote. */
static long write_faces(FILE *file, const Mesh *mesh)
{
    const SideNodes sides = side_nodes(&mesh->geometry);
    const CellType *type = cell_type_of_element(&sides.element);
    long label = 0;
    for (int b = 0; b < mesh->boundaries; b++)
        for (int k = 0; k < mesh->boundary[b].count; k++) {
            const Facet facet = mesh->boundary[b].facet[k];
            int points[MAX_NODES] = {0};
            for (int a = 0; a < type->nodes; a++)
                points[a] = mesh_cell(mesh, facet.cell)[sides.node[facet.side][a]];
            write_element(file, ++label, type, group_number(mesh->boundary[b].tag.number), points);
        }
    return label;
}

void gmsh_write(FILE *file, const Mesh *mesh)
{
    fputs("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n", file);
    write_names(file, mesh);
    fprintf(file, "$Nodes\n%d\n", mesh->points);
    for (int p = 0; p < mesh->points; p++) {
        const double *x = mesh->point[p].x;
        fprintf(file, "%d %.17g %.17g %.17g\n", p + 1, x[0], x[1], x[2]);
    }
    fprintf(file, "$EndNodes\n$Elements\n%ld\n", mesh->cells + mesh_boundary_faces(mesh));
    long label = write_faces(file, mesh);
    bool zero_is_region = false;
    for (int r = 0; r < mesh->regions; r++)
        zero_is_region |= mesh->region[r].number == 0;
    const CellType *type = cell_type_of_element(&mesh->geometry);
    for (int k = 0; k < mesh->cells; k++) {
        const int cell = mesh_listed_cell(mesh, k);
        write_element(file, ++label, type, group_of(mesh, cell, zero_is_region),
                      mesh_cell(mesh, cell));
    }
    fputs("$EndElements\n", file);
}
