/* Arrays are inline and binary: base64 of their length in bytes followed by the bytes. */
#include "fem/io/vtu.h"

#include "fem/io/output.h"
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

static void write_cells(FILE *file, const Space *space, const int *order)
{
    static const uint8_t types[2][2][MAX_DEGREE] = {{{5, 22, 69}, {10, 24, 71}},
                                                    {{9, 28}, {12, 29}}};
    const Shape *shape = space->element.shape;
    const uint64_t cells = space->mesh->cells;
    const int nodes = space->element.nodes;
    int32_t *place = NEW(int32_t, space->nodes);
    for (int k = 0; k < space->nodes; k++)
        place[order[k]] = k;
    Base64 out = begin_array(file, "connectivity", "Int32", 1, sizeof *place * cells * nodes);
    for (int k = 0; k < space->mesh->cells; k++)
        for (int a = 0; a < nodes; a++)
            put_bytes(&out, &place[space_cell(space, mesh_listed_cell(space->mesh, k))[a]],
                      sizeof *place);
    end_array(&out);
    out = begin_array(file, "offsets", "Int64", 1, sizeof(int64_t) * cells);
    for (uint64_t end = nodes; end <= cells * nodes; end += nodes)
        put_bytes(&out, &end, sizeof end);
    end_array(&out);
    out = begin_array(file, "types", "UInt8", 1, cells);
    for (uint64_t k = 0; k < cells; k++)
        put_bytes(&out, &types[shape->is_cube][shape->dim - 2][space->element.degree - 1], 1);
    end_array(&out);
    free(place);
}

static void write_regions(FILE *file, const Mesh *mesh)
{
    fputs("<CellData>\n", file);
    Base64 out = begin_array(file, "region", "Int32", 1, sizeof(int32_t) * mesh->cells);
    for (int k = 0; k < mesh->cells; k++)
        put_bytes(&out, &(int32_t){mesh->cell_region[mesh_listed_cell(mesh, k)]}, sizeof(int32_t));
    end_array(&out);
    fputs("</CellData>\n", file);
}

void vtu_write(FILE *file, const Space *space, const VtuArray *arrays, int count)
{
    const uint16_t one = 1;
    int *order = space_vertices_first(space);
    fprintf(file,
            "<?xml version=\"1.0\"?>\n<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" "
            "byte_order=\"%s\" header_type=\"UInt64\">\n<UnstructuredGrid>\n"
            "<Piece NumberOfPoints=\"%d\" NumberOfCells=\"%d\">\n<Points>\n",
            *(const uint8_t *)&one ? "LittleEndian" : "BigEndian", space->nodes,
            space->mesh->cells);
    write_reals(file, space, order, (VtuArray){"points", 3, (const double *)space->point});
    fputs("</Points>\n<Cells>\n", file);
    write_cells(file, space, order);
    fputs("</Cells>\n<PointData>\n", file);
    for (int k = 0; k < count; k++)
        write_reals(file, space, order, arrays[k]);
    fputs("</PointData>\n", file);
    if (space->mesh->regions > 0)
        write_regions(file, space->mesh);
    fputs("</Piece>\n</UnstructuredGrid>\n</VTKFile>\n", file);
    free(order);
}
