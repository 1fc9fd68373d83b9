/* The basis Phi of GDSW's coarse space: one block row a node, one block column a piece. */
#ifndef LINALG_SCHWARZ_EXTENSION_H
#define LINALG_SCHWARZ_EXTENSION_H

#include "linalg/matrix.h"
#include "linalg/schwarz/interface.h"

/* How many blocks Phi has. */
double extension_blocks(const Interface *interface);

/* The most that the factors of one interior take. */
double extension_bytes(const Interface *interface, const Matrix *A);

/* Phi, equal to T on the interface and still zero in the interiors. */
Matrix extension_create(const Interface *interface, const Matrix *T);

/* Fills Phi in the interiors. False if one of their matrices is singular. The interiors are
 * factorised side by side only if is_parallel, since each then takes memory of its own. */
bool extension_update(const Interface *interface, const Matrix *A, bool is_parallel, Matrix *Phi);

#endif
