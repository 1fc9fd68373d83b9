/* Incompressible pieces of a body that are held all round. A uniform pressure does no work on such
 * a piece, B1^T 1 = 0 in its free unknowns, so the Jacobian is singular. */
#include "physics/solid/pressure.h"

#include "linalg/memory.h"
#include "linalg/vector.h"

typedef struct {
    bool yields;  /* it has compressible cells */
    double force; /* the largest of a uniform pressure on any unknown, and on a free one */
    double free_force;
    int number; /* among the confined pieces, or -1 */
} Piece;

static void mark_compressible(const SolidProblem *problem, const int *piece_of, Piece *pieces)
{
    for (const Material *m = problem->material; m < problem->material + problem->materials; m++)
        for (int cell = 0; cell < problem->mesh->cells; cell++)
            if (!expr_is_zero(m->bulk.compliance) && (!m->cells || m->cells[cell]))
                pieces[piece_of[cell]].yields = true;
}

static void find_forces(const Matrix *B1T, const bool *fixed, const int *piece_at, Piece *pieces)
{
    const Graph *pattern = &B1T->pattern;
    for (int row = 0; row < matrix_rows(B1T); row++) {
        const int node = row / B1T->height;
        Piece *piece = &pieces[piece_at[pattern->column[pattern->start[node]]]];
        double force = 0;
        for (size_t k = pattern->start[node]; k < pattern->start[node + 1]; k++)
            force += matrix_block(B1T, k)[row % B1T->height];
        piece->force = fmax(piece->force, fabs(force));
        piece->free_force = fmax(piece->free_force, fixed[row] ? 0 : fabs(force));
    }
}

static bool volume_kernel(const Term *self, const Points *at, bool linearise, Integrand *out)
{
    (void)self;
    (void)at;
    (void)linearise;
    out->f0[0] = lanes_all(1);
    return true;
}

static void share_volumes(Pressure *pressure)
{
    const Graph *confined = &pressure->confined;
    Domain cells = domain_of_cells(pressure->space.mesh, NULL, 2 * pressure->space.element.degree);
    const Term term = {.domain = &cells, .kernel = volume_kernel};
    pressure->share = NEW(double, pressure->space.nodes);
    pressure->volume = NEW(double, confined->rows);
    assemble_residual(&pressure->mass, (const Term *[]){&term}, 1, pressure->values,
                      pressure->share);
    for (int piece = 0; piece < confined->rows; piece++) {
        for (size_t k = confined->start[piece]; k < confined->start[piece + 1]; k++)
            pressure->volume[piece] += pressure->share[confined->column[k]];
        for (size_t k = confined->start[piece]; k < confined->start[piece + 1]; k++)
            pressure->share[confined->column[k]] /= pressure->volume[piece];
    }
    domain_free(&cells);
}

void confined_find(Pressure *pressure, const SolidProblem *problem, Grid K, const bool *fixed)
{
    const Space *space = &pressure->space;
    int *piece_of = NEW(int, problem->mesh->cells);
    int *piece_at = NEW(int, space->nodes);
    const int count = mesh_pieces(problem->mesh, piece_of);
    Piece *pieces = NEW(Piece, count);
    for (int cell = 0; cell < problem->mesh->cells; cell++)
        for (int a = 0; a < space->element.nodes; a++)
            piece_at[space_cell(space, cell)[a]] = piece_of[cell];
    mark_compressible(problem, piece_of, pieces);
    find_forces(grid_block(K, 0, 1), fixed, piece_at, pieces);
    int confined = 0;
    for (Piece *piece = pieces; piece < pieces + count; piece++)
        piece->number = !piece->yields && piece->free_force < 1e-6 * piece->force ? confined++ : -1;
    for (int node = 0; node < space->nodes; node++)
        piece_at[node] = pieces[piece_at[node]].number;
    if (confined > 0) {
        Graph membership = graph_from_table(space->nodes, confined, 1, piece_at);
        pressure->confined = graph_transpose(&membership);
        graph_free(&membership);
        share_volumes(pressure);
    }
    free(piece_of);
    free(piece_at);
    free(pieces);
}

double confined_spread(const Pressure *pressure, double *equations)
{
    const Graph *confined = &pressure->confined;
    double largest = 0;
    for (int piece = 0; piece < confined->rows; piece++) {
        double sum = 0;
        for (size_t k = confined->start[piece]; k < confined->start[piece + 1]; k++)
            sum += equations[confined->column[k]];
        for (size_t k = confined->start[piece]; k < confined->start[piece + 1]; k++)
            equations[confined->column[k]] -= pressure->share[confined->column[k]] * sum;
        largest = fmax(largest, fabs(sum / (pressure->scale * pressure->volume[piece])));
    }
    return largest;
}

/* The equations then add up to a multiple of that one unknown, which therefore stays put. */
void confined_anchor(const Pressure *pressure, Grid K)
{
    const Graph *confined = &pressure->confined;
    for (int piece = 0; piece < confined->rows; piece++) {
        const int node = confined->column[confined->start[piece]];
        *matrix_find(grid_block(K, 1, 1), node, node) -= matrix_diagonal_scale(K.block);
    }
}
