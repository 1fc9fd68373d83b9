/* Laplace-Dirichlet rule-based fibres for a ventricle. */
#ifndef PHYSICS_FIBRES_LDRB_H
#define PHYSICS_FIBRES_LDRB_H

#include "fem/coefficient.h"
#include "physics/case/case.h"

typedef struct {
    Space space;   /* P1 */
    double *guide; /* at each node: the depth phi, and the directions of grad phi and grad psi */
    Point apex;
    Point up;    /* the base's unit normal; with the apex, it gives the long axis */
    double core; /* within this distance of the axis, e_l is one fixed direction */
    double endo_angle;
    double epi_angle;
} FibreRule;

/* From the keys endo-angle, epi-angle, endo, epi and base. NULL if the case fails. */
FibreRule *ldrb_create(Case *c, const Section *section, const Mesh *mesh);
void ldrb_free(FibreRule *rule);

/* A Mat3 with rows f, s, n at each point of the domain; or rather, a distance along an axis from
 * it. */
Coefficient ldrb_frames(const FibreRule *rule, const Domain *domain, int axis, double distance);

#endif
