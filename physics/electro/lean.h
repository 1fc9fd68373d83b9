/* A x for the bidomain. Each 2 by 2 block of A is symmetric, and equals its mirror image:
 *
 *   | M / tau + K_i    -M / tau       |
 *   | -M / tau          M / tau + K_e |
 *
 * So three numbers stand for eight, and two where M is lumped. A product waits for memory, which
 * makes a copy without the repeats twice as fast. */
#ifndef PHYSICS_ELECTRO_LEAN_H
#define PHYSICS_ELECTRO_LEAN_H

#include "linalg/matrix.h"
#include "linalg/preconditioner.h"
#include "linalg/schedule.h"

typedef struct {
    Operator base;     /* y = A x */
    Graph upper;       /* the blocks to the right of A's diagonal */
    double *diagonals; /* two numbers of each */
    double *coupling;  /* and the third; NULL if M is lumped */
    double *own;       /* the whole block of each node */
    Schedule schedule; /* rows that run side by side add to no node in common */
} LeanMatrix;

LeanMatrix lean_create(const Matrix *A, bool is_lumped);
void lean_free(LeanMatrix *lean);

#endif
