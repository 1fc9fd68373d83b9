/* Isoparametric cells: x(xi) = sum of x_a phi_a(xi), which is a cell only if det dx/dxi > 0. */
#include "fem/mesh/mesh.h"

#include "fem/space.h"
#include "linalg/machine.h"
#include "linalg/memory.h"

void mesh_set_degree(Mesh *mesh, int degree)
{
    const Space space = space_create(mesh, degree);
    free(mesh->point);
    free(mesh->cell_points);
    mesh->geometry = space.element;
    mesh->points = space.nodes;
    mesh->point = space.point;
    mesh->cell_points = space.cell_nodes;
}

static double jacobian(const Mesh *mesh, int cell, const Basis *basis)
{
    const int *node = mesh_cell(mesh, cell);
    double J[3][3] = {{0}, {0}, {0, 0, mesh->dim == 2}};
    for (int a = 1; a < mesh->geometry.nodes; a++)
        for (int i = 0; i < 3; i++) {
            const double rise = mesh->point[node[a]].x[i] - mesh->point[node[0]].x[i];
            for (int j = 0; j < 3; j++)
                J[i][j] += rise * basis->gradient[a][j];
        }
    return J[0][0] * (J[1][1] * J[2][2] - J[1][2] * J[2][1]) -
           J[0][1] * (J[1][0] * J[2][2] - J[1][2] * J[2][0]) +
           J[0][2] * (J[1][0] * J[2][1] - J[1][1] * J[2][0]);
}

/* The basis on a lattice that is one step finer than the determinant's degree needs, vertices and
 * edges included: there a cell folds first. Q1 is sampled at its vertices, which settles it for a
 * quadrilateral and for all but violently twisted hexahedra. Returns the number of points. */
static int sample_basis(const Element *element, Basis **basis)
{
    const Shape *shape = element->shape;
    const int n = element->degree == 1 ? 1 : element_volume_degree(element) + 1;
    int count = 0;
    *basis = NEW(Basis, (n + 1) * (n + 1) * (n + 1));
    for (int k = 0; k <= (shape->dim == 3 ? n : 0); k++)
        for (int j = 0; j <= n; j++)
            for (int i = 0; i <= n && (shape->is_cube || i + j + k <= n); i++) {
                const Point xi = {{(double)i / n, (double)j / n, (double)k / n}};
                (*basis)[count++] = element_basis(element, xi);
            }
    return element_is_linear(element) ? 1 : count;
}

bool mesh_check_jacobians(const Mesh *mesh, const char *remedy, Error *error)
{
    Basis *basis = NULL;
    const int samples = sample_basis(&mesh->geometry, &basis);
    int folded = mesh->cells; /* the first such cell */
    OMP(parallel for reduction(min : folded) if (mesh->cells > 1000))
    for (int cell = 0; cell < mesh->cells; cell++)
        for (int s = 0; s < samples; s++)
            if (!(jacobian(mesh, cell, &basis[s]) > 0))
                folded = min_int(folded, cell);
    free(basis);
    if (folded == mesh->cells)
        return true;
    const double *x = mesh->point[mesh_cell(mesh, folded)[0]].x;
    return FAIL(error, "cell %ld, at (%g, %g, %g), folds over: its Jacobian is not positive; %s",
                mesh_cell_label(mesh, folded), x[0], x[1], x[2], remedy);
}
