/* Every mesh format, on the body of mesh_samples.h, and what is mended or refused in each. */
#include "verify/tests/test.h"

#include "fem/integrate.h"
#include "fem/io/inflate.h"
#include "fem/io/mesh/mesh_file.h"
#include "fem/io/text.h"
#include "verify/tests/mesh_samples.h"

#include <unistd.h>

static int cells_in(const Mesh *mesh, const char *name)
{
    const Tag *region = mesh_find_region(mesh, name, &(Error){0});
    return region ? mesh_region_size(mesh, region) : 0;
}

static void check_body(Test *t, const char *path)
{
    Error error = {0};
    Mesh mesh;
    const bool was_read = mesh_read(path, NULL, &mesh, &error);
    test_context(t, "%s %s", path, error.message);
    if (CHECK(was_read)) {
        const Box box = mesh_bounds(&mesh);
        CHECK(mesh.cells == 2 && mesh.points == 5 && mesh.surface.count == 6);
        CHECK_NEAR(mesh_volume(&mesh), 5, 1e-13);
        CHECK_BELOW(hypot(box.high.x[0] - 2, hypot(box.high.x[1] - 3, box.high.x[2] - 4)), 1e-14);
        CHECK(cells_in(&mesh, "1") == 1 && cells_in(&mesh, "2") == 1);
        const Boundary *side = mesh_find_boundary(&mesh, "side", &error);
        if (CHECK(side || mesh.boundaries == 1))
            CHECK_NEAR(boundary_area(&mesh, side ? side : mesh.boundary), 4, 1e-13);
    }
    mesh_free(&mesh);
}

TEST(mesh_formats_all_give_one_body)
{
    mesh_samples_write(test_path(t, ""));
    for (const MeshSample *sample = MESH_SAMPLES; sample->file; sample++)
        check_body(t, test_path(t, sample->mesh ? sample->mesh : sample->file));
}

TEST(mesh_formats_vtu_in_every_encoding)
{
    const char *path = test_path(t, "sample.vtu");
    for (int k = 0; k < 64; k++) {
        FILE *file = fopen(path, "wb");
        vtu_sample_write(file, (VtuStyle){(VtuFormat)(k / 16), k & 1, k & 2, k & 4, k & 8});
        fclose(file);
        check_body(t, path);
    }
}

TEST(mesh_formats_inflate_restores_and_checks)
{
    for (int k = 0; k < LENGTH(ZLIB_SAMPLES); k++) {
        const ZlibSample *z = &ZLIB_SAMPLES[k];
        const size_t length = strlen(z->text);
        unsigned char *in = COPY(unsigned char, z->bytes, z->size);
        unsigned char *out = NEW(unsigned char, length + 1);
        CHECK(inflate_zlib(in, z->size, out, length) && memcmp(out, z->text, length) == 0);
        CHECK(!inflate_zlib(in, z->size, out, length + 1));
        CHECK(!inflate_zlib(in, z->size, out, length - 1));
        for (size_t at = 0; at < z->size; at++) {
            CHECK(!inflate_zlib(in, at, out, length));
            in[at] ^= 1;
            CHECK(!inflate_zlib(in, z->size, out, length) || memcmp(out, z->text, length) == 0);
            in[at] ^= 1;
        }
        free(in);
        free(out);
    }
}

TEST(mesh_formats_keep_names_and_overlaps)
{
    static const struct {
        const char *words;
        const char *key;
        double value;
    } cases[] = {{"gmsh-2.msh", "mended.repeated_cells", 1},
                 {"gmsh-2.msh", "mended.reversed_cells", 1},
                 {"gmsh-2.msh", "mended.numbering_gaps", 1},
                 {"gmsh-2.msh region=5", "volume", 4},
                 {"gmsh-2.msh region=5 refine=1", "regions.1.cells", 8},
                 {"gmsh-2.msh region=2", "boundaries.interface.area", 3},
                 {"gmsh-4.msh", "mended.negative_tags", 1},
                 {"gmsh-4.msh", "boundaries.8.area", 4},
                 {"legacy-2.vtk 'tags=my zones'", "boundaries.side.number", 7},
                 {"legacy-2.vtk tags=none", "unnamed_faces", 6},
                 {"pieces.vtu", "mended.merged_nodes", 3},
                 {"pieces.vtu 'tags=a&b'", "mended.unused_nodes", 0},
                 {"simvascular", "boundaries.side.faces", 1},
                 {"abaqus-assembly.inp", "regions.all.volume", 5},
                 {"abaqus-assembly.inp", "mended.reversed_faces", 0},
                 {"abaqus-flat.inp", "boundaries.skin.faces", 3},
                 {"carp", "boundaries.low.area", 1}};
    const char *folder = test_path(t, "");
    mesh_samples_write(folder);
    for (int k = 0; k < LENGTH(cases); k++)
        CHECK_NEAR(
            JSON(corfem(t, "mesh %s%s --json", folder, cases[k].words).out, "%s", cases[k].key),
            cases[k].value, 1e-12);
}

