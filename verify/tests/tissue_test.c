/* The monodomain and the bidomain. */
#include "verify/tests/test.h"

#include "fem/io/text.h"
#include "linalg/random.h"
#include "linalg/vector.h"
#include "physics/electro/lean.h"

/* A few steps on a small wall, with a stimulus that its cells can see. */
static const char WALL[] = "run bidomain 'mesh.cells=(4,4,4)' 'mesh.azimuth=(-10deg,10deg)' "
                           "'mesh.latitude=(-27deg,-18deg)' time.step=0.1ms time.end=0.8ms --json";

static const char SHEET[] = "[problem]\nphysics = monodomain\n"
                            "[mesh]\nshape = square\nsize = (3 mm, 2 mm)\ncells = (18, 12)\n"
                            "[fibres]\nfibre = (2, 1)\n"
                            "[tissue]\nchi = 1000 / cm\ncapacitance = 1 uF/cm^2\n"
                            "sigma-i = (3, 1) * mS/cm\nsigma-e = (6, 2) * mS/cm\n"
                            "[cell]\nmodel = fitzhugh-nagumo\n"
                            "[stimulus]\nwhere = x < 0.5 mm\ncurrent = 1 mA/cm^3\nduration = 1 ms\n"
                            "[time]\nstep = 0.1 ms\nend = 8 ms\n"
                            "[probe a]\nat = (1 mm, 1 mm)\n[probe b]\nat = (2.5 mm, 1 mm)\n";

static Outcome run_sheet(Test *t, const char *keys)
{
    return corfem(t, "run %s --json %s", test_write(t, "sheet.ini", SHEET), keys);
}

TEST(tissue_solvers_reach_one_solution)
{
    static const char *const solvers[] = {
        "nonlinear=inexact-newton", "nonlinear=lbfgs-preonly", "nonlinear=lbfgs-jac-low",
        "nonlinear=ngmres",         "nonlinear=ncg",           "linear=direct",
        "preconditioner=ilu"};
    const char *exact =
        corfem(t, "%s solver.nonlinear=newton solver.linear=direct solver.rtol=1e-10", WALL).out;
    CHECK(JSON(exact, "probes.stimulated.v") > 0 && JSON(exact, "probes.beside.u_e") != 0);
    for (int k = 0; k < LENGTH(solvers); k++) {
        const char *json = corfem(t, "%s solver.rtol=1e-7 solver.%s", WALL, solvers[k]).out;
        test_context(t, "%s", solvers[k]);
        CHECK_NEAR(JSON(json, "probes.beside.v"), JSON(exact, "probes.beside.v"), 1e-6);
        CHECK_NEAR(JSON(json, "probes.beside.u_e"), JSON(exact, "probes.beside.u_e"), 1e-6);
    }
}

/* With the symmetries of a bidomain's. Its nodes form a ring, with some long chords. */
static Matrix symmetric_matrix(int nodes, bool is_lumped, Random *random)
{
    int *table = NEW_TABLE(int, nodes, 3);
    for (size_t i = 0; i < (size_t)nodes; i++) {
        table[3 * i] = (int)i;
        table[3 * i + 1] = (int)(i + 1) % nodes;
        table[3 * i + 2] = (int)(i + random_below(random, nodes / 8) + 2) % nodes;
    }
    Graph cells = graph_from_table(nodes, nodes, 3, table);
    Graph users = graph_transpose(&cells);
    const Matrix A = matrix_create(graph_product(&users, &cells), 2, 2);
    for (int i = 0; i < nodes; i++)
        for (size_t k = A.pattern.start[i]; k < A.pattern.start[i + 1]; k++) {
            double *block = matrix_block(&A, k);
            double *mirror = matrix_find(&A, A.pattern.column[k], i);
            block[0] = mirror[0] = random_uniform(random);
            block[3] = mirror[3] = random_uniform(random);
            block[1] = block == mirror || !is_lumped ? -random_uniform(random) : 0;
            block[2] = mirror[1] = mirror[2] = block[1];
        }
    graph_free(&cells);
    graph_free(&users);
    free(table);
    return A;
}

