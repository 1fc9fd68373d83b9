/* The generated shapes, against their measures in closed form. */
#include "verify/tests/test.h"

#include "fem/mesh/generate.h"

#define PI 3.14159265358979323846

/* Straight cells miss a measure by h^2. Curved ones miss it by h^4: P2's error in h^3 is odd about
 * the middle of each edge, and cancels. */
static void check_rate(Test *t, const char *shape, const char *measure, double exact)
{
    const int highest = strstr(shape, "element=") ? 2 : 3;
    for (int order = 1; order <= highest; order++) {
        double error[2];
        for (int level = 0; level < 2; level++) {
            const Outcome run = corfem(t, "mesh %s order=%d refine=%d --json", shape, order, level);
            error[level] = fabs(JSON(run.out, "%s", measure) / exact - 1);
        }
        test_context(t, "%s of %s, order %d: errors %g, %g", measure, shape, order, error[0],
                     error[1]);
        CHECK(log2(error[0] / error[1]) > (order == 1 ? 1.8 : 3.6));
    }
}

TEST(shapes_disks_converge_to_their_measures)
{
    const char *semicircle = "semicircle radius=2 inner-radius=1.5 thickness=0.5 cells=32";
    const char *eclipse = "eclipse radius=2 inner-radius=1 offset=-0.7 thickness=0 cells=32";
    check_rate(t, "disk radius=2 cells=3", "volume", 4 * PI);
    check_rate(t, "disk radius=2 cells=3", "boundaries.rim.area", 4 * PI);
    check_rate(t, "disk radius=2 cells=3 quarter=yes", "boundaries.rim.area", PI);
    check_rate(t, semicircle, "volume", 0.5 * PI * (4 - 2.25 / 2));
    check_rate(t, semicircle, "boundaries.endo.area", 0.5 * (1.5 * PI + 3));
    check_rate(t, semicircle, "boundaries.zmax.area", PI * (4 - 2.25 / 2));
    check_rate(t, eclipse, "volume", 3 * PI);
    check_rate(t, eclipse, "boundaries.endo.area", 2 * PI);
    check_rate(t, eclipse, "boundaries.epi.area", 4 * PI);
}

/* Of an ellipsoid with semi-axes a, a and c, above z = base. */
static double volume_above(double a, double c, double base)
{
    return PI * a * a * (2 * c / 3 - base + base * base * base / (3 * c * c));
}

SLOW_TEST(shapes_ellipsoid_converges_to_its_measures)
{
    const char *shell = "ellipsoid inner=1 outer=2 base=0.4 cells=9";
    check_rate(t, "ellipsoid cells=9", "volume",
               volume_above(39.96e-3, 60.18e-3, -18.245e-3) -
                   volume_above(28.65e-3, 53.35e-3, -18.245e-3));
    check_rate(t, shell, "boundaries.endo.area", 2 * PI * 0.6);
    check_rate(t, shell, "boundaries.epi.area", 4 * PI * 1.6);
    check_rate(t, shell, "boundaries.base.area", 3 * PI);
}

/* A bend keeps volumes, as the centroids lie on the centreline (Pappus). */
SLOW_TEST(shapes_tube_converges_to_its_measures)
{
    const char *artery = "tube radius=1 'thickness=(0.3,0.2)' length=3 lumen=yes bend=50deg "
                         "'cells=(16,3,2)'";
    const char *cone = "tube radius=2 length=3 lumen=only taper=0.5 sector=135deg 'cells=(24,2)'";
    const char *narrowed = "tube radius=1 thickness=0.5 length=4 stenosis=0.4 stenosis-length=2 "
                           "stenosis-at=1.5 element=hex 'cells=(16,8,1)'";
    check_rate(t, artery, "volume", 3 * PI * 2.25);
    check_rate(t, artery, "boundaries.inner.area", 6 * PI);
    check_rate(t, artery, "boundaries.ends.area", 2.5 * PI);
    check_rate(t, artery, "boundaries.outlet.area", PI);
    check_rate(t, cone, "volume", 7 * PI * 3 / 8);
    check_rate(t, cone, "boundaries.wall.area", 3 * PI * sqrt(10) * 3 / 8);
    check_rate(t, narrowed, "volume", PI * (4 * 0.25 + 4 - 0.4));
    check_rate(t, "ring radius=1 outer-radius=2 sector=100deg", "volume", 3 * PI * 100 / 360);
    check_rate(t, "ring radius=1 thickness=1 element=quad", "boundaries.outer.area", 4 * PI);
}