TEST(mesh_formats_written_files_keep_tags_and_curves)
{
    static const char *const sources[] = {"heart cells=2 order=2", "disk cells=2 order=3",
                                          "ellipsoid-patch cells=2 order=2"};
    static const char *const keys[] = {"volume", "nodes", "order", "unnamed_faces", "quality.mean"};
    for (int k = 0; k < LENGTH(sources); k++) {
        const Outcome given = corfem(t, "mesh %s --out %s --json", sources[k], test_path(t, ""));
        for (int f = 0; f < 2; f++) {
            const Outcome again =
                corfem(t, "mesh %s --json", test_path(t, f ? "mesh.vtu" : "mesh.msh"));
            for (int j = 0; j < LENGTH(keys); j++)
                CHECK_NEAR(JSON(again.out, "%s", keys[j]), JSON(given.out, "%s", keys[j]),
                           1e-12 * JSON(given.out, "%s", keys[j]));
            const char *name = k == 1 ? "rim" : "epi";
            CHECK_NEAR(JSON(again.out, "boundaries.%s.area", name) /
                           JSON(given.out, "boundaries.%s.area", name),
                       1, 1e-12);
            CHECK(k > 0 ||
                  JSON(again.out, "regions.atria.cells") == JSON(given.out, "regions.atria.cells"));
        }
    }
}

static Outcome read_legacy(Test *t, int points, const char *coordinates, const char *cells)
{
    char *text = text_format("# vtk DataFile Version 3.0\n\nASCII\nDATASET UNSTRUCTURED_GRID\n"
                             "POINTS %d double\n%s\n%s\n",
                             points, coordinates, cells);
    const Outcome mesh = corfem(t, "mesh %s --json", test_write(t, "cells.vtk", text));
    free(text);
    return mesh;
}

/* A parabola that rises by h over an edge adds 2 h / 3 to a unit square; over one edge of a cube,
 * fading linearly to the opposite one, h / 3. */
TEST(mesh_formats_odd_cells_are_mended)
{
    Outcome mesh = read_legacy(t, 8, "0 0 0 1 0 0 1 1 0 0 1 0 .5 -.3 0 1 .5 0 .5 1 0 0 .5 0",
                               "CELLS 1 9 8 0 1 2 3 4 5 6 7 CELL_TYPES 1 23");
    CHECK_NEAR(JSON(mesh.out, "volume"), 1.2, 1e-14);
    mesh = read_legacy(t, 20,
                       "0 0 0 1 0 0 1 1 0 0 1 0 0 0 1 1 0 1 1 1 1 0 1 1 .5 -.3 0 1 .5 0 .5 1 0 "
                       "0 .5 0 .5 0 1 1 .5 1 .5 1 1 0 .5 1 0 0 .5 1 0 .5 1 1 .5 0 1 .5",
                       "CELLS 1 21 20 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 "
                       "CELL_TYPES 1 25");
    CHECK_NEAR(JSON(mesh.out, "volume"), 1.1, 1e-14);
    mesh = read_legacy(t, 10, "0 0 0 2 0 0 0 2 0 0 0 3 1 0 0 1 1 0 0 1 0 0 0 1.5 0 1 1.5 1 0 1.5",
                       "CELLS 1 11 10 0 1 2 3 4 5 6 7 8 9 CELL_TYPES 1 24");
    CHECK_NEAR(JSON(mesh.out, "volume"), 2, 1e-14);
    CHECK(JSON(mesh.out, "mended.mid_node_order") == 1);
    mesh = read_legacy(t, 8, "0 0 0 1 0 0 0 2 0 1 2 0 0 0 3 1 0 3 0 2 3 1 2 3",
                       "CELLS 1 9 8 0 1 2 3 4 5 6 7 CELL_TYPES 1 11");
    CHECK_NEAR(JSON(mesh.out, "volume"), 6, 1e-14);
    CHECK_NEAR(JSON(mesh.out, "quality.min"), 3 * cbrt(36) / 14, 1e-14);
    mesh = read_legacy(t, 5, "0 0 5 4 0 5 1 1 5 0 4 5 0 -1 5", /* concave at point 2 */
                       "CELLS 2 9 4 1 2 3 0 3 0 1 4 CELL_TYPES 2 9 5");
    CHECK_NEAR(JSON(mesh.out, "volume"), 6, 1e-14);
    CHECK(JSON(mesh.out, "cells") == 3);
    mesh =
        read_legacy(t, 4, "1 1 1 1 -1 -1 -1 1 -1 -1 -1 1", "CELLS 1 5 4 0 1 2 3 CELL_TYPES 1 10");
    CHECK_NEAR(JSON(mesh.out, "quality.min"), 1, 1e-14);
}

