#include "physics/electro/matrices.h"

#include "fem/assembler.h"
#include "linalg/machine.h"
#include "linalg/memory.h"
#include "linalg/vector.h"

/* One conductor's part of whichever integral is being taken. */
typedef struct {
    Term base;
    Domain domain;
    Coefficient capacitance;
    Coefficient sigma[MAX_POTENTIALS];
    Coefficient frame;
    int potential;
    const Electrode *electrode;
} TissueTerm;

/* D g = the sum over f, s and n of  sigma (direction . g) direction */
static Vec3 conduct(const TissueTerm *term, const Points *at, Vec3 g)
{
    const Mat3 frame = *(const Mat3 *)coefficient_at(&term->frame, at);
    const Lanes *sigma = coefficient_at(&term->sigma[term->potential], at);
    Vec3 along = mat3_apply(frame, g);
    for (int k = 0; k < 3; k++)
        along.a[k] *= sigma[k];
    return mat3_apply_transpose(frame, along);
}

static bool mass_kernel(const Term *self, const Points *at, bool linearise, Integrand *out)
{
    (void)linearise;
    out->df0_du[0][0] = *coefficient_at(&((const TissueTerm *)self)->capacitance, at);
    return true;
}

static bool stiffness_kernel(const Term *self, const Points *at, bool linearise, Integrand *out)
{
    (void)linearise;
    for (int j = 0; j < 3; j++)
        out->df1_dgrad[0][j][0] = conduct((const TissueTerm *)self, at, vec3_axis(j));
    return true;
}

/* -grad (1 / r) = (x - electrode) / r^3 */
static bool lead_kernel(const Term *self, const Points *at, bool linearise, Integrand *out)
{
    (void)linearise;
    const TissueTerm *term = (const TissueTerm *)self;
    Vec3 away = at->x;
    for (int j = 0; j < 3; j++)
        away.a[j] -= term->electrode->at.x[j];
    const Lanes r = vec3_length(away);
    const double four_pi = 16 * atan(1);
    out->f1[0] =
        conduct(term, at, vec3_scale(1 / (four_pi * term->electrode->sigma * r * r * r), away));
    return true;
}

typedef struct {
    Assembler assembler;
    double *zero;
    int count;
    TissueTerm *term;
    const Term **base;
} Integrals;

static Integrals integrals_create(const TissueProblem *problem, const Space *space, int quadrature)
{
    Integrals all = {.zero = NEW(double, space->nodes),
                     .count = problem->conductors,
                     .term = NEW(TissueTerm, problem->conductors),
                     .base = NEW(const Term *, problem->conductors)};
    all.assembler = assembler_create(&(Field){space, 1, all.zero}, 1, 0);
    for (int k = 0; k < all.count; k++) {
        const Conductor *conductor = &problem->conductor[k];
        TissueTerm *term = &all.term[k];
        const Formulas *f = problem->formulas;
        term->domain = domain_of_cells(problem->mesh, conductor->cells, quadrature);
        term->base = (Term){.domain = &term->domain, .reads = {READS_NOTHING}};
        term->capacitance = coefficient_create(&term->domain, f, &conductor->capacitance, 1);
        for (int p = 0; p < problem->potentials; p++)
            term->sigma[p] = coefficient_create(&term->domain, f, conductor->sigma[p].a, 3);
        term->frame = fibres_frames(&problem->fibres, &term->domain, 0, 0);
        all.base[k] = &term->base;
    }
    return all;
}

static void integrals_free(Integrals *all)
{
    for (TissueTerm *term = all->term; term < all->term + all->count; term++) {
        coefficient_free(&term->capacitance);
        for (int p = 0; p < MAX_POTENTIALS; p++)
            coefficient_free(&term->sigma[p]);
        coefficient_free(&term->frame);
        domain_free(&term->domain);
    }
    assembler_free(&all->assembler);
    free(all->zero);
    free(all->term);
    free(all->base);
}

