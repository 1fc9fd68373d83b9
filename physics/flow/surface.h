/* What a flow does at its surface: flow rates, pressures, forces and the wall shear stress. */
#ifndef PHYSICS_FLOW_SURFACE_H
#define PHYSICS_FLOW_SURFACE_H

#include "physics/flow/flow.h"
#include "physics/readings.h"

/* Integrals over one face of the moved mesh. */
typedef struct {
    Facet facet;
    Axes fixed;
    bool is_wall;
    double area;
    Point normal;
    double flow_rate; /* of (u - w) . n */
    double pressure;
    Point force; /* of the fluid on the face */
} Face;

typedef struct {
    const Flow *flow;
    Domain domain;
    int *face_at; /* the number of the face at each facet_index */
} FlowSurface;

FlowSurface flow_surface_create(const Flow *flow);
void flow_surface_free(FlowSurface *surface);

/* Of the flow's last state. Before the first solve, there are no nodal forces. */
typedef struct {
    int count;
    Face *face; /* to be freed */
    double volume;
    double flow_rate; /* out of the whole surface */
} Faces;

Faces flow_faces(const FlowSurface *surface, bool is_solved);

/* Adds the readings of each of the mesh's boundaries. */
void flow_read_boundaries(const FlowSurface *surface, const Faces *faces, Readings *readings);

/* A vector at each node of the velocity, which is zero off the walls; to be freed. */
double *flow_wall_shear_stress(const FlowSurface *surface, const Faces *faces);

#endif
