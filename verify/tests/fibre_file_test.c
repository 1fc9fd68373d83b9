/* Fibres from files. */
#include "verify/tests/test.h"

#include "fem/io/text.h"
#include "fem/io/vtu.h"
#include "fem/mesh/generate.h"
#include "physics/case/mesh.h"
#include "physics/fibres/fibres.h"
#include "verify/tests/mesh_samples.h"

/* The largest sine of the angle between the fibre and a formula, over the quadrature points. */
static double miss(Test *t, const char *mesh_keys, const char *file, const char *expected)
{
    char *text = text_format("[mesh]\n%s\n[fibres]\nfile = %s\n[load]\nexpected = %s\n", mesh_keys,
                             file, expected);
    Error error = {0};
    Case c = case_parse(test_path(t, "case.ini"), text, strlen(text), &error);
    case_begin(&c);
    Mesh mesh;
    case_mesh(&c, 0, &mesh);
    Fibres fibres = c.failed ? (Fibres){0} : fibres_read(&c, &mesh, (FibreNeeds){.degree = 1});
    const ExprVector e = case_vector(&c, case_section(&c, "load"), "expected", 3);
    test_context(t, "%s %s", text, error.message);
    double worst = c.failed ? NAN : 0;
    if (!c.failed) {
        Domain cells = domain_of_cells(&mesh, NULL, 2);
        Coefficient frames = fibres_frames(&fibres, &cells, 0, 0);
        Coefficient wanted = coefficient_create(&cells, c.scope.formulas, e.a, 3);
        for (size_t k = 0; k < (size_t)cells.batches * cells.points; k++) {
            const Vec3 v = vec3_from(wanted.value + k * wanted.stride);
            const Lanes sine =
                vec3_length(vec3_cross(vec3_from(frames.value + 9 * k), v)) / vec3_length(v);
            CHECK_NEAR(lanes_sum(mat3_det(*(const Mat3 *)(frames.value + 9 * k))), LANES, 1e-12);
            for (int l = 0; l < LANES; l++)
                worst = fmax(worst, sine[l]);
        }
        coefficient_free(&frames);
        coefficient_free(&wanted);
        domain_free(&cells);
    }
    fibres_free(&fibres);
    mesh_free(&mesh);
    case_free(&c);
    free(text);
    return worst;
}

TEST(fibre_file_follows_its_cells_through_any_change)
{
    static const char *const meshes[] = {"file = gmsh-4.msh\nscale = 1 mm",
                                         "file = carp\nscale = 1 mm\nrefine = 1",
                                         "file = raw.vtu\nscale = 1 mm\nregion = 2"};
    mesh_samples_write(test_path(t, ""));
    for (const MeshSample *sample = MESH_SAMPLES; sample->file; sample++)
        for (int k = 0; k < LENGTH(meshes) && sample->has_fibres; k++)
            CHECK_BELOW(miss(t, meshes[k], sample->file, "(0, z > 0, z < 0)"), 1e-14);
}

/* Unit vectors that turn along x and y, with the sign of every other one reversed. */
static void write_turning_fibres(const char *path, const Shape *shape, int n)
{
    Mesh mesh;
    mesh_block(shape, (Point){{0}}, (Point){{1, 1, 1}}, (const int[]){n, n, 1}, &mesh, &(Error){0});
    Space space = space_create(&mesh, 1);
    double *f = NEW(double, 3 * space.nodes);
    for (int p = 0; p < space.nodes; p++) {
        const double angle = space.point[p].x[0] + space.point[p].x[1] * space.point[p].x[1];
        f[3 * p] = (p % 2 ? -1 : 1) * cos(angle);
        f[3 * p + 1] = (p % 2 ? -1 : 1) * sin(angle);
    }
    FILE *file = fopen(path, "wb");
    vtu_write(file, &space, &(VtuArray){"fiber", 3, f}, 1);
    fclose(file);
    free(f);
    space_free(&space);
    mesh_free(&mesh);
}

TEST(fibre_file_interpolates_point_data_at_second_order)
{
    for (int k = 0; k < 4; k++) {
        double error[2];
        for (int level = 0; level < 2; level++) {
            write_turning_fibres(test_path(t, "f.vtu"),
                                 (k % 2 ? shape_cube : shape_simplex)(2 + k / 2), 4 << level);
            error[level] = miss(t, "file = f.vtu", "f.vtu", "(cos(x + y^2), sin(x + y^2), 0)");
        }
        CHECK_NEAR(log2(error[0] / error[1]), 2, 0.25);
    }
}

TEST(fibre_file_faults_are_named)
{
    static const char *const cases[][2] = {{"gmsh-4.msh", "vectors: none"},
                                           {"raw.vtu fibres.fibre=f1", "vectors: f0"},
                                           {"raw.vtu fibres.sheet=s", "the sheet is needed"},
                                           {"raw.vtu fibres.rule=ldrb", "either a rule or a file"},
                                           {"zero.lon", "zero, missing or not finite in cell 1"},
                                           {"short.lon", "has 1 rows"},
                                           {"box.vtu", "has 6 cells, but the mesh has 2"},
                                           {"swapped.elem", "in another place"}};
    mesh_samples_write(test_path(t, ""));
    test_write(t, "zero.lon", "1\n1 0 0\n0 0 0\n");
    test_write(t, "short.lon", "1\n1 0 0\n");
    test_write(t, "swapped.pts", "5\n0 0 0\n2 0 0\n0 3 0\n0 0 40\n0 0 -1\n");
    test_write(t, "swapped.elem", "2\nTt 0 1 2 4\nTt 0 1 2 3\n");
    test_write(t, "swapped.lon", "1\n1 0 0\n1 0 0\n");
    corfem(t, "mesh slab cells=1 --out %s", test_path(t, "box.vtu"));
    const char *path = test_write(t, "case.ini",
                                  "[mesh]\nfile = carp.elem\nscale = 1 mm\n[material]\nlaw = svk\n"
                                  "mu = 1\nlambda = 1\n[boundary side]\ndisplacement = 0\n");
    CHECK(corfem(t, "run %s fibres.file=carp.lon load.active-tension=0.1", path).status == 0);
    for (int k = 0; k < LENGTH(cases); k++) {
        const Outcome run = corfem(t, "run %s fibres.file=%s", path, cases[k][0]);
        CHECK(run.status == 2);
        CHECK_CONTAINS(run.err, cases[k][1]);
    }
}