static void check_lean_matrix(Test *t, bool is_lumped)
{
    enum { NODES = 40000 };
    Random random = {9};
    Matrix A = symmetric_matrix(NODES, is_lumped, &random);
    LeanMatrix lean = lean_create(&A, is_lumped);
    double *x = NEW_TABLE(double, NODES, 2);
    double *y[2] = {NEW_TABLE(double, NODES, 2), NEW_TABLE(double, NODES, 2)};
    for (int i = 0; i < 2 * NODES; i++)
        x[i] = y[1][i] = random_uniform(&random);
    matrix_multiply(&A, x, y[0]);
    lean.base.apply(&lean.base, x, y[1]);
    CHECK_BELOW(vector_distance(2 * NODES, y[0], y[1]), 1e-14 * vector_norm(2 * NODES, y[0]));
    const Schedule *schedule = &lean.schedule;
    CHECK(schedule->colours < schedule->chunks);
    int races = 0;
    for (int j = 0; j < NODES; j++) { /* the rows that add to y_j are its neighbours up to j */
        const int *row = A.pattern.column + A.pattern.start[j];
        const int count = (int)(graph_find(&A.pattern, j, j) - A.pattern.start[j]) + 1;
        for (int pair = 0; pair < count * count; pair++) {
            const int a = row[pair / count] / schedule->chunk_size;
            const int b = row[pair % count] / schedule->chunk_size;
            races += a != b && schedule->colour[a] == schedule->colour[b];
        }
    }
    CHECK(races == 0);
    lean_free(&lean);
    matrix_free(&A);
    free(x);
    free(y[0]);
    free(y[1]);
}

TEST(tissue_lean_matrix_has_the_same_product_and_no_race)
{
    check_lean_matrix(t, true);
    check_lean_matrix(t, false);
}

TEST(tissue_jacobians_match_finite_differences)
{
    CHECK_BELOW(JSON(corfem(t, "%s --check-jacobian", WALL).out, "jacobian.error"), 1e-6);
    const Outcome run = run_sheet(t, "time.scheme=implicit time.end=2ms --check-jacobian");
    CHECK_BELOW(JSON(run.out, "jacobian.error"), 1e-6);
}

/* With sigma_e = 2 sigma_i the bidomain is a monodomain, and u_e = -(v - its mean) / 3. */
TEST(tissue_with_equal_anisotropy_is_a_monodomain)
{
    const char *one = run_sheet(t, "solver.rtol=1e-9").out;
    const char *two = run_sheet(t, "solver.rtol=1e-9 problem.physics=bidomain").out;
    CHECK_NEAR(JSON(two, "probes.b.activation"), JSON(one, "probes.b.activation"), 1e-10);
    CHECK(JSON(two, "activation.share") > 0.9);
    const Outcome start = run_sheet(t, "problem.physics=bidomain 'initial.v=x / 3mm * mV' "
                                       "time.step=1e-9 time.end=1e-9 solver.rtol=1e-9");
    CHECK_NEAR(JSON(start.out, "probes.b.u_e"), -(2.5 / 3 - 0.5) / 3 * 1e-3, 1e-8);
}

TEST(tissue_has_its_u_e_before_the_first_step)
{
    static const char *const solvers[] = {"linear=cg", "linear=direct", "preconditioner=jacobi"};
    for (int k = 0; k < LENGTH(solvers); k++) {
        char *keys = text_format("problem.physics=bidomain 'initial.v=x / 3mm * mV' mesh.refine=1 "
                                 "time.end=0.1ms solver.%s --out %s",
                                 solvers[k], test_path(t, "out"));
        test_context(t, "%s", solvers[k]);
        CHECK(run_sheet(t, keys).status == 0);
        const char *u_e = test_shell(t, "sed -n '2s/.*,//p' out/*.csv").out; /* at probe b */
        CHECK_NEAR(strtod(u_e, NULL), -(2.5 / 3 - 0.5) / 3 * 1e-3, 1e-11);
        free(keys);
    }
}

