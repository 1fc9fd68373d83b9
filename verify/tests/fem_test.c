/* Quadrature, elements, spaces, and the assembler on mixed fields. */
#include "verify/tests/test.h"

#include "fem/assembler.h"
#include "fem/formula/parse.h"
#include "fem/integrate.h"
#include "fem/mesh/generate.h"
#include "fem/norms.h"
#include "linalg/random.h"
#include "linalg/solver.h"

/* The integral of x^a y^b z^c over the unit simplex is a! b! c! / (a + b + c + dim)!. */
TEST(fem_quadrature_is_exact_to_its_degree)
{
    for (int dim = 2; dim <= 3; dim++)
        for (int degree = 0; degree <= 12; degree++) {
            Rule rule = rule_on_cell(shape_simplex(dim), degree);
            test_context(t, "degree %d in %dD", degree, dim);
            for (int a = 0; a <= degree; a++)
                for (int b = 0; a + b <= degree; b++) {
                    const int c = dim == 3 ? degree - a - b : 0;
                    double sum = 0;
                    for (int q = 0; q < rule.count; q++) {
                        const double *x = rule.point[q].x;
                        sum += rule.weight[q] * pow(x[0], a) * pow(x[1], b) * pow(x[2], c);
                    }
                    CHECK_NEAR(sum * tgamma(a + b + c + dim + 1) /
                                   (tgamma(a + 1) * tgamma(b + 1) * tgamma(c + 1)),
                               1, 1e-13);
                }
            rule_free(&rule);
        }
}

/* A box whose inner points are shaken, so that no two cells are alike. */
static Mesh shaken_box(int dim, int n)
{
    Mesh mesh;
    Error error;
    Random random = {11};
    mesh_box(dim, (Point){{1, 1, 1}}, (int[]){n, n, n}, &mesh, &error);
    for (int p = 0; p < mesh.points; p++)
        for (int j = 0; j < dim; j++)
            if (mesh.point[p].x[j] > 0 && mesh.point[p].x[j] < 1)
                mesh.point[p].x[j] += 0.2 * (random_uniform(&random) - 0.5) / n;
    return mesh;
}

static double polynomial(Point p, int degree)
{
    return pow(0.3 + p.x[0] - 2 * p.x[1] + 0.7 * p.x[2], degree);
}

static void check_space(Test *t, const Mesh *mesh, int degree)
{
    Space space = space_create(mesh, degree);
    CHECK(space.nodes == (int)pow(3 * degree + 1, mesh->dim));
    double *values = NEW(double, space.nodes);
    for (int node = 0; node < space.nodes; node++)
        values[node] = polynomial(space.point[node], degree);
    const Field field = {&space, 1, values};
    const Point point = {{0.37, 0.81, mesh->dim == 3 ? 0.55 : 0}};
    double value = 0;
    field_at(field, mesh_locate(mesh, point), &value);
    CHECK_NEAR(value, polynomial(point, degree), 1e-12);
    Formulas *f = formulas_create();
    const ExprVector slope = {
        {expr_number(f, 1), expr_number(f, -2), expr_number(f, mesh->dim == 3 ? 0.7 : 0)}};
    const Expr linear =
        expr_add(f, expr_number(f, 0.3), vexpr_dot(f, slope, vexpr_variables(f, VARIABLE_X)));
    const Expr exact = expr_make(f, OP_POWER, linear, expr_number(f, degree), (Expr){0});
    CHECK_BELOW(error_norms(field, f, (ExprVector){{exact}}, 0).h1, 1e-12);
    const ErrorNorms off =
        error_norms(field, f, (ExprVector){{expr_add(f, exact, expr_variable(f, VARIABLE_X))}}, 0);
    CHECK_NEAR(off.l2, sqrt(1.0 / 3), 1e-12);
    CHECK_NEAR(off.h1, 1, 1e-12);
    formulas_free(f);
    free(values);
    space_free(&space);
}

TEST(fem_spaces_hold_the_polynomials_of_their_degree)
{
    for (int dim = 2; dim <= 3; dim++) {
        Mesh mesh = shaken_box(dim, 3);
        for (int degree = 1; degree <= MAX_DEGREE; degree++) {
            test_context(t, "P%d in %dD", degree, dim);
            check_space(t, &mesh, degree);
        }
        mesh_free(&mesh);
    }
}

static void outflow(const Quantity *self, const Points *at, Lanes *values)
{
    (void)self;
    values[0] = at->x.a[0] * at->x.a[1] * at->x.a[1] * at->normal.a[1];
}

