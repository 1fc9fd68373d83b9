/* The hierarchy A_{l+1} = P_l^T A_l P_l, formed in double precision. It ends at a level that is
 * small enough for LU, or that smoothing alone can solve. */
#include "linalg/amg/levels.h"

#include "linalg/direct/direct.h"
#include "linalg/machine.h"
#include "linalg/memory.h"

enum { COARSEST_UNKNOWNS = 600 };

static const double STRENGTH_THRESHOLD = 0.02;
static const double DRIFT_LIMIT = 0.15;

static const Matrix *matrix_at(const Amg *amg, int l, const Matrix *finest)
{
    return l == 0 ? finest : &amg->level[l].A;
}

/* Forms the next level's matrix. An unknown whose column of P is zero gets an equation of
 * its own. */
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

static Level *add_level(Amg *amg, const Matrix *finest)
{
    const int l = amg->levels++;
    const Matrix *A = matrix_at(amg, l, finest);
    const bool is_cheap =
        l > 0 && 2 * matrix_entries(A) < matrix_entries(matrix_at(amg, l - 1, finest));
    Level *level = &amg->level[l];
    level->n = matrix_rows(A);
    level->visits = is_cheap ? 2 : 1;
    level->b = single_array(level->n);
    level->x = single_array(level->n);
    level->r = single_array(level->n);
    return level;
}

/* Makes the level's P, unless it is to be the last. */
static bool coarsen(Amg *amg, Level *level, const Matrix *A, Modes *modes)
{
    if (level->n <= COARSEST_UNKNOWNS || amg->levels == MAX_LEVELS)
        return false;
    level->smoother = smoother_create(A);
    if (!smoother_update(&level->smoother, A, 1 / amg->scale))
        return false;
    amg->ends_in_smoothing = level == amg->level && level_needs_no_coarser(level);
    if (amg->ends_in_smoothing)
        return false;
    if (level > amg->level || !amg->hints.interpolation)
        return aggregate_level(A, modes, &level->P, &amg->ends_in_smoothing);
    level->P = single_from(amg->hints.interpolation);
    return true;
}

static void build_hierarchy(Amg *amg, const Matrix *finest)
{
    Modes modes = first_modes(finest, amg->hints);
    const Matrix *A = finest;
    for (int l = 0; coarsen(amg, add_level(amg, finest), A, &modes); l++) {
        Matrix *coarse = &amg->level[l + 1].A;
        amg->level[l].galerkin = galerkin_create(A, &amg->level[l].P, coarse);
        restrict_matrix(amg, l, A);
        A = coarse;
    }
    free(modes.value);
    if (!amg->ends_in_smoothing) {
        amg->coarsest = direct_create(A, memory_installed() / 2);
        amg->coarsest_b = NEW(double, matrix_rows(A));
        amg->coarsest_x = NEW(double, matrix_rows(A));
    }
    if (amg->monitor)
        report_levels(amg, finest);
}

/* False at a singular diagonal block. */
static bool renew_levels(Amg *amg, const Matrix *finest)
{
    bool regular = true;
    for (int l = 0; l < amg->levels; l++) {
        const Matrix *A = matrix_at(amg, l, finest);
        if (l + 1 < amg->levels)
            restrict_matrix(amg, l, A);
        if (l + 1 < amg->levels || amg->ends_in_smoothing)
            regular &= smoother_update(&amg->level[l].smoother, A, 1 / amg->scale);
    }
    return regular;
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
static double drift(int nodes, const double *before, const double *now)
{
    double sum = 0;
    for (int i = 0; i < nodes; i++) {
        const double change = (now[i] - before[i]) / fmin(now[i], before[i]);
        sum += change * change * change * change;
    }
    return pow(sum / nodes, 0.25);
}

static bool form_levels(Amg *amg, const Matrix *A)
{
    bool regular = true;
    amg->scale = matrix_diagonal_scale(A);
    if (amg->levels == 0)
        build_hierarchy(amg, A);
    else
        regular = renew_levels(amg, A);
    if (!amg->ends_in_smoothing)
        regular &= amg->coarsest &&
                   amg->coarsest->update(amg->coarsest, matrix_at(amg, amg->levels - 1, A));
    for (int l = 1; l + 1 < amg->levels; l++) { /* the smoothers have all that a cycle needs */
        free(amg->level[l].A.value);
        amg->level[l].A.value = NULL;
    }
    return regular;
}

static bool update(Preconditioner *self, const Matrix *A)
{
    Amg *amg = (Amg *)self;
    double *diagonal = diagonal_norms(A);
    if (amg->levels > 1 && amg->diagonal &&
        drift(A->pattern.rows, amg->diagonal, diagonal) < DRIFT_LIMIT) {
        free(diagonal);
        return smoother_update(&amg->level[0].smoother, A, 1 / amg->scale);
    }
    free(amg->diagonal);
    amg->diagonal = NULL;
    if (form_levels(amg, A))
        amg->diagonal = diagonal;
    else
        free(diagonal);
    return amg->diagonal != NULL;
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
    amg->base =
        (Preconditioner){{matrix_rows(A), amg_apply, .inexact = true, .add_excess = amg_add_excess},
                         update,
                         destroy};
    amg->hints = hints;
    amg->monitor = monitor;
    return &amg->base;
}
