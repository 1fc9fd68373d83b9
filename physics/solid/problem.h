/* A solid as formulas on a mesh: what a case says, before anything is discretised.
 *
 * The mesh is the given body: the unloaded one in the forward form, with the unknown u = x - X, and
 * the loaded one in the inverse forms, with the unknown u^ = X - x. Loads include the factor
 * VARIABLE_LOAD by which a ramp raises them. */
#ifndef PHYSICS_SOLID_PROBLEM_H
#define PHYSICS_SOLID_PROBLEM_H

#include "fem/mesh/mesh.h"
#include "nonlinear/stepper.h"
#include "physics/fibres/fibres.h"
#include "physics/solid/energy.h"

typedef enum { FORM_FORWARD, FORM_CAUCHY, FORM_ESHELBY } SolidForm;

/* What a model of which the solid is a part says about it. That model checks the keys of [problem],
 * and reads these further keys itself. Each list is closed by NULL, or is NULL. */
typedef struct {
    int degree; /* the default; 0 for a solid on its own */
    const char *const *material_keys;
    const char *const *boundary_keys;
    const char *const *initial_keys;
} SolidHost;

/* What the pressure of a mixed formulation takes over from the law. */
typedef struct {
    BulkShape shape;
    int modulus;     /* the parameter that has been set to zero; -1 if it is incompressible */
    Expr compliance; /* 1 / kappa */
    Expr source;     /* of volume; only manufactured solutions have one */
    bool has_penalty;
    Expr penalty;
    Expr stabilisation_modulus; /* mu_l; 0 for the default */
} MaterialBulk;

typedef struct {
    const Section *section;
    bool *cells; /* one flag for each cell of the mesh; NULL for all */
    const Law *law;
    TypedLaw *typed; /* holds the law, if the case gives it as a formula; else NULL */
    Expr parameter[MAX_PARAMETERS];
    ExprVector tension;        /* active, along f, s and n */
    bool tension_is_stress;    /* it is a second Piola-Kirchhoff stress, not a first */
    ExprVector force_loaded;   /* per loaded volume */
    ExprVector force_unloaded; /* per unloaded volume */
    MaterialBulk bulk;
    Expr density;
    Expr damping;   /* a force against the velocity, per unloaded volume */
    Expr viscosity; /* S = viscosity dE/dt */
    /* Only manufactured solutions have these: loads that cancel the stress T + pi cof F. They are
     * formulas that may hold the entries of the fibre frame as placeholders. */
    ExprMatrix cancelled;   /* T */
    Expr cancelled_tension; /* pi */
} Material;

/* Springs, or dashpots, per area. */
typedef struct {
    Expr normal;
    Expr tangent;
} Support;

typedef struct {
    const Boundary *boundary;
    bool fixed[3];
    ExprVector value; /* of the unknown, where it is fixed */
    Expr pressure;
    ExprVector traction_loaded; /* per loaded area */
    ExprVector traction_unloaded;
    Support spring;
    Support dashpot;
    bool supports_on_unloaded; /* they go by the unloaded area and normal, not the loaded ones */
    bool omits_load_stiffness; /* the Jacobian ignores that the loads follow the surface */
} Condition;

typedef struct {
    const Mesh *mesh;
    Formulas *formulas; /* the case's */
    SolidHost host;
    SolidForm form;
    bool is_mixed; /* the pressure is an unknown field too */
    int degree;
    const Scheme *scheme; /* NULL if the body is static */
    ExprVector initial_displacement;
    ExprVector initial_velocity;
    double static_time; /* at which a static body takes its loads */
    Field activation;   /* optional: the time from which the active tension counts its t */
    Fibres fibres;
    bool frame_is_loaded; /* f and s are directions in the loaded body, as an image shows them */
    int materials;
    Material *material;
    int conditions;
    Condition *condition; /* where two fix one node, the later holds */
    /* For the Eshelby form: the loads are those of its own balance, div Sigma = b and
     * Sigma n = -t, rather than forces. Only manufactured solutions use that. */
    bool configurational_loads;
} SolidProblem;

/* Reads and checks all that describes the solid. Free the problem even if the case fails. */
SolidProblem solid_problem_read(Case *c, const Mesh *mesh, const Scheme *scheme);
SolidProblem solid_part_read(Case *c, const Mesh *mesh, const Scheme *scheme, SolidHost host);
void solid_problem_free(SolidProblem *problem);

/* The same body and loads in the other direction, in this form. Only its conditions are its own,
 * and to be freed. */
SolidProblem solid_problem_reversed(const SolidProblem *problem, SolidForm form);

Condition *solid_add_condition(SolidProblem *problem, const Boundary *boundary);

int solid_pressure_degree(const SolidProblem *problem);
bool solid_has_incompressible_part(const SolidProblem *problem);

/* False, with the motion named in the error, if some part of the body can move rigidly. */
bool solid_is_held(const SolidProblem *problem, Error *error);

/* NULL if its residual is the gradient of an energy; else a clause that says what prevents it. */
const char *solid_why_no_energy(const SolidProblem *problem);

#endif
