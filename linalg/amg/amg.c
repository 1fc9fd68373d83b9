/* The hierarchy A_{l+1} = P_l^T A_l P_l and its cycle:
 *
 *   smooth forward;  x += P (cycle of the next level on P^T (b - A x));  smooth backward
 *
 * The coarsest level is solved by LU. The matrices are formed in double precision and cycled in
 * single, on matrices scaled to a diagonal near 1 so that no choice of units overflows. */
#include "linalg/amg/amg.h"

#include "linalg/amg/coarsen.h"
#include "linalg/amg/smoother.h"
#include "linalg/direct/direct.h"
#include "linalg/machine.h"
#include "linalg/memory.h"
#include "linalg/vector.h"

enum { MAX_LEVELS = 20, COARSEST_UNKNOWNS = 600 };

static const double STRENGTH_THRESHOLD = 0.02;
static const double DRIFT_LIMIT = 0.15;

typedef struct {
    Matrix A;       /* empty on the finest level, whose matrix is the caller's */
    SingleMatrix P; /* from the next level to this one */
    Galerkin galerkin;
    Smoother smoother;
    int n;
    int visits; /* 2, for a W-cycle, where the level is cheap beside the one above */
    float *b;
    float *x;
    float *r;
} Level;

typedef struct {
    Preconditioner base;
    AmgHints hints;
    FILE *monitor;
    int levels;
    Level level[MAX_LEVELS];
    Preconditioner *coarsest;
    double *coarsest_b;
    double *coarsest_x;
    double scale;     /* of A's diagonal */
    double *diagonal; /* the norms of A's diagonal blocks when the coarse matrices were formed */
} Amg;

static const Matrix *matrix_at(const Amg *amg, int l, const Matrix *finest)
{
    return l == 0 ? finest : &amg->level[l].A;
}

/* Forms the next level's matrix. An unknown whose column of P is zero gets an equation of its own.
 */
static void restrict_matrix(Amg *amg, int l, const Matrix *A)
{
    Matrix *coarse = &amg->level[l + 1].A;
    if (!coarse->value)
        *coarse = matrix_create(coarse->pattern, coarse->height, coarse->width);
    galerkin_form(&amg->level[l].galerkin, A, &amg->level[l].P, coarse);
    matrix_fill_zero_diagonal(coarse, amg->scale);
}

typedef struct {
    int count;
    double *value;
} Modes;

static Modes first_modes(const Matrix *A, AmgHints hints)
{
    const int n = A->height;
    const size_t nodes =
        hints.interpolation ? hints.interpolation->pattern.columns : A->pattern.rows;
    const size_t unknowns = nodes * n;
    if (hints.modes)
        return (Modes){hints.mode_count,
                       COPY_TABLE(double, hints.modes, unknowns, hints.mode_count)};
    const Modes constants = {n, NEW_TABLE(double, unknowns, n)};
    for (size_t i = 0; i < nodes; i++)
        block_identity(n, constants.value + i * n * n);
    return constants;
}

/* Makes P and replaces the modes by the coarse ones. False if A will not coarsen. */
static bool aggregate_level(const Matrix *A, Modes *modes, SingleMatrix *P, bool *is_uncoupled)
{
    double *inverses = NEW_UNSET(double, (size_t)matrix_rows(A) * A->width);
    if (!matrix_invert_diagonal(A, inverses)) {
        free(inverses);
        return false;
    }
    Graph aggregates = aggregates_find(A, STRENGTH_THRESHOLD);
    *is_uncoupled = aggregates.rows == 0;
    const bool coarsens = aggregates.rows > 0 && aggregates.rows * modes->count < matrix_rows(A);
    if (coarsens) {
        double *coarse = NEW(double, (size_t)aggregates.rows * modes->count * modes->count);
        Matrix T =
            prolongation_tentative(&aggregates, A->height, modes->count, modes->value, coarse);
        Matrix smoothed = prolongation_smooth(A, inverses, &T);
        matrix_free(&T);
        *P = single_from(&smoothed);
        matrix_free(&smoothed);
        free(modes->value);
        modes->value = coarse;
    }
    graph_free(&aggregates);
    free(inverses);
    return coarsens;
}

