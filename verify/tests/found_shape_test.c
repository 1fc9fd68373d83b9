/* What is measured on a found shape and written about it: cavities, overlaps and files. */
#include "verify/tests/test.h"

#include "fem/cavity.h"
#include "fem/mesh/generate.h"
#include "fem/overlap.h"

static const double PI = 3.14159265358979323846;

/* The strip between the radii 1 and 2, bent through so many turns; ymax is its inner wall. In three
 * dimensions it is 1 high, and rises by the pitch in each turn. */
static Mesh make_ring(int dim, int degree, double turns, double pitch)
{
    Mesh mesh = {0};
    Error error;
    mesh_box(dim, (Point){{1, 1, 1}}, (const int[]){24, 2, 2}, &mesh, &error);
    mesh_set_degree(&mesh, degree);
    for (Point *p = mesh.point; p < mesh.point + mesh.points; p++) {
        const double angle = 2 * PI * turns * p->x[0];
        const double radius = 2 - p->x[1];
        const double z = dim == 3 ? p->x[2] + pitch * turns * p->x[0] : 0;
        *p = (Point){{5 + radius * cos(angle), radius * sin(angle) - 3, z}};
    }
    return mesh;
}

static int crossings(int dim, int degree, double turns, double pitch)
{
    Mesh mesh = make_ring(dim, degree, turns, pitch);
    const Overlap overlap = overlap_find(&mesh);
    free(overlap.crossing);
    mesh_free(&mesh);
    return overlap.count;
}

TEST(found_shape_overlaps_only_beyond_a_full_turn)
{
    for (int degree = 1; degree <= MAX_DEGREE; degree++) {
        for (int dim = 2; dim <= 3; dim++) {
            test_context(t, "%dD, P%d", dim, degree);
            CHECK(crossings(dim, degree, 0.99, 0) == 0);
            CHECK(crossings(dim, degree, 1, 0) == 0); /* its ends touch */
            CHECK(crossings(dim, degree, 1.01, 0) > 0);
        }
        CHECK(crossings(3, degree, 1.3, 0.9) > 0);
        CHECK(crossings(3, degree, 1.3, 1.1) == 0); /* a helix that clears itself */
    }
}

TEST(found_shape_cavities_close_their_rims)
{
    Error error;
    Mesh mesh = make_ring(2, 3, 0.5, 0);
    CHECK_NEAR(cavity_volume(&mesh, mesh_find_boundary(&mesh, "ymax", &error)), PI / 2, 1e-5);
    CHECK_NEAR(cavity_volume(&mesh, mesh_find_boundary(&mesh, "ymin", &error)), -2 * PI, 1e-5);
    CHECK_BELOW(cavity_volume(&mesh, mesh_find_boundary(&mesh, "xmin", &error)), 1e-13);
    mesh_free(&mesh);
    const HollowDisk tube = {2, 1, 0.5, .thickness = 3, .around = 24, .across = 1, .layers = 1};
    CHECK(mesh_hollow_disk(&tube, 3, &mesh, &error));
    CHECK_NEAR(cavity_volume(&mesh, mesh_find_boundary(&mesh, "endo", &error)), 3 * PI, 1e-3);
    mesh_free(&mesh);
    const Ellipsoid half = {{1, 2}, {1.5, 2.5}, .around = 24, .along = 8, .across = 1};
    CHECK(mesh_ellipsoid(&half, 3, &mesh, &error));
    CHECK_NEAR(cavity_volume(&mesh, mesh_find_boundary(&mesh, "endo", &error)), 4 * PI / 3, 1e-3);
    mesh_free(&mesh);
}

TEST(found_shape_cavities_of_a_plane_channel_and_a_square_tube)
{
    for (int dim = 2; dim <= 3; dim++) { /* all sides of a box but those across x */
        Mesh mesh = {0};
        Error error;
        mesh_box(dim, (Point){{5, 2, 3}}, (const int[]){3, 2, 2}, &mesh, &error);
        Boundary walls = {0};
        for (int b = 2; b < mesh.boundaries; b++)
            for (int k = 0; k < mesh.boundary[b].count; k++)
                boundary_add_facet(&walls, mesh.boundary[b].facet[k]);
        CHECK_NEAR(cavity_volume(&mesh, &walls), dim == 2 ? -10 : -30, 1e-12);
        free(walls.facet);
        mesh_free(&mesh);
    }
}

SLOW_TEST(found_shape_cavity_of_the_papers_ventricle)
{
    if (!test_has_shared(t))
        return;
    const Outcome run = corfem(t, "run ../shared/cases/ventricle.ini solver.steps=auto --json");
    CHECK_NEAR(1e9 * JSON(run.out, "cavities.endo.given"), 136289.00, 0.01);
    CHECK(JSON(run.out, "cavities.endo.found") < 0.95 * JSON(run.out, "cavities.endo.given"));
    CHECK(JSON(run.out, "overlaps") == 0);
}

/* Value k of an array, from the base64 of an 8-byte length and the doubles. */
static double vtu_value(const char *vtu, const char *name, int k)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    char label[64];
    snprintf(label, sizeof label, "Name=\"%s\"", name);
    if (!vtu || !strstr(vtu, label))
        return NAN;
    const char *text = strchr(strstr(vtu, label), '\n') + 1;
    unsigned char bytes[sizeof(double)] = {0};
    for (int bit = 0; bit < 64; bit++) {
        const int at = 64 * (k + 1) + bit;
        const long digit = strchr(digits, text[at / 6]) - digits;
        bytes[bit / 8] |= (digit >> (5 - at % 6) & 1) << (7 - bit % 8);
    }
    double value = 0;
    memcpy(&value, bytes, sizeof value);
    return value;
}

