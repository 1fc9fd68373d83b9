/* Solids whose tension follows an activation map. */
#include "verify/tests/test.h"

static const char STRIP[] =
    "[problem]\nphysics = solid\n"
    "[mesh]\nshape = square\nsize = (2, 1)\ncells = (2, 1)\n"
    "[material]\nlaw = neo-hookean\nmu = 10\nlambda = 20\ndensity = 0\n"
    "[boundary xmin]\ndisplacement = (0, 0)\n"
    "[time]\nstep = 0.25\nend = 0.5\n[solver]\nrtol = 1e-12\nquadrature = 2\n"
    "[probe tip]\nat = (2, 1)\n";

/* On another mesh, in another order:  activation = 0.32 x */
static const char MAP[] = "# vtk DataFile Version 3.0\nmap\nASCII\nDATASET UNSTRUCTURED_GRID\n"
                          "POINTS 6 double\n2 1 0 0 0 0 1 1 0 2 0 0 0 1 0 1 0 0\n"
                          "CELLS 2 10\n4 1 5 2 4\n4 5 3 0 2\nCELL_TYPES 2\n9\n9\n"
                          "POINT_DATA 6\nSCALARS activation double 1\nLOOKUP_TABLE default\n"
                          "0.64 0 0.32 0.64 0 0.32\n";

TEST(electromechanics_delays_the_tension_by_the_map)
{
    const char *strip = test_write(t, "strip.ini", STRIP);
    const char *by_formula =
        corfem(t, "run %s 'load.active-tension=(t > 0.32 * x) * (1 + t - 0.32 * x)' --json", strip)
            .out;
    static const char keys[] =
        "problem.physics=electromechanics 'load.active-tension=1 + t' --json";
    const char *map = test_write(t, "map.vtk", MAP);
    const char *by_map = corfem(t, "run %s %s excitation.file=%s", strip, keys, map).out;
    const double expected = JSON(by_formula, "probes.tip.displacement.0");
    CHECK(expected < -0.01);
    CHECK_NEAR(JSON(by_map, "probes.tip.displacement.0"), expected, 1e-10);
    const Outcome other =
        corfem(t, "run %s %s excitation.file=%s 'mesh.size=(9,1)'", strip, keys, map);
    CHECK(other.status == 2);
    CHECK_CONTAINS(other.err, "do not cover");
    CHECK_CONTAINS(corfem(t, "run %s %s", strip, keys).err, "needs an [excitation]");
}

SLOW_TEST(electromechanics_heartbeat_refills_its_image_and_ejects)
{
    static const char keys[] = "run heartbeat mesh.cells=10 time.step=25ms --json";
    const char *image = corfem(t, "run ventricle mesh.cells=10 problem.check=none --json").out;
    const double imaged = JSON(image, "cavities.endo.given");
    const char *filled =
        corfem(t, "%s problem.formulation=displacement material.kappa=50kPa time.end=100ms", keys)
            .out;
    CHECK(JSON(filled, "cavities.endo.given") < 0.8 * imaged);
    CHECK_NEAR(JSON(filled, "cavities.endo.found") / imaged, 1, 1e-5);
    const char *squeezed = corfem(t, "%s time.end=300ms", keys).out;
    CHECK(JSON(squeezed, "activation.first") > 0.1 && JSON(squeezed, "activation.share") == 1);
    CHECK(JSON(squeezed, "cavities.endo.found") < 0.6 * imaged);
}
