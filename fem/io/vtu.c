/* Arrays are inline and binary: base64 of their length in bytes followed by the bytes. */
#include "fem/io/vtu.h"

#include "fem/io/mesh/cell_types.h"
#include "fem/io/output.h"
#include "fem/mesh/facets.h"
#include "linalg/memory.h"

#include <stdint.h>

typedef struct {
    FILE *file;
    uint32_t bits;
    int pending; /* bytes in bits */
} Base64;

static void flush_group(Base64 *out)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    const uint32_t bits = out->bits << 8 * (3 - out->pending);
    for (int k = 0; k < 4 && out->pending > 0; k++)
        putc_unlocked(k <= out->pending ? digits[bits >> (18 - 6 * k) & 63] : '=', out->file);
    out->bits = 0;
    out->pending = 0;
}

static void put_bytes(Base64 *out, const void *bytes, size_t size)
{
    for (size_t k = 0; k < size; k++) {
        out->bits = out->bits << 8 | ((const unsigned char *)bytes)[k];
        if (++out->pending == 3)
            flush_group(out);
    }
}

static Base64 begin_array(FILE *file, const char *name, const char *type, int components,
                          uint64_t bytes)
{
    fprintf(file, "<DataArray type=\"%s\" Name=\"", type);
    output_xml_text(file, name);
    if (components > 1)
        fprintf(file, "\" NumberOfComponents=\"%d", components);
    fputs("\" format=\"binary\">\n", file);
    Base64 out = {.file = file};
    put_bytes(&out, &bytes, sizeof bytes);
    return out;
}

static void end_array(Base64 *out)
{
    flush_group(out);
    fputs("\n</DataArray>\n", out->file);
}

static void write_reals(FILE *file, const Space *space, const int *order, VtuArray array)
{
    const int width = array.components == 2 ? 3 : array.components;
    const double zero = 0;
    Base64 out =
        begin_array(file, array.name, "Float64", width, sizeof zero * width * space->nodes);
    for (int k = 0; k < space->nodes; k++) {
        put_bytes(&out, array.values + (size_t)order[k] * array.components,
                  sizeof zero * array.components);
        put_bytes(&out, &zero, sizeof zero * (width - array.components));
    }
    end_array(&out);
}

/* The cells, and after them the faces of so many boundaries. */
typedef struct {
    const Space *space;
    int boundaries;
    uint64_t faces;
    SideNodes sides;
} Grid;

static void write_connectivity(FILE *file, const Grid *grid, const int *order)
{
    const Space *space = grid->space;
    const Mesh *mesh = space->mesh;
    int32_t *place = NEW(int32_t, space->nodes);
    for (int k = 0; k < space->nodes; k++)
        place[order[k]] = k;
    const uint64_t count =
        (uint64_t)mesh->cells * space->element.nodes + grid->faces * grid->sides.element.nodes;
    Base64 out = begin_array(file, "connectivity", "Int32", 1, sizeof *place * count);
    for (int k = 0; k < mesh->cells; k++)
        for (int a = 0; a < space->element.nodes; a++)
            put_bytes(&out, &place[space_cell(space, mesh_listed_cell(mesh, k))[a]], sizeof *place);
    for (int b = 0; b < grid->boundaries; b++)
        for (int k = 0; k < mesh->boundary[b].count; k++) {
            const Facet f = mesh->boundary[b].facet[k];
            for (int a = 0; a < grid->sides.element.nodes; a++)
                put_bytes(&out, &place[space_cell(space, f.cell)[grid->sides.node[f.side][a]]],
                          sizeof *place);
        }
    end_array(&out);
    free(place);
}

static void write_offsets_and_types(FILE *file, const Grid *grid)
{
    const uint64_t cells = grid->space->mesh->cells;
    const uint64_t count = cells + grid->faces;
    const CellType *cell = cell_type_of_element(&grid->space->element);
    const CellType *face = cell_type_of_element(&grid->sides.element);
    Base64 out = begin_array(file, "offsets", "Int64", 1, sizeof(int64_t) * count);
    for (uint64_t k = 0, end = 0; k < count; k++) {
        end += (k < cells ? cell : face)->nodes;
        put_bytes(&out, &end, sizeof end);
    }
    end_array(&out);
    out = begin_array(file, "types", "UInt8", 1, count);
    for (uint64_t k = 0; k < count; k++)
        put_bytes(&out, &(uint8_t){(uint8_t)(k < cells ? cell : face)->vtk}, 1);
    end_array(&out);
}

