/* An FSI case as two: that of a flow and that of a solid, each on its own part of the mesh. */
#ifndef PHYSICS_FSI_SPLIT_CASE_H
#define PHYSICS_FSI_SPLIT_CASE_H

#include "physics/fsi/regions.h"

typedef struct {
    Case fluid;
    Case wall;
} SplitCase;

/* Both borrow the texts, the formulas and the error of the case, which they must not outlive. */
SplitCase split_case(Case *c, const Mesh *whole, const Region *fluid, const Region *wall);
void split_case_free(SplitCase *split);

/* After reading from one of the two: the first fault of any becomes that of all. */
void split_case_share_fault(SplitCase *split, Case *c);

#endif
