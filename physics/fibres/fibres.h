/* physics/fibres: fibres from formulas, from a file (file.c) or by rule (ldrb.c).
 * May use: all of linalg and fem; physics/case.
 *
 * The [fibres] section, for any model: at each point the fibre f, the sheet s and their normal n.
 * Without the section they are the axes. */
#ifndef PHYSICS_FIBRES_FIBRES_H
#define PHYSICS_FIBRES_FIBRES_H

#include "physics/fibres/file.h"
#include "physics/fibres/ldrb.h"

typedef struct {
    Formulas *formulas; /* the case's */
    ExprMatrix frame;   /* its rows are f, s, n */
    FibreRule *rule;    /* gives the frame instead, unless it is NULL */
    FibreFile file;     /* likewise, unless it is zeroed */
} Fibres;

/* What a model asks of the section. */
typedef struct {
    int degree;                  /* of its elements */
    bool sheet;                  /* it tells s from n, so a case must say which is which */
    const char *const *own_keys; /* that it reads itself; closed by NULL, or NULL */
} FibreNeeds;

/* Free them even if the case fails. */
Fibres fibres_read(Case *c, const Mesh *mesh, FibreNeeds needs);
void fibres_free(Fibres *fibres);

bool fibres_are_formulas(const Fibres *fibres); /* so that `frame` is all there is to them */
bool fibres_are_axes(const Fibres *fibres);
bool fibres_vary(const Fibres *fibres); /* in space */

/* A Mat3 with rows f, s, n at each point of the domain; or rather, a distance along an axis from
 * it. */
Coefficient fibres_frames(const Fibres *fibres, const Domain *domain, int axis, double distance);

/* For result files: vectors along f and s at each node, not yet of unit length; to be freed. They
 * are taken at the node itself, since a mean over the cells around it would cancel at an apex. */
Point *fibres_at_nodes(const Fibres *fibres, const Space *space);

#endif
