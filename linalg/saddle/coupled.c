/* Coupled algebraic multigrid for equal-order elements (Wabro 2004; Langer and Yang 2013). All of K
 * is coarsened at once, K_{l+1} = P^T K_l P, and each level is a saddle point again:
 *
 *   smooth;  x += P (V-cycle of the next level on P^T (b - K x));  smooth
 *
 * P comes from the graph alone (Kickinger 1998) and is the same for every component. */
#include "linalg/saddle/saddle.h"

#include "linalg/amg/coarsen.h"
#include "linalg/block.h"
#include "linalg/direct/direct.h"
#include "linalg/machine.h"
#include "linalg/memory.h"
#include "linalg/saddle/smoothers.h"
#include "linalg/vector.h"

enum { MAX_LEVELS = 20, COARSEST_UNKNOWNS = 600 };

typedef struct {
    Matrix K;             /* the finest is the caller's */
    Matrix P;             /* from the next level to this one */
    Matrix R;             /* P^T */
    SingleMatrix rounded; /* P, as the Galerkin product takes it */
    Galerkin galerkin;
    Relaxation *smoother;
    double *b;
    double *x;
    double *r;
} Level;

typedef struct {
    Preconditioner base;
    int steps;
    int levels;
    Level level[MAX_LEVELS];
    Preconditioner *coarsest;
} CoupledAmg;

/* The nodes, those with the most neighbours first: one row for each number of them. */
static Graph by_falling_degree(const Graph *graph)
{
    int *rank = NEW(int, graph->rows);
    int largest = 0;
    for (int i = 0; i < graph->rows; i++)
        largest = max_int(largest, graph_degree(graph, i));
    for (int i = 0; i < graph->rows; i++)
        rank[i] = largest - graph_degree(graph, i);
    Graph ranks = graph_from_table(graph->rows, largest + 1, 1, rank);
    const Graph order = graph_transpose(&ranks);
    graph_free(&ranks);
    free(rank);
    return order;
}

/* A node that has no coarse neighbour yet becomes coarse; asking the best connected first keeps
 * them few. Returns their numbers, and -1 for the fine ones. */
static int *choose_coarse_nodes(const Graph *graph, int *count)
{
    Graph order = by_falling_degree(graph);
    int *coarse = NEW(int, graph->rows);
    for (const int *i = order.column; i < order.column + graph->rows; i++)
        for (size_t k = graph->start[*i]; coarse[*i] == 0 && k < graph->start[*i + 1]; k++)
            if (graph->column[k] != *i)
                coarse[graph->column[k]] = -1;
    *count = 0;
    for (int i = 0; i < graph->rows; i++)
        if (coarse[i] == 0)
            coarse[i] = (*count)++;
    graph_free(&order);
    return coarse;
}

/* An unknown is fixed if its equation names no other. */
static bool *find_fixed(const Matrix *K)
{
    const int h = K->height;
    bool *fixed = NEW(bool, matrix_rows(K));
    for (int row = 0; row < matrix_rows(K); row++) {
        int entries = 0;
        for (size_t k = K->pattern.start[row / h]; k < K->pattern.start[row / h + 1]; k++)
            for (int c = 0; c < h; c++)
                entries += matrix_block(K, k)[row % h + h * c] != 0;
        fixed[row] = entries <= 1;
    }
    return fixed;
}

/* Each node takes the mean of its coarse neighbours, and a coarse one has none but itself. Fixed
 * unknowns neither take nor give. */
static Matrix prolongation(const Matrix *K, const bool *fixed)
{
    const Graph *graph = &K->pattern;
    const int h = K->height;
    int count = 0;
    int *coarse = choose_coarse_nodes(graph, &count);
    Graph choice = graph_from_table(graph->rows, count, 1, coarse);
    const Matrix P = matrix_create(graph_product(graph, &choice), h, h);
    for (int i = 0; i < graph->rows; i++)
        for (size_t k = graph->start[i]; k < graph->start[i + 1]; k++) {
            const int j = graph->column[k];
            for (int c = 0; c < h && coarse[j] >= 0; c++)
                if (!fixed[i * h + c] && !fixed[j * h + c])
                    matrix_find(&P, i, coarse[j])[c + h * c] = 1.0 / graph_degree(&P.pattern, i);
        }
    graph_free(&choice);
    free(coarse);
    return P;
}

/* The pressure's entry of block k. */
static double *pressure_entry(const Matrix *K, size_t k)
{
    return matrix_block(K, k + 1) - 1;
}

/* The stabilisation is the part of C whose rows sum to zero. This is its trace over that of
 * B2 diag(A)^-1 B1^T, which does not depend on the units. */
static double stabilisation_share(const Matrix *K)
{
    const Graph *pattern = &K->pattern;
    const int h = K->height;
    double stabilisation = 0;
    double schur = 0;
    for (int i = 0; i < pattern->rows; i++)
        for (size_t k = pattern->start[i]; k < pattern->start[i + 1]; k++) {
            const int j = pattern->column[k];
            const double *A = matrix_find(K, j, j);
            const double *back = matrix_find(K, j, i);
            stabilisation += j == i ? 0 : *pressure_entry(K, k);
            for (int c = 0; c < h - 1; c++)
                schur +=
                    fabs(matrix_block(K, k)[h - 1 + h * c] * back[c + h * (h - 1)] / A[c + h * c]);
        }
    return stabilisation / schur;
}

