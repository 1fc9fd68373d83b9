/* [material] energy = a formula: the law that it makes, and the checks that it is one. */
#include "physics/solid/reader.h"

#include "linalg/memory.h"
#include "physics/solid/energy_text.h"

/* C = I + 2 E,   I2 = (I1^2 - C : C) / 2 = 3 + 4 tr E + 2 ((tr E)^2 - E : E) */
static Invariants invariants_of_strain(Formulas *f)
{
    Invariants s = {.J = expr_variable(f, ENERGY_J)};
    for (int k = 0; k < 9; k++)
        s.E.row[k / 3].a[k % 3] = expr_variable(f, ENERGY_E + SYM_INDEX[k / 3][k % 3]);
    s.C = mexpr_add(f, mexpr_identity(f), 2, s.E);
    Expr trace = {0};
    Expr minors = {0};
    for (int i = 0; i < 3; i++) {
        const int j = (i + 1) % 3;
        const ExprVector *E = s.E.row;
        trace = expr_add(f, trace, E[i].a[i]);
        minors = expr_add(
            f, minors,
            expr_sub(f, expr_mul(f, E[i].a[i], E[j].a[j]), expr_mul(f, E[i].a[j], E[i].a[j])));
        s.I5.a[i] = vexpr_dot(f, s.C.row[i], s.C.row[i]);
    }
    s.I1 = expr_add(f, expr_number(f, 3), expr_scale(f, 2, trace));
    s.I2 = expr_add(f, expr_number(f, 3), expr_scale(f, 4, expr_add(f, trace, minors)));
    return s;
}

static Expr at_volume(Formulas *f, Expr e, double J)
{
    return expr_substitute(f, e, ENERGY_J, 1, (Expr[]){expr_number(f, J)});
}

typedef struct {
    Formulas *f;
    const Domain *cells;
    BulkShape shape;
    Expr kappa;
} BulkSearch;

/* Whether the term is kappa times one of the volumetric energies that a pressure can stand for. */
static bool is_bulk(BulkSearch *search, Expr term)
{
    static const double volumes[] = {0.7, 0.95, 1.4};
    Formulas *f = search->f;
    const Expr slope = expr_derivative(f, term, ENERGY_J);
    const Expr kappa = at_volume(f, expr_derivative(f, slope, ENERGY_J), 1);
    for (BulkShape shape = BULK_SQUARE; shape <= BULK_OGDEN && !expr_is_zero(kappa); shape++) {
        const Expr U = bulk_energy(f, shape, expr_variable(f, ENERGY_J));
        const Expr misfit = expr_sub(f, expr_div(f, slope, kappa), expr_derivative(f, U, ENERGY_J));
        bool fits = true;
        for (int k = 0; k < LENGTH(volumes) && fits; k++)
            fits = extremes_on_domain(search->cells, f,
                                      expr_call(f, OP_ABS, at_volume(f, misfit, volumes[k])))
                       .greatest < 1e-13;
        if (fits) {
            search->shape = shape;
            search->kappa = kappa;
            return true;
        }
    }
    return false;
}

/* The sum without its last term of that kind. The factor multiplies the whole sum. */
static Expr without_bulk(BulkSearch *search, Expr sum, Expr factor, int depth)
{
    enum { MAX_DEPTH = 200 };
    Formulas *f = search->f;
    const FormulaNode node = f->node[sum.id];
    const unsigned on_strain = node.depends >> ENERGY_E;
    if (search->shape != BULK_NONE || !expr_depends(f, sum, ENERGY_J) || depth == MAX_DEPTH)
        return sum;
    if (on_strain == 1U << (ENERGY_J - ENERGY_E) && is_bulk(search, expr_mul(f, factor, sum)))
        return (Expr){0};
    Expr a = node.operand[0];
    Expr b = node.operand[1];
    if (node.op == OP_ADD || node.op == OP_SUBTRACT) {
        b = without_bulk(search, b, expr_scale(f, node.op == OP_ADD ? 1 : -1, factor), depth + 1);
        a = without_bulk(search, a, factor, depth + 1);
    } else if (node.op == OP_MULTIPLY && !(f->node[a.id].depends >> ENERGY_E)) {
        b = without_bulk(search, b, expr_mul(f, factor, a), depth + 1);
    } else if ((node.op == OP_MULTIPLY || node.op == OP_DIVIDE) &&
               !(f->node[b.id].depends >> ENERGY_E)) {
        a = without_bulk(search, a, expr_make(f, node.op, factor, b, (Expr){0}), depth + 1);
    } else {
        return sum;
    }
    return expr_make(f, node.op, a, b, (Expr){0});
}

