/* The vessel wall of doi:10.1177/1748302620931014, and an irregular one. */
#include "verify/tests/test.h"

#define SMALL "'mesh.cells=(16,10,2)' time.end=5ms --json "

/* The values are a spectral solution of the plane ring, from ../shared/spec/vessels.md A5. */
SLOW_TEST(vessel_ring_with_the_penalty_meets_a_spectral_solution)
{
    static const struct {
        const char *keys;
        double inner;
        double thickness;
    } cases[] = {{"material.young=1e4 material.kappa=0", 0.50758, 0.73252},
                 {"", 0.24748, 0.76324},
                 {"material.poisson=0.1 material.kappa=1e5", 0.20156, 0.76321}};
    const char *path = test_write(
        t, "ring.ini",
        "[problem]\ndegree = 3\n[mesh]\nshape = ring\ninner-radius = 3 mm\nthickness = 0.8 mm\n"
        "sector = 90 deg\ncells = (48, 4)\n[material]\nlaw = svk\nyoung = 2e4\npoisson = 0.3\n"
        "kappa = 1e4\n[boundary xmin]\ndisplacement-x = 0\n[boundary ymin]\ndisplacement-y = 0\n"
        "[boundary inner]\npressure = 400\n[probe a]\nat = (3 mm, 0)\n[probe b]\nat = (3.8 mm, "
        "0)\n");
    for (int k = 0; k < LENGTH(cases); k++) {
        const Outcome run = corfem(t, "run %s %s --json", path, cases[k].keys);
        const double inner = 1e3 * JSON(run.out, "probes.a.displacement.0");
        CHECK_NEAR(inner, cases[k].inner, 2e-5);
        CHECK_NEAR(0.8 + 1e3 * JSON(run.out, "probes.b.displacement.0") - inner, cases[k].thickness,
                   2e-5);
    }
}

TEST(vessel_the_papers_solver_and_the_default_agree)
{
    static const char *const names[] = {"dilatation", "squeeze"};
    for (int k = 0; k < LENGTH(names); k++) {
        const Outcome ours = corfem(t, "run vessel-%s " SMALL, names[k]);
        const Outcome theirs = corfem(t,
                                      "run vessel-%s " SMALL "solver.preconditioner=ras "
                                      "solver.ilu-level=1 solver.linear-rtol=1e-4",
                                      names[k]);
        const double u = JSON(ours.out, "probes.inside.displacement.1");
        CHECK(k == 0 ? u > 0 : u < 0);
        CHECK_NEAR(JSON(theirs.out, "probes.inside.displacement.1") / u, 1, 1e-5);
    }
}
