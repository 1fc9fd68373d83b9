/* The smoothers of coupled multigrid. Their matrix has one block for each pair of nodes, whose last
 * row and column are the pressure's. */
#ifndef LINALG_SADDLE_SMOOTHERS_H
#define LINALG_SADDLE_SMOOTHERS_H

#include "linalg/matrix.h"

/* The first member of a struct that holds its data, like an Operator. */
typedef struct Relaxation Relaxation;
struct Relaxation {
    bool (*update)(Relaxation *self, const Matrix *K); /* false at a singular pivot */
    void (*step)(Relaxation *self, const Matrix *K, const double *b, double *x);
    void (*destroy)(Relaxation *self);
};

Relaxation *vanka_create(const Matrix *K, double omega);
double vanka_bytes(const Matrix *K);

Relaxation *braess_sarazin_create(const Matrix *K);

#endif