/* The Galerkin product keeps the fine mesh's h^2 in the stabilisation, too little for the coarse
 * one. Restoring its share multiplies it by about 4 if A is a stiffness, and by 1 if a mass. Flat
 * cells have far more than enough of it, and to restore all that makes the cycle diverge. */
static void restabilise(const Matrix *K, double share)
{
    const Graph *pattern = &K->pattern;
    const double enough = 4;
    const double factor = fmin(share, enough) / stabilisation_share(K);
    for (int i = 0; i < pattern->rows && share > 0 && factor > 1 && isfinite(factor); i++) {
        const size_t diagonal = graph_find(pattern, i, i);
        for (size_t k = pattern->start[i]; k < pattern->start[i + 1]; k++) {
            const double change = k == diagonal ? 0 : (factor - 1) * *pressure_entry(K, k);
            *pressure_entry(K, k) += change;
            *pressure_entry(K, diagonal) -= change;
        }
    }
}

static void restrict_matrix(Level *level)
{
    Matrix *coarse = &level[1].K;
    galerkin_form(&level->galerkin, &level->K, &level->rounded, coarse);
    matrix_fill_zero_diagonal(coarse, matrix_diagonal_scale(&level->K));
    restabilise(coarse, stabilisation_share(&level->K));
}

static bool update(Preconditioner *self, const Matrix *K)
{
    CoupledAmg *amg = (CoupledAmg *)self;
    Level *last = &amg->level[amg->levels - 1];
    amg->level[0].K = *K;
    for (Level *level = amg->level; level < last; level++) {
        if (!level->smoother->update(level->smoother, &level->K))
            return false;
        restrict_matrix(level);
    }
    return amg->coarsest->update(amg->coarsest, &last->K);
}

static void cycle(const CoupledAmg *amg, int l, const double *b, double *x)
{
    const Level *level = &amg->level[l];
    const int n = matrix_rows(&level->K);
    if (l + 1 == amg->levels) {
        amg->coarsest->base.apply(&amg->coarsest->base, b, x);
        return;
    }
    vector_zero(n, x);
    for (int step = 0; step < amg->steps; step++)
        level->smoother->step(level->smoother, &level->K, b, x);
    vector_copy(n, b, level->r);
    matrix_multiply_add(&level->K, -1, x, level->r);
    matrix_multiply(&level->R, level->r, level[1].b);
    cycle(amg, l + 1, level[1].b, level[1].x);
    matrix_multiply_add(&level->P, 1, level[1].x, x);
    for (int step = 0; step < amg->steps; step++)
        level->smoother->step(level->smoother, &level->K, b, x);
}

static void apply(Operator *self, const double *r, double *z)
{
    cycle((const CoupledAmg *)self, 0, r, z);
}

static void destroy(Preconditioner *self)
{
    CoupledAmg *amg = (CoupledAmg *)self;
    for (Level *level = amg->level; level < amg->level + amg->levels; level++) {
        if (level > amg->level)
            matrix_free(&level->K);
        matrix_free(&level->P);
        single_free(&level->rounded);
        matrix_free(&level->R);
        graph_free(&level->galerkin.AP);
        if (level->smoother)
            level->smoother->destroy(level->smoother);
        free(level->b);
        free(level->x);
        free(level->r);
    }
    if (amg->coarsest)
        amg->coarsest->destroy(amg->coarsest);
    free(amg);
}

static void add_level(Level *level, const SaddleOptions *options)
{
    bool *fixed = find_fixed(&level->K);
    level->P = prolongation(&level->K, fixed);
    level->R = matrix_transpose(&level->P);
    level->rounded = single_from(&level->P);
    level->galerkin = galerkin_create(&level->K, &level->rounded, &level[1].K);
    level->smoother = options->smoother == SMOOTHER_VANKA
                          ? vanka_create(&level->K, options->damping)
                          : braess_sarazin_create(&level->K);
    restrict_matrix(level);
    level->r = NEW(double, matrix_rows(&level->K));
    level[1].b = NEW(double, matrix_rows(&level[1].K));
    level[1].x = NEW(double, matrix_rows(&level[1].K));
    free(fixed);
}

Preconditioner *coupled_amg_create(const Matrix *K, const SaddleOptions *options, double max_bytes,
                                   FILE *monitor)
{
    CoupledAmg *amg = NEW(CoupledAmg, 1);
    amg->base = (Preconditioner){{matrix_rows(K), apply, .inexact = true}, update, destroy};
    amg->steps = options->smoothing_steps;
    Level *level = amg->level;
    level->K = *K;
    for (amg->levels = 1; amg->levels < MAX_LEVELS && matrix_rows(&level->K) > COARSEST_UNKNOWNS;
         amg->levels++) {
        max_bytes -= options->smoother == SMOOTHER_VANKA ? vanka_bytes(&level->K) : 0;
        if (max_bytes < 0)
            break;
        add_level(level++, options);
    }
    amg->coarsest = max_bytes < 0 ? NULL : direct_create(&level->K, max_bytes);
    if (!amg->coarsest) {
        destroy(&amg->base);
        return NULL;
    }
    for (int l = 0; l < amg->levels && monitor; l++)
        fprintf(monitor, "%s %d%s", l == 0 ? "    coupled multigrid: unknowns" : "",
                matrix_rows(&amg->level[l].K), l + 1 == amg->levels ? "\n" : "");
    return &amg->base;
}
