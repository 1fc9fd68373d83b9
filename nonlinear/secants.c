/* The multi-vector quasi-Newton update without its matrix (Bogaers et al. 2014; Spenke, Hosters and
 * Behr 2020). From the newest pair to the oldest, each takes its part of what is left of f:
 *
 *   c = q . f,   x -= c w,   f -= c q
 *
 * So a new pair overrides what older ones say about its direction, and none has to be filtered out,
 * as it must where all go into one least-squares problem. */
#include "nonlinear/secants.h"

#include "linalg/memory.h"
#include "linalg/vector.h"

#include <math.h>

Secants secants_create(int n, int capacity)
{
    const size_t size = 1 + 2 * (size_t)n * capacity;
    return (Secants){n, capacity, size, NEW(double, size)};
}

void secants_free(Secants *secants)
{
    free(secants->memory);
    *secants = (Secants){0};
}

int secants_count(const Secants *secants)
{
    return (int)fmin(secants->memory[0], secants->capacity);
}

/* Its w, which q follows. */
static double *pair(const Secants *secants, int age)
{
    const size_t slot = (size_t)fmod(secants->memory[0] - 1 - age, secants->capacity);
    return secants->memory + 1 + 2 * slot * secants->n;
}

void secants_add(const Secants *secants, const double *w, const double *q)
{
    if (secants->capacity == 0)
        return;
    secants->memory[0]++;
    vector_copy(secants->n, w, pair(secants, 0));
    vector_copy(secants->n, q, pair(secants, 0) + secants->n);
}

void secants_improve(const Secants *secants, double omega, double *f, double *x)
{
    const int n = secants->n;
    vector_add(n, -omega, f, x);
    for (int age = 0; age < secants_count(secants); age++) {
        const double *w = pair(secants, age);
        const double c = vector_dot(n, w + n, f);
        vector_add(n, -c, w, x);
        vector_add(n, -c, w + n, f);
    }
    vector_add(n, omega, f, x);
}
