/* From one level of smoothed aggregation to the next. */
#ifndef LINALG_AMG_COARSEN_H
#define LINALG_AMG_COARSEN_H

#include "linalg/schedule.h"
#include "linalg/single.h"

/* Lists the nodes of each aggregate. A node that is coupled to no other is in none. */
Graph aggregates_find(const Matrix *A, double threshold);

/* The tentative prolongation T, which reproduces the modes: modes = T coarse_modes. */
Matrix prolongation_tentative(const Graph *aggregates, int block, int mode_count,
                              const double *modes, double *coarse_modes);

/* P = (I - omega D^-1 A) T, given the inverses of A's diagonal blocks. */
Matrix prolongation_smooth(const Matrix *A, const double *inverses, const Matrix *T);

/* What forming P^T A P needs, whatever the values. */
typedef struct {
    Graph AP;
    Schedule schedule; /* of the fine rows: those that run side by side share no column of P */
} Galerkin;

/* Also makes the coarse matrix, still zero. Free the graph AP afterwards. */
Galerkin galerkin_create(const Matrix *A, const SingleMatrix *P, Matrix *coarse);
void galerkin_form(const Galerkin *galerkin, const Matrix *A, const SingleMatrix *P,
                   Matrix *coarse);

#endif
