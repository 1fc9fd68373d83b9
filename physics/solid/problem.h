/* A static solid as formulas on a mesh: what a case says, before anything is discretised.
 *
 * The mesh is the given body: the unloaded one in the forward form, with the unknown u = x - X, and
 * the loaded one in the inverse forms, with the unknown u^ = X - x. Loads include the factor
 * VARIABLE_LOAD by which a ramp raises them. */
#ifndef PHYSICS_SOLID_PROBLEM_H
#define PHYSICS_SOLID_PROBLEM_H

#include "fem/mesh/mesh.h"
#include "physics/ldrb.h"
#include "physics/solid/law.h"

typedef enum { FORM_FORWARD, FORM_CAUCHY, FORM_ESHELBY } SolidForm;

typedef struct {
    bool *cells; /* one flag for each cell of the mesh; NULL for all */
    const Law *law;
    Expr parameter[MAX_PARAMETERS];
    ExprVector tension;        /* active, along f, s and n */
    ExprVector force_loaded;   /* per loaded volume */
    ExprVector force_unloaded; /* per unloaded volume */
} Material;

typedef struct {
    const Boundary *boundary;
    bool fixed[3];
    ExprVector value; /* of the unknown, where it is fixed */
    Expr pressure;
    ExprVector traction_loaded; /* per loaded area */
    ExprVector traction_unloaded;
    Expr spring_normal;
    Expr spring_tangent;
} Condition;

typedef struct {
    const Mesh *mesh;
    Formulas *formulas; /* the case's */
    SolidForm form;
    int degree;
    ExprMatrix frame;      /* its rows are f, s, n */
    FibreRule *fibre_rule; /* gives the frame instead, unless it is NULL */
    bool frame_is_loaded;  /* f and s are directions in the loaded body, as an image shows them */
    int materials;
    Material *material;
    int conditions;
    Condition *condition; /* where two fix one node, the later holds */
    /* For the Eshelby form: the loads are those of its own balance, div Sigma = b and
     * Sigma n = -t, rather than forces. Only manufactured solutions use that. */
    bool configurational_loads;
} SolidProblem;

/* Reads and checks all that describes the solid. Free the problem even if the case fails. */
SolidProblem solid_problem_read(Case *c, const Mesh *mesh);
void solid_problem_free(SolidProblem *problem);

Condition *solid_add_condition(SolidProblem *problem, const Boundary *boundary);

/* False, with the motion named in the error, if some part of the body can move rigidly. */
bool solid_is_held(const SolidProblem *problem, Error *error);

#endif
