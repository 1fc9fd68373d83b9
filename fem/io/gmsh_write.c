#include "fem/io/gmsh.h"

#include "fem/io/gmsh_types.h"
#include "linalg/memory.h"

static const GmshType *find_type(const Element *element)
{
    const GmshType *type = GMSH_TYPES;
    while (type->dim != element->shape->dim || type->nodes != element->nodes)
        type++;
    return type;
}

/* Gmsh takes a file whose elements are in no group to hold nothing worth saving. */
static int region_of(const Mesh *mesh, int cell)
{
    return mesh->regions > 0 ? mesh->cell_region[cell] : 1;
}

static void write_names(FILE *file, const Mesh *mesh)
{
    fprintf(file, "$PhysicalNames\n%d\n", mesh->boundaries + mesh->regions);
    for (int b = 0; b < mesh->boundaries; b++)
        fprintf(file, "%d %d \"%s\"\n", mesh->dim - 1, mesh->boundary[b].tag.number,
                mesh->boundary[b].tag.name);
    for (int r = 0; r < mesh->regions; r++)
        fprintf(file, "%d %d \"%s\"\n", mesh->dim, mesh->region[r].number, mesh->region[r].name);
    fputs("$EndPhysicalNames\n", file);
}

static void write_element(FILE *file, long label, const GmshType *type, int group,
                          const int *points)
{
    int ordered[MAX_NODES] = {0};
    for (int a = 0; a < type->nodes; a++)
        ordered[type->node[a]] = points[a];
    fprintf(file, "%ld %d 2 %d %d", label, type->code, group, group ? group : 1);
    for (int a = 0; a < type->nodes; a++)
        fprintf(file, " %d", ordered[a] + 1);
    fputc('\n', file);
}

static void write_facet(FILE *file, long label, const Mesh *mesh, Facet facet, int group)
{
    const Element *geometry = &mesh->geometry;
    const Element face = element_create(geometry->shape->side_shape, geometry->degree);
    int points[MAX_NODES] = {0};
    for (int a = 0; a < face.nodes; a++) {
        const Point xi = shape_side_point(geometry->shape, facet.side, element_node(&face, a));
        points[a] = mesh_cell(mesh, facet.cell)[element_node_at(geometry, xi)];
    }
    write_element(file, label, find_type(&face), group, points);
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
    long count = mesh->cells;
    for (int b = 0; b < mesh->boundaries; b++)
        count += mesh->boundary[b].count;
    fprintf(file, "$EndNodes\n$Elements\n%ld\n", count);
    long label = 0;
    for (const Boundary *b = mesh->boundary; b < mesh->boundary + mesh->boundaries; b++)
        for (int k = 0; k < b->count; k++)
            write_facet(file, ++label, mesh, b->facet[k], b->tag.number);
    const GmshType *type = find_type(&mesh->geometry);
    for (int k = 0; k < mesh->cells; k++) {
        const int cell = mesh_listed_cell(mesh, k);
        write_element(file, ++label, type, region_of(mesh, cell), mesh_cell(mesh, cell));
    }
    fputs("$EndElements\n", file);
}
