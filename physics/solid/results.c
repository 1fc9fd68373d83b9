#include "physics/solid/results.h"

#include "fem/integrate.h"
#include "fem/io/vtu.h"
#include "linalg/machine.h"
#include "linalg/memory.h"

static void volume_ratio(const Quantity *self, const Points *at, Lanes *values)
{
    (void)self; /* in a plane problem the third gradient stays zero */
    values[0] = mat3_det(mat3_plus_identity(displacement_gradient(at, 3)));
}

double solid_found_volume(Field u)
{
    const Mesh *mesh = u.space->mesh;
    const int degree = max_int(u.space->element.degree, mesh->geometry.degree);
    Domain cells = domain_of_cells(mesh, NULL, mesh->dim * (degree - 1));
    double volume = 0;
    integrate(&cells, &u, &(Quantity){1, volume_ratio}, &volume);
    domain_free(&cells);
    return volume;
}

void solid_write_vtu(FILE *file, Field u)
{
    const VtuArray arrays[] = {{"displacement", u.components, u.values}};
    vtu_write(file, u.space, arrays, LENGTH(arrays));
}
