/* Rule-based fibres, followed along straight paths through the wall. */
#include "verify/tests/test.h"

#include "fem/point.h"
#include "physics/case/mesh.h"
#include "physics/fibres/ldrb.h"

typedef struct {
    Error error;
    Case c;
    Mesh mesh;
    FibreRule *rule;
} Wall;

static bool open_wall(Test *t, Wall *wall, const char *text)
{
    wall->c = case_parse("case", text, strlen(text), &wall->error);
    case_begin(&wall->c);
    case_mesh(&wall->c, 0, &wall->mesh);
    wall->rule = ldrb_create(&wall->c, case_section(&wall->c, "fibres"), &wall->mesh);
    return CHECK(wall->rule != NULL);
}

static void close_wall(Wall *wall)
{
    ldrb_free(wall->rule);
    mesh_free(&wall->mesh);
    case_free(&wall->c);
}

/* The frame at one place, from a quadrature rule that has only that point. */
static void frame_at(Test *t, const Wall *wall, Location at, Point *f, Point *s)
{
    bool *chosen = NEW(bool, wall->mesh.cells);
    chosen[at.cell] = true;
    Domain cell = domain_of_cells(&wall->mesh, chosen, 1);
    cell.rule[0].point[0] = at.xi;
    Coefficient frame = ldrb_frames(wall->rule, &cell, 0, 0);
    for (int j = 0; j < 3; j++) {
        f->x[j] = frame.value[j][0];
        s->x[j] = frame.value[3 + j][0];
    }
    CHECK_BELOW(fabs(point_length(*f) - 1) + fabs(point_length(*s) - 1) + fabs(point_dot(*f, *s)),
                1e-12);
    coefficient_free(&frame);
    domain_free(&cell);
    free(chosen);
}

/* From +60 to -60 degrees, each step must turn the fibre the same way about the sheet. */
static void check_path(Test *t, const Wall *wall, Point from, Point to)
{
    enum { STEPS = 40 };
    test_context(t, "from (%g, %g, %g)", from.x[0], from.x[1], from.x[2]);
    Point before = {{0}};
    double degrees = 0;
    for (int k = 0; k <= STEPS; k++) {
        const Location at =
            mesh_locate(&wall->mesh, point_add(from, (double)k / STEPS, point_minus(to, from)));
        Point f;
        Point s;
        if (at.outside > 1e-9)
            continue;
        frame_at(t, wall, at, &f, &s);
        if (point_length(before) > 0) {
            const double turn = atan2(point_dot(point_cross(f, before), s), point_dot(f, before));
            CHECK(turn > 0);
            degrees += turn * 180 / acos(-1);
        }
        before = f;
    }
    CHECK_NEAR(degrees, 115, 10);
}

static void check_ventricle(Test *t, const char *text, bool on_axis)
{
    Wall wall = {0};
    if (open_wall(t, &wall, text)) {
        for (int k = 0; k < 6; k++) {
            const Point outward = {{cos(k), sin(k), 0}};
            const Point centre = {{0, 0, 0.004 * (k - 2)}};
            check_path(t, &wall, point_add(centre, 0.026, outward),
                       point_add(centre, 0.041, outward));
        }
        if (on_axis)
            check_path(t, &wall, (Point){{0, 0, 0.053}}, (Point){{0, 0, 0.0605}});
    }
    close_wall(&wall);
}

TEST(ldrb_turns_one_way_through_a_ventricle_and_along_its_axis)
{
    check_ventricle(t, "[mesh]\nshape = ellipsoid\ncells = (12, 8, 1)\n", true);
    check_ventricle(t, "[mesh]\nshape = ellipsoid\ncells = (24, 12, 3)\n", true);
}

SLOW_TEST(ldrb_turns_one_way_through_real_ventricles)
{
    if (!test_has_shared(t))
        return;
    check_ventricle(t, "[mesh]\nfile = ../shared/meshes/ventricle-h4.msh\nscale = 1 mm\n", true);
    check_ventricle(t, "[mesh]\nfile = ../shared/meshes/ventricle-4mm.msh\nscale = 1 mm\n", true);
}

/* Where two sides of a box are epicardium, cells along their edge have all four nodes on it. */
TEST(ldrb_has_the_surfaces_angle_in_a_cell_that_lies_all_on_it)
{
    Wall wall = {0};
    const bool is_open = open_wall(
        t, &wall,
        "[mesh]\nshape = slab\nsize = (1, 1, 4)\ncells = (3, 3, 8)\n[boundary inside]\n"
        "where = nx < 0 and y > 0.7\n[fibres]\nendo = inside\nepi = xmax, ymin\nbase = zmax\n");
    int found = 0;
    for (int cell = 0; is_open && cell < wall.mesh.cells; cell++) {
        bool is_all_on = true;
        for (int v = 0; v < 4; v++) {
            const double *x = wall.mesh.point[mesh_cell(&wall.mesh, cell)[v]].x;
            is_all_on &= (x[0] == 1 || x[1] == 0) && x[2] >= 3;
        }
        if (!is_all_on)
            continue;
        Point f;
        Point s;
        frame_at(t, &wall, (Location){cell, {{0.25, 0.25, 0.25}}, 0}, &f, &s);
        CHECK(s.x[0] - s.x[1] > 0.9);
        CHECK_NEAR(f.x[2], -sqrt(0.75), 0.02);
        found++;
    }
    CHECK(found > 0);
    close_wall(&wall);
}
