#include "verify/tests/mesh_samples.h"

#include "fem/io/output.h"
#include "fem/io/text.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

void put_numbers(FILE *file, bool big_endian, const char *layout, const char *numbers)
{
    char *end = NULL;
    for (size_t k = 0; *numbers; k++, numbers = end) {
        const double value = strtod(numbers, &end);
        const char kind = layout[k % strlen(layout)];
        const int size = kind == 'b' ? 1 : kind == 'i' || kind == 'f' ? 4 : 8;
        uint64_t bits = (uint64_t)(int64_t)value;
        uint32_t single = 0;
        memcpy(&single, &(float){(float)value}, sizeof single);
        if (kind == 'd')
            memcpy(&bits, &value, sizeof bits);
        bits = kind == 'f' ? single : bits;
        for (int b = 0; b < size; b++)
            fputc((int)(bits >> 8 * (big_endian ? size - 1 - b : b) & 255), file);
    }
}

#define GMSH_NAMES "$PhysicalNames\n1\n2 7 \"side\"\n$EndPhysicalNames\n"

static const char GMSH_2[] =
    "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n" GMSH_NAMES
    "$Nodes\n5\n1 0 0 0\n2 2 0 0\n3 0 3 0\n4 0 0 4\n9 0 0 -1\n$EndNodes\n"
    "$Elements\n4\n1 2 2 7 1 1 2 4\n2 4 2 1 1 1 2 3 4\n3 4 2 2 2 1 2 3 9\n4 4 2 5 1 1 2 3 4\n"
    "$EndElements\n"
    "$ElementData\n1\n\"fibre\"\n1\n0\n3\n0\n3\n2\n3 0 0 1\n2 0 2 0\n$EndElementData\n";

static const char GMSH_4[] =
    "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n" GMSH_NAMES
    "$Entities\n0 0 1 2\n1 0 0 0 2 0 4 2 -7 8 0\n1 0 0 0 2 3 4 1 1 1 1\n2 0 0 -1 2 3 0 1 2 0\n"
    "$EndEntities\n$Nodes\n2 5 1 9\n2 1 1 3\n1\n2\n4\n0 0 0 0 0\n2 0 0 1 0\n0 0 4 0 1\n"
    "3 1 0 2\n3\n9\n0 3 0\n0 0 -1\n$EndNodes\n$Elements\n3 3 1 3\n2 1 2 1\n1 1 2 4\n"
    "3 1 4 1\n2 1 2 3 4\n3 2 4 1\n3 1 2 3 9\n$EndElements\n";

static void write_gmsh_2_binary(FILE *file)
{
    fputs("$MeshFormat\n2.2 1 8\n", file);
    put_numbers(file, true, "i", "1");
    fputs("\n$EndMeshFormat\n" GMSH_NAMES "$Nodes\n5\n", file);
    put_numbers(file, true, "iddd", "1 0 0 0  2 2 0 0  3 0 3 0  4 0 0 4  10 0 0 -1");
    fputs("\n$EndNodes\n$Elements\n3\n", file);
    put_numbers(file, true, "i", "2 1 2  1 7 1 1 2 4  4 2 2  2 1 1 1 2 3 4  3 2 2 1 2 3 10");
    fputs("\n$EndElements\n$ElementData\n1\n\"f0\"\n1\n0\n3\n0\n3\n2\n", file);
    put_numbers(file, true, "iddd", "2 0 1 0  3 0 0 1");
    fputs("\n$EndElementData\n", file);
}

static void write_gmsh_4_binary(FILE *file)
{
    fputs("$MeshFormat\n4.1 1 8\n", file);
    put_numbers(file, false, "i", "1");
    fputs("\n$EndMeshFormat\n" GMSH_NAMES "$Entities\n", file);
    put_numbers(file, false, "l", "0 0 1 2");
    put_numbers(file, false, "iddddddlili",
                "1 0 0 0 2 0 4 1 7 1 3  1 0 0 0 2 3 4 1 1 1 1  2 0 0 -1 2 3 0 1 2 1 1");
    fputs("\n$EndEntities\n$Nodes\n", file);
    put_numbers(file, false, "lllliiillllll", "1 5 1 9  2 1 1 5  1 2 3 4 9");
    put_numbers(file, false, "d", "0 0 0 8 8  2 0 0 8 8  0 3 0 8 8  0 0 4 8 8  0 0 -1 8 8");
    fputs("\n$EndNodes\n$Elements\n", file);
    put_numbers(file, false, "lllliiilllll", "3 3 1 3  2 1 2 1  1 1 2 4");
    put_numbers(file, false, "iiillllll", "3 1 4 1  2 1 2 3 4  3 2 4 1  3 1 2 3 9");
    fputs("\n$EndElements\n", file);
}

#define POINTS "0 0 0 2 0 0 0 3 0 0 0 4 0 0 -1"

