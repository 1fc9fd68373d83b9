/* Reading and writing Gmsh files. */
#include "verify/tests/test.h"

#include "fem/io/text.h"

/* A 2 by 1 rectangle with gaps in its numbers, an unused node, a reversed cell, a cell in two
 * groups, and a face that is listed twice. The arguments order the right edge and end the file. */
static const char *write_rectangle(Test *t, const char *edge, const char *last_cell)
{
    char *text = text_format(
        "$MeshFormat\r\n2.2 0 8\r\n$EndMeshFormat\r\n$Comments\nanything\n$EndComments\n"
        "$PhysicalNames\n3\n1 1 \"left wall\"\n1 2 \"a<\\b\"\n2 1 \"soft\"\n$EndPhysicalNames\n"
        "$Nodes\n5\n10 0 0 0\n30 2 0 0\n20 2 1 0\n7 9 9 0\n40 0 1 0\n$EndNodes\n"
        "$Elements\n7\n1 1 2 1 1 10 40\n2 1 2 2 2 %s\n3 1 2 2 2 %s\n4 1 2 5 3 10 30\n"
        "5 2 2 1 1 10 30 20\n6 2 2 8 1 10 30 20\n%s\n$EndElements\n",
        edge, edge, last_cell);
    const char *path = test_write(t, "my mesh.msh", text);
    free(text);
    return path;
}

static const char GOOD_CELL[] = "77 2 2 2 1 10 40 20";

TEST(gmsh_quirks_are_mended)
{
    const Outcome mesh =
        corfem(t, "mesh '%s' 'scale=1 cm' --json", write_rectangle(t, "30 20", GOOD_CELL));
    CHECK(JSON(mesh.out, "dimension") == 2 && JSON(mesh.out, "nodes") == 4 &&
          JSON(mesh.out, "cells") == 2);
    CHECK_NEAR(JSON(mesh.out, "volume"), 2e-4, 1e-18);
    CHECK(JSON(mesh.out, "boundaries.a<\\\\b.faces") == 1);
    CHECK_NEAR(JSON(mesh.out, "boundaries.5.area"), 0.02, 1e-16);
}

TEST(gmsh_pressure_ignores_the_order_of_a_face)
{
    const char *path =
        test_write(t, "pull.ini",
                   "[mesh]\nfile = my mesh.msh\n"
                   "[material]\nlaw = neo-hookean\nmu = 3\nlambda = 0\n[material soft]\nlaw = "
                   "neo-hookean\nyoung = 6\npoisson = 0\n"
                   "[boundary Left Wall]\ndisplacement-x = 0\n[boundary 5]\ndisplacement-y = 0\n"
                   "[boundary 2]\npressure = -4.5\n[probe end]\nat = (2, 1)\n");
    for (int k = 0; k < 2; k++) {
        write_rectangle(t, k ? "20 30" : "30 20", GOOD_CELL);
        CHECK_NEAR(JSON(corfem(t, "run %s --json", path).out, "probes.end.displacement.0"), 2,
                   1e-5);
    }
}

TEST(gmsh_faults_are_named)
{
    static const char *const cases[][3] = {
        {"30 20", "77 2 2 2 1 10 41 20", "my mesh.msh:29: an element uses node 41"},
        {"30 20", "77 2 2 2 1 10 10 20", "cell 77 is flat"},
        {"30 20", "77 2 2 2 1 10 40 30", "tangled"},
        {"30 20", "77 9 2 2 1 10 20 40 10 20 40", "mixed order or shape"},
        {"30 20", "77 6 2 2 1 10 30 20 40", "a prism"},
        {"30 20", "77 2 2 2 1 10 40", "$EndElements"},
        {"30 40", GOOD_CELL, "no side of any cell"}};
    for (int k = 0; k < LENGTH(cases); k++) {
        const Outcome mesh = corfem(t, "mesh '%s'", write_rectangle(t, cases[k][0], cases[k][1]));
        CHECK(mesh.status == 2);
        CHECK_CONTAINS(mesh.err, cases[k][2]);
    }
    static const char *const files[][2] = {
        {"", "not a Gmsh"},
        {"$MeshFormat\n4.1 1 8\nabcd\n", "binary"},
        {"$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n1000000000000\n", "cannot hold"},
        {"$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n1\n1 0 nan 0\n$EndNodes\n", "found 'nan'"},
        {"$MeshFormat\n2.2 0 8\n$EndMeshFormat\n", "no triangles"}};
    for (int k = 0; k < LENGTH(files); k++)
        CHECK_CONTAINS(corfem(t, "mesh %s", test_write(t, "bad.msh", files[k][0])).err,
                       files[k][1]);
}

TEST(gmsh_a_file_cut_anywhere_is_refused)
{
    char *text = text_copy(test_read(t, write_rectangle(t, "30 20", GOOD_CELL)));
    for (long length = (long)strlen(text) - 2; length > 0; length -= 11) {
        text[length] = '\0';
        CHECK(corfem(t, "mesh %s", test_write(t, "cut.msh", text)).status == 2);
    }
    free(text);
}

TEST(gmsh_written_meshes_read_back)
{
    const char *path = test_path(t, "slab.msh");
    CHECK(corfem(t, "mesh slab 'size=(1,2,3)' 'cells=(2,3,4)' --out %s", path).status == 0);
    const Outcome mesh = corfem(t, "mesh %s --json", path);
    CHECK(JSON(mesh.out, "nodes") == 60 && JSON(mesh.out, "cells") == 144);
    CHECK_NEAR(JSON(mesh.out, "volume"), 6, 1e-13);
    CHECK_NEAR(JSON(mesh.out, "boundaries.ymax.area"), 3, 1e-13);
    CHECK(JSON(mesh.out, "boundaries.ymax.faces") == 16);
}