SLOW_TEST(shapes_chambers_converge_to_their_measures)
{
    const char *band = "ellipsoid-patch inner=1 outer=2 'azimuth=(0,360deg)' "
                       "'latitude=(-30deg,0)' element=hex 'cells=(12,2,1)'";
    const char *cone = "ellipsoid inner=5 outer=13 'base=(3,5)' apex=-x 'cells=(18,8,1)'";
    check_rate(t, "sphere 'cells=(2,1)'", "volume", 28 * PI / 3);
    check_rate(t, "sphere 'cells=(3,1)' octant=yes", "boundaries.inner.area", PI / 2);
    check_rate(t, "sphere 'cells=(3,1)' octant=yes", "boundaries.ymin.area", 3 * PI / 4);
    check_rate(t, band, "volume", 7 * PI / 3);
    check_rate(t, band, "boundaries.epi.area", 4 * PI);
    check_rate(t, cone, "boundaries.base.area", PI * (4 + 12) * hypot(8, 2));
}

/* The flag reaches into the cylinder's sides by a segment of the circle. */
TEST(shapes_channel_and_membrane_have_their_measures)
{
    const double r = 0.05;
    const double angle = asin(0.01 / r);
    const double edge = 0.4 - r * cos(angle);
    const double flag = 0.02 * edge - r * r * (angle - sin(angle) * cos(angle));
    const char *both = "channel flag=yes cells=16 element=quad";
    check_rate(t, "channel cells=16", "volume", 2.2 * 0.41 - PI * r * r);
    check_rate(t, both, "boundaries.body.area", 2 * (PI - angle) * r + 2 * edge + 0.02);
    check_rate(t, "channel flag=only cells=16", "volume", flag);
    const Outcome rigid = corfem(t, "mesh channel flag=rigid order=3 --json");
    CHECK_NEAR(JSON(rigid.out, "volume"), 2.5 * 0.41 - PI * r * r - flag, 1e-7);
    CHECK_NEAR(JSON(rigid.out, "boundaries.walls.area"), 5, 1e-12);
    CHECK_NEAR(JSON(rigid.out, "boundaries.outlet.area"), 0.41, 1e-12);
    const Outcome elastic = corfem(t, "mesh %s --json", both);
    CHECK_NEAR(JSON(elastic.out, "boundaries.interface.area"), 2 * edge + 0.02, 1e-12);
    const Outcome cook = corfem(t, "mesh cook cells=3 --json");
    CHECK_NEAR(JSON(cook.out, "volume"), 48e-3 * 30e-3, 1e-15);
    CHECK_NEAR(JSON(cook.out, "boundaries.xmax.area"), 16e-3, 1e-15);
    CHECK_NEAR(JSON(cook.out, "boundaries.ymax.area"), hypot(48e-3, 16e-3), 1e-15);
}

TEST(shapes_have_their_measures_where_the_manual_says)
{
    Error error = {0};
    Mesh mesh;
    const HollowDisk eclipse = {2, 1, 0.7, .around = 16, .across = 2};
    CHECK(mesh_hollow_disk(&eclipse, 2, &mesh, &error));
    CHECK(mesh_locate(&mesh, (Point){{0, 1.6}}).outside > 0.01);
    CHECK(mesh_locate(&mesh, (Point){{0, -0.4}}).outside == 0);
    mesh_free(&mesh);
    const HollowDisk semicircle = {2, 1, .half_filled = true, .around = 16, .across = 2};
    CHECK(mesh_hollow_disk(&semicircle, 2, &mesh, &error));
    CHECK(mesh_locate(&mesh, (Point){{0.1, 0.4}}).outside > 0.01);
    CHECK(mesh_locate(&mesh, (Point){{0.1, -0.4}}).outside == 0);
    mesh_free(&mesh);
}

/* The volume over that of the regular tetrahedron with the same mean square of the edges. */
static double cell_quality(const Mesh *mesh, int cell)
{
    const int *vertex = mesh_cell(mesh, cell);
    double e[4][3];
    double squares = 0;
    for (int v = 0; v < 4; v++)
        for (int j = 0; j < 3; j++) {
            e[v][j] = mesh->point[vertex[v]].x[j] - mesh->point[vertex[3]].x[j];
            for (int before = 0; before < v; before++)
                squares += pow(e[v][j] - e[before][j], 2);
        }
    double det = 0;
    for (int j = 0; j < 3; j++)
        det += e[0][j] *
               (e[1][(j + 1) % 3] * e[2][(j + 2) % 3] - e[1][(j + 2) % 3] * e[2][(j + 1) % 3]);
    return sqrt(2) * fabs(det) / pow(squares / 6, 1.5);
}

