/* Which solids have an energy, and the methods that minimise it. */
#include "verify/tests/test.h"

#include "physics/run.h"
#include "physics/solid/run.h"

#include "fem/io/text.h"
#include "linalg/random.h"
#include "linalg/vector.h"

static const char BLOCK[] =
    "[mesh]\nshape = slab\nsize = (2, 1, 1)\ncells = (3, 2, 2)\n"
    "[material]\nlaw = neo-hookean\nmu = 1\nlambda = 2\ndensity = 1\n"
    "[probe tip]\nat = (1.5, 0.5, 0.5)\n[boundary xmin]\ndisplacement = 0\n";

#define ON(side, line) "[boundary " side "]\n" line "\n"
#define ON_FLANKS(line) ON("ymin", line) ON("ymax", line) ON("zmin", line) ON("zmax", line)
#define ESHELBY "[problem]\nmethod = eshelby\n"
#define BENT "displacement = (0.1 x y, 0, 0.05 x^2)"

static const struct {
    const char *text;
    const char *cause; /* NULL if it has an energy */
} PROBLEMS[] = {
    {"[load]\ngravity = (0, 0, -0.03)\nactive-tension = 0.1\n" ON("xmax", "traction = (0.2, 0, 0)"),
     NULL},
    {ON("xmax", "displacement-x = 0.5"), NULL},
    {ON("xmax", "pressure = 0.3") ON_FLANKS("pressure = 0.3"), NULL},
    {ON("xmax", "displacement-x = 0") ON("ymin", "displacement-y = 0")
         ON("ymax", "displacement-y = 0") ON("zmax", "pressure = 0.1"),
     NULL},
    {ON("xmax", "spring-normal = 1\nframe = reference\ntraction = (0.2, 0, 0)"), NULL},
    {ESHELBY ON("xmax", BENT) ON_FLANKS(BENT), NULL},
    {"[load]\nbody-force = (0, 0, 0.1)", "body-force"},
    {ON("xmax", "true-traction = (0.1, 0, 0)"), "true-traction"},
    {ON("xmax", "spring-normal = 1"), "springs"},
    {ON("xmax", "pressure = 0.1"), "rim"},
    {ON("xmax", "pressure = 0.2") ON_FLANKS("pressure = 0.3"), "rim"},
    {ON("xmax", "pressure = z") ON_FLANKS("pressure = z"), "varies"},
    {"[problem]\nmethod = cauchy\n" ON("xmax", BENT) ON_FLANKS(BENT), "Cauchy"},
    {ESHELBY ON("xmax", BENT), "Eshelby"},
    {ESHELBY "[load]\nactive-tension = x\n" ON("xmax", BENT) ON_FLANKS(BENT), "Eshelby"}};

/* w . F' v - v . F' w over v . F' v, by differences at a random state. */
static double asymmetry(Solid *solid)
{
    const int n = solid->base.n;
    const double h = 1e-6;
    double *room = NEW(double, 5 * n);
    double *direction[2] = {room, room + n};
    double *u = direction[1] + n;
    double *x = u + n;
    double *r = x + n;
    Random random = {7};
    for (int i = 0; i < 3 * n; i++)
        room[i] = solid->constraints.fixed[i % n] ? 0 : 0.05 * random_uniform(&random);
    solid->base.set_load(&solid->base, 1);
    double form[2][2] = {{0}};
    for (int k = 0; k < 4; k++) {
        const double sign = k % 2 ? 1 : -1;
        vector_copy(n, u, x);
        vector_add(n, sign * h, direction[k / 2], x);
        solid->base.residual(&solid->base, x, r);
        for (int j = 0; j < 2; j++)
            form[k / 2][j] += sign * vector_dot(n, r, direction[j]);
    }
    free(room);
    return fabs((form[0][1] - form[1][0]) / form[0][0]);
}

TEST(solid_has_an_energy_just_where_its_jacobian_is_symmetric)
{
    for (int k = 0; k < LENGTH(PROBLEMS); k++) {
        char *text = text_format("%s%s", BLOCK, PROBLEMS[k].text);
        Error error = {0};
        Case c = case_parse("block", text, strlen(text), &error);
        case_begin(&c);
        Run *run = run_read(&c, (Refinement){0}, NULL, MONITOR_QUIET);
        test_context(t, "%s %s", PROBLEMS[k].text, error.message);
        if (CHECK(run)) {
            run_start(run);
            Solid *solid = ((SolidRun *)run)->solid;
            const char *cause = solid_why_no_energy(solid->problem);
            CHECK((asymmetry(solid) < 1e-7) == !cause);
            if (PROBLEMS[k].cause)
                CHECK_CONTAINS(cause ? cause : "", PROBLEMS[k].cause);
            else
                CHECK(!cause);
        }
        run_free(run);
        case_free(&c);
        free(text);
    }
}

SLOW_TEST(solid_minimisers_find_newtons_solution_or_say_why_not)
{
    for (int k = 0; k < LENGTH(PROBLEMS); k++) {
        char *text = text_format("%s%s", BLOCK, PROBLEMS[k].text);
        const char *path = test_write(t, "block.ini", text);
        free(text);
        double newtons = 0;
        for (NewtonMethod method = NEWTON_EXACT; method <= NEWTON_NCG; method++) {
            if (PROBLEMS[k].cause && method != NEWTON_NCG)
                continue;
            const Outcome run =
                corfem(t, "run %s solver.nonlinear=%s solver.rtol=1e-9 --json --threads 1", path,
                       NEWTON_METHOD_NAMES[method]);
            test_context(t, "%s%s", PROBLEMS[k].text, NEWTON_METHOD_NAMES[method]);
            const double moved = JSON(run.out, "probes.tip.displacement.0") +
                                 JSON(run.out, "probes.tip.displacement.2");
            newtons = method == NEWTON_EXACT ? moved : newtons;
            if (PROBLEMS[k].cause)
                CHECK(run.status == 2 && strstr(run.err, PROBLEMS[k].cause));
            else
                CHECK_NEAR(moved / newtons, 1, 1e-6);
        }
    }
}