/* The array `region` is 0 on the faces, and `boundary` on the cells. */
static void write_tags(FILE *file, const Grid *grid, bool of_regions)
{
    const Mesh *mesh = grid->space->mesh;
    Base64 out = begin_array(file, of_regions ? "region" : "boundary", "Int32", 1,
                             sizeof(int32_t) * (mesh->cells + grid->faces));
    for (int k = 0; k < mesh->cells; k++)
        put_bytes(&out, &(int32_t){of_regions ? mesh->cell_region[mesh_listed_cell(mesh, k)] : 0},
                  sizeof(int32_t));
    for (int b = 0; b < grid->boundaries; b++)
        for (int k = 0; k < mesh->boundary[b].count; k++)
            put_bytes(&out, &(int32_t){of_regions ? 0 : mesh->boundary[b].tag.number},
                      sizeof(int32_t));
    end_array(&out);
}

static void write_name(FILE *file, const Tag *tag, int dim)
{
    fputs("<DataArray type=\"Int32\" Name=\"", file);
    output_xml_text(file, tag->name);
    fprintf(file, "\" NumberOfTuples=\"2\" format=\"ascii\">%d %d</DataArray>\n", tag->number, dim);
}

/* As field data of a tag and a dimension, which is how meshio holds Gmsh's names. */
static void write_names(FILE *file, const Grid *grid)
{
    const Mesh *mesh = grid->space->mesh;
    if (mesh->regions + grid->boundaries == 0)
        return;
    fputs("<FieldData>\n", file);
    for (int r = 0; r < mesh->regions; r++)
        write_name(file, &mesh->region[r], mesh->dim);
    for (int b = 0; b < grid->boundaries; b++)
        write_name(file, &mesh->boundary[b].tag, mesh->dim - 1);
    fputs("</FieldData>\n", file);
}

static void write_grid(FILE *file, const Grid *grid, const VtuArray *arrays, int count)
{
    const uint16_t one = 1;
    const Space *space = grid->space;
    int *order = space_vertices_first(space);
    fprintf(file,
            "<?xml version=\"1.0\"?>\n<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" "
            "byte_order=\"%s\" header_type=\"UInt64\">\n<UnstructuredGrid>\n",
            *(const uint8_t *)&one ? "LittleEndian" : "BigEndian");
    write_names(file, grid);
    fprintf(file, "<Piece NumberOfPoints=\"%d\" NumberOfCells=\"%ld\">\n<Points>\n", space->nodes,
            space->mesh->cells + (long)grid->faces);
    write_reals(file, space, order, (VtuArray){"points", 3, (const double *)space->point});
    fputs("</Points>\n<Cells>\n", file);
    write_connectivity(file, grid, order);
    write_offsets_and_types(file, grid);
    fputs("</Cells>\n<PointData>\n", file);
    for (int k = 0; k < count; k++)
        write_reals(file, space, order, arrays[k]);
    fputs("</PointData>\n<CellData>\n", file);
    if (space->mesh->regions > 0)
        write_tags(file, grid, true);
    if (grid->boundaries > 0)
        write_tags(file, grid, false);
    fputs("</CellData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n", file);
    free(order);
}

void vtu_write(FILE *file, const Space *space, const VtuArray *arrays, int count)
{
    write_grid(file, &(Grid){.space = space, .sides = side_nodes(&space->element)}, arrays, count);
}

void vtu_write_mesh(FILE *file, const Mesh *mesh)
{
    Space space = space_create(mesh, mesh->geometry.degree);
    const Grid grid = {&space, mesh->boundaries, mesh_boundary_faces(mesh),
                       side_nodes(&space.element)};
    write_grid(file, &grid, NULL, 0);
    space_free(&space);
}
