/* Refining a mesh from a file changes its cells and nothing else. */
#include "verify/tests/test.h"

#include "fem/mesh/generate.h"

static void check_same_body(Test *t, const char *shape, const char *boundary, const char *region)
{
    const char *path = test_path(t, "body.msh");
    const char *before = corfem(t, "mesh %s --out %s --json", shape, path).out;
    const char *after = corfem(t, "mesh %s refine=1 --json", path).out;
    const double children = pow(2, JSON(before, "dimension"));
    test_context(t, "%s", shape);
    CHECK(JSON(after, "cells") == children * JSON(before, "cells"));
    CHECK(JSON(after, "order") == JSON(before, "order"));
    CHECK_NEAR(JSON(after, "volume") / JSON(before, "volume"), 1, 1e-12);
    CHECK(JSON(after, "boundaries.%s.faces", boundary) ==
          children / 2 * JSON(before, "boundaries.%s.faces", boundary));
    /* No rule is exact for a curved face's area. */
    CHECK_NEAR(JSON(after, "boundaries.%s.area", boundary) /
                   JSON(before, "boundaries.%s.area", boundary),
               1, JSON(before, "order") > 1 ? 1e-4 : 1e-12);
    if (region)
        CHECK(JSON(after, "regions.%s.cells", region) ==
              children * JSON(before, "regions.%s.cells", region));
}

TEST(refine_keeps_volume_boundaries_and_regions)
{
    check_same_body(t, "disk cells=2 quarter=yes", "xmin", NULL);
    check_same_body(t, "disk cells=2 order=2", "rim", NULL);
    check_same_body(t, "disk cells=2 order=3", "rim", NULL);
    check_same_body(t, "ellipsoid cells=6 order=2", "endo", NULL);
    check_same_body(t, "ellipsoid cells=6 order=3", "base", NULL);
    check_same_body(t, "heart cells=1", "rv", "atria");
}

/* mesh_connect would find a hanging node as extra surface, and an overlap as an error. */
TEST(refine_gives_a_conforming_mesh_of_positive_cells)
{
    Error error = {0};
    Mesh mesh;
    CHECK(mesh_heart(&(Heart){1, 1, 1}, 1, &mesh, &error) && mesh_refine(&mesh, 1, &error));
    CHECK(mesh_check_jacobians(&mesh, "", &error));
    int misplaced = 0;
    for (int cell = 0; cell < mesh.cells; cell++) {
        double z = 0;
        for (int v = 0; v < 4; v++)
            z += mesh.point[mesh_cell(&mesh, cell)[v]].x[2];
        misplaced += mesh.cell_region[cell] != (z > 0 ? 1 : 2);
    }
    CHECK(misplaced == 0);
    const int inherited = mesh.surface.count;
    mesh.surface.count = 0;
    CHECK(mesh_connect(&mesh, NULL, 0, &error));
    CHECK(mesh.surface.count == inherited);
    mesh_free(&mesh);
}

TEST(refine_gives_a_convergence_study_on_a_curved_file)
{
    corfem(t, "mesh disk cells=2 order=2 --out %s", test_path(t, "disk.msh"));
    const char *path = test_write(t, "disk.ini",
                                  "[problem]\ndegree = 2\n[mesh]\nfile = disk.msh\n"
                                  "[material]\nlaw = neo-hookean\nmu = 1\nlambda = 2\n"
                                  "[boundary rim]\ndisplacement = 0\n[mms]\nlevels = 3\n"
                                  "[exact]\ndisplacement = 0.05 * (sin(2*x + y), cos(x - 2*y))\n");
    const Outcome study = corfem(t, "mms %s --json", path);
    CHECK(study.status == 0);
    CHECK_NEAR(JSON(study.out, "series.0.rows.1.l2") / JSON(study.out, "series.0.rows.2.l2"), 8, 1);
}

TEST(refine_refuses_more_cells_than_fit)
{
    const char *path = test_path(t, "slab.msh");
    corfem(t, "mesh slab cells=2 --out %s", path);
    const Outcome run = corfem(t, "mesh %s refine=12", path);
    CHECK(run.status == 2);
    CHECK_CONTAINS(run.err, "too many");
}
