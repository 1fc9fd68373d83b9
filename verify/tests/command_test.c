/* The command line as users meet it: bad input, failure, and the files and formats that
 * come out. */
#include "verify/tests/test.h"

#include "fem/io/text.h"
#include "verify/data.h"

#define SMALL "run slab 'mesh.cells=(6,2,2)' "

TEST(command_bad_input_is_named_and_exits_2)
{
    static const char *const cases[][2] = {
        {SMALL "material.yong=1", "did you mean 'young'"},
        {SMALL "materal.young=1", "did you mean 'material'"},
        {SMALL "material.law=neohookean", "did you mean 'neo-hookean'"},
        {SMALL "young=1", "section.key=value"},
        {"run absent.ini", "absent.ini"},
        {"run slap", "did you mean 'slab'"},
        {SMALL "mesh.shape= mesh.size= mesh.cells= mesh.file=absent.msh", "absent.msh"},
        {SMALL "boundary.xmn.pressure=1", "did you mean 'xmin'? It has xmin (1), xmax (2)"},
        {SMALL "material.young=-1kPa", "young: must be positive"},
        {SMALL "'material.young=1 kPa * (x / (5 mm) - 1)'", "must be positive, but is -"},
        {SMALL "material.poisson=0.5", "poisson: must lie"},
        {SMALL "material.mu=1", "either mu and lambda"},
        {"run sheared-block material.lambda=-4", "lambda: must not be negative"},
        {SMALL "boundary.xmin.displacement=", "nothing holds the body"},
        {SMALL "boundary.xmin.displacement= boundary.xmin.spring-normal=1e6", "slide along y"},
        {SMALL "boundary.xmin.displacement= boundary.xmin.spring-tangent=1e6 "
               "boundary.ymin.displacement-x=0 "
               "boundary.xmin.spring-normal=-1",
         "must not be negative"},
        {"run sheared-block boundary.ymin.displacement= boundary.ymin.displacement-x=0 "
         "boundary.xmin.displacement-y=0",
         "turn about z"},
        {"run twisted-beam 'fibres.fibre=(y, x, 0) / sqrt(x^2 + y^2)'",
         "fibre has no direction at (0, 0, 0)"},
        {"run twisted-beam 'fibres.fibre=(0, 0, 0)'", "0/0"},
        {"run twisted-beam 'fibres.fibre=(0, 0, 2)'", "parallel"},
        {"run twisted-beam material.bnn=3 fibres.sheet=", "'sheet' is missing"},
        {"run twisted-beam material.density=", "needs a density"},
        {SMALL "'load.body-force=(0, 0, sqrt(-x))'", "not finite"},
        {SMALL "'load.body-force=(0, 1)'", "3 dimensions"},
        {SMALL "'probe.tip.at=(10, 1, 1)'", "outside the mesh"},
        {SMALL "problem.degree=4", "from 1 to 3"},
        {SMALL "solver.steps=0", "from 1 to"},
        {SMALL "solver.rtol=1/0", "not finite"},
        {SMALL "constants.mm=3", "is a unit"},
        {"run slab mesh.cells=100000", "too many"},
        {"run slab mesh.cells=2.5", "whole number"},
        {"run slab mesh.size=0", "positive"},
        {SMALL "--out /dev/null/results", "cannot write"},
        {SMALL "--threads 0", "--threads"},
        {SMALL "--jsn", "did you mean '--json'"},
        {SMALL "material.young=1 kPa", "quotes"},
        {"rum slab", "did you mean 'run'"},
        {"mms slab", "[exact]"},
        {"mms slab problem.method=sellier", "use method = cauchy"},
        {"mms 'exact.displacement=(-2 * x, 0)'", "inside out"},
        {"mesh cube", "Choose from square"},
        {"show slap", "'slab'"},
        {"help nothing", "cases"}};
    for (int k = 0; k < LENGTH(cases); k++) {
        const Outcome run = corfem(t, "%s --json", cases[k][0]);
        CHECK(run.status == 2);
        CHECK_CONTAINS(run.err, cases[k][1]);
        CHECK(json_at(run.out, "error") != NULL);
    }
}

