/* u = a + omega x r */
#include "fem/rigid_modes.h"

#include "linalg/block.h"

#include <string.h>

int rigid_mode_count(int dim)
{
    return dim * (dim + 1) / 2;
}

void rigid_modes_at(int dim, Point r, double *block)
{
    memset(block, 0, sizeof *block * dim * rigid_mode_count(dim));
    block_identity(dim, block);
    for (int i = 0; dim + i < rigid_mode_count(dim); i++) {
        const int j = (i + 1) % 3;
        block[i + dim * (dim + i)] = -r.x[j];
        block[j + dim * (dim + i)] = r.x[i];
    }
}
