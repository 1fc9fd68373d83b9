/* Whether a body overlaps itself. If no cell is inverted, it does just where its surface crosses
 * itself; surfaces that only touch do not count. */
#ifndef FEM_OVERLAP_H
#define FEM_OVERLAP_H

#include "fem/mesh/mesh.h"

typedef struct {
    int boundary[2]; /* indices in the mesh, maybe equal; -1 for surface that is in no boundary */
    long pairs;      /* of flat pieces that cross */
    Point at;        /* one point where they do */
} Crossing;

typedef struct {
    int count;          /* 0 if there is no overlap */
    Crossing *crossing; /* self-crossings first, then by falling pairs; to be freed */
} Overlap;

Overlap overlap_find(const Mesh *mesh);

#endif