static const char VTK_2[] =
    "# vtk DataFile Version 2.0\n\nascii\nDATASET UNSTRUCTURED_GRID\nFIELD FieldData 2\n"
    "side 1 2 int\n7 2\nnote 1 1 string\nany%20text\nPOINTS 5 float\n" POINTS "\n"
    "CELLS 4 17\n4 0 1 2 3\n4 0 1 2 4\n3 0 1 3\n2 0 1\nCELL_TYPES 4\n10\n10\n5\n3\n"
    "POINT_DATA 5\nCOLOR_SCALARS paint 1\n0 0.5 1 1 1\n"
    "CELL_DATA 4\nSCALARS my%20zones int 1\nLOOKUP_TABLE default\n1 2 7 0\n"
    "VECTORS fibers double\n0 1 0 0 0 1 nan nan nan 0 0 0\n";

static void write_vtk_5_binary(FILE *file)
{
    fputs("# vtk DataFile Version 5.1\ntitle\nBINARY\nDATASET UNSTRUCTURED_GRID\n"
          "POINTS 5 double\n",
          file);
    put_numbers(file, true, "d", POINTS);
    fputs("\nMETADATA\nINFORMATION 0\n\nCELLS 4 11\nOFFSETS vtktypeint64\n", file);
    put_numbers(file, true, "l", "0 4 8 11");
    fputs("\nCONNECTIVITY vtktypeint32\n", file);
    put_numbers(file, true, "i", "0 1 2 3 0 1 2 4 0 1 3");
    fputs("\nCELL_TYPES 3\n", file);
    put_numbers(file, true, "i", "10 10 5");
    fputs("\nCELL_DATA 3\nFIELD FieldData 2\nnote 1 1 string\n\xC2hi\nelemTag 1 3 char\n", file);
    put_numbers(file, true, "b", "1 2 -7");
}

static void write_vtu_ascii(FILE *file)
{
    vtu_sample_write(file, (VtuStyle){.format = VTU_ASCII});
}

static void write_vtu_base64(FILE *file)
{
    vtu_sample_write(file, (VtuStyle){VTU_INLINE, .is_compressed = true, .pads_sizes = true});
}

static void write_vtu_raw(FILE *file)
{
    vtu_sample_write(file, (VtuStyle){VTU_APPENDED_RAW, .has_long_sizes = true});
}

static void write_vtu_zlib(FILE *file)
{
    vtu_sample_write(file, (VtuStyle){VTU_APPENDED_RAW, .is_compressed = true});
}

#define ARRAY(type, name, numbers)                                                                 \
    "<DataArray type='" type "' Name='" name "' format='ascii'>" numbers "</DataArray>\n"
#define POINT_ARRAY(numbers)                                                                       \
    "<Points><DataArray type='Float32' NumberOfComponents='3' format='ascii'>" numbers             \
    "</DataArray></Points>\n"
#define CELL_ARRAYS(connectivity, offsets, types)                                                  \
    "<Cells>" ARRAY("Int32", "connectivity", connectivity) ARRAY("Int32", "offsets", offsets)      \
        ARRAY("UInt8", "types", types) "</Cells>\n"
#define TAG_ARRAY(name, tags) "<CellData>" ARRAY("Int32", name, tags) "</CellData>\n"

/* clang-format off */
static const char VTU_PIECES[] =
    "<VTKFile type='UnstructuredGrid'><!-- <Piece> --><UnstructuredGrid>\n"
    "<Piece NumberOfPoints='4' NumberOfCells='2'>" POINT_ARRAY("0 0 0 2 0 0 0 3 0 0 0 4")
    CELL_ARRAYS("0 1 2 3 0 1 3", "4 7", "71 7") TAG_ARRAY("a&amp;b", "1 7") "</Piece>\n"
    "<Piece NumberOfPoints='4' NumberOfCells='1'>" POINT_ARRAY("0 0 -1 0 0 0 2 0 0 0 3 0")
    CELL_ARRAYS("0 1 2 3", "4", "10") TAG_ARRAY("a&amp;b", "2") "</Piece>\n"
    "</UnstructuredGrid></VTKFile>\n";

static const char SIMVASCULAR_VOLUME[] =
    "<VTKFile type='UnstructuredGrid'><UnstructuredGrid>\n"
    "<Piece NumberOfPoints='5' NumberOfCells='2'>" POINT_ARRAY(POINTS)
    "<PointData>" ARRAY("Int32", "GlobalNodeID", "5 4 3 2 1") "</PointData>\n"
    CELL_ARRAYS("0 1 2 3 0 1 2 4", "4 8", "10 10") TAG_ARRAY("ModelRegionID", "1 2")
    "</Piece></UnstructuredGrid></VTKFile>\n";

static const char SIMVASCULAR_FACE[] =
    "<VTKFile type='PolyData'><PolyData><Piece NumberOfPoints='3' NumberOfPolys='1'>\n"
    "<PointData>" ARRAY("Int32", "GlobalNodeID", "2 4 5") "</PointData>\n"
    POINT_ARRAY("0 0 4.00001 2 0 0 0 0 0")
    "<Polys>" ARRAY("Int64", "connectivity", "0 1 2") ARRAY("Int64", "offsets", "3") "</Polys>\n"
    "</Piece></PolyData></VTKFile>\n";