TEST(command_faults_in_a_case_file_give_their_line)
{
    static const char *const cases[][2] = {
        {"# title\n\n[solver]\nrtoll = 1e-6\n",
         "bad.ini:4: [solver] rtoll: unknown key 'rtoll'; did you mean 'rtol'?"},
        {"[mesh]\r\ncells = 1\r\nCells = 2\r\n",
         "bad.ini:3: 'Cells' is given twice, here and on line 2"},
        {"[constants]\na = 1 + \\\n  2\nb = 0,3\n", "bad.ini:4:"},
        {"[mesh\n", "bad.ini:1:"},
        {"shape = slab\n", "before any section"},
        {"[mesh]\nshape\n", "key = value"},
        {"[boundary]\n", "needs a name"},
        {"", "[mesh]"}};
    for (int k = 0; k < LENGTH(cases); k++) {
        const Outcome run = corfem(t, "run %s", test_write(t, "bad.ini", cases[k][0]));
        CHECK(run.status == 2 && !*run.out);
        CHECK_CONTAINS(run.err, cases[k][1]);
    }
}

TEST(command_a_case_may_be_typed_in_many_ways)
{
    const char *path = test_write(
        t, "typed.ini",
        "\xEF\xBB\xBF[ PROBLEM ]\r\nDirection=Inverse ; comment\r\n[constants]\r\nL = 10mm\r\nw = "
        "0.3 * l\r\n"
        "[Mesh]\r\n\tshape = \"slab\"\r\nsize = (L, w, w)\r\ncells = (6, 2, "
        "2)\r\n[material]\r\nlaw = Neo_Hookean_Split\r\n"
        "young = 0.01 MPa\r\npoisson = .3\r\n[load]\r\nbody_force = (0, 0, 10) kN/m^3\r\n"
        "[boundary 1]\r\ndisplacement = 0\r\n[probe tip]\r\nat = (L, w / 2, w / 2)");
    CHECK_NEAR(JSON(corfem(t, "run %s --json", path).out, "probes.tip.displacement.2"),
               JSON(corfem(t, SMALL "--json").out, "probes.tip.displacement.2"), 1e-13);
}

/* Under a pull p on all sides, a neo-Hookean square with lambda = 0 has no solution from p = mu. */
TEST(command_a_load_with_no_solution_exits_1_and_leaves_no_result)
{
    const char *path = test_write(
        t, "burst.ini",
        "[problem]\ndirection = inverse\n[mesh]\nshape = square\ncells = 2\n"
        "[material]\nlaw = neo-hookean\nmu = 1\nlambda = 0\n[boundary xmin]\ndisplacement-x = 0\n"
        "[boundary ymin]\ndisplacement-y = 0\n[boundary xmax]\npressure = -2\n[boundary "
        "ymax]\npressure = -2\n[probe p]\nat = (1, 1)\n");
    const Outcome run = corfem(t, "run %s --json --out %s", path, test_path(t, "out"));
    CHECK(run.status == 1 && JSON(run.out, "converged") == 0);
    CHECK_NEAR(JSON(run.out, "load_reached"), 0.5, 0.01);
    CHECK_CONTAINS(run.err, "no solution");
    CHECK(!json_at(run.out, "probes.p") && isnan(JSON(run.out, "volume.found")));
    CHECK(!test_read(t, test_path(t, "out/burst.vtu")));
    CHECK_CONTAINS(corfem(t, "run %s solver.steps=3 solver.line-search=none", path).err,
                   "beyond 33.33 % of the load");
}