static double worst_quality(const Mesh *mesh)
{
    double worst = 1;
    for (int cell = 0; cell < mesh->cells; cell++)
        worst = fmin(worst, cell_quality(mesh, cell));
    return worst;
}

TEST(shapes_ellipsoid_keeps_good_cells_up_to_the_apex)
{
    for (int k = 1; k <= 2; k++) {
        const Ellipsoid body = {{28.65, 53.35}, {39.96, 60.18}, -18.245, 48 * k, 25 * k, 2 * k, 0};
        Error error = {0};
        Mesh mesh;
        CHECK(mesh_ellipsoid(&body, 1, &mesh, &error));
        CHECK(worst_quality(&mesh) > 0.3);
        CHECK_NEAR(mesh_bounds(&mesh).high.x[2], 60.18, 1e-12);
        CHECK_NEAR(mesh_bounds(&mesh).low.x[2], -18.245, 1e-12);
        mesh_free(&mesh);
    }
}

/* The surface is just the outer wall and the ends, so lumen and layers share their faces. */
TEST(shapes_tube_and_sphere_have_good_cells_that_conform)
{
    const Tube tube = {3,
                       10,
                       2,
                       {0.8, 0.8},
                       true,
                       .sector = FULL_TURN,
                       .shape = shape_simplex(3),
                       .around = 24,
                       .along = 10,
                       .across = {1, 1}};
    Error error = {0};
    Mesh mesh;
    CHECK(mesh_tube(&tube, 1, &mesh, &error));
    CHECK(worst_quality(&mesh) > 0.4);
    CHECK(mesh.surface.count == 2 * 24 * 10 + 2 * (72 + 4 * 24));
    const Boundary *inner = mesh_find_boundary(&mesh, "inner", &error);
    CHECK(inner->interior && inner->count == 2 * 24 * 10);
    for (int k = 0; k < inner->count; k++)
        CHECK(mesh.cell_region[inner->facet[k].cell] ==
              mesh_find_region(&mesh, "media", &error)->number);
    mesh_free(&mesh);
    CHECK(mesh_sphere(&(Sphere){1, 2, false, 3, 3}, 1, &mesh, &error));
    CHECK(worst_quality(&mesh) > 0.4);
    CHECK(mesh.surface.count == 2 * 8 * 36);
    mesh_free(&mesh);
}

/* Cut all one way, these linear cells twist by a fifth of their swelling. */
TEST(shapes_tube_swells_without_twisting)
{
    const Outcome run =
        corfem(t, "run %s --json",
               test_write(t, "tube.ini",
                          "[mesh]\nshape = tube\nlength = 20 mm\ncells = (16, 12, 2)\n"
                          "[material]\nlaw = neo-hookean\nmu = 10 kPa\nlambda = 500 kPa\n"
                          "[boundary ends]\ndisplacement = 0\n[boundary inner]\npressure = 100 Pa\n"
                          "[probe wall]\nat = (3 mm, 0, 10 mm)\n"));
    const double swelling = JSON(run.out, "probes.wall.displacement.0");
    CHECK(swelling > 3e-5);
    CHECK_BELOW(JSON(run.out, "probes.wall.displacement.1") / swelling, 1e-5);
    CHECK_BELOW(JSON(run.out, "probes.wall.displacement.2") / swelling, 1e-5);
}

/* Of a boundary of straight faces: the sum of n dA, and of x . n dA / 3, the volume within it. */
static double enclosed_volume(const Mesh *mesh, const Boundary *boundary, Point *vector_area)
{
    double volume = 0;
    for (const Facet *f = boundary->facet; f < boundary->facet + boundary->count; f++) {
        const double *x[3];
        for (int v = 0; v < 3; v++)
            x[v] = mesh->point[mesh_cell(mesh, f->cell)[mesh->geometry.shape->side[f->side][v]]].x;
        for (int i = 0; i < 3; i++) {
            const int j = (i + 1) % 3;
            const int k = (i + 2) % 3;
            const double area = ((x[1][j] - x[0][j]) * (x[2][k] - x[0][k]) -
                                 (x[1][k] - x[0][k]) * (x[2][j] - x[0][j])) /
                                2;
            vector_area->x[i] += area;
            volume += x[0][i] * area / 3;
        }
    }
    return volume;
}