TEST(tissue_zones_have_their_own_conductivities_and_cells)
{
    const double plain = JSON(run_sheet(t, "").out, "probes.b.activation");
    const char *scar = run_sheet(t, "'tissue.scar.where=abs(x - 2mm) < 0.2mm' tissue.scar.sigma=0 "
                                    "problem.mass=lumped")
                           .out;
    CHECK(JSON(scar, "probes.a.activation") > 0 && JSON(scar, "probes.b.peak") == 0);
    CHECK_CONTAINS(json_at(scar, "probes.b.activation"), "null");
    const char *quick = run_sheet(t, "'cell.quick.where=x > 1.5mm' cell.quick.c=0.02mV").out;
    CHECK(JSON(quick, "probes.b.activation") < plain - 1e-4);
    const char *undone = run_sheet(t, "'cell.quick.where=x > 1.5mm' cell.quick.c=0.02mV "
                                      "'cell.later.where=x > 1mm' cell.later.c=0.1mV")
                             .out;
    CHECK_NEAR(JSON(undone, "probes.b.activation"), plain, 1e-9);
}

/* Tissue that does not conduct is so many single cells. */
TEST(tissue_cells_of_each_type_keep_to_their_nodes)
{
    const char *json =
        run_sheet(t, "'mesh.cells=(6,2)' tissue.sigma-i=0 problem.mass=lumped "
                     "cell.model=ten-tusscher 'cell.b.where=x > 2mm' cell.b.type=endo "
                     "stimulus.where= stimulus.current=52mA/cm^3 time.step=0.05ms")
            .out;
    static const char *const types[][2] = {{"a", "epi"}, {"b", "endo"}};
    for (int k = 0; k < 2; k++) {
        const char *cell = corfem(t,
                                  "run cell cell.type=%s stimulus.start=0 time.step=0.05ms "
                                  "time.end=8ms --json",
                                  types[k][1])
                               .out;
        CHECK_NEAR(JSON(json, "probes.%s.v", types[k][0]), JSON(cell, "probes.cell.v"), 1e-6);
    }
}

/* A uniform gradient g in a small block is a dipole of -sigma g times its volume. */
TEST(tissue_ecg_is_a_dipole_from_afar)
{
    const char *json =
        corfem(t, "run monodomain 'mesh.size=(1mm,1mm,1mm)' mesh.cells=2 "
                  "probe.centre.at='(0,0,0)' probe.far.at='(0,0,0)' stimulus.current=0 "
                  "'electrode.ahead.at=(100.5mm,0.5mm,0.5mm)' 'initial.v=-50 * x' "
                  "time.step=1e-12 time.end=1e-12 --json")
            .out;
    const double dipole = 0.17 * 0.62 / (0.17 + 0.62) * 50 * 1e-9;
    CHECK_NEAR(JSON(json, "probes.ahead.ecg") * 16 * atan(1) * 0.2 * 0.1 * 0.1 / dipole, 1, 1e-4);
}

TEST(tissue_says_when_a_step_is_too_long)
{
    const Outcome unstable = run_sheet(t, "time.step=0.6ms stimulus.current=1.3mA/cm^3");
    CHECK(unstable.status == 1);
    CHECK_CONTAINS(unstable.err, "unstable");
    CHECK(run_sheet(t, "time.step=0.6ms time.scheme=implicit problem.mass=lumped").status == 0);
    static const char *const solvers[] = {"newton", "lbfgs-preonly", "lbfgs-jac-low", "ncg"};
    for (int k = 0; k < LENGTH(solvers); k++) {
        char keys[64];
        snprintf(keys, sizeof keys, "time.step=0.8ms solver.nonlinear=%s", solvers[k]);
        const Outcome run = run_sheet(t, keys);
        CHECK_CONTAINS(json_at(run.out, "reason"), "not-convex");
        CHECK_CONTAINS(run.err, "below 0.6");
    }
    const Outcome tried =
        run_sheet(t, "time.step=0.7ms time.end=1.4ms time.scheme=implicit solver.linear=direct");
    CHECK(tried.status == 0);
    CHECK_CONTAINS(json_at(tried.out, "warning"), "not convex");
}

