/* Where a node of an Abaqus file lies: *System gives it axes, and *Instance then moves its part. */
#ifndef FEM_IO_MESH_ABAQUS_PLACEMENT_H
#define FEM_IO_MESH_ABAQUS_PLACEMENT_H

#include "fem/io/mesh/abaqus_line.h"

/* When zeroed, it leaves nodes where they are. */
typedef struct {
    int system_lines;
    double system[9];    /* three points */
    double instance[10]; /* a shift, two points of an axis, and degrees */
} AbaqusPlacement;

/* Each takes one data line of its card. */
void placement_read_system(AbaqusPlacement *placement, Scanner *in, const AbaqusLine *line);
void placement_read_instance(AbaqusPlacement *placement, Scanner *in, const AbaqusLine *line);

Point placement_apply(const AbaqusPlacement *placement, Point x);

#endif