/* The divergence of (0, x y^2, 0) has the integral 1/2. */
TEST(fem_normals_and_areas_obey_the_divergence_theorem)
{
    for (int dim = 2; dim <= 3; dim++) {
        Mesh mesh = shaken_box(dim, 3);
        Domain surface = domain_of_facets(&mesh, &mesh.surface, 3);
        double total = 0;
        integrate(&surface, NULL, &(Quantity){1, outflow}, &total);
        CHECK_NEAR(total, 0.5, 1e-14);
        CHECK_NEAR(domain_measure(&surface), 2 * dim, 1e-13);
        domain_free(&surface);
        mesh_free(&mesh);
    }
}

/* Stokes: -div grad u + grad p + u = w, div u = 0, where w is a known field. */
static bool stokes_kernel(const Term *self, const Points *at, bool linearise, Integrand *out)
{
    enum { P = 2, W = 3 };
    (void)self;
    out->f0[P] = -at->grad[0].a[0] - at->grad[1].a[1];
    for (int i = 0; i < 2; i++) {
        out->f0[i] = at->u[i] - at->u[W + i];
        out->f1[i] = vec3_add(at->grad[i], -at->u[P], vec3_axis(i));
        for (int j = 0; j < 2 && linearise; j++) {
            out->df0_du[i][i] = lanes_all(1);
            out->df0_dgrad[P][i].a[i] = lanes_all(-1);
            out->df1_du[i][i][P] = lanes_all(-1);
            out->df1_dgrad[i][j][i] = vec3_axis(j);
        }
    }
    return true;
}

/* Poiseuille's flow u = (y (1 - y), 0), p = 2 (1 - x) lies in Taylor and Hood's space. */
static double *solve_poiseuille(const Mesh *mesh, const Space *quadratic, const Space *linear,
                                const double *flow)
{
    const Field fields[] = {{quadratic, 2, NULL}, {linear, 1, NULL}, {quadratic, 2, flow}};
    Assembler assembler = assembler_create(fields, 2, 1);
    Domain cells = domain_of_cells(mesh, NULL, 4);
    const Term term = {.domain = &cells,
                       .derivatives = HAS_DF0_DU | HAS_DF0_DGRAD | HAS_DF1_DU | HAS_DF1_DGRAD,
                       .kernel = stokes_kernel};
    const int n = assembler.offset[2];
    double *x = NEW(double, n);
    double *r = NEW(double, n);
    bool *fixed = NEW(bool, n);
    assemble_residual(&assembler, (const Term *[]){&term}, 1, x, r);
    assemble_jacobian(&assembler, (const Term *[]){&term}, 1, x);
    for (int i = 0; i < n; i++) {
        const double *at = quadratic->point[i < assembler.offset[1] ? i / 2 : 0].x;
        fixed[i] = i < assembler.offset[1] && (at[0] < 1e-9 || fabs(at[1] - 0.5) > 0.5 - 1e-9);
        r[i] = fixed[i] ? flow[i] : -r[i];
    }
    const Grid K = {2, assembler.jacobian};
    grid_eliminate(K, fixed, r);
    LinearSolver solver = {.options = {.method = METHOD_DIRECT}};
    linear_solve_grid(&solver, K, r, x, 1e-12);
    for (int i = 0; i < n; i++)
        x[i] = fixed[i] ? flow[i] : x[i];
    linear_solver_reset(&solver);
    free(r);
    free(fixed);
    domain_free(&cells);
    assembler_free(&assembler);
    return x;
}

TEST(fem_assembler_carries_mixed_and_known_fields)
{
    Mesh mesh = shaken_box(2, 9);
    Space quadratic = space_create(&mesh, 2);
    Space linear = space_create(&mesh, 1);
    double *flow = NEW(double, 2 * quadratic.nodes);
    for (int node = 0; node < quadratic.nodes; node++)
        flow[2 * node] = quadratic.point[node].x[1] * (1 - quadratic.point[node].x[1]);
    double *x = solve_poiseuille(&mesh, &quadratic, &linear, flow);
    for (int i = 0; i < 2 * quadratic.nodes; i++)
        CHECK_NEAR(x[i], flow[i], 1e-11);
    for (int node = 0; node < linear.nodes; node++)
        CHECK_NEAR(x[2 * quadratic.nodes + node], 2 * (1 - linear.point[node].x[0]), 1e-10);
    free(x);
    free(flow);
    space_free(&quadratic);
    space_free(&linear);
    mesh_free(&mesh);
}