#define VTU(piece) "<VTKFile type='UnstructuredGrid'><Piece " piece "</Piece></VTKFile>"
#define VTK "# vtk DataFile Version 3.0\n\nASCII\nDATASET UNSTRUCTURED_GRID\n"

TEST(mesh_formats_faults_are_named)
{
    static const char *const cases[][3] = {
        {"a.xdmf", "<Xdmf/>", "meshio convert"},
        {"a.exo", "CDF", "meshio convert"},
        {"a.xml", "<dolfin/>", "meshio convert"},
        {"a.vtu", VTU("NumberOfPoints='1000000000000'>"), "the limit is"},
        {"a.vtu",
         VTU("NumberOfPoints='300000000'><Points><DataArray type='Float32' "
             "format='binary'>AKST1g==</DataArray></Points>"),
         "cannot hold"},
        {"a.vtu", "<VTKFile type='UnstructuredGrid' compressor='vtkLZ4DataCompressor'>", "ZLib"},
        {"a.vtu", "<VTKFile type='UnstructuredGrid'><Piece>", "cut short"},
        {"a.vtk", VTK "POINTS 1000000000000 float\n", "cannot hold"},
        {"a.vtk", VTK "POINTS 1 float 0 0 0 CELLS 1 7 6 0 0 0 0 0 0 CELL_TYPES 1 13", "a wedge"},
        {"a.vtk", VTK "POINTS 1 float 0 0 0 CELLS 1 4 3 0 0 1 CELL_TYPES 1 5", "uses point 1"},
        {"a.vtk",
         VTK "POINTS 5 float 0 0 0 2 0 0 0 2 0 0 0 2 .1 .1 1 "
             "CELLS 2 10 4 0 1 2 3 4 0 2 1 4 CELL_TYPES 2 10 10",
         "overlaps cell"},
        {"a.inp", "*Node\n1, 0, 0, 0\n*Element, type=C3D4\n7, 1, 1, 1, 2\n", "7 uses node 2"},
        {"a.vtk", VTK "POINTS 1 float 0 0 0 CELLS 2 2 0 0 CELL_TYPES 2 0 0", "no triangles"},
        {"a.inp", "*Node\n1, 0, x\n", "a.inp:2: expected a number"},
        {"a.inp", "*Element, type=C3D6\n", "C3D6"},
        {"a.inp", "*Nset, nset=a, generate\n1, 2000000000\n", "the limit"},
        {"a.inp", "*Include, input=a.inp\n", "within each other"},
        {"a.inp", "*Ngen\n", "Abaqus/CAE"},
        {"a.pts", "1000000000000\n", "cannot hold"},
        {"a.pts", "1\n0 0 0\n", "a.elem"}};
    for (int k = 0; k < LENGTH(cases); k++) {
        const Outcome mesh = corfem(t, "mesh %s", test_write(t, cases[k][0], cases[k][1]));
        CHECK(mesh.status == 2);
        CHECK_CONTAINS(mesh.err, cases[k][2]);
    }
}

TEST(mesh_formats_a_file_past_the_limit_is_not_read)
{
    const char *path = test_write(t, "huge.msh", "");
    FILE *file = fopen(path, "wb");
    CHECK(ftruncate(fileno(file), (off_t)(memory_installed() / 2)) == 0); /* it takes no room */
    fclose(file);
    CHECK_CONTAINS(corfem(t, "mesh %s", path).err, "too large: it has");
    CHECK_CONTAINS(corfem(t, "mesh /dev/zero").err, "a device");
}

TEST(mesh_formats_an_odd_size_draws_a_warning)
{
    const char *path = test_path(t, "big.msh");
    corfem(t, "mesh slab size=80 cells=1 --out %s", path);
    CHECK_CONTAINS(corfem(t, "mesh %s --json", path).err, "80 m across");
    CHECK_CONTAINS(corfem(t, "mesh %s scale=1um", path).err, "scale");
    CHECK(corfem(t, "mesh %s scale=1mm", path).err[0] == '\0');
    CHECK(corfem(t, "mesh %s scale=1m", path).err[0] == '\0');
}
