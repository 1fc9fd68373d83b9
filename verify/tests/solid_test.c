/* Every law in every form: Jacobians, orders of convergence, and closed forms. */
#include "verify/tests/test.h"

#include "fem/io/text.h"
#include "physics/solid/law.h"

static const char *const FORMS[] = {"direction = forward", "method = cauchy", "method = eshelby"};

/* A case with every kind of load, in which everything varies in space. To be freed. */
static char *awkward_case(const Law *law, const char *form, int dim, int degree)
{
    Error parameters = {0};
    for (int p = 0; p < law_parameter_count(law); p++)
        error_append(&parameters, "%s = %g + 0.3 * x * y\n", law->parameter[p].name,
                     1.4 + 0.37 * p);
    const char *z = dim == 3 ? ", 0.03 * x" : "";
    /* Collagen that goes slack makes the manufactured force jump, so it is kept taut. */
    const double pull = !strstr(law->name, "gasser") ? 0 : strstr(form, "forward") ? 0.12 : -0.12;
    return text_format(
        "[problem]\n%s\ndegree = %d\ncheck = none\n[mesh]\nshape = %s\ncells = 2\n"
        "[material]\nlaw = %s\ndensity = 1.3 + x\n%s"
        "[fibres]\nfibre = (cos(x + y), sin(x + y)%s)\nsheet = (-1, 0.4 + x%s)\ndispersion = 0.3\n"
        "[load]\nbody-force = (0.1 * y, 0.2%s)\ngravity = (-0.1, 0.1 * x%s)\nactive-tension = 0.2 "
        "+ 0.1 * y\n"
        "[boundary xmin]\ndisplacement = (0.02 * y, 0.01%s)\n"
        "[boundary ymin]\ndisplacement-y = 0.01 + 0.03 * x\npressure = 0.1\n"
        "[boundary xmax]\npressure = 0.2 * y\ntraction = (0.1, -0.1 * y%s)\n"
        "[boundary ymax]\ntrue-traction = (0.1 * x, 0.05%s)\nspring-normal = 2 + x\nspring-tangent "
        "= 0.7\n"
        "[exact]\ndisplacement = %g * (sin(1.4 * x + y), cos(0.9 * x - 1.7 * y + z)%s) + %g * "
        "(x, y%s)\n",
        form, degree, dim == 2 ? "square" : "slab", law->name, parameters.message, z, z, z, z, z, z,
        z, pull == 0 ? 0.03 : 0.01, z, pull, dim == 3 ? ", -z" : "");
}

static void check_jacobian(Test *t, char *text, const char *override)
{
    const Outcome run =
        corfem(t, "run %s %s --check-jacobian --json", test_write(t, "case.ini", text), override);
    test_context(t, "%s %s %.110s", run.err, override, text);
    CHECK_BELOW(JSON(run.out, "jacobian.error"), 2e-7);
    free(text);
}

TEST(solid_jacobians_match_finite_differences)
{
    for (int k = 0; law_at(k); k++)
        for (int dim = 2; dim <= 3; dim++) {
            for (int form = 0; form < LENGTH(FORMS); form++)
                check_jacobian(t, awkward_case(law_at(k), FORMS[form], dim, 1 + (k + form) % 3),
                               "fibres.frame=reference");
            check_jacobian(t, awkward_case(law_at(k), FORMS[1], dim, 1), "fibres.frame=loaded");
        }
}

TEST(solid_jacobians_match_on_quadrilaterals_and_hexahedra)
{
    for (int degree = 1; degree <= 2; degree++) {
        check_jacobian(t, awkward_case(law_at(0), FORMS[0], 2, degree), "mesh.element=quad");
        check_jacobian(t, awkward_case(law_at(0), FORMS[degree], 3, degree), "mesh.element=hex");
    }
}

