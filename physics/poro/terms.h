/* What the pores add to the weak form of a solid. All of it is linear.
 *
 * The unknowns are y, w = v - dy/dt and p, and the equations are the paper's F_s + F_f, F_f and
 * -s F_p. As y and v share one space, the discrete solution is the paper's. But the drag, which can
 * be huge, now acts on one unknown in one equation, and s gives the third the unit of a force. */
#ifndef PHYSICS_PORO_TERMS_H
#define PHYSICS_PORO_TERMS_H

#include "physics/poro/problem.h"
#include "physics/solid/terms.h"

/* The unknown fields, then the known parts of dy/dt, dv/dt and dp/dt. */
typedef enum {
    FIELD_Y,
    FIELD_W,
    FIELD_P,
    REST_OF_DY,
    REST_OF_DV,
    REST_OF_DP,
    PORO_FIELDS
} PoroField;
enum { PORO_UNKNOWNS = REST_OF_DY };

/* Where a field's components begin in Points and Integrand. */
static inline int first_of(PoroField field, int dim)
{
    return field <= FIELD_P ? (int)field * dim : ((int)field - 1) * dim + 1;
}

/* What `medium` holds, and `loads` for cells and for walls. */
enum {
    POROSITY,
    FLUID_MASS,     /* rho_f phi */
    PORE_VISCOSITY, /* 2 mu_f phi */
    STORAGE,        /* (1 - phi)^2 / kappa_s */
    SOLID_MASS,     /* rho_s (1 - phi) */
    PERMEABILITY,
    MEDIUM_VALUES = PERMEABILITY + 3
};
enum { FLUID_FORCE = 0, FLUID_SOURCE = 3, CELL_LOADS };
enum { WALL_TRACTION = 0, WALL_SLIP_VELOCITY = 3, WALL_LOADS = 6 };

typedef struct {
    Term base;
    const Stepper *stepper;
    int dim;
    int degree;
    double s;
    Domain facets; /* empty for cells, which share the domain of the solid's material */
    WallKind wall;
    Coefficient medium;
    Coefficient frame;   /* empty if the permeability is isotropic */
    Coefficient loads;   /* of a plate, its stiffness */
    Coefficient drained; /* in cells: the solid's bulk modulus at rest */
    Coefficient size;    /* in cells: h */
} PoreTerm;

/* First a term for the cells of each material, then the walls, then the plates. */
typedef struct {
    int cells;
    int walls;
    int count;
    PoreTerm **term;
    const Term **base;
} PoreTerms;

/* The caller sets s in each term. */
PoreTerms pore_terms_create(const PoroProblem *problem, const SolidTerms *solid,
                            const Stepper *stepper, int quadrature);
void pore_terms_set(const PoreTerms *terms, Instant now);
void pore_terms_free(PoreTerms *terms);

bool pore_kernel(const Term *self, const Points *at, bool linearise, Integrand *out);
bool pore_wall_kernel(const Term *self, const Points *at, bool linearise, Integrand *out);
bool plate_kernel(const Term *self, const Points *at, bool linearise, Integrand *out);

/* The tensor with these values along f, s and n. */
Mat3 along_fibres(const PoreTerm *term, const Points *at, Vec3 values);
Mat3 drag_at(const PoreTerm *term, const Points *at); /* phi^2 kappa_f^-1 */

/* phi w . n as the mass balance counts it: through a wall that is not open, only what is given. */
Lanes wall_outflow(const PoreTerm *term, const Points *at);

INLINE Vec3 relative_velocity(const PoreTerm *term, const Points *at)
{
    return vec3_padded(at->u + first_of(FIELD_W, term->dim), term->dim);
}

/* Row i of grad dy/dt. */
INLINE Vec3 solid_rate_gradient(const PoreTerm *term, const Points *at, int i)
{
    return vec3_add(at->grad[first_of(REST_OF_DY, term->dim) + i],
                    lanes_all(term->stepper->rate.factor), at->grad[i]);
}

/* phi sigma_vis = 2 mu_f phi eps(v) */
INLINE Mat3 viscous_stress(const PoreTerm *term, const Points *at)
{
    Mat3 L = {0};
    for (int i = 0; i < term->dim; i++)
        L.row[i] = vec3_add(solid_rate_gradient(term, at, i), lanes_all(1),
                            at->grad[first_of(FIELD_W, term->dim) + i]);
    const Lanes viscosity = coefficient_at(&term->medium, at)[PORE_VISCOSITY];
    return mat3_from_sym(sym3_scale(viscosity, sym3_part(L)));
}

#endif