static void report_levels(const Amg *amg, const Matrix *finest)
{
    double entries = 0;
    fprintf(amg->monitor, "    multigrid: unknowns");
    for (int l = 0; l < amg->levels; l++) {
        fprintf(amg->monitor, " %d", amg->level[l].n);
        entries += (double)matrix_entries(matrix_at(amg, l, finest));
    }
    fprintf(amg->monitor, ", operator complexity %.2f\n", entries / (double)matrix_entries(finest));
}

static void build_hierarchy(Amg *amg, const Matrix *finest)
{
    Modes modes = first_modes(finest, amg->hints);
    const Matrix *A = finest;
    bool is_uncoupled = false;
    for (int l = 0;; l++) {
        Level *level = &amg->level[amg->levels++];
        level->n = matrix_rows(A);
        level->visits =
            l > 0 && 2 * matrix_entries(A) < matrix_entries(matrix_at(amg, l - 1, finest)) ? 2 : 1;
        level->b = single_array(level->n);
        level->x = single_array(level->n);
        level->r = single_array(level->n);
        if (level->n <= COARSEST_UNKNOWNS || amg->levels == MAX_LEVELS)
            break;
        if (l == 0 && amg->hints.interpolation)
            level->P = single_from(amg->hints.interpolation);
        else if (!aggregate_level(A, &modes, &level->P, &is_uncoupled))
            break;
        level->smoother = smoother_create(A);
        level->galerkin = galerkin_create(A, &level->P, &amg->level[l + 1].A);
        restrict_matrix(amg, l, A);
        A = &amg->level[l + 1].A;
    }
    free(modes.value);
    /* Without a strong coupling, as where mass outweighs stiffness, there is nothing to coarsen. */
    amg->coarsest = is_uncoupled ? ilu_create(A, 0) : direct_create(A, memory_installed() / 2);
    amg->coarsest_b = NEW(double, matrix_rows(A));
    amg->coarsest_x = NEW(double, matrix_rows(A));
    if (amg->monitor)
        report_levels(amg, finest);
}

static double *diagonal_norms(const Matrix *A)
{
    double *norms = NEW_UNSET(double, A->pattern.rows);
    OMP(parallel for if (threads_repay((double)matrix_entries(A))))
    for (int i = 0; i < A->pattern.rows; i++)
        norms[i] = block_norm(A->height * A->width, matrix_find(A, i, i));
    return norms;
}

/* The relative change of the diagonal since the coarse matrices were formed, in the 4-norm: that
 * also notices a change in a small part of the body. */
static double drift(const Amg *amg, const Matrix *A)
{
    double *now = diagonal_norms(A);
    double sum = 0;
    for (int i = 0; i < A->pattern.rows; i++) {
        const double change = (now[i] - amg->diagonal[i]) / fmin(now[i], amg->diagonal[i]);
        sum += change * change * change * change;
    }
    free(now);
    return pow(sum / A->pattern.rows, 0.25);
}

static bool update(Preconditioner *self, const Matrix *A)
{
    Amg *amg = (Amg *)self;
    if (amg->levels > 1 && drift(amg, A) < DRIFT_LIMIT)
        return smoother_update(&amg->level[0].smoother, A, 1 / amg->scale);
    amg->scale = matrix_diagonal_scale(A);
    if (amg->levels == 0)
        build_hierarchy(amg, A);
    else
        for (int l = 0; l + 1 < amg->levels; l++)
            restrict_matrix(amg, l, matrix_at(amg, l, A));
    const Matrix *last = matrix_at(amg, amg->levels - 1, A);
    bool regular = amg->coarsest && amg->coarsest->update(amg->coarsest, last);
    for (int l = 0; l + 1 < amg->levels; l++)
        regular &= smoother_update(&amg->level[l].smoother, matrix_at(amg, l, A), 1 / amg->scale);
    for (int l = 1; l + 1 < amg->levels; l++) { /* the smoothers have all that a cycle needs */
        free(amg->level[l].A.value);
        amg->level[l].A.value = NULL;
    }
    free(amg->diagonal);
    amg->diagonal = regular ? diagonal_norms(A) : NEW(double, A->pattern.rows);
    return regular;
}