TEST(shapes_heart_has_four_closed_cavities_and_two_regions)
{
    Error error = {0};
    Mesh mesh;
    CHECK(mesh_heart(&(Heart){1, 3, 2}, 1, &mesh, &error));
    CHECK(mesh.boundaries == 5);
    for (int b = 0; b < mesh.boundaries; b++) {
        const char *name = mesh.boundary[b].tag.name;
        Point area = {{0}};
        const double volume = enclosed_volume(&mesh, &mesh.boundary[b], &area);
        test_context(t, "%s holds %g ml", name, 1e6 * volume);
        CHECK_BELOW(hypot(area.x[0], hypot(area.x[1], area.x[2])), 1e-15);
        CHECK(strcmp(name, "epi") == 0 ? volume > 300e-6 : volume < -20e-6);
        if (strcmp(name, "epi") == 0)
            continue;
        const int cell = mesh.boundary[b].facet[0].cell;
        CHECK(mesh.region[mesh.cell_region[cell] - 1].name[0] == name[1]);
        CHECK((mesh.point[mesh_cell(&mesh, cell)[0]].x[0] >= 0) == (name[0] == 'l'));
    }
    mesh_free(&mesh);
}

TEST(shapes_refuse_bad_measures)
{
    static const char *const bad[][2] = {
        {"disk radius=-1", "must be positive"},
        {"disk cells=2.5", "whole number"},
        {"disk cells=1e300", "too many"},
        {"disk order=4", "from 1 to 3"},
        {"ellipsoid inner=50mm", "must be shorter than the outer"},
        {"ellipsoid base=-55mm", "misses the cavity"},
        {"ellipsoid 'cells=(20,10,2)'", "multiple of 6, such as 24"},
        {"ellipsoid 'cells=(60,5,2)'", "at least 10"},
        {"ellipsoid cells=1e12", "too many"},
        {"eclipse cells=8 offset=2.999mm order=2", "folds over"},
        {"semicircle inner-radius=10mm", "less than the radius"},
        {"semicircle offset=1mm", "unknown key"},
        {"semicircle thickness=-1mm", "positive length"},
        {"eclipse offset=-3mm", "cuts the rim"},
        {"eclipse cells=30", "multiple of 8, such as 32"},
        {"tube bend=90", "give it in deg"},
        {"tube stenosis=50", "share of the radius"},
        {"tube lumen=yes sector=100deg", "multiple of 45 deg"},
        {"tube lumen=yes element=hex", "cannot be meshed with hexahedra"},
        {"tube 'thickness=(1mm,1mm)' 'cells=(24,9,1)'", "one for each layer"},
        {"tube outer-radius=1mm", "must exceed the inner radius"},
        {"tube length=1e20", "too many"},
        {"ring 'cells=(24,2,2)'", "two counts"},
        {"sphere inner-radius=2", "less than the outer"},
        {"ellipsoid 'base=(0,60mm)'", "would leave the wall"},
        {"ellipsoid-patch 'latitude=(-90deg,0)'", "strictly between"},
        {"channel radius=0.2", "does not fit"},
        {"channel flag=yes flag-length=3", "room behind the cylinder"},
        {"channel length=1e20", "too many"},
        {"heart refine=20", "too many"}};
    for (int k = 0; k < LENGTH(bad); k++) {
        const Outcome run = corfem(t, "mesh %s", bad[k][0]);
        test_context(t, "%s", bad[k][0]);
        CHECK(run.status == 2);
        CHECK_CONTAINS(run.err, bad[k][1]);
    }
}

SLOW_TEST(shapes_heart_case_unloads)
{
    const Outcome run = corfem(t, "run heart mesh.cells=3 --json");
    CHECK(run.status == 0);
    /* The left ventricle has the higher pressure, so unloaded the septum bulges into it. */
    CHECK(JSON(run.out, "probes.septum.displacement.0") > 1e-3);
    CHECK(JSON(run.out, "probes.left-wall.displacement.0") < 0);
}

static bool crosses_itself(const char *json, const char *boundary)
{
    for (int k = 0; json_at(json, "crossings.%d", k); k++) {
        int matches = 0;
        for (int side = 0; side < 2; side++) {
            const char *quoted = json_at(json, "crossings.%d.boundaries.%d", k, side);
            matches += strncmp(quoted + 1, boundary, strlen(boundary)) == 0;
        }
        if (matches == 2)
            return true;
    }
    return false;
}

SLOW_TEST(shapes_semicircle_overlaps_at_its_inner_wall_and_eclipse_at_its_outer)
{
    const Outcome semicircle = corfem(t, "run semicircle problem.check=none --json");
    const Outcome eclipse = corfem(t, "run eclipse problem.check=none --json");
    CHECK(semicircle.status == 0 && eclipse.status == 0);
    CHECK(crosses_itself(semicircle.out, "endo") && !crosses_itself(semicircle.out, "epi"));
    CHECK(crosses_itself(eclipse.out, "epi") && !crosses_itself(eclipse.out, "endo"));
}
