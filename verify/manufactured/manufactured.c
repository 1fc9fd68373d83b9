#include "verify/manufactured/manufactured.h"

#include "fem/io/text.h"
#include "linalg/memory.h"

static const struct {
    const char *model;
    Exact (*manufacture)(Run *run);
} MANUFACTURERS[] = {
    {"solid", manufacture_solid},     {"monodomain", manufacture_tissue},
    {"bidomain", manufacture_tissue}, {"flow", manufacture_flow},
    {"fsi", manufacture_fsi},         {"poro", manufacture_poro},
};

Exact manufacture(Run *run)
{
    for (int k = 0; k < LENGTH(MANUFACTURERS); k++)
        if (names_equal(MANUFACTURERS[k].model, run->model->name))
            return MANUFACTURERS[k].manufacture(run);
    case_fail(run->c, case_section(run->c, "problem"), "physics",
              "this model has no manufactured solutions");
    return (Exact){0};
}

static void add_source(Exact *exact, const char *name, const char *meaning, int rank,
                       ExprMatrix value)
{
    if (exact->sources < MAX_SOURCES)
        exact->source[exact->sources++] = (Source){name, meaning, exact->region, rank, value};
}

void exact_add_scalar(Exact *exact, const char *name, const char *meaning, Expr value)
{
    add_source(exact, name, meaning, 0, (ExprMatrix){{{{value}}}});
}

void exact_add_vector(Exact *exact, const char *name, const char *meaning, ExprVector value)
{
    add_source(exact, name, meaning, 1, (ExprMatrix){{value}});
}

void exact_add_tensor(Exact *exact, const char *name, const char *meaning, ExprMatrix value)
{
    add_source(exact, name, meaning, 2, value);
}

/* u(p) + grad u(p) (x - p). The point lies in a cell, off any likely axis of symmetry. */
static ExprVector tangent_field(Formulas *f, const Mesh *mesh, ExprVector u)
{
    const int *vertex = mesh_cell(mesh, mesh->cells / 3);
    ExprVector p;
    for (int j = 0; j < 3; j++)
        p.a[j] =
            expr_number(f, 0.47 * mesh->point[vertex[0]].x[j] + 0.31 * mesh->point[vertex[1]].x[j] +
                               0.22 * mesh->point[vertex[2]].x[j]);
    const ExprVector offset = vexpr_add(f, vexpr_variables(f, VARIABLE_X), -1, p);
    ExprMatrix gradient = vexpr_gradient(f, u);
    for (int i = 0; i < 3; i++) {
        u.a[i] = expr_substitute(f, u.a[i], VARIABLE_X, 3, p.a);
        for (int j = 0; j < 3; j++)
            gradient.row[i].a[j] = expr_substitute(f, gradient.row[i].a[j], VARIABLE_X, 3, p.a);
    }
    return vexpr_add(f, u, 1, mexpr_apply(f, gradient, offset));
}

ExprVector exact_read(Run *run, const char *key, int components)
{
    enum { GIVEN, LINEAR, SMALL };
    static const char *const variants[] = {"given", "linear", "small", NULL};
    Case *c = run->c;
    Formulas *f = c->scope.formulas;
    const Section *section = case_section(c, "exact");
    if (!section_entry(section, key))
        case_fail(c, section, NULL, "a convergence study needs [exact] %s = a formula", key);
    ExprVector exact = components > 1 ? case_vector(c, section, key, components)
                                      : (ExprVector){{case_scalar(c, section, key)}};
    for (int i = 0; i < 3 && run->mesh.dim == 2; i++)
        exact.a[i] = expr_substitute(f, exact.a[i], VARIABLE_Z, 1, &(Expr){0});
    const int variant = case_choice(c, case_section(c, "mms"), "field", variants, GIVEN);
    if (variant == LINEAR && run->mesh.cells > 0)
        return tangent_field(f, &run->mesh, exact);
    return vexpr_scale(f, expr_number(f, variant == SMALL ? 0.1 : 1), exact);
}

ExprVector vexpr_rate(Formulas *f, ExprVector u)
{
    for (int i = 0; i < 3; i++)
        u.a[i] = expr_derivative(f, u.a[i], VARIABLE_TIME);
    return u;
}
