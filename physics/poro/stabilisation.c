/* A change of pressure moves the solid and the fluid, and so comes back into the mass balance:
 *
 *   through the solid              beta_p (p, q)                  (1 - phi)^2 c / K
 *   through the fluid's viscosity  beta_CC,mass (p, q)            d phi / (2 mu_f)
 *   through its inertia and drag   (beta_CC,diff grad p, grad q)  (rho_f c / phi + kappa_f^-1)^-1
 *
 * Here c = 1 / dt for implicit Euler, and K is the drained bulk modulus. In the sum F_s + F_f all
 * of the pressure acts on the solid, so there beta_p = c / K. */
#include "physics/poro/stabilisation.h"

#include "linalg/memory.h"

/* 1 / k^2 of the shortest wave of pressure that a cell holds, roughly. */
static Lanes shortest_wave(const PoreTerm *term, const Points *at)
{
    const Lanes spacing = coefficient_at(&term->size, at)[0] / (term->degree - 1.0);
    return spacing * spacing / 50;
}

/* In a very short step, even that wave meets the solid's inertia rather than its stiffness. */
static Lanes derived_beta_p(const PoreTerm *term, const Points *at, bool is_absolute)
{
    const Lanes *medium = coefficient_at(&term->medium, at);
    const double c = term->stepper->rate.factor;
    const Lanes share = 1 - (double)is_absolute * medium[POROSITY];
    const Lanes inertia = c * c * medium[SOLID_MASS] * shortest_wave(term, at);
    return share * share * c / (coefficient_at(&term->drained, at)[0] + inertia);
}

static Vec3 derived_beta_diff(const PoreTerm *term, const Points *at)
{
    const Lanes *medium = coefficient_at(&term->medium, at);
    const Lanes phi = medium[POROSITY];
    const Lanes inertia = term->stepper->rate.factor * medium[FLUID_MASS] / (phi * phi);
    Vec3 beta;
    for (int k = 0; k < 3; k++)
        beta.a[k] = 1 / (inertia + 1 / medium[PERMEABILITY + k]);
    return beta;
}

/* A trace of viscosity keeps it finite in Darcy's limit, where any huge value will do. */
static Lanes derived_beta_mass(const PoreTerm *term, const Points *at)
{
    const Lanes *medium = coefficient_at(&term->medium, at);
    const Lanes phi_squared = medium[POROSITY] * medium[POROSITY];
    const Lanes trace = 1e-16 * phi_squared / derived_beta_p(term, at, false);
    return (double)term->dim * phi_squared / (medium[PORE_VISCOSITY] + trace);
}

typedef struct {
    Term base;
    const PoreTerm *pores;
    const SplitOptions *options;
    Stabiliser which;
} StabilisingTerm;

static Lanes chosen(double given, Lanes derived)
{
    return isnan(given) ? derived : lanes_all(given);
}

static Mat3 beta_diff(const StabilisingTerm *term, const Points *at)
{
    Vec3 beta = derived_beta_diff(term->pores, at);
    for (int k = 0; k < 3; k++)
        beta.a[k] = term->pores->s * chosen(term->options->beta_diff, beta.a[k]);
    return along_fibres(term->pores, at, beta);
}

/* Only the matrix is ever asked for. */
static bool cell_kernel(const Term *self, const Points *at, bool linearise, Integrand *out)
{
    const StabilisingTerm *term = (const StabilisingTerm *)self;
    const SplitOptions *o = term->options;
    const PoreTerm *pores = term->pores;
    (void)linearise;
    if (term->which == S_P)
        out->df0_du[0][0] = pores->s * chosen(o->beta_p, derived_beta_p(pores, at, o->is_absolute));
    if (term->which == S_CC_MASS)
        out->df0_du[0][0] = pores->s * chosen(o->beta_mass, derived_beta_mass(pores, at));
    for (int j = 0; j < 3 && term->which == S_CC_DIFF; j++)
        out->df1_dgrad[0][j][0] = beta_diff(term, at).row[j];
    return true;
}

/* At an open wall the pressure drives the fluid of one layer of cells out, as if it fell to zero
 * within h / (k + 1)^2. */
static bool open_wall_kernel(const Term *self, const Points *at, bool linearise, Integrand *out)
{
    const StabilisingTerm *term = (const StabilisingTerm *)self;
    const double nodes = term->pores->degree + 1;
    const Lanes across = vec3_dot(at->normal, mat3_apply(beta_diff(term, at), at->normal));
    (void)linearise;
    out->df0_du[0][0] = across * nodes * nodes / at->height;
    return true;
}

Matrix stabilisation_matrix(const PoreTerms *terms, const Space *space, const SplitOptions *options,
                            Stabiliser which)
{
    StabilisingTerm *parts = NEW(StabilisingTerm, terms->count);
    const Term **bases = NEW(const Term *, terms->count);
    int count = 0;
    for (int t = 0; t < terms->cells + terms->walls; t++) {
        const PoreTerm *pores = terms->term[t];
        const bool is_wall = t >= terms->cells;
        if (is_wall && (which != S_CC_DIFF || pores->wall != WALL_OPEN))
            continue;
        const Term base = {.domain = pores->base.domain,
                           .derivatives = HAS_DF0_DU | HAS_DF1_DGRAD,
                           .kernel = is_wall ? open_wall_kernel : cell_kernel};
        parts[count] = (StabilisingTerm){base, pores, options, which};
        bases[count] = &parts[count].base;
        count++;
    }
    double *p = NEW(double, space->nodes);
    Assembler assembler = assembler_create(&(Field){space, 1, p}, 1, 0);
    assemble_jacobian(&assembler, bases, count, p);
    const Matrix S = matrix_copy(assembler.jacobian);
    assembler_free(&assembler);
    free(p);
    free(bases);
    free(parts);
    return S;
}

enum { VOLUME, BETA_P, COMPLIANCE, MEANS };

typedef struct {
    Quantity base;
    const PoreTerm *pores;
    bool is_absolute;
    double node_distance;
} Means;

/* Viscosity and drag resist the fluid in series. */
static void sample_means(const Quantity *self, const Points *at, Lanes *values)
{
    const Means *means = (const Means *)self;
    const PoreTerm *pores = means->pores;
    const Lanes storage = pores->stepper->rate.factor * coefficient_at(&pores->medium, at)[STORAGE];
    const Lanes mobility = vec3_length(derived_beta_diff(pores, at));
    const Lanes resistance =
        1 / derived_beta_mass(pores, at) + means->node_distance * means->node_distance / mobility;
    values[VOLUME] = lanes_all(1);
    values[BETA_P] = derived_beta_p(pores, at, means->is_absolute);
    values[COMPLIANCE] = storage + derived_beta_p(pores, at, false) + 1 / resistance;
}

DerivedMeans stabilisation_means(const PoreTerms *terms, bool is_absolute, double node_distance)
{
    double totals[MEANS] = {0};
    for (int t = 0; t < terms->cells; t++) {
        const Means means = {{MEANS, sample_means}, terms->term[t], is_absolute, node_distance};
        double parts[MEANS];
        integrate(means.pores->base.domain, NULL, &means.base, parts);
        for (int k = 0; k < MEANS; k++)
            totals[k] += parts[k];
    }
    return (DerivedMeans){totals[BETA_P] / totals[VOLUME], totals[COMPLIANCE] / totals[VOLUME]};
}