/* Simple shear x = X + gamma Y, of a neo-Hookean body with mu = 2 and a tension T along Y:
 * sigma = mu (F F^T - I) + T (F f) (x) (F f) / |F f|. */
static void check_shear(Test *t, const char *vtu, bool loaded)
{
    const double gamma = 0.3;
    const double stretch = hypot(1, gamma);
    const double T = 0.5 / stretch;
    const double stress[] = {(2 + T) * gamma * gamma, T, 0, (2 + T) * gamma, 0, 0};
    const double strain[] = {0, gamma * gamma / 2, 0, gamma / 2, 0, 0};
    for (int k = 0; k < 12; k++) {
        CHECK_NEAR(vtu_value(vtu, "cauchy_stress", k), stress[k % 6], 1e-8);
        CHECK_NEAR(vtu_value(vtu, "green_strain", k), strain[k % 6], 1e-8);
    }
    CHECK_NEAR(vtu_value(vtu, "J", 1), 1, 1e-8);
    CHECK_NEAR(vtu_value(vtu, "fibre", 0), loaded ? gamma / stretch : 0, 1e-8);
    CHECK(vtu_value(vtu, "on_xmin", 0) == 1 && vtu_value(vtu, "on_xmax", 0) == 0);
}

TEST(found_shape_files_hold_the_stress_of_simple_shear)
{
    static const char *const problems[] = {"direction=forward", "method=cauchy", "method=eshelby",
                                           "method=sellier"};
    const char *path = test_write(t, "shear.ini",
                                  "[mesh]\nshape = square\ncells = 2\n"
                                  "[material]\nlaw = neo-hookean\nmu = 2\nlambda = 1\n"
                                  "[fibres]\nfibre = (0, 1)\n[load]\nactive-tension = 0.5\n"
                                  "[boundary xmin]\ndisplacement = (0.3 * y, 0)\n"
                                  "[boundary xmax]\ndisplacement = (0.3 * y, 0)\n"
                                  "[boundary ymin]\ndisplacement = (0.3 * y, 0)\n"
                                  "[boundary ymax]\ndisplacement = (0.3 * y, 0)\n"
                                  "[solver]\nrtol = 1e-12\n");
    for (int k = 0; k < LENGTH(problems); k++) {
        test_context(t, "%s", problems[k]);
        CHECK(corfem(t, "run %s problem.%s --out %s", path, problems[k], test_path(t, "out"))
                  .status == 0);
        const char *found = k == 0 ? "out/shear-loaded.vtu" : "out/shear-unloaded.vtu";
        check_shear(t, test_read(t, test_path(t, "out/shear.vtu")), k > 0);
        check_shear(t, test_read(t, test_path(t, found)), k == 0);
        CHECK_CONTAINS(test_read(t, test_path(t, "out/shear.svg")),
                       k ? "found (unloaded)" : "found (loaded)");
    }
}

/* Unlike the round trip, this loads the found shape as a mesh of its own. */
TEST(found_shape_mesh_runs_forward_to_the_given_shape)
{
    static const char *const shapes[] = {
        "slab 'mesh.cells=(3,1,1)' 'load.body-force=(0,0,5e3)'",
        "disk mesh.cells=2 mesh.order=2 boundary.rim.pressure=0.5"};
    static const char *const forward[] = {
        "slab mesh.size= 'load.body-force=(0,0,5e3)' 'probe.tip.at=(0,0,0)'",
        "disk mesh.radius= mesh.quarter= boundary.rim.pressure=0.5"};
    for (int k = 0; k < 2 * MAX_DEGREE; k++) {
        const int degree = 1 + k / 2;
        test_context(t, "%s, P%d", shapes[k % 2], degree);
        const char *out = test_path(t, "out");
        const Outcome there =
            corfem(t, "run %s problem.degree=%d solver.rtol=1e-11 --json --out %s", shapes[k % 2],
                   degree, out);
        const Outcome back =
            corfem(t,
                   "run %s problem.degree=%d problem.direction=forward mesh.shape= mesh.cells= "
                   "mesh.file=%s/%s-unloaded.msh solver.rtol=1e-11 --json",
                   forward[k % 2], degree, out, k % 2 ? "disk" : "slab");
        CHECK(there.status == 0 && back.status == 0);
        CHECK_NEAR(JSON(back.out, "volume.given") / JSON(there.out, "volume.found"), 1, 1e-12);
        CHECK_NEAR(JSON(back.out, "volume.found") / JSON(there.out, "volume.given"), 1, 1e-9);
    }
}

TEST(found_shape_files_show_loaded_fibres_as_they_were_given)
{
    const char *out = test_path(t, "out");
    corfem(t,
           "run slab 'mesh.cells=(3,1,1)' 'fibres.fibre=(0.6,0,0.8)' 'fibres.sheet=(0,1,0)' "
           "fibres.frame=loaded load.active-tension=500 --out %s",
           out);
    const char *given = test_read(t, test_path(t, "out/slab.vtu"));
    const char *found = test_read(t, test_path(t, "out/slab-unloaded.vtu"));
    CHECK_NEAR(vtu_value(given, "fibre", 3 * 15), 0.6, 1e-12);
    CHECK(fabs(vtu_value(found, "fibre", 3 * 15) - 0.6) > 1e-3);
}
