/* Moving the unloaded body by du^ is the same as moving the loaded one by -F du^. So with
 * du^ = G w, where G holds g = F^-1 at each node, the Jacobian A G is close to the forward
 * stiffness on the loaded mesh, which multigrid with that mesh's rigid-body modes solves well. */
#include "physics/solid/change_of_variable.h"

#include "fem/integrate.h"
#include "linalg/machine.h"
#include "linalg/memory.h"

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

double *change_of_variable(const Coarse *coarse, const double *u)
{
    const int dim = coarse->space->mesh->dim;
    Domain cells = domain_of_cells(coarse->space->mesh, NULL, coarse->space->element.degree - 1);
    NodalMeans means = means_create(coarse_linear_space(coarse), dim * dim);
    means_add(&means, &cells, &(Field){coarse->space, dim, u}, 1,
              &(Quantity){dim * dim, inverse_deformation_gradient});
    double *G = means_finish(&means);
    domain_free(&cells);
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