static void solve_coarsest(const Amg *amg, const Level *level)
{
    for (int i = 0; i < level->n; i++)
        amg->coarsest_b[i] = amg->scale * level->b[i];
    amg->coarsest->base.apply(&amg->coarsest->base, amg->coarsest_b, amg->coarsest_x);
    for (int i = 0; i < level->n; i++)
        level->x[i] = (float)amg->coarsest_x[i];
}

/* One forward sweep, and r = b - A x = -U (x - the x before the sweep). */
static void presmooth(const Level *level, bool from_zero)
{
    memset(level->r, 0, level->n * sizeof(float));
    if (!from_zero)
        single_multiply_add(&level->smoother.U, 1, level->x, level->r);
    smoother_sweep(&level->smoother, from_zero ? SWEEP_FROM_ZERO : SWEEP_FORWARD, level->b,
                   level->x);
    single_multiply_add(&level->smoother.U, -1, level->x, level->r);
}

static void cycle(const Amg *amg, int l)
{
    const Level *level = &amg->level[l];
    if (l + 1 == amg->levels) {
        solve_coarsest(amg, level);
        return;
    }
    const Level *next = level + 1;
    for (int visit = 0; visit < level->visits; visit++) {
        presmooth(level, visit == 0);
        memset(next->b, 0, next->n * sizeof(float));
        single_add_transposed(&level->P, &level->galerkin.schedule, level->r, next->b);
        cycle(amg, l + 1);
        single_multiply_add(&level->P, 1, next->x, level->x);
        smoother_sweep(&level->smoother, SWEEP_BACKWARD, level->b, level->x);
    }
}

static void apply(Operator *self, const double *r, double *z)
{
    const Amg *amg = (const Amg *)self;
    if (amg->levels == 1) {
        amg->coarsest->base.apply(&amg->coarsest->base, r, z);
        return;
    }
    const Level *finest = &amg->level[0];
    const double norm = vector_norm(self->n, r);
    const double down = norm > 0 ? 1 / norm : 0;
    const double up = norm / amg->scale;
    OMP(parallel for if (threads_repay(self->n)))
    for (int i = 0; i < self->n; i++)
        finest->b[i] = (float)(down * r[i]);
    cycle(amg, 0);
    OMP(parallel for if (threads_repay(self->n)))
    for (int i = 0; i < self->n; i++)
        z[i] = up * finest->x[i];
}

static void destroy(Preconditioner *self)
{
    Amg *amg = (Amg *)self;
    for (Level *level = amg->level; level < amg->level + amg->levels; level++) {
        matrix_free(&level->A);
        single_free(&level->P);
        graph_free(&level->galerkin.AP);
        smoother_free(&level->smoother);
        free(level->b);
        free(level->x);
        free(level->r);
    }
    if (amg->coarsest)
        amg->coarsest->destroy(amg->coarsest);
    free(amg->coarsest_b);
    free(amg->coarsest_x);
    free(amg->diagonal);
    free(amg);
}

Preconditioner *amg_create(const Matrix *A, AmgHints hints, FILE *monitor)
{
    Amg *amg = NEW(Amg, 1);
    amg->base = (Preconditioner){{matrix_rows(A), apply, .inexact = true}, update, destroy};
    amg->hints = hints;
    amg->monitor = monitor;
    return &amg->base;
}
