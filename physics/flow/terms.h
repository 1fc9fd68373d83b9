/* The weak form of a flow, as terms for the assembler. Its unknown fields are u and p, and its
 * known ones are the part of du/dt that the past gives, and the mesh's velocity w. */
#ifndef PHYSICS_FLOW_TERMS_H
#define PHYSICS_FLOW_TERMS_H

#include "fem/assembler.h"
#include "fem/coefficient.h"
#include "physics/flow/problem.h"

enum { FIELD_VELOCITY, FIELD_PRESSURE, FIELD_PAST, FIELD_MESH_VELOCITY, FLOW_FIELDS };

/* The numbers that all kernels share. */
typedef struct {
    int dim;
    double rho;
    double mu;
    double rate;       /* du/dt = rate u + past */
    double frequency;  /* 1 / the time step; 0 if steady */
    double convection; /* the share of it that counts: 0 gives Stokes's equations */
    double impedance;  /* multiplies the continuity equation, which is then a force too */
} Fluid;

typedef struct {
    Term base;
    Domain domain;
    const Fluid *fluid;
    const FlowCondition *condition; /* on a boundary */
    Coefficient loads;              /* a force or a traction; then the source or the pressure */
    Coefficient inverse_h2;         /* 1 / h^2, where the cells are stabilised */
} FlowTerm;

enum { SCALAR_LOAD = 3 };

/* The first is that of the cells. */
typedef struct {
    int count;
    FlowTerm *term;
    const Term **base;
} FlowTerms;

/* The fluid must outlive them. A quadrature degree of 0 is the usual one. */
FlowTerms flow_terms_create(const FlowProblem *problem, const Fluid *fluid, int quadrature);
void flow_terms_set(const FlowTerms *terms, double time);
void flow_terms_free(FlowTerms *terms);

/* c = u - w, which carries the fluid through the mesh. */
INLINE Vec3 convecting_velocity(int dim, const Fluid *fluid, const Points *at)
{
    const Vec3 w = vec3_padded(at->u + 2 * (size_t)dim + 1, dim);
    return vec3_scale(lanes_all(fluid->convection),
                      vec3_add(vec3_padded(at->u, dim), lanes_all(-1), w));
}

/* Row i is the gradient of u_i. */
INLINE Mat3 velocity_gradient(int dim, const Points *at)
{
    Mat3 L = {0};
    for (int i = 0; i < dim; i++)
        L.row[i] = at->grad[i];
    return L;
}

/* sigma = mu (grad u + grad u^T) - p I */
INLINE Mat3 fluid_stress(int dim, const Fluid *fluid, const Points *at)
{
    const Sym3 viscous =
        sym3_scale(lanes_all(2 * fluid->mu), sym3_part(velocity_gradient(dim, at)));
    return mat3_from_sym(sym3_add(viscous, lanes_all(-1), sym3_diagonal(at->u[dim])));
}

/* kernels.c */
bool navier_stokes_kernel(const Term *self, const Points *at, bool linearise, Integrand *out);
bool open_boundary_kernel(const Term *self, const Points *at, bool linearise, Integrand *out);

#endif
