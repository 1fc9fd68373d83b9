/* A porous solid as formulas on a mesh: a solid, the fluid in its pores, and how that fluid meets
 * the surface. The symbols are those of docs/poromechanics.md. */
#ifndef PHYSICS_PORO_PROBLEM_H
#define PHYSICS_PORO_PROBLEM_H

#include "physics/solid/problem.h"

/* What each of the solid's materials has besides. */
typedef struct {
    Expr porosity;           /* phi */
    ExprVector permeability; /* kappa_f, along f, s and n */
    Expr bulk_modulus;       /* kappa_s */
    ExprVector force;        /* on the fluid, per volume of the mixture */
    Expr source;             /* the volume of fluid that appears, per volume and time */
    /* Only manufactured solutions have these two, which add to the data of every wall. */
    ExprVector traction;
    ExprVector slip;
} Pores;

typedef enum { WALL_OPEN, WALL_SLIP, WALL_NO_SLIP } WallKind;

typedef struct {
    const Boundary *boundary;
    WallKind kind;
    Expr pressure; /* of the fluid outside an open wall */
    Expr flux;     /* out through any other: phi (v - dy/dt) . n */
} Wall;

typedef struct {
    const Boundary *boundary;
    Expr stiffness;
} Plate;

typedef struct {
    SolidProblem solid; /* its densities are rho_s (1 - phi) */
    Pores *pores;       /* one for each material */
    Expr density;       /* rho_f */
    Expr viscosity;     /* mu_f */
    int walls;
    Wall *wall; /* the first is the whole surface, open; where two share a facet, the later holds */
    int plates;
    Plate *plate;
    ExprVector initial_velocity; /* of the fluid */
    Expr initial_pressure;
} PoroProblem;

/* Free the problem even if the case fails. */
PoroProblem poro_problem_read(Case *c, const Mesh *mesh, const Scheme *scheme);
void poro_problem_free(PoroProblem *problem);

bool pores_are_isotropic(const Pores *pores);

#endif