void read_energy(Case *c, const Domain *cells, bool is_mixed, Material *m,
                 const char *keys[MAX_ENERGY_KEYS + 1])
{
    Formulas *f = c->scope.formulas;
    const Invariants invariants = invariants_of_strain(f);
    Expr psi = energy_parse(c, m->section, &invariants, keys);
    BulkSearch search = {.f = f, .cells = cells};
    if (is_mixed)
        psi = without_bulk(&search, psi, expr_number(f, 1), 0);
    m->typed = energy_create(f, psi, search.shape, search.kappa, m->parameter);
    m->law = m->typed ? &m->typed->base : law_at(0);
    if (!m->typed)
        case_fail(c, m->section, "energy",
                  "with its derivatives this takes more than %d operations; shorten it",
                  MAX_ENERGY_STEPS);
}

/* The first pivot of Cholesky's method that is not positive, or -1. A strain along that index,
 * helped by those before it, meets no resistance. */
static int find_soft_strain(const Tangent *dS, int lane, double size)
{
    double A[6][6];
    for (int k = 0; k < 36; k++)
        A[k / 6][k % 6] = TANGENT(*dS, k / 6, k % 6)[lane];
    for (int p = 0; p < 6; p++) {
        if (!(A[p][p] > 1e-13 * size))
            return p;
        for (int i = p + 1; i < 6; i++)
            for (int j = p + 1; j < 6; j++)
                A[i][j] -= A[i][p] * A[p][j] / A[p][p];
    }
    return -1;
}

static double greatest_entry(const Lanes *entries, int count, int lane)
{
    double greatest = 0;
    for (int k = 0; k < count; k++)
        greatest = isfinite(entries[k][lane]) && !isnan(greatest)
                       ? fmax(greatest, fabs(entries[k][lane]))
                       : NAN;
    return greatest;
}

/* A pressure field takes up the mean stress of an incompressible body, and stiffens any volume. */
static Response response_at_rest(const Law *law, const Lanes *parameter, bool is_mixed,
                                 bool is_incompressible)
{
    const Lanes one = lanes_all(1);
    const Strain rest = {.C_inverse = sym3_diagonal(one), .J = one};
    Response r = {.linearise = true};
    energy_respond(law, parameter, &rest, &r);
    if (is_incompressible)
        law_add_volumetric(&rest, (Energy1){.slope = -sym3_trace(r.S) / 3}, &r);
    Lanes stiff = {0};
    for (int l = 0; l < LANES && is_mixed; l++)
        stiff[l] = 1e3 * greatest_entry(r.dS.a, 21, l);
    law_add_bulk(&rest, BULK_SQUARE, stiff, &r);
    return r;
}

static bool is_sound(const Response *r, int lane, Error *fault)
{
    static const char *const names[6] = {"ff", "ss", "nn", "fs", "fn", "sn"};
    const double stiffness = greatest_entry(r->dS.a, 21, lane);
    const double stress = greatest_entry(r->S.a, 6, lane);
    if (!isfinite(r->psi[lane] + stress + stiffness))
        return FAIL(
            fault,
            "the energy, its stress or its stiffness is not finite at rest, where I1 = I2 = 3, "
            "J = I4f = 1 and Eff = 0; avoid roots, logarithms and quotients of what is 0 there");
    if (stress > 1e-9 * stiffness)
        return FAIL(
            fault,
            "the energy has a stress at rest, with Sff = %g, Sss = %g, Snn = %g and Sfs = %g Pa; "
            "write "
            "J^(-2/3) * I1 for I1, or subtract a multiple of ln(J), and square (I4f - 1). An "
            "active stress belongs in [load]",
            r->S.a[0][lane], r->S.a[1][lane], r->S.a[2][lane], r->S.a[3][lane]);
    const int soft = find_soft_strain(&r->dS, lane, stiffness);
    return soft < 0 ||
           FAIL(
               fault,
               "at rest the energy has no stiffness, or a negative one, against a strain with E%s; "
               "it needs a term for shear, such as mu/2 * (J^(-2/3) * I1 - 3), and one for the "
               "volume, such as kappa/2 * (J - 1)^2",
               names[soft]);
}

void check_energy_at_rest(Case *c, const Domain *cells, bool is_mixed, bool is_incompressible,
                          const Material *m)
{
    if (c->failed)
        return;
    Coefficient parameters =
        coefficient_create(cells, c->scope.formulas, m->parameter, law_parameter_count(m->law));
    Sampler *sampler = sampler_create(cells, NULL, 0);
    for (int b = 0; b < cells->batches && (parameters.stride || b == 0) && !c->failed; b++) {
        sampler_load(sampler, b);
        for (int q = 0; q < cells->points; q++) {
            const Points *at = sampler_point(sampler, q);
            const Response r = response_at_rest(m->law, coefficient_at(&parameters, at), is_mixed,
                                                is_incompressible);
            for (int l = 0; l < LANES && !c->failed; l++) {
                if (is_sound(&r, l, c->error))
                    continue;
                if (parameters.stride)
                    error_prepend(c->error, "at (%g, %g, %g) m, ", at->x.a[0][l], at->x.a[1][l],
                                  at->x.a[2][l]);
                case_blame(c, m->section, "energy");
            }
        }
    }
    sampler_free(sampler);
    coefficient_free(&parameters);
}
