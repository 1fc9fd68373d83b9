/* Whole runs on meshes as users bring them. Most are other people's, from ../shared/meshes. */
#include "verify/tests/test.h"

#define SHARED "../shared/meshes/"

/* The figures of SOURCES.md there. */
static const struct {
    const char *name;
    double cells;
    double volume;
    const char *boundary;
    double faces;
} FILES[] = {{"ventricle-4mm.msh", 32676, 152894.11, "endo", 2452},
             {"ventricle-h4.msh", 11308, 152984.97, "base", 380},
             {"aneurysm-22-binary.msh", 6073, 1.3200853e-7, "inner", 698},
             {"ellipsoid-41.msh", 745, 3208.6305, "EPI", 156},
             {"ball-tet10-41.msh", 722, 0.52351864, NULL, 0},
             {"cube-41-binary.msh", 364, 1, "boundary", 160},
             {"biventricle.vtu", 45304, 2.0916684e-4, "20", 4134},
             {"ellipsoid-zlib.vtu", 16592, 3218.4961, NULL, 0},
             {"pipe-wall", 85220, 13.82291, "wall_outer", 17258},
             {"cube-hex-ascii.vtu", 500, 1e9, NULL, 0},
             {"artery-block.inp", 1000, 1000, "_PickedSet8", 100},
             {"carp-block.elem", 4302, 1e9, NULL, 0}};

SLOW_TEST(users_meshes_have_their_volumes_also_when_written_again)
{
    for (int k = 0; k < LENGTH(FILES) && test_has_shared(t); k++) {
        const Outcome read[] = {
            corfem(t, "mesh " SHARED "%s --out %s --json", FILES[k].name, test_path(t, "")),
            corfem(t, "mesh %s --json", test_path(t, "mesh.msh")),
            corfem(t, "mesh %s --json", test_path(t, "mesh.vtu"))};
        for (int r = 0; r < LENGTH(read); r++) {
            test_context(t, "%s, reading %d", FILES[k].name, r);
            CHECK(JSON(read[r].out, "cells") == FILES[k].cells);
            CHECK_NEAR(JSON(read[r].out, "volume") / FILES[k].volume, 1, 1e-7);
            CHECK(!FILES[k].boundary ||
                  JSON(read[r].out, "boundaries.%s.faces", FILES[k].boundary) == FILES[k].faces);
        }
    }
}

static const char VENTRICLE[] =
    "[mesh]\nscale = 1 mm\n[material]\nlaw = neo-hookean\nyoung = 20 kPa\npoisson = 0.4\n"
    "[boundary base]\ndisplacement = 0\n[boundary endo]\npressure = 1 kPa\n";

static double swelling(const char *json, const char *cavity)
{
    return JSON(json, "cavities.%s.found", cavity) / JSON(json, "cavities.%s.given", cavity);
}

/* The faces of one point into the wall, and those of the other out of it. */
SLOW_TEST(users_meshes_both_ventricles_inflate_alike)
{
    if (!test_has_shared(t))
        return;
    const char *path = test_write(t, "inflate.ini", VENTRICLE);
    const double fine = swelling(
        corfem(t, "run %s mesh.file=" SHARED "ventricle-4mm.msh --json", path).out, "endo");
    const double coarse =
        swelling(corfem(t, "run %s mesh.file=" SHARED "ventricle-h4.msh --json", path).out, "endo");
    CHECK(fine > 1.1);
    CHECK_NEAR(coarse - 1, fine - 1, 0.05 * (fine - 1));
}

/* The body in a file in mm and in one in m; and, as no length but its own enters, 1000 times as
 * large. */
TEST(users_meshes_the_unit_of_length_changes_nothing)
{
    static const char *const meshes[] = {"mesh.file=m.msh mesh.scale=1", "mesh.file=mm.vtu",
                                         "mesh.file=mm.vtu mesh.scale=1"};
    static const char *const keys[] = {"steps", "nonlinear_iterations", "linear_iterations"};
    const char *path = test_write(t, "inflate.ini", VENTRICLE);
    corfem(t, "mesh ellipsoid cells=8 --out %s", test_path(t, "m.msh"));
    corfem(t, "mesh %s scale=1000 --out %s", test_path(t, "m.msh"), test_path(t, "mm.vtu"));
    Outcome run[LENGTH(meshes)];
    for (int k = 0; k < LENGTH(meshes); k++) {
        run[k] = corfem(t, "run %s %s solver.linear=gmres --json", path, meshes[k]);
        CHECK_NEAR(swelling(run[k].out, "endo"), swelling(run[0].out, "endo"), 1e-9);
        for (int j = 0; j < LENGTH(keys); j++)
            CHECK(JSON(run[k].out, "%s", keys[j]) == JSON(run[0].out, "%s", keys[j]));
    }
}

