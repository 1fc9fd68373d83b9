/* Newton's error is squared in each step, so a linear solve need only reach e_{k-1}^2 (their
 * equation 51). While that is above 1, it is enough that the residual falls at all. */
#include "nonlinear/increments.h"

#include "linalg/machine.h"

#include <math.h>

void increments_note(Increments *increments, const double *dx, LinearResult linear)
{
    const int k = min_int(increments->count, MAX_INCREMENTS - 1);
    increments->e[k] = increments->size(increments, dx);
    increments->linear[k] = linear;
    increments->count = k + 1;
}

bool increments_are_small(const Increments *increments)
{
    return increments->count > 0 && increments->e[increments->count - 1] <= increments->tolerance;
}

double increments_forcing(const Increments *increments)
{
    const double e = increments->count > 0 ? increments->e[increments->count - 1] : 1;
    return fmin(e * e, 0.999);
}
