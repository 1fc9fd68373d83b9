/* The terms of a solid's weak form. With b and t the forces on the given mesh, per its own volume
 * and area, the residuals are
 *
 *   forward    P : grad v   - b . v                         - t . v on the surface
 *   Cauchy    -sigma : grad v + b . v                       + t . v
 *   Eshelby    Sigma : grad v + F^T (b + dpsi^/dx) . v      + F^T (t - psi^ n) . v
 *
 * A body in motion adds the terms of motion.c to the forward form, and a mixed formulation those
 * of mixed.c. */
#ifndef PHYSICS_SOLID_TERMS_H
#define PHYSICS_SOLID_TERMS_H

#include "fem/coefficient.h"
#include "physics/solid/problem.h"
#include "physics/solid/stress.h"

/* A material's formulas at the points of a domain. */
typedef struct {
    Coefficient parameters;
    Coefficient frame;   /* empty if the axes will do */
    Coefficient tension; /* empty if there is none */
} MaterialData;

enum { MAX_MATERIAL_DATA = 7 };

/* Where a kernel finds the time derivatives. */
typedef struct {
    const Stepper *stepper; /* NULL in a term that needs none */
    int field; /* the number of the known field rate.rest; acceleration.rest is the next */
    int first; /* its first component in Points */
} TermMotion;

typedef struct {
    Term base;
    const SolidProblem *problem;
    Domain domain;
    const Material *given; /* of a term in the cells, or on the Eshelby form's surface */
    /* [0] is the material; [1 + 2 j] and [2 + 2 j] are it a step up and down axis j, where the
     * Eshelby form needs dpsi^/dx. */
    MaterialData material[MAX_MATERIAL_DATA];
    double step; /* 0 if it does not */
    Coefficient loads;
    Coefficient activation; /* empty unless the problem has one */
    Coefficient bulk;       /* these three are for mixed_kernel */
    Coefficient moduli;
    double pressure_scale;
    bool omits_stabilisation; /* for a moment: while pressure_forgive_start runs */
    bool fixed[3];            /* on a surface: the components in which it is held */
    bool on_unloaded;         /* its supports go by the unloaded surface */
    TermMotion motion;        /* on a surface, it makes dashpots of the springs */
} SolidTerm;

typedef struct {
    int count;
    SolidTerm **term; /* first one for the body of each material */
    const Term **base;
    /* They round their forces as if the displacement were this much longer. */
    double rounded_length;
} SolidTerms;

/* A quadrature degree of 0 asks for the default. */
SolidTerms solid_terms_create(const SolidProblem *problem, int quadrature);
void solid_terms_add_motion(SolidTerms *terms, const SolidProblem *problem, TermMotion motion,
                            int quadrature);
void solid_terms_set(const SolidTerms *terms, Instant now);
void solid_terms_free(SolidTerms *terms);

/* What terms.c and surface_terms.c share. */
SolidTerm *solid_terms_add(SolidTerms *terms, const SolidProblem *problem, Domain domain);
MaterialData solid_term_evaluate_material(SolidTerm *term, const Material *m, int axis,
                                          double distance);
bool solid_turns_forces(const SolidProblem *problem); /* they enter the residual through F^T */
void solid_terms_add_surfaces(SolidTerms *terms, const SolidProblem *problem, int degree);
void solid_terms_add_dashpots(SolidTerms *terms, const SolidProblem *problem, TermMotion motion,
                              int degree);

MaterialPoint material_at(const SolidTerm *term, int which, const Points *at);

/* What `loads` holds for each kernel. */
enum { BODY_LOADED = 0, BODY_UNLOADED = 3, BODY_LOADS = 6 };
enum { CANCELLED_TENSION = 9, CANCELLING_LOADS }; /* after the tensor, row by row */
enum { DENSITY, DAMPING, INERTIA_LOADS };
enum {
    SURFACE_LOADED = 0,
    SURFACE_UNLOADED = 3,
    PRESSURE = 6,
    SPRING_NORMAL,
    SPRING_TANGENT,
    SURFACE_LOADS
};

/* And what `bulk` and `moduli` hold. */
enum {
    BULK_COMPLIANCE = INERTIA_LOADS,
    BULK_SOURCE,
    BULK_PENALTY,
    BULK_PENALTY_IN_MODULI,
    BULK_VALUES
};
enum { MODULUS_SHEAR, MODULUS_TAU, MODULI };

bool body_kernel(const Term *self, const Points *at, bool linearise, Integrand *out);
bool cancelling_kernel(const Term *self, const Points *at, bool linearise, Integrand *out);
bool mixed_kernel(const Term *self, const Points *at, bool linearise, Integrand *out);
bool surface_kernel(const Term *self, const Points *at, bool linearise, Integrand *out);
bool eshelby_surface_kernel(const Term *self, const Points *at, bool linearise, Integrand *out);
bool inertia_kernel(const Term *self, const Points *at, bool linearise, Integrand *out);
bool viscous_kernel(const Term *self, const Points *at, bool linearise, Integrand *out);

Lanes penalty_at(const SolidTerm *term, const Points *at); /* k of mixed.c */

Vec3 velocity_at(const SolidTerm *term, const Points *at);

typedef struct {
    Vec3 force;   /* rho a + eta v */
    Lanes factor; /* its derivative by the displacement */
} Inertia;

/* The values hold DENSITY and DAMPING. The term must have been told to read what this needs. */
Inertia inertia_at(const SolidTerm *term, const Lanes *values, const Points *at);
void solid_term_reads_inertia(SolidTerm *term, const Material *m);

/* Turns the force in f0, and its derivatives, into the form's f0. */
void force_to_residual(const SolidTerm *term, const Mat3 *H, bool linearise, Integrand *out);

#endif
