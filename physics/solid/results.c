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

double solid_found_volume(const Solid *solid)
{
    const Mesh *mesh = solid->problem->mesh;
    const int degree = max_int(solid->problem->degree, mesh->geometry.degree);
    Domain cells = domain_of_cells(mesh, NULL, mesh->dim * (degree - 1));
    const Field u = solid_field(solid);
    double volume = 0;
    integrate(&cells, &u, &(Quantity){1, volume_ratio}, &volume);
    domain_free(&cells);
    return volume;
}

void solid_write_vtu(FILE *file, const Solid *solid)
{
    const VtuArray arrays[] = {{"displacement", solid->problem->mesh->dim, solid->u}};
    vtu_write(file, &solid->space, arrays, LENGTH(arrays));
}
