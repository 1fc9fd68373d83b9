/* The check that supports resist all rigid-body modes.
 *
 * A support that acts along d at a point resists mode m by d . m. The sum of (d . m_i) (d . m_j)
 * over all supports is singular just if some combination of modes meets no resistance. */
#include "physics/solid/problem.h"

#include "fem/coefficient.h"
#include "fem/rigid_modes.h"
#include "linalg/block.h"
#include "linalg/memory.h"

/* One connected piece of the mesh. */
typedef struct {
    Point centre; /* its first cell's first vertex */
    double size;
    double resistance[MAX_MODES][MAX_MODES];
} Piece;

static void add_support(Piece *piece, int dim, Point x, Point direction)
{
    double modes[3 * MAX_MODES];
    double along[MAX_MODES] = {0};
    for (int j = 0; j < dim; j++)
        x.x[j] = (x.x[j] - piece->centre.x[j]) / piece->size;
    rigid_modes_at(dim, x, modes);
    block_add_product(1, dim, rigid_mode_count(dim), 1, direction.x, modes, along);
    for (int i = 0; i < MAX_MODES; i++)
        for (int j = 0; j < MAX_MODES; j++)
            piece->resistance[i][j] += along[i] * along[j];
}

/* The supports of a condition in lane l; springs holds k_normal and k_tangent. */
static void add_point(Piece *piece, int dim, const Condition *condition, const Points *at,
                      const Lanes *springs, int l)
{
    const Point x = {{at->x.a[0][l], at->x.a[1][l], at->x.a[2][l]}};
    const Point n = {{at->normal.a[0][l], at->normal.a[1][l], at->normal.a[2][l]}};
    if (springs[0][l] > 0)
        add_support(piece, dim, x, n);
    for (int i = 0; i < 3; i++) {
        Point axis = {{i == 0, i == 1, i == 2}};
        if (condition->fixed[i])
            add_support(piece, dim, x, axis);
        for (int j = 0; j < 3; j++)
            axis.x[j] -= n.x[i] * n.x[j];
        if (springs[1][l] > 0)
            add_support(piece, dim, x, axis);
    }
}

static void add_condition(const SolidProblem *problem, const Condition *condition,
                          const int *piece_of, Piece *pieces)
{
    Domain facets = domain_of_facets(problem->mesh, condition->boundary, 2);
    const Expr stiffness[] = {condition->spring.normal, condition->spring.tangent};
    Coefficient springs = coefficient_create(&facets, problem->formulas, stiffness, 2);
    Sampler *sampler = sampler_create(&facets, NULL, 0);
    for (int b = 0; b < facets.batches; b++) {
        sampler_load(sampler, b);
        for (int q = 0; q < facets.points; q++) {
            const Points *at = sampler_point(sampler, q);
            for (int l = 0; l < facets.batch[b].count; l++)
                add_point(&pieces[piece_of[facets.batch[b].cell[l]]], problem->mesh->dim, condition,
                          at, coefficient_at(&springs, at), l);
        }
    }
    sampler_free(sampler);
    coefficient_free(&springs);
    domain_free(&facets);
}

/* The first mode that is free, perhaps with earlier ones added; -1 if none is. */
static int free_mode(Piece *piece, int modes)
{
    double(*R)[MAX_MODES] = piece->resistance;
    double trace = 0;
    for (int i = 0; i < modes; i++)
        trace += R[i][i];
    for (int k = 0; k < modes; k++) {
        if (!(R[k][k] > 1e-13 * trace))
            return k;
        for (int i = k + 1; i < modes; i++)
            for (int j = k + 1; j < modes; j++)
                R[i][j] -= R[i][k] * R[k][j] / R[k][k];
    }
    return -1;
}

static Piece *measure_pieces(const Mesh *mesh, const int *piece_of, int count)
{
    Piece *pieces = NEW(Piece, count);
    for (int cell = 0; cell < mesh->cells; cell++) {
        Piece *piece = &pieces[piece_of[cell]];
        if (piece->size == 0)
            piece->centre = mesh->point[mesh_cell(mesh, cell)[0]];
        for (int j = 0; j < mesh->dim; j++) {
            const double reach =
                fabs(mesh->point[mesh_cell(mesh, cell)[1]].x[j] - piece->centre.x[j]);
            piece->size = reach > piece->size ? reach : piece->size;
        }
    }
    return pieces;
}

bool solid_is_held(const SolidProblem *problem, Error *error)
{
    const Mesh *mesh = problem->mesh;
    int *piece_of = NEW(int, mesh->cells);
    const int count = mesh_pieces(mesh, piece_of);
    Piece *pieces = measure_pieces(mesh, piece_of, count);
    for (int k = 0; k < problem->conditions; k++)
        add_condition(problem, &problem->condition[k], piece_of, pieces);
    int mode = -1;
    for (int p = 0; p < count && mode < 0; p++) {
        const double *x = pieces[p].centre.x;
        mode = free_mode(&pieces[p], rigid_mode_count(mesh->dim));
        if (count == 1)
            error_set(error, "nothing holds the body");
        else
            error_set(error, "nothing holds the piece of the mesh at (%g, %g, %g) m", x[0], x[1],
                      x[2]);
    }
    free(pieces);
    free(piece_of);
    if (mode < 0)
        return true;
    const bool slides = mode < mesh->dim;
    error_append(error,
                 " against a rigid motion: it is free to %s %c; fix a displacement or add "
                 "springs in a [boundary NAME] section",
                 slides ? "slide along" : "turn about",
                 slides ? "xyz"[mode] : "zxy"[mode - mesh->dim]);
    return false;
}
