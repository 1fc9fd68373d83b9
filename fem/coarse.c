#include "fem/coarse.h"

#include "fem/rigid_modes.h"
#include "linalg/memory.h"

const Space *coarse_linear_space(const Coarse *coarse)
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
    Coarse coarse = {.space = space, .fixed = fixed};
    if (space->element.degree > 1)
        coarse.linear = space_create(mesh, 1);
    const Space *linear = coarse_linear_space(&coarse);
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
    free(coarse->fine_node);
    free(coarse->modes);
}

AmgHints coarse_hints(const Coarse *coarse, const double *u)
{
    const Space *space = coarse->space;
    const int dim = space->mesh->dim;
    const int modes = rigid_mode_count(dim);
    for (int i = 0; i < coarse_linear_space(coarse)->nodes; i++) {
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
