/* Moving the unloaded body by du^ is the same as moving the loaded one by -F du^. So with
 * du^ = G w, where G holds g = F^-1 at each node, the Jacobian A G is close to the forward
 * stiffness on the loaded mesh, which multigrid with that mesh's rigid-body modes solves well. */
#include "physics/solid/coarse.h"

#include "fem/integrate.h"
#include "linalg/block.h"
#include "linalg/machine.h"
#include "linalg/memory.h"
#include "physics/solid/rigid.h"

static const Space *linear_space(const Coarse *coarse)
{
    return coarse->linear.nodes ? &coarse->linear : coarse->space;
}

static void make_interpolation(Coarse *coarse)
{
    const int dim = coarse->space->mesh->dim;
    const Graph *pattern = &coarse->weights.pattern;
    coarse->interpolation = matrix_create(graph_copy(pattern), dim, dim);
    for (int i = 0; i < pattern->rows; i++)
        for (size_t k = pattern->start[i]; k < pattern->start[i + 1]; k++)
            for (int c = 0; c < dim; c++)
                if (!coarse->fixed[i * dim + c] &&
                    !coarse->fixed[coarse->fine_node[pattern->column[k]] * dim + c])
                    matrix_block(&coarse->interpolation, k)[c + dim * c] = coarse->weights.value[k];
}

Coarse coarse_create(const Space *space, const bool *fixed)
{
    const Mesh *mesh = space->mesh;
    Coarse coarse = {space, fixed, .cells = domain_of_cells(mesh, NULL, space->element.degree - 1)};
    if (space->element.degree > 1)
        coarse.linear = space_create(mesh, 1);
    const Space *linear = linear_space(&coarse);
    coarse.modes = NEW(double, (size_t)linear->nodes * mesh->dim * rigid_mode_count(mesh->dim));
    coarse.fine_node = NEW(int, linear->nodes);
    for (int cell = 0; cell < mesh->cells; cell++)
        for (int v = 0; v < linear->element.nodes; v++)
            coarse.fine_node[space_cell(linear, cell)[v]] = space_cell(space, cell)[v];
    if (linear != space) {
        coarse.weights = space_interpolation(linear, space);
        make_interpolation(&coarse);
    }
    return coarse;
}

void coarse_free(Coarse *coarse)
{
    space_free(&coarse->linear);
    matrix_free(&coarse->weights);
    matrix_free(&coarse->interpolation);
    domain_free(&coarse->cells);
    free(coarse->fine_node);
    free(coarse->modes);
}

AmgHints coarse_hints(const Coarse *coarse, const double *u)
{
    const Space *space = coarse->space;
    const int dim = space->mesh->dim;
    const int modes = rigid_mode_count(dim);
    for (int i = 0; i < linear_space(coarse)->nodes; i++) {
        const int node = coarse->fine_node[i];
        double *block = coarse->modes + (size_t)i * dim * modes;
        Point arm = {{0}};
        for (int j = 0; j < dim; j++)
            arm.x[j] = space->point[node].x[j] - space->point[0].x[j] + (u ? u[node * dim + j] : 0);
        rigid_modes_at(dim, arm, block);
        for (int e = 0; e < dim * modes; e++)
            if (coarse->fixed[node * dim + e % dim])
                block[e] = 0;
    }
    return (AmgHints){coarse->linear.nodes ? &coarse->interpolation : NULL, coarse->modes, modes};
}

static void inverse_deformation_gradient(const Quantity *self, const Points *at, Lanes *g)
{
    const int dim = self->count == 4 ? 2 : 3;
    for (int j = 0; j < dim; j++)
        for (int i = 0; i < dim; i++)
            g[i + dim * j] = at->grad[i].a[j] + (double)(i == j);
}

static double *interpolate_blocks(const Matrix *weights, int entries, const double *at_vertices)
{
    const Graph *pattern = &weights->pattern;
    double *G = NEW_TABLE(double, pattern->rows, entries);
    OMP(parallel for if (threads_repay(20.0 * pattern->rows)))
    for (int i = 0; i < pattern->rows; i++)
        for (size_t k = pattern->start[i]; k < pattern->start[i + 1]; k++)
            for (int e = 0; e < entries; e++)
                G[(size_t)i * entries + e] +=
                    weights->value[k] * at_vertices[(size_t)pattern->column[k] * entries + e];
    return G;
}

double *coarse_change_of_variable(const Coarse *coarse, const double *u)
{
    const int dim = coarse->space->mesh->dim;
    NodalMeans means = means_create(linear_space(coarse), dim * dim);
    means_add(&means, &coarse->cells, &(Field){coarse->space, dim, u}, 1,
              &(Quantity){dim * dim, inverse_deformation_gradient});
    double *G = means_finish(&means);
    if (coarse->linear.nodes) {
        double *at_vertices = G;
        G = interpolate_blocks(&coarse->weights, dim * dim, at_vertices);
        free(at_vertices);
    }
    for (int i = 0; i < coarse->space->nodes * dim; i++) /* a fixed unknown keeps its meaning */
        for (int c = 0; c < dim && coarse->fixed[i]; c++) {
            double *g = G + (size_t)(i / dim) * dim * dim;
            g[i % dim + dim * c] = g[c + dim * (i % dim)] = c == i % dim;
        }
    return G;
}
