/* An incompressible flow as formulas on a mesh: what a case says, before anything is discretised.
 *
 *   rho (du/dt + (u - w) . grad u) - div sigma = f,   div u = g,   sigma = 2 mu eps(u) - p I
 *
 * The mesh may move, with the velocity w. Then du/dt is taken at a point that moves with it, and
 * formulas are of the place where that point lies in the given mesh. */
#ifndef PHYSICS_FLOW_PROBLEM_H
#define PHYSICS_FLOW_PROBLEM_H

#include "fem/mesh/mesh.h"
#include "nonlinear/stepper.h"
#include "physics/case/case.h"

/* A set of axes, with one bit for each. */
typedef unsigned char Axes;

static inline Axes all_axes(int dim)
{
    return (Axes)((1U << dim) - 1);
}

static inline bool has_axis(Axes axes, int i)
{
    return axes >> i & 1;
}

typedef enum {
    VELOCITY_GIVEN,
    VELOCITY_OF_MESH,  /* no slip on a wall that moves: u = w + the formula */
    VELOCITY_OF_INFLOW /* each component of the formula is the flow rate, times a profile */
} VelocityKind;

/* In the components that are not fixed:  sigma n = traction - pressure n + backflow rho (c . n)_- u
 * A do-nothing boundary has mu (grad u + div u I) n - p n in place of sigma n. */
typedef struct {
    const Boundary *boundary;
    Axes fixed;
    VelocityKind kind;
    ExprVector velocity;
    bool is_do_nothing;
    Expr pressure;
    ExprVector traction; /* per present area */
    double backflow;
    Axes moved; /* the components of the mesh's displacement that it gives */
    ExprVector mesh_displacement;
} FlowCondition;

typedef struct {
    const Mesh *mesh;
    Formulas *formulas;   /* the case's */
    int degree;           /* of the velocity */
    const Scheme *scheme; /* NULL if the flow is steady */
    double density;
    double viscosity;
    ExprVector force; /* f, per volume */
    Expr source;      /* g; only manufactured solutions have one */
    ExprVector initial_velocity;
    int conditions;
    FlowCondition *condition; /* where two fix one node, the later holds */

    bool moves;
    ExprVector mesh_displacement; /* everywhere; what conditions add is extended harmonically */
    double stiffening;            /* of that extension */

    Axes *fixed_on; /* at each facet_index: the components of the velocity that are fixed */
    bool *is_wall;  /* likewise: all are, and not by a flow rate */
    Boundary open;  /* the faces through which it is free; if there are none, p lacks a level */
} FlowProblem;

/* Reads and checks all that describes the flow. The interface is a wall that someone else will
 * move, or NULL. Free the problem even if the case fails. */
FlowProblem flow_problem_read(Case *c, const Mesh *mesh, const Scheme *scheme,
                              const Boundary *interface);
void flow_problem_free(FlowProblem *problem);

/* read_conditions.c */
extern const char *const FLOW_BOUNDARY_KEYS[]; /* closed by NULL */
void flow_read_conditions(Case *c, FlowProblem *problem);
FlowCondition *flow_add_condition(FlowProblem *problem, const Boundary *boundary);

/* Whether fixing these components leaves the velocity through the face free. */
bool face_is_open(const Mesh *mesh, Facet facet, Axes fixed);

static inline int flow_pressure_degree(const FlowProblem *problem)
{
    return problem->degree > 1 ? problem->degree - 1 : 1;
}

#endif
