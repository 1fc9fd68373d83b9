/* Regions as meshes of their own, and boundaries that a case makes. */
#include "verify/tests/test.h"

#include "fem/integrate.h"
#include "fem/mesh/facets.h"
#include "fem/mesh/submesh.h"
#include "physics/case/mesh.h"

TEST(selection_a_part_maps_to_its_curved_parent)
{
    static const char text[] = "[mesh]\nshape = heart\ncells = 2\norder = 2\n";
    Error error = {0};
    Case c = case_parse("heart", text, strlen(text), &error);
    case_begin(&c);
    Mesh whole;
    CHECK(case_mesh(&c, 0, &whole) > 0);
    double volume = 0;
    double cut[2] = {0};
    for (int r = 0; r < 2; r++) {
        bool *kept = mesh_region_cells(&whole, &whole.region[r]);
        ParentMap map;
        Mesh part = mesh_extract(&whole, kept, &map);
        int misplaced = 0;
        for (int cell = 0; cell < part.cells; cell++)
            for (int a = 0; a < part.geometry.nodes; a++)
                misplaced +=
                    map.point[mesh_cell(&part, cell)[a]] != mesh_cell(&whole, map.cell[cell])[a];
        CHECK(misplaced == 0 && part.geometry.degree == 2 && part.regions == 1);
        volume += mesh_volume(&part);
        cut[r] = boundary_area(&part, mesh_find_boundary(&part, "interface", &error));
        int named = 0;
        for (int b = 0; b < part.boundaries; b++)
            named += part.boundary[b].count;
        CHECK(named == part.surface.count);
        parent_map_free(&map);
        mesh_free(&part);
        free(kept);
    }
    CHECK_NEAR(volume / mesh_volume(&whole), 1, 1e-12);
    CHECK_NEAR(cut[0] / cut[1], 1, 1e-12);
    mesh_free(&whole);
    case_free(&c);
}

static Outcome choose(Test *t, const char *keys)
{
    return corfem(t, "mesh slab 'size=(1,2,4)' cells=4 %s --json", keys);
}

TEST(selection_by_formula_and_by_angle)
{
    static const struct {
        const char *keys;
        const char *name;
        double area;
    } cases[] = {
        {"'boundary.top.where=nz >= 1'", "top", 2},
        {"'boundary.top.where=z >= 4'", "top", 2},
        {"'boundary.low.where=(z < 1) * (nz > -0.5)'", "low", 6},
        {"'boundary.xmax.where=z < 1'", "xmax", 2},
        {"'boundary.5.where=x < 0.5'", "5", 1},
        {"'boundary.xmax.where=z < 1' boundary.up.of=xmax 'boundary.up.where=z > 1'", "up", 6},
        {"'boundary.ends.of=zmin, zmax, zmin'", "ends", 4},
        {"'boundary.side.near=(0.01, 0, 3)'", "side", 4},
        {"'boundary.all.near=(0, 1, 1)' 'boundary.all.feature-angle=100 deg'", "all", 28},
        {"'feature-angle=40 deg'", "patch2", 8},
        {"'feature-angle=40 deg'", "patch6", 2}};
    for (int k = 0; k < LENGTH(cases); k++) {
        test_context(t, "%s", cases[k].keys);
        CHECK_NEAR(JSON(choose(t, cases[k].keys).out, "boundaries.%s.area", cases[k].name),
                   cases[k].area, 1e-12);
    }
}

TEST(selection_faults_are_named)
{
    static const char *const cases[][2] = {{"'boundary.top.where=z > 5'", "no face meets"},
                                           {"boundary.top.where=x", "must be a condition"},
                                           {"boundary.top.of=zmx", "did you mean 'zmax'"},
                                           {"feature-angle=30", "30 deg"},
                                           {"region=wall", "no region 'wall'"}};
    for (int k = 0; k < LENGTH(cases); k++) {
        const Outcome mesh = choose(t, cases[k][0]);
        CHECK(mesh.status == 2);
        CHECK_CONTAINS(mesh.err, cases[k][1]);
    }
}

/* Springs on the whole base carry a traction on half of the top: their mean stretch is half. */
TEST(selection_a_load_acts_on_its_part_alone)
{
    const char *path = test_write(
        t, "half.ini",
        "[mesh]\nshape = square\ncells = 4\n[material]\nlaw = svk\nyoung = 1e12\npoisson = 0\n"
        "[boundary base]\nwhere = ny < -0.5\nspring-normal = 1e6\nspring-tangent = 1e6\n"
        "[boundary ymax]\nwhere = abs(x - 0.5) < 0.25\ntraction = (0, 1000)\n"
        "[probe p]\nat = (0.5, 0)\n");
    CHECK_NEAR(JSON(corfem(t, "run %s --json", path).out, "probes.p.displacement.1"), 5e-4, 1e-8);
}