static void check_orders(Test *t, char *text, int degree, const char *keys)
{
    const Outcome study =
        corfem(t, "mms %s mms.levels=2 %s --json", test_write(t, "case.ini", text), keys);
    test_context(t, "%s %.110s", study.err, text);
    CHECK_NEAR(JSON(study.out, "series.0.rows.1.l2_order"), degree + 1, 0.3);
    CHECK_NEAR(JSON(study.out, "series.0.rows.1.h1_order"), degree, 0.2);
    free(text);
}

TEST(solid_manufactured_orders_hold_for_every_law_and_form)
{
    for (int k = 0; law_at(k); k++)
        for (int form = 0; form < LENGTH(FORMS); form++) {
            const int degree = 2 + (k + form) % 2;
            check_orders(t, awkward_case(law_at(k), FORMS[form], 2, degree), degree,
                         "mesh.cells=6");
        }
    check_orders(t, awkward_case(law_at(4), FORMS[1], 2, 2), 2, "mesh.cells=6 fibres.frame=loaded");
}

SLOW_TEST(solid_manufactured_orders_hold_on_tetrahedra)
{
    static const char *const cells[] = {"mesh.cells=8", "mesh.cells=3", "mesh.cells=2"};
    for (int k = 0; law_at(k); k++) { /* nine laws meet each form in each degree */
        const int degree = 1 + (k + k / 3) % 3;
        check_orders(t, awkward_case(law_at(k), FORMS[k % 3], 3, degree), degree,
                     cells[degree - 1]);
    }
}

/* Compressible, or not; and for svk also with the pressure of its lambda. */
static const char *mixed_keys(const Law *law, int variant)
{
    if (variant % 2)
        return "problem.formulation=mixed material.incompressible=yes material.penalty=0.8";
    return variant % 4 == 0 && strcmp(law->name, "svk") == 0
               ? "problem.formulation=mixed material.kappa= material.penalty=0.8"
               : "problem.formulation=mixed";
}

TEST(solid_mixed_jacobians_match_finite_differences)
{
    for (int k = 0; law_at(k); k++)
        for (int v = 0; v < (k == 2 ? 8 : 2); v++)
            check_jacobian(t,
                           awkward_case(law_at(k), FORMS[(k + v + v / 4) % 2], 2 + (k / 2 + v) % 2,
                                        1 + (k + v) % 3),
                           mixed_keys(law_at(k), v));
    for (int dim = 2; dim <= 3; dim++)
        check_jacobian(t, awkward_case(law_at(6), FORMS[0], dim, 1),
                       "problem.formulation=mixed time.step=0.7 time.end=0.7 material.damping=0.4 "
                       "material.viscosity=0.3 boundary.xmax.dashpot-normal=0.2");
}

static void check_mixed_orders(Test *t, char *text, int degree, const char *keys, const char *more)
{
    const Outcome study = corfem(t, "mms %s mms.levels=2 mesh.cells=6 %s %s --json",
                                 test_write(t, "case.ini", text), keys, more);
    test_context(t, "%s %s %s %.110s", study.err, keys, more, text);
    CHECK_NEAR(JSON(study.out, "series.0.rows.1.l2_order"), degree + 1, 0.4); /* still rising */
    CHECK_NEAR(JSON(study.out, "series.0.rows.1.h1_order"), degree, 0.4);
    CHECK(JSON(study.out, "series.1.rows.1.l2_order") > degree - 0.4);
    free(text);
}

SLOW_TEST(solid_mixed_manufactured_orders_hold_for_every_law)
{
    static const char pressure[] = "'exact.pressure=0.2*sin(1.3*x+2*y)'";
    for (int k = 0; law_at(k); k++)
        for (int v = 0; v < (k == 2 ? 8 : 2); v++) {
            const int degree = 1 + (k + v) % 3;
            check_mixed_orders(t, awkward_case(law_at(k), FORMS[(k + v + v / 4) % 2], 2, degree),
                               degree, mixed_keys(law_at(k), v), v % 4 ? pressure : "");
        }
}

