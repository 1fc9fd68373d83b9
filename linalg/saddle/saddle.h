/* linalg/saddle: triangular.c with a Schur complement from schur.c or pcd.c, and coupled.c with
 * the smoother of vanka.c or braess_sarazin.c.
 * May use: all of linalg.
 *
 * Preconditioners for saddle-point matrices
 *
 *   K = [ A   B1^T ]     with the Schur complement  S = C + B2 A^-1 B1^T.
 *       [ B2  -C   ]
 *
 * Their update takes the first block of the grid, which the others follow. The options must
 * outlive them. */
#ifndef LINALG_SADDLE_SADDLE_H
#define LINALG_SADDLE_SADDLE_H

#include "linalg/amg/amg.h"
#include "linalg/grid.h"

typedef enum {
    SCHUR_AUTO,          /* pcd if the hints have a Laplacian, mass if a mass, else simple */
    SCHUR_MASS,          /* C + M_p / theta */
    SCHUR_DIAGONAL_MASS, /* diag(M_p) / theta, and C without its stabilisation */
    SCHUR_PCD,           /* S^-1 = inertia D_p^-1 + theta M_p^-1 + M_p^-1 C_p D_p^-1 */
    SCHUR_SIMPLE         /* C + B2 diag(A)^-1 B1^T */
} SchurKind;

typedef enum { INNER_AMG, INNER_ILU, INNER_LU } InnerSolver;
typedef enum { TRIANGLE_UPPER, TRIANGLE_LOWER } Triangle;
typedef enum { SMOOTHER_VANKA, SMOOTHER_BRAESS_SARAZIN } SaddleSmoother;

/* What the preconditioners cannot read from K. Every update reads these anew, so the model may
 * change the values between solves. The matrices have the pattern and the blocks of C. */
typedef struct {
    const Matrix *mass;       /* M_p */
    double theta;             /* the viscosity or shear modulus; 1 if M_p holds its reciprocal */
    const Matrix *laplacian;  /* D_p, with its boundary conditions; for pcd only */
    const Matrix *convection; /* C_p, times the density; may be NULL */
    double inertia;           /* density over time step; 0 if steady */
} SchurHints;

typedef struct {
    SchurKind schur; /* these three are for the block preconditioner */
    InnerSolver inner;
    Triangle triangle;
    SaddleSmoother smoother; /* and these for coupled multigrid */
    int smoothing_steps;     /* before the coarse correction, and again after it */
    double damping;          /* Vanka's omega */
    SchurHints hints;
} SaddleOptions;

/* [A B1^T; 0 -S]^-1 or [A 0; B2 -S]^-1, with approximations of A and S. Fields after the second
 * continue the triangle with their own diagonal blocks. NULL if an inner LU would not fit. */
Preconditioner *block_triangular_create(Grid K, const SaddleOptions *options, AmgHints hints,
                                        FILE *monitor);

/* Multigrid for all of K, where both fields have the same nodes. Unlike the others it takes the
 * joined matrix. NULL if it would take more than max_bytes. */
Preconditioner *coupled_amg_create(const Matrix *K, const SaddleOptions *options, double max_bytes,
                                   FILE *monitor);

/* An approximation of S^-1. */
Preconditioner *schur_create(Grid K, const SaddleOptions *options);

#endif