/* The springs' end moves by traction / stiffness = 0.1 mm, and the bar stretches by 1e-4. */
SLOW_TEST(users_meshes_a_bar_on_springs_moves_by_traction_over_stiffness)
{
    static const char *const cubes[] = {
        "mesh.file=" SHARED "cube-41-binary.msh mesh.scale=1cm 'probe.end.at=(0.005,0.005,0)'",
        "mesh.file=" SHARED "cube-hex-ascii.vtu mesh.scale=10um 'probe.end.at=(0.005,0.005,0)'",
        "mesh.file=" SHARED "artery-block.inp mesh.scale=1mm 'probe.end.at=(0,0,0)'",
        "mesh.file=" SHARED "carp-block.pts mesh.scale=10um 'probe.end.at=(0,0,-0.005)'",
        "mesh.file=" SHARED "pipe-wall mesh.scale=1mm 'probe.end.at=(0.0011,0,0)'"};
    const char *path = test_write(
        t, "bar.ini",
        "[material]\nlaw = neo-hookean\nyoung = 10 MPa\npoisson = 0\n[solver]\nrtol = 1e-9\n"
        "[boundary foot]\nwhere = nz < -0.99\nspring-normal = 1e7\nspring-tangent = 1e7\n"
        "[boundary head]\nwhere = nz > 0.99\ntraction = (0, 0, 1 kPa)\n");
    for (int k = 0; k < LENGTH(cubes) && test_has_shared(t); k++)
        CHECK_NEAR(
            JSON(corfem(t, "run %s %s --json", path, cubes[k]).out, "probes.end.displacement.2"),
            1e-4, 1e-10);
}

TEST(users_meshes_a_tube_with_a_stiff_region_converges_at_16_kpa)
{
    const char *path = test_write(
        t, "tube.ini",
        "[mesh]\nshape = tube\ninner-radius = 4 mm\nthickness = (0.6 mm, 0.4 mm)\nlength = 30 mm\n"
        "cells = (16, 8, 2)\n[material]\nlaw = neo-hookean\nyoung = 200 kPa\npoisson = 0.45\n"
        "[material adventitia]\nlaw = neo-hookean\nyoung = 20 MPa\npoisson = 0.45\n"
        "[boundary ends]\ndisplacement = 0\n[boundary inner]\npressure = 16 kPa\n");
    const Outcome layered = corfem(t, "run %s --json", path);
    const char *stent = "200 kPa * if(abs(z - 15 mm) < 3.75 mm, 100, 1)";
    const Outcome stented = corfem(
        t, "run %s 'material.young=%s' 'material.adventitia.young=%s' --json", path, stent, stent);
    CHECK(layered.status == 0 && stented.status == 0);
    CHECK(swelling(layered.out, "inner") > 1 && swelling(stented.out, "inner") > 1.2);
}

SLOW_TEST(users_meshes_the_biventricle_takes_a_pressure_in_each_cavity)
{
    if (!test_has_shared(t))
        return;
    const char *path = test_write(
        t, "both.ini",
        "[material]\nlaw = neo-hookean\nyoung = 30 kPa\npoisson = 0.45\n[boundary 10]\n"
        "displacement = 0\n[boundary 30]\npressure = 1.5 kPa\n[boundary 20]\npressure = 0.5 kPa\n");
    const Outcome run = corfem(t, "run %s mesh.file=" SHARED "biventricle.vtu --json", path);
    CHECK(run.status == 0 && swelling(run.out, "30") > 1.1 && swelling(run.out, "20") > 1.1);
}

SLOW_TEST(users_meshes_the_aneurysm_wall_dilates_and_unloads)
{
    if (!test_has_shared(t))
        return;
    const char *path = test_write(
        t, "wall.ini",
        "[mesh]\nregion = wall\n[material]\nlaw = neo-hookean\nyoung = 1 MPa\npoisson = 0.45\n"
        "[boundary ends]\ndisplacement = 0\n[boundary inner]\npressure = 13 kPa\n");
    const char *file = "mesh.file=" SHARED "aneurysm-22-binary.msh";
    const Outcome forward = corfem(t, "run %s %s --json", path, file);
    const Outcome inverse = corfem(t, "run %s %s problem.direction=inverse --json", path, file);
    CHECK_NEAR(JSON(forward.out, "volume.given") / 3.4261344e-8, 1, 1e-7);
    CHECK(swelling(forward.out, "inner") > 1.1 && swelling(inverse.out, "inner") < 0.9);
    CHECK_BELOW(JSON(inverse.out, "round_trip_error"), 1e-6);
}