TEST(solid_study_fails_when_an_order_is_lost)
{
    char *text = awkward_case(law_at(0), FORMS[0], 2, 3);
    const Outcome study =
        corfem(t, "mms %s mms.levels=3 solver.rtol=0.03 solver.linear=direct --json",
               test_write(t, "case.ini", text));
    CHECK(study.status == 1 && JSON(study.out, "passed") == 0);
    free(text);
}

static const char BLOCK[] =
    "[mesh]\nshape = square\nsize = (2, 1)\ncells = 3\n"
    "[material]\nlaw = neo-hookean\nmu = 3\nlambda = 0\n"
    "[boundary xmin]\ndisplacement-x = 0\n[boundary ymin]\ndisplacement-y = 0\n"
    "[solver]\nrtol = 1e-12\n[probe end]\nat = (2, 1)\n";

/* With lambda = 0, a stretch a along x leaves y alone, and P = sigma = mu (a - 1/a):
 * 4.5 at a = 2. */
TEST(solid_each_load_stretches_a_block_as_the_closed_form_says)
{
    static const char *const loads[] = {"boundary.xmax.pressure=-4.5",
                                        "'boundary.xmax.traction=(4.5,0)'",
                                        "'boundary.xmax.true-traction=(4.5,0)'"};
    const char *path = test_write(t, "block.ini", BLOCK);
    for (int form = 0; form < LENGTH(FORMS); form++) {
        const double moved = form == 0 ? 2 : -1;
        for (int k = 0; k < LENGTH(loads); k++) {
            const Outcome run =
                corfem(t, "run %s 'problem.%s' %s --json", path, FORMS[form], loads[k]);
            CHECK_NEAR(JSON(run.out, "probes.end.displacement.0"), moved, 1e-9);
            CHECK_NEAR(JSON(run.out, "volume.found"), 2 + moved, 1e-9);
        }
        Outcome run = corfem(t, "run %s 'problem.%s' boundary.xmax.displacement-x=%g --json", path,
                             FORMS[form], fabs(moved));
        CHECK_NEAR(JSON(run.out, "probes.end.displacement.0"), moved, 1e-12);
        run = corfem(t,
                     "run %s 'problem.%s' boundary.xmax.pressure=-10.5 "
                     "boundary.xmax.spring-normal=%g --json",
                     path, FORMS[form], 6 / fabs(moved));
        CHECK_NEAR(JSON(run.out, "probes.end.displacement.0"), moved, 1e-9);
        run = corfem(t, "run %s 'problem.%s' load.active-tension=4.5 --json", path, FORMS[form]);
        CHECK_NEAR(JSON(run.out, "probes.end.displacement.0"), form == 0 ? -1 : 2, 1e-9);
    }
}

/* The same beam with lengths times L and stresses times S. */
static Outcome scaled_beam(Test *t, double L, double S)
{
    return corfem(t,
                  "run slab 'mesh.size=(10,3,3)*%g' 'mesh.cells=(12,4,4)' material.young=%g "
                  "'load.body-force=(0,0,3e-3*%g)' 'probe.tip.at=(10,1,1)*%g' "
                  "'boundary.xmin.displacement=(0,0.1*z,0)' "
                  "boundary.zmax.spring-normal=%g --json",
                  L, S, S / L, L, 1e-4 * S / L);
}

TEST(solid_results_and_counts_do_not_depend_on_units)
{
    const Outcome plain = scaled_beam(t, 1, 1);
    static const double scales[][2] = {{1e-3, 1e4}, {1e-9, 1e-9}, {1e4, 2e11}};
    for (int k = 0; k < LENGTH(scales); k++) {
        const Outcome run = scaled_beam(t, scales[k][0], scales[k][1]);
        CHECK_NEAR(JSON(run.out, "probes.tip.displacement.2") / scales[k][0],
                   JSON(plain.out, "probes.tip.displacement.2"), 1e-7);
        CHECK(JSON(run.out, "nonlinear_iterations") == JSON(plain.out, "nonlinear_iterations"));
        CHECK_NEAR(JSON(run.out, "linear_iterations"), JSON(plain.out, "linear_iterations"), 1);
    }
}

