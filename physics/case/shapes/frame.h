/* A shape's own coordinates and directions, such as `depth` and `circumferential`, as names that
 * the case's later formulas may use. */
#ifndef PHYSICS_CASE_SHAPES_FRAME_H
#define PHYSICS_CASE_SHAPES_FRAME_H

#include "physics/case/shapes/reader.h"

/* Those of a wall between two ellipsoids of revolution about the last of three right-handed axes,
 * which points from the apex to the base. */
void frame_of_ellipsoid(Case *c, const double inner[2], const double outer[2], const Point axes[3]);

void frame_of_tube(Case *c, const Tube *tube);

#endif