/* clang-format on */

/* The part lies elsewhere; the instance shifts it by (0, 0, -1) and turns it about z. */
static const char ABAQUS_ASSEMBLY[] =
    "*Heading\n a title, with a comma\n** a comment\n*Part, name=Body\n*Node\n"
    "1, 0., 0., 1.\n2, 0., -2., 1.\n3, 3.d0, , 1.\n4, 0., 0., 5.\n9\n"
    "*Element, type=C3D4H,\n elset=all\n11, 1, 2,\n 3, 4\n*Element, type=C3D4\n12, 1, 2, 3, 9\n"
    "*Elset, elset=1, generate\n11, 11, 1\n*Elset, elset=\"2\"\n12,\n*Elset, elset=all\n12\n"
    "*Solid Section, elset=1, material=m\n,\n*End Part\n*Assembly, name=A\n"
    "*Instance, name=Body-1, part=Body\n0., 0., -1.\n0., 0., 0., 0., 0., 1., 90.\n*End Instance\n"
    "*Elset, elset=_side_S2, internal, instance=Body-1\n11\n"
    "*Surface, type=ELEMENT, name=side\n_side_S2, S2\n*End Assembly\n";

static const char ABAQUS_FLAT[] =
    "*SYSTEM\r\n0, 0, 1, 0, 1, 1\r\n-1, 0, 1\r\n*NODE, NSET=EVERY\r\n*INCLUDE, INPUT=nodes.txt\r\n"
    "*ELEMENT, TYPE=C3D4, ELSET=1\r\n1, 1, 2, 3, 4\r\n*ELEMENT, TYPE=C3D4, ELSET=2\r\n"
    "2, 1, 2, 3, 5\r\n*NSET, NSET=EDGE\r\n1, 2\r\n*NSET, NSET=side\r\nEDGE, 4\r\n"
    "*ELSET, ELSET=low\r\n2\r\n*SURFACE, NAME=skin\r\nlow\r\n";

const MeshSample MESH_SAMPLES[] = {
    {"gmsh-2.msh", .has_fibres = true, .text = GMSH_2},
    {"gmsh-4.msh", .text = GMSH_4},
    {"gmsh-2-binary.msh", .has_fibres = true, .write = write_gmsh_2_binary},
    {"gmsh-4-binary.msh", .write = write_gmsh_4_binary},
    {"legacy-2.vtk", .has_fibres = true, .text = VTK_2},
    {"legacy-5-binary.vtk", .write = write_vtk_5_binary},
    {"ascii.vtu", .has_fibres = true, .write = write_vtu_ascii},
    {"base64.vtu", .has_fibres = true, .write = write_vtu_base64},
    {"raw.vtu", .has_fibres = true, .write = write_vtu_raw},
    {"zlib.vtu", .has_fibres = true, .write = write_vtu_zlib},
    {"pieces.vtu", .text = VTU_PIECES},
    {"simvascular/mesh-complete.mesh.vtu", .text = SIMVASCULAR_VOLUME},
    {"simvascular/mesh-surfaces/side.vtp", "simvascular", .text = SIMVASCULAR_FACE},
    {"abaqus-assembly.inp", .text = ABAQUS_ASSEMBLY},
    {"abaqus-flat.inp", .text = ABAQUS_FLAT},
    {"nodes.txt", "abaqus-flat.inp", .text = "1,0,0,-1\n2,0,-2,-1\n3,3,0,-1\n4,0,0,3\n5,0,0,-2\n"},
    {"carp.pts", .text = "5\n0 0 0\n2 0 0\n0 3 0\n0 0 4\n0 0 -1\n"},
    {"carp.elem", .has_fibres = true, .text = "2\nTt 0 1 2 3 1\nTt 0 1 2 4 2\n"},
    {"carp.lon", .has_fibres = true, .text = "2\n0 1 0 1 0 0\n0 0 1 1 0 0\n"},
    {"carp.side.surf", "carp", .text = "1 side\nTr 0 1 3\n"},
    {"carp.low.vtx", "carp", .text = "3\nintra\n0\n1\n4\n"},
    {0}};

void mesh_samples_write(const char *folder)
{
    Error error = {0};
    char *deepest = text_format("%s/simvascular/mesh-surfaces", folder);
    output_prepare_folder(deepest, &error);
    free(deepest);
    for (const MeshSample *sample = MESH_SAMPLES; sample->file; sample++) {
        char *path = text_format("%s/%s", folder, sample->file);
        FILE *file = fopen(path, "wb");
        free(path);
        if (!file)
            continue;
        if (sample->text)
            fputs(sample->text, file);
        else
            sample->write(file);
        fclose(file);
    }
}