TEST(tissue_faults_are_named)
{
    static const char *const faults[][2] = {{"'stimulus.where=x < -1'", "no quadrature point"},
                                            {"stimulus.current=52pA/pF", "uA/mm^3"},
                                            {"stimulus.boundary=nowhere", "xmin"},
                                            {"tissue.sigma=1", "either sigma"},
                                            {"tissue.sigma-e=0", "must be positive"},
                                            {"'tissue.chi=1+t'", "cannot change with time"},
                                            {"tissue.scar.sigma=0", "where"},
                                            {"'cell.scar.where=x > 1'", "no vertex"},
                                            {"cell.c=0.1", "add the unit"},
                                            {"time.scheme=bdf2", "imex or implicit"},
                                            {"problem.degree=2 problem.mass=lumped", "consistent"},
                                            {"'electrode.e.at=(1mm,1mm,0)'", "in the bath"}};
    for (int k = 0; k < LENGTH(faults); k++) {
        const Outcome run = run_sheet(t, faults[k][0]);
        test_context(t, "%s", faults[k][0]);
        CHECK(run.status == 2);
        CHECK_CONTAINS(run.err, faults[k][1]);
    }
}

TEST(tissue_error_in_time_halves_with_the_step)
{
    const char *longer = run_sheet(t, "time.end=2ms time.reference-halvings=4").out;
    const char *shorter =
        run_sheet(t, "time.end=2ms time.step=0.05ms time.reference-halvings=4").out;
    CHECK_NEAR(JSON(longer, "time_error.l2") / JSON(shorter, "time_error.l2"), 2, 0.15);
}

static void check_restart(Test *t, const char *scheme)
{
    static const char keys[] = "run bidomain mesh.cells=14 time.checkpoint-every=3 --json";
    static const char *const readings[] = {"probes.beside.v", "probes.beside.u_e",
                                           "probes.beside.peak"};
    const char *folder = test_path(t, *scheme ? "imex" : "implicit");
    const char *whole = corfem(t, "%s %s time.end=0.25ms --threads 1", keys, scheme).out;
    corfem(t, "%s %s time.end=0.15ms --threads 2 --out %s", keys, scheme, folder);
    const char *rest =
        corfem(t, "%s %s time.end=0.25ms --threads 2 time.restart=%s", keys, scheme, folder).out;
    for (int k = 0; k < LENGTH(readings); k++)
        CHECK(JSON(whole, "%s", readings[k]) == JSON(rest, "%s", readings[k]));
}

SLOW_TEST(tissue_has_the_same_digits_on_two_threads_and_after_a_restart)
{
    check_restart(t, "");
    check_restart(t, "time.scheme=imex solver.nonlinear=");
}

SLOW_TEST(tissue_converges_at_its_orders)
{
    static const char *const studies[] = {"monodomain", "bidomain"};
    for (int k = 0; k < LENGTH(studies); k++) {
        const Outcome run = corfem(t, "mms %s mms.refine=space time.end=0.02ms --json", studies[k]);
        test_context(t, "%s", studies[k]);
        CHECK(run.status == 0 && JSON(run.out, "series.0.expected_l2_order") == 2);
    }
}

SLOW_TEST(tissue_waves_have_their_known_speeds)
{
    const Outcome front = corfem(t, "benchmark nagumo-front --row 2 --json");
    CHECK(front.status == 0 && JSON(front.out, "studies.0.agrees") == 4);
    CHECK_NEAR(JSON(front.out, "cells.4.computed") / (sqrt(5 * 0.2 / 2) * 0.8), 1, 0.005);
    const Outcome cable = corfem(t, "benchmark cable --row 2 --json");
    CHECK_NEAR(JSON(cable.out, "cells.6.computed") / 0.6135, 1, 0.01);
}
