/* P2 and P3 keep their order on curved bodies. */
#include "verify/tests/test.h"

static const char MATERIAL[] = "[material]\nlaw = neo-hookean\nmu = 1\nlambda = 2\n";

static void check_study(Test *t, int degree, int levels, const char *keys)
{
    const Outcome study =
        corfem(t, "mms %s problem.direction=inverse problem.degree=%d mms.levels=%d %s --json",
               test_write(t, "body.ini", MATERIAL), degree, levels, keys);
    const double coarse = JSON(study.out, "series.0.rows.%d.l2", levels - 2);
    const double fine = JSON(study.out, "series.0.rows.%d.l2", levels - 1);
    test_context(t, "P%d: %s", degree, study.err);
    CHECK(study.status == 0);
    CHECK_NEAR(log2(coarse / fine), degree + 1, 0.3);
}

TEST(curved_disk_keeps_the_order_of_a_manufactured_solution)
{
    for (int degree = 1; degree <= 3; degree++)
        check_study(t, degree, 3,
                    "mesh.shape=disk mesh.cells=2 boundary.rim.displacement=0 "
                    "'exact.displacement=0.05*(sin(2*x+y),cos(x-2*y))'");
}

SLOW_TEST(curved_ellipsoid_keeps_the_order_of_a_manufactured_solution)
{
    for (int degree = 2; degree <= 3; degree++)
        check_study(t, degree, 5 - degree,
                    "mesh.shape=ellipsoid 'mesh.inner=(1,1.5)' 'mesh.outer=(1.5,2)' mesh.base=0.9 "
                    "'mesh.cells=(6,2,1)' boundary.base.displacement=0 boundary.epi.displacement=0 "
                    "'exact.displacement=0.05*(sin(y+z/2),cos(x-z),sin(x+y))'");
}

/* Lame's cylinder (d = 2) or sphere (d = 3) with radii 1 and 2, under an inner pressure so small
 * that the law is linear: u = A r + B / r^(d - 1). Returns the relative error at the inner wall. */
static double lame_error(Test *t, int d, int degree, int order, int refine)
{
    static const char *const bodies[] = {
        "mesh.shape=eclipse mesh.radius=2 mesh.inner-radius=1 mesh.offset=0 mesh.thickness=0 "
        "'mesh.cells=(16,2)' 'probe.wall.at=(0,1)' 'boundary.epi.displacement=strain*(x,y)'",
        "mesh.shape=ellipsoid mesh.inner=1 mesh.outer=2 mesh.base=0 'mesh.cells=(6,2,1)' "
        "'probe.wall.at=(0,0,1)' 'boundary.epi.displacement=strain*(x,y,z)' "
        "boundary.base.displacement-z=0"};
    const double mu = 1;
    const double lambda = 2;
    const double p = 1e-7;
    const double ratio = pow(2, d); /* of the volumes within the two radii */
    const double A = p / (ratio - 1) / (d * lambda + 2 * mu);
    const double B = p * ratio / (ratio - 1) / (2 * mu * (d - 1));
    const Outcome run = corfem(t,
                               "run %s %s problem.degree=%d mesh.order=%d mesh.refine=%d "
                               "constants.strain=%.17g boundary.endo.pressure=%g solver.rtol=1e-8 "
                               "--json",
                               test_write(t, "body.ini", MATERIAL), bodies[d - 2], degree, order,
                               refine, A + B / ratio, p);
    return fabs(JSON(run.out, "probes.wall.displacement.%d", d - 1) / (A + B) - 1);
}

static double lame_order(Test *t, int d, int degree, int order, int refine)
{
    return log2(lame_error(t, d, degree, order, refine) /
                lame_error(t, d, degree, order, refine + 1));
}

SLOW_TEST(curved_cells_keep_the_order_of_lames_solution_and_straight_ones_lose_it)
{
    for (int degree = 1; degree <= 3; degree++)
        CHECK_NEAR(lame_order(t, 2, degree, degree, 2), degree + 1, 0.2);
    CHECK_NEAR(lame_order(t, 2, 3, 1, 1), 2, 0.1);
    CHECK(lame_order(t, 3, 2, 2, 1) > 2.8);
    CHECK_BELOW(lame_order(t, 3, 2, 1, 1), 2);
}

/* The unloaded area is pi / (4 J), where (mu + p) J - mu + lambda ln J = 0. */
TEST(curved_disk_case_converges_to_its_closed_form)
{
    const double J = 0.6;
    double error[2];
    for (int level = 0; level < 2; level++) {
        const Outcome run = corfem(t,
                                   "run disk mesh.cells=2 mesh.refine=%d solver.rtol=1e-12 "
                                   "boundary.rim.pressure=%.17g --json",
                                   level, (1 - log(J)) / J - 1);
        error[level] = JSON(run.out, "volume.found") * J / atan(1) - 1;
        CHECK_NEAR(JSON(run.out, "probes.rim.displacement.0"), 1 / sqrt(J) - 1, 1e-9);
    }
    CHECK_NEAR(log2(error[0] / error[1]), 4, 0.1);
}

TEST(curved_cell_that_folds_is_refused_by_its_label)
{
    static const char *const heights[] = {"0.2", "0.3"}; /* det J at vertex 2 is 1 - 4 height */
    for (int k = 0; k < LENGTH(heights); k++) {
        char text[300];
        snprintf(text, sizeof text,
                 "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n6\n1 0 0 0\n2 1 0 0\n3 0 1 0\n"
                 "4 0.5 %s 0\n5 0.5 0.5 0\n6 0 0.5 0\n$EndNodes\n"
                 "$Elements\n1\n77 9 2 1 1 1 2 3 4 5 6\n$EndElements\n",
                 heights[k]);
        const Outcome run = corfem(t, "mesh %s", test_write(t, "bent.msh", text));
        CHECK(run.status == (k == 0 ? 0 : 2));
        if (k == 1)
            CHECK_CONTAINS(run.err, "cell 77");
    }
}
