/* verify/manufactured: the strong form of each model, in the file of its name.
 * May use: all of linalg, nonlinear and fem; all of physics.
 *
 * Changes a model's loads so that chosen fields solve it exactly. Sources come from the strong
 * form, by symbolic differentiation; nothing in this folder calls a kernel. */
#ifndef VERIFY_MANUFACTURED_MANUFACTURED_H
#define VERIFY_MANUFACTURED_MANUFACTURED_H

#include "physics/flow/problem.h"
#include "physics/run.h"
#include "physics/solid/problem.h"

enum { MAX_EXACT_FIELDS = 4, MAX_SOURCES = 40 };

typedef struct {
    const char *name;    /* of one of the run's fields */
    ExprVector value;    /* in the coordinates of its mesh, and t */
    int degree;          /* of its elements */
    int l2_order;        /* that is expected in space; one less in H1 */
    bool up_to_constant; /* as a pressure that nothing fixes */
} ExactField;

/* What another code must apply to get the exact fields: a term of the strong form, whole, and not
 * just the part that the case's own loads lack. */
typedef struct {
    const char *name;    /* such as "body_force" */
    const char *meaning; /* such as "b = -div P, per unloaded volume" */
    const char *region;  /* where it holds; NULL for everywhere */
    int rank;            /* 0, 1 or 2: a scalar is row[0].a[0], and a vector row[0] */
    ExprMatrix value;    /* may hold the normal, and the share of the load, which is printed as 1 */
} Source;

/* What a verdict may blame if an order is lost, with the remedy; each is empty if it is no risk. */
typedef struct {
    Error locking;   /* a clause */
    Error inversion; /* sentences */
} Suspects;

typedef struct {
    int count;
    ExactField field[MAX_EXACT_FIELDS];
    int time_order; /* 0 if it is the scheme's */
    Suspects suspects;
    int sources;
    Source source[MAX_SOURCES]; /* for `mms --emit` */
    const char *region;         /* that the sources which are added next get */
} Exact;

void exact_add_scalar(Exact *exact, const char *name, const char *meaning, Expr value);
void exact_add_vector(Exact *exact, const char *name, const char *meaning, ExprVector value);
void exact_add_tensor(Exact *exact, const char *name, const char *meaning, ExprMatrix value);

/* For a run that has been read, and has not started. Reads the [exact] section; the case's own
 * loads stay, and the manufactured ones make up the difference. Fixed values and the initial state
 * come from the fields. It may fail the case. */
Exact manufacture(Run *run);

/* A required key of [exact], with so many components; a plane field does not depend on z. The key
 * mms.field may put its tangent at one point in its place, or a tenth of it. */
ExprVector exact_read(Run *run, const char *key, int components);

ExprVector vexpr_rate(Formulas *f, ExprVector u); /* du/dt */

/* The solid's part, for the models that have one: the loads under which u moves it on its own. */
void manufacture_solid_loads(Run *run, SolidProblem *problem, ExprVector u, Exact *exact);

/* The flow's part. Reads the velocity and the pressure, lists them, and sets the loads under which
 * they solve the problem; tractions go on the given faces. Returns the Piola stress
 * J sigma F^-T. */
ExprMatrix manufacture_flow_loads(Run *run, FlowProblem *problem, const Boundary *faces,
                                  Exact *exact);

/* One for each model. */
Exact manufacture_solid(Run *base);
Exact manufacture_tissue(Run *base);
Exact manufacture_flow(Run *base);
Exact manufacture_fsi(Run *base);
Exact manufacture_poro(Run *base);

#endif
