/* The motion of a flow's mesh (ALE). */
#ifndef PHYSICS_FLOW_MESH_MOTION_H
#define PHYSICS_FLOW_MESH_MOTION_H

#include "fem/constraints.h"
#include "fem/domain.h"
#include "fem/laplace.h"
#include "physics/flow/problem.h"

/* Its arrays have the velocity's layout. */
typedef struct {
    const FlowProblem *problem;
    const Space *space;
    Constraints constraints;
    int extensions; /* components that are held at the same nodes share one */
    Harmonic extension[3];
    int extension_of[3];
    double *given;   /* the problem's formula */
    double *goal;    /* of the held nodes, for the end of the step. FSI sets the interface's */
    Stepper stepper; /* its x is the displacement after the last step; empty if steady */
    double *d;       /* the displacement and the velocity where the step takes its equations */
    double *w;
} MeshMotion;

MeshMotion *mesh_motion_create(const FlowProblem *problem, const Space *space);
void mesh_motion_free(MeshMotion *motion); /* which may be NULL */

/* Sets the goal of a time step. Step 0 is the initial state, or the steady one. */
void mesh_motion_begin(MeshMotion *motion, int step);
/* From the goal to d and w. */
void mesh_motion_solve(MeshMotion *motion);

/* Whether d turns one of the cells inside out; if so, where the first such lies in the mesh. */
bool mesh_motion_tangles(const MeshMotion *motion, const Domain *cells, Point *where);

#endif
