/* The stress of each form of the problem, as the flux f1 of its weak form. */
#ifndef PHYSICS_SOLID_STRESS_H
#define PHYSICS_SOLID_STRESS_H

#include "fem/assembler.h"
#include "physics/solid/law.h"

/* The material at LANES points. */
typedef struct {
    int dim;
    const Law *law;
    const Lanes *parameter;
    const Mat3 *frame;    /* its rows are f, s, n; NULL for the axes */
    bool frame_is_loaded; /* then the law gets it as g takes it to the unloaded body */
    const Mat3 *moved;    /* that g, for a forward problem on a moved mesh; else NULL */
    const Lanes *tension; /* active, along f, s and n; NULL for none */
    bool tension_is_stress;
} MaterialPoint;

/* Each sets out->f1, and if linearise out->df1_dgrad; and returns false where a cell is inverted.
 * H is the gradient of the unknown. The inverse forms also give the energy per loaded volume. */
bool stress_piola(const MaterialPoint *m, const Mat3 *H, bool linearise, Integrand *out);
bool stress_minus_cauchy(const MaterialPoint *m, const Mat3 *H, bool linearise, Integrand *out,
                         Lanes *energy);
bool stress_eshelby(const MaterialPoint *m, const Mat3 *H, bool linearise, Integrand *out,
                    Lanes *energy);

/* psi of the forward form. */
Lanes stress_energy(const MaterialPoint *m, const Mat3 *H);

/* Of the isotropic material that is nearest to this one at rest, without its active tension. */
Lanes stress_shear_modulus(const MaterialPoint *m);

/* The gradient of the first field, which is the displacement. */
INLINE Mat3 displacement_gradient(const Points *at, int dim)
{
    const Vec3 zero = {0};
    return (Mat3){{at->grad[0], at->grad[1], dim == 3 ? at->grad[2] : zero}};
}

#endif
