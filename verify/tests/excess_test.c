/* GMRES may take its product K z from the preconditioner that made z. Its check of the true
 * residual would hide a fault there, so these compare the two directly. */
#include "verify/tests/solved.h"

#include "linalg/random.h"
#include "linalg/vector.h"
#include "physics/flow/run.h"
#include "physics/poro/run.h"

static void check_excess(Test *t, Preconditioner *M, Grid K)
{
    CHECK(M != NULL);
    if (!M)
        return;
    const int n = grid_offset(K, K.fields);
    double *v = NEW(double, n);
    double *z = NEW(double, n);
    double *Kz = NEW(double, n);
    Random random = {11};
    for (int i = 0; i < n; i++)
        v[i] = 2 * random_uniform(&random) - 1;
    M->base.apply(&M->base, v, z);
    GridOperator product = grid_operator(K);
    product.base.apply(&product.base, z, Kz);
    const double excess = vector_distance(n, v, Kz);
    CHECK(excess > 1e-2 * vector_norm(n, v)); /* or there would be nothing to add */
    CHECK(operator_add_excess(&M->base, z, 1e-2, v));
    CHECK_BELOW(vector_distance(n, v, Kz), 1e-3 * excess);
    free(v);
    free(z);
    free(Kz);
}

TEST(excess_of_the_block_preconditioner_gives_its_product)
{
    for (int k = 0; k < 4; k++) {
        const char *triangle = k % 2 ? "upper" : "lower";
        const char *inner = k / 2 ? "ilu" : "amg";
        Solved s;
        solved_create(t, &s, corfem(t, "show kovasznay").out,
                      (const char *[]){"mesh.cells", "(12, 12)", "solver.preconditioner", "block",
                                       "solver.triangle", triangle, "solver.inner", inner, NULL});
        const Flow *flow = ((FlowRun *)s.run)->part.flow;
        test_context(t, "%s, %s", triangle, inner);
        check_excess(t, flow->linear.M, (Grid){2, flow->assembler.jacobian});
        solved_free(&s);
    }
}

TEST(excess_of_the_two_way_cycle_gives_its_product)
{
    Solved s;
    solved_create(t, &s, corfem(t, "show perfusion").out,
                  (const char *[]){"mesh.cells", "(12, 4, 1)", "time.end", "1 ms", NULL});
    const Splitting *splitting = ((PoroRun *)s.run)->poro->splitting;
    check_excess(t, splitting->solver[PART_WHOLE].M, splitting->K);
    solved_free(&s);
}
