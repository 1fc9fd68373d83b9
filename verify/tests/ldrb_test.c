/* Rule-based fibres. */
#include "verify/tests/test.h"

#include "physics/case/mesh.h"
#include "physics/fibres/ldrb.h"

typedef void Inspect(Test *t, const double x[3], const double f[3], const double s[3]);

static void inspect_frames(Test *t, const Domain *cells, const Coefficient *frames,
                           Inspect *inspect)
{
    Sampler *sampler = sampler_create(cells, NULL, 0);
    for (int b = 0; b < cells->batches; b++) {
        sampler_load(sampler, b);
        for (int q = 0; q < cells->points; q++) {
            const Points *at = sampler_point(sampler, q);
            const Mat3 Q = *(const Mat3 *)coefficient_at(frames, at);
            CHECK_NEAR(lanes_sum(mat3_det(Q) + sym3_trace(sym3_gram(Q))), 4 * LANES, 1e-11);
            inspect(t, (double[]){at->x.a[0][0], at->x.a[1][0], at->x.a[2][0]},
                    (double[]){AT(Q, 0, 0)[0], AT(Q, 0, 1)[0], AT(Q, 0, 2)[0]},
                    (double[]){AT(Q, 1, 0)[0], AT(Q, 1, 1)[0], AT(Q, 1, 2)[0]});
        }
    }
    sampler_free(sampler);
}

static void check_rule(Test *t, const char *text, Inspect *inspect)
{
    Error error = {0};
    Case c = case_parse("case", text, strlen(text), &error);
    case_begin(&c);
    Mesh mesh;
    case_mesh(&c, 0, &mesh);
    FibreRule *rule = ldrb_create(&c, case_section(&c, "fibres"), &mesh);
    test_context(t, "%s", c.failed ? error.message : text);
    if (CHECK(rule != NULL)) {
        Domain cells = domain_of_cells(&mesh, NULL, 2);
        Coefficient frames = ldrb_frames(rule, &cells, 0, 0);
        inspect_frames(t, &cells, &frames, inspect);
        coefficient_free(&frames);
        domain_free(&cells);
    }
    ldrb_free(rule);
    mesh_free(&mesh);
    case_free(&c);
}

/* In a long flat wall, far from the apex, the rule has a closed form. */
static void inspect_wall(Test *t, const double x[3], const double f[3], const double s[3])
{
    const double alpha = (70 - 120 * x[0]) * acos(-1) / 180;
    CHECK_NEAR(s[0], 1, 1e-8);
    if (x[2] > 5)
        CHECK_BELOW(hypot(f[1] - cos(alpha), f[2] - sin(alpha)), 1e-4);
}

TEST(ldrb_turns_linearly_through_a_flat_wall)
{
    static const int layers[] = {1, 4}; /* with one, every node is on a surface */
    for (int k = 0; k < LENGTH(layers); k++) {
        char text[256];
        snprintf(
            text, sizeof text,
            "[mesh]\nshape = slab\nsize = (1, 1, 8)\ncells = (%d, 3, 24)\n[fibres]\nendo = xmin\n"
            "epi = xmax\nbase = zmax\nendo-angle = 70 deg\nepi-angle = -50 deg\n",
            layers[k]);
        check_rule(t, text, inspect_wall);
    }
}

/* The helix is right-handed inside and left-handed outside, and the sheet points out of
 * the wall. */
static void inspect_ventricle(Test *t, const double x[3], const double f[3], const double s[3])
{
    const double r = hypot(x[0], x[1]);
    const double twist = (x[0] * f[1] - x[1] * f[0]) / r * f[2];
    CHECK(x[0] * s[0] + x[1] * s[1] + x[2] * s[2] > 0);
    if (fabs(x[2]) < 8 && fabs(r - 34) > 3)
        CHECK(r < 34 ? twist > 0.2 : twist < -0.2);
}

TEST(ldrb_gives_both_real_ventricles_their_helix)
{
    if (!test_has_shared(t))
        return;
    check_rule(t, "[mesh]\nfile = ../shared/meshes/ventricle-h4.msh\nscale = 1 m\n",
               inspect_ventricle);
    check_rule(t, "[mesh]\nfile = ../shared/meshes/ventricle-4mm.msh\nscale = 1 m\n",
               inspect_ventricle);
}

TEST(ldrb_faults_are_named)
{
    static const char *const cases[][2] = {
        {"", "no boundary 'endo'"},
        {"fibres.endo-angle=60", "60 deg"},
        {"'fibres.fibre=(1,0,0)'", "either a rule"},
        {"fibres.endo=xmin fibres.epi=xmin fibres.base=zmax", "no wall"}};
    for (int k = 0; k < LENGTH(cases); k++) {
        const Outcome run = corfem(t, "run slab fibres.rule=ldrb %s", cases[k][0]);
        CHECK(run.status == 2);
        CHECK_CONTAINS(run.err, cases[k][1]);
    }
}