TEST(command_users_text_stays_text)
{
    char *text =
        text_format("%s\n[probe =a\"b,\xFF]\nat = (0, 0, 0)\n", data_find("cases", "slab")->text);
    const char *path = test_write(t, "odd.ini", text);
    CHECK(JSON(corfem(t, "run %s mesh.cells=2 --json", path).out,
               "probes.=a\\\"b,\u00ff.displacement.0") == 0);
    CHECK_CONTAINS(corfem(t, "run %s mesh.cells=2 --csv", path).out, "\n\"'=a\"\"b,\u00ff\",");
    free(text);
}

TEST(command_mms_writes_its_table_and_plot)
{
    char *text = text_format("%s\n[series <P1> & co]\nproblem.degree = 1\n",
                             data_find("studies", "cauchy-eshelby")->text);
    const Outcome study =
        corfem(t, "mms %s problem.degree=1 problem.method=cauchy mms.levels=3 --out %s",
               test_write(t, "mine.ini", text), test_path(t, "a/b"));
    const char *svg = test_read(t, test_path(t, "a/b/mine.svg"));
    CHECK(study.status == 0 && !strstr(study.out, "cauchy P2"));
    CHECK_CONTAINS(study.out, "paper: steps");
    CHECK_CONTAINS(svg, "class=\"slope\"");
    CHECK_CONTAINS(svg, "&#60;P1&#62; &#38; co");
    CHECK_CONTAINS(test_read(t, test_path(t, "a/b/mine.csv")), "\ncauchy P1,1,16,578,");
    CHECK(JSON(test_read(t, test_path(t, "a/b/mine.json")), "series.0.expected_l2_order") == 2);
    free(text);
}

TEST(command_list_show_and_help_know_what_is_built_in)
{
    const Outcome list = corfem(t, "list");
    for (const DataFile *file = DATA_FILES; file->folder; file++)
        if (strcmp(file->folder, "cases") == 0) {
            CHECK_CONTAINS(list.out, file->name);
            CHECK(strcmp(corfem(t, "show %s", file->name).out, file->text) == 0);
        }
    CHECK(json_at(corfem(t, "list --json").out, "laws.4.name") != NULL);
    CHECK_CONTAINS(corfem(t, "help").out, "corfem run CASE");
    CHECK_CONTAINS(corfem(t, "help cases").out, "spring-normal");
    CHECK_CONTAINS(corfem(t, "--version").out, "corfem 0.");
    CHECK(!*corfem(t, SMALL "--quiet").err);
    CHECK_CONTAINS(corfem(t, SMALL "--verbose").err, "residual");
}

TEST(command_profile_charges_all_the_time_to_phases)
{
    static const char *const phases[] = {
        "reading",         "set_up",        "residuals", "jacobians",
        "preconditioners", "linear_solves", "results",   "other"};
    const char *run = corfem(t, "run slab solver.linear=direct solver.reuse-factors=no "
                                "'mesh.cells=(6,2,2)' problem.check=none --profile --json")
                          .out;
    double sum = 0;
    for (int k = 0; k < LENGTH(phases); k++) {
        CHECK(JSON(run, "profile.%s.seconds", phases[k]) > 0);
        sum += JSON(run, "profile.%s.seconds", phases[k]);
    }
    CHECK(sum >= JSON(run, "seconds"));
    CHECK(JSON(run, "profile.jacobians.calls") == JSON(run, "nonlinear_iterations"));
    CHECK(JSON(run, "profile.preconditioners.calls") == JSON(run, "nonlinear_iterations"));
    CHECK(JSON(run, "profile.cell_models.calls") == 0);
    const char *cell = corfem(t, "run cell time.step=0.1ms time.end=1ms --profile --json").out;
    CHECK(JSON(cell, "profile.cell_models.calls") >= 10);
    CHECK(!json_at(corfem(t, SMALL "--json").out, "profile"));
    CHECK_CONTAINS(corfem(t, SMALL "--profile").out, "Jacobians");
    const Outcome csv = corfem(t, SMALL "--profile --csv");
    CHECK(!strstr(csv.out, "Jacobians") && strstr(csv.err, "Jacobians"));
    CHECK(corfem(t, "mms --profile").status == 2);
}
