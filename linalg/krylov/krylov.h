/* linalg/krylov: iterative methods, one in each file, and a guess for a series of systems.
 * May use: linalg.
 *
 * Solve A x = b, knowing A and a preconditioner M ~ A^-1 only by their action. */
#ifndef LINALG_KRYLOV_KRYLOV_H
#define LINALG_KRYLOV_KRYLOV_H

#include "linalg/matrix.h"

/* A linear map. It is the first member of a struct that holds its data, and apply casts self
 * back to that struct. */
typedef struct Operator Operator;
struct Operator {
    int n;
    void (*apply)(Operator *self, const double *x, double *y);
    bool inexact; /* not quite the same map at each call, as with single precision inside */
    /* Optional, for a preconditioner right after z = M r: adds A z - r to v, which holds r. It has
     * the parts of that at hand, and so spares a product with A. False, and v stays as it is, if
     * the error could exceed the tolerance. */
    bool (*add_excess)(Operator *self, const double *z, double tolerance, double *v);
};

typedef struct {
    Operator base;
    const Matrix *A;
} MatrixOperator;

MatrixOperator matrix_operator(const Matrix *A);

typedef enum {
    LINEAR_CONVERGED, /* |b - A x| <= rtol |b|, recomputed at the end if drift may matter */
    LINEAR_MAX_ITERATIONS,
    LINEAR_STAGNATED,
    LINEAR_INDEFINITE,
    LINEAR_NOT_FINITE,
    LINEAR_PRECONDITIONER_FAILED,
    LINEAR_SINGULAR,
    LINEAR_TOO_LARGE,
    LINEAR_DIVERGED,
    LINEAR_NOT_EQUAL_ORDER
} LinearReason;

typedef struct {
    LinearReason reason;
    int iterations;
    double reduction; /* |b - A x| / |b| */
} LinearResult;

typedef struct {
    double rtol;
    int max_iterations;
    int restart;       /* GMRES and GCR only */
    bool flexible;     /* FGMRES; an inexact M implies it */
    bool is_made_of_A; /* M is, so GMRES may use its add_excess */
} KrylovOptions;

/* All start from x = 0 and leave their last iterate in x. M may be NULL.
 * CG needs A and M symmetric and positive definite. */
LinearResult krylov_cg(Operator *A, Operator *M, const double *b, double *x, KrylovOptions options);
LinearResult krylov_gmres(Operator *A, Operator *M, const double *b, double *x,
                          KrylovOptions options);
LinearResult krylov_bicgstab(Operator *A, Operator *M, const double *b, double *x,
                             KrylovOptions options);
LinearResult krylov_gcr(Operator *A, Operator *M, const double *b, double *x,
                        KrylovOptions options);
LinearResult krylov_richardson(Operator *A, Operator *M, const double *b, double *x,
                               KrylovOptions options);

/* A method that updates the residual r beside x runs in passes. A pass iterates until r is within
 * the target; as r drifts from the true residual, the next pass starts from that if need be. */
typedef struct {
    Operator *A;
    Operator *M;
    KrylovOptions options;
    double target;
} KrylovPass;

typedef LinearReason KrylovMethod(const KrylovPass *pass, double *r, double *x, int *iterations);

LinearResult krylov_in_passes(KrylovMethod *method, Operator *A, Operator *M, const double *b,
                              double *x, KrylovOptions options);

/* z = M p,  v = A z */
void krylov_step(const KrylovPass *pass, const double *p, double *z, double *v);
/* x += alpha z,  r -= alpha v. Returns the reason that would hold if the method stopped here. */
LinearReason krylov_advance(const KrylovPass *pass, double alpha, const double *z, const double *v,
                            double *r, double *x);

/* The restart length, cut down so that the basis for n unknowns fits in so many bytes. GMRES allows
 * itself 30 % of the machine's memory. */
int gmres_cycle_length(int n, KrylovOptions options, double bytes);

/* Sets r = b - A x and returns its norm. */
double operator_residual(Operator *A, const double *b, const double *x, double *r);
/* z = M r, or z = r if M is NULL. */
void operator_precondition(Operator *M, int n, const double *r, double *z);

/* M's add_excess; false also if it has none. */
bool operator_add_excess(Operator *M, const double *z, double tolerance, double *v);

const char *linear_reason_text(LinearReason reason);

#endif
