/* The rising coordinates of graded grid lines. */
#ifndef FEM_MESH_LINES_H
#define FEM_MESH_LINES_H

#include <stdbool.h>

typedef struct {
    int split; /* every cell is cut into so many, which refines a grid without moving its lines */
    int count;
    double *at;       /* to be freed */
    bool is_too_fine; /* a stretch would have had too many cells, and has been given one */
} Lines;

Lines lines_create(double start, int split);

/* Adds cells up to `end`, whose size changes geometrically from about `first` to about `last`.
 * Returns the index of the line at `end`. */
int lines_add(Lines *lines, double end, double first, double last);

#endif
