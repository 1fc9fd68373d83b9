/* The matrices on the pressure's space that stand for what a splitting leaves out. */
#ifndef PHYSICS_PORO_STABILISATION_H
#define PHYSICS_PORO_STABILISATION_H

#include "physics/poro/options.h"
#include "physics/poro/terms.h"

typedef enum { S_P, S_CC_MASS, S_CC_DIFF } Stabiliser;

/* Times s, like the equation that it joins. */
Matrix stabilisation_matrix(const PoreTerms *terms, const Space *space, const SplitOptions *options,
                            Stabiliser which);

/* Means over the body of what the material gives, whatever the options set. */
typedef struct {
    double beta_p;
    double compliance; /* F_p per volume, for a unit wave of pressure as short as the mesh holds */
} DerivedMeans;

DerivedMeans stabilisation_means(const PoreTerms *terms, bool is_absolute, double node_distance);

#endif