/* These two overwrite the assembler's matrix. */
static Matrix *assemble_mass(const Integrals *all)
{
    for (TissueTerm *term = all->term; term < all->term + all->count; term++) {
        term->base.kernel = mass_kernel;
        term->base.derivatives = HAS_DF0_DU;
    }
    assemble_jacobian(&all->assembler, all->base, all->count, all->zero);
    return all->assembler.jacobian;
}

static const Matrix *assemble_stiffness(const Integrals *all, int potential)
{
    for (TissueTerm *term = all->term; term < all->term + all->count; term++) {
        term->base.kernel = stiffness_kernel;
        term->base.derivatives = HAS_DF1_DGRAD;
        term->potential = potential;
    }
    assemble_jacobian(&all->assembler, all->base, all->count, all->zero);
    return all->assembler.jacobian;
}

static double *assemble_lead(const Integrals *all, const Electrode *electrode)
{
    for (TissueTerm *term = all->term; term < all->term + all->count; term++) {
        term->base.kernel = lead_kernel;
        term->potential = INTRA;
        term->electrode = electrode;
    }
    double *lead = NEW(double, all->assembler.offset[1]);
    assemble_residual(&all->assembler, all->base, all->count, all->zero, lead);
    return lead;
}

/* The sums of the rows. Elements of a higher degree have sums that vanish or are negative, so
 * there the diagonal is scaled to the total (Hinton, Rock and Zienkiewicz 1976). */
static double *lump(const Matrix *M, int degree)
{
    const Graph *pattern = &M->pattern;
    double *lumped = NEW(double, pattern->rows);
    double total = 0;
    double trace = 0;
    for (int i = 0; i < pattern->rows; i++) {
        for (size_t k = pattern->start[i]; k < pattern->start[i + 1]; k++)
            lumped[i] += M->value[k];
        total += lumped[i];
        trace += *matrix_find(M, i, i);
    }
    for (int i = 0; i < pattern->rows && degree > 1; i++)
        lumped[i] = *matrix_find(M, i, i) * total / trace;
    return lumped;
}

static void blend(Matrix *M, const double *lumped, double share)
{
    for (size_t k = 0; k < matrix_entries(M); k++)
        M->value[k] *= 1 - share;
    for (int i = 0; i < M->pattern.rows; i++)
        *matrix_find(M, i, i) += share * lumped[i];
}

/* Adds factor times a scalar matrix to entry (row, column) of all blocks. */
static void add_to_blocks(Matrix *A, int row, int column, double factor, const Matrix *scalar)
{
    const size_t edges = graph_edges(&A->pattern);
    OMP(parallel for if (threads_repay((double)edges)))
    for (size_t k = 0; k < edges; k++)
        matrix_block(A, k)[row + A->height * column] += factor * scalar->value[k];
}

TissueMatrices matrices_create(const TissueProblem *problem, const Space *space, double tau,
                               int quadrature)
{
    const int n = problem->potentials;
    Integrals all = integrals_create(problem, space, quadrature);
    Matrix *M = assemble_mass(&all);
    TissueMatrices matrices = {.A = matrix_create(graph_copy(&M->pattern), n, n),
                               .lumped = lump(M, problem->degree),
                               .lead = NEW(double *, problem->electrodes),
                               .leads = problem->electrodes};
    blend(M, matrices.lumped, problem->lumping);
    if (problem->lumping < 1)
        matrices.M = matrix_copy(M);
    for (int p = 0; p < n; p++)
        for (int q = 0; q < n; q++)
            add_to_blocks(&matrices.A, p, q, (p == q ? 1 : -1) / tau, M);
    for (int p = 0; p < n; p++)
        add_to_blocks(&matrices.A, p, p, 1, assemble_stiffness(&all, p));
    for (int k = 0; k < problem->electrodes; k++)
        matrices.lead[k] = assemble_lead(&all, &problem->electrode[k]);
    integrals_free(&all);
    return matrices;
}

void matrices_free(TissueMatrices *matrices)
{
    matrix_free(&matrices->A);
    matrix_free(&matrices->M);
    for (int k = 0; k < matrices->leads; k++)
        free(matrices->lead[k]);
    free(matrices->lead);
    free(matrices->lumped);
}
