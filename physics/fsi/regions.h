/* The two parts of an FSI mesh, and where they meet. */
#ifndef PHYSICS_FSI_REGIONS_H
#define PHYSICS_FSI_REGIONS_H

#include "fem/mesh/submesh.h"
#include "fem/space.h"
#include "physics/case/case.h"

typedef struct {
    Mesh mesh;
    ParentMap parent;
    Boundary interface;
    Boundary outside; /* the rest of its surface */
    bool *is_shared;  /* at each facet_index: whether that is on the interface */
} Region;

/* The fluid is fluid.region or fluid.where, or else the region lumen or fluid. The wall is all
 * other cells. Free both even if the case fails. */
void regions_read(Case *c, const Mesh *whole, Region *fluid, Region *wall);
void region_free(Region *region);

/* Fails the case if one of these faces of the fluid lies against the wall without being
 * its face. */
void regions_check_conformity(Case *c, const Region *fluid, const Boundary *faces,
                              const Region *wall);

/* For each node of a space on the region, the node of the same space on the whole mesh; to be
 * freed. */
int *region_nodes_in_whole(const Region *region, const Space *part, const Space *whole);

#endif