TEST(solid_tiny_strains_keep_their_digits)
{
    static const char *const cases[][2] = {{"slab 'mesh.cells=(6,2,2)'", "load.body-force"},
                                           {"twisted-beam 'mesh.cells=(5,1,1)' material.law=usyk "
                                            "boundary.zmin.pressure=0 boundary.xmax.traction=0",
                                            "load.gravity"}};
    for (int k = 0; k < LENGTH(cases); k++) {
        const Outcome small =
            corfem(t, "run %s '%s=(0,0,1e-6)' solver.rtol=1e-9 --json", cases[k][0], cases[k][1]);
        const Outcome tiny =
            corfem(t, "run %s '%s=(0,0,1e-16)' solver.rtol=1e-9 --json", cases[k][0], cases[k][1]);
        CHECK_NEAR(1e10 * JSON(tiny.out, "probes.tip.displacement.2") /
                       JSON(small.out, "probes.tip.displacement.2"),
                   1, 1e-6);
    }
}

SLOW_TEST(solid_threads_give_the_same_digits)
{
    static const char *const cases[] = {
        "slab 'mesh.cells=(36,12,12)'", "slab solver.linear=direct",
        "twisted-beam problem.method=eshelby problem.direction=inverse",
        "sheared-block mesh.cells=24"};
    for (int k = 0; k < LENGTH(cases); k++) {
        const Outcome one = corfem(t, "run %s problem.check=none --json --threads 1", cases[k]);
        for (int threads = 2; threads <= 3 && CHECK(one.status == 0); threads++) {
            const Outcome more =
                corfem(t, "run %s problem.check=none --json --threads %d", cases[k], threads);
            CHECK(JSON(more.out, "volume.found") == JSON(one.out, "volume.found"));
            CHECK(JSON(more.out, "probes.%s.displacement.1", k < 3 ? "tip" : "corner") ==
                  JSON(one.out, "probes.%s.displacement.1", k < 3 ? "tip" : "corner"));
        }
    }
}

SLOW_TEST(solid_every_solver_finds_the_same_shape)
{
    static const char *const solvers[] = {
        "solver.linear=direct solver.reuse-factors=no",
        "solver.linear=fgmres",
        "solver.preconditioner=ilu solver.ilu-level=1",
        "solver.preconditioner=jacobi solver.restart=500",
        "solver.steps=adaptive",
        "solver.steps=3 solver.line-search=backtracking solver.max-iterations=200",
        "solver.change-of-variable=no",
        "solver.linear-max-iterations=2"};
    const char *slab = "run slab 'mesh.cells=(12,4,4)' solver.rtol=1e-10 problem.check=none --json";
    const double tip = JSON(corfem(t, "%s", slab).out, "probes.tip.displacement.2");
    for (int k = 0; k < LENGTH(solvers); k++)
        CHECK_NEAR(JSON(corfem(t, "%s %s", slab, solvers[k]).out, "probes.tip.displacement.2") /
                       tip,
                   1, 1e-8);
}

SLOW_TEST(solid_change_of_variable_keeps_multigrid_fast_at_large_rotation)
{
    const char *slab = "run slab 'load.body-force=(0,0,100e3)' solver.linear=gmres "
                       "solver.linear-rtol=1e-6 problem.check=none --json";
    const Outcome with = corfem(t, "%s", slab);
    const Outcome without = corfem(t, "%s solver.change-of-variable=no", slab);
    CHECK(JSON(with.out, "linear_iterations") < 16 * JSON(with.out, "nonlinear_iterations"));
    CHECK(JSON(without.out, "linear_iterations") > 3 * JSON(with.out, "linear_iterations"));
}

SLOW_TEST(solid_default_solver_keeps_lu_for_a_nearly_incompressible_body)
{
    const Outcome run = corfem(
        t, "run eclipse solver.linear= boundary.endo.pressure=100kPa problem.check=none --json");
    CHECK(run.status == 0);
    CHECK_CONTAINS(json_at(run.out, "linear_solver"), "\"direct\"");
}
