/* A hyperelastic law: from the Green strain E it gives
 *
 *   the energy psi,   the second Piola-Kirchhoff stress S = dpsi/dE,   the tangent dS/dE.
 *
 * The forward, Cauchy and Eshelby forms all follow from these (stress.c). Tensors come in the fibre
 * frame, so index 0 is the fibre f, 1 the sheet s, and 2 the normal n.
 *
 * A new law is one file in laws/ and one line in laws/list.h. */
#ifndef PHYSICS_SOLID_LAW_H
#define PHYSICS_SOLID_LAW_H

#include "fem/tensor.h"
#include "linalg/lanes_math.h"

/* All formed from the displacement gradient, so that they keep their digits at small strain. */
typedef struct {
    Sym3 E;
    Sym3 C_inverse; /* C = I + 2 E */
    Lanes J;
    Lanes J_minus_1;
    Lanes log_J;
} Strain;

/* A fourth-order tensor with all symmetries: the lower triangle of a 6 by 6 matrix, whose rows p
 * and columns q count like the entries of a Sym3. */
typedef struct {
    Lanes a[21];
} Tangent;

INLINE int tangent_index(int p, int q)
{
    return p >= q ? p * (p + 1) / 2 + q : q * (q + 1) / 2 + p;
}

#define TANGENT(T, p, q) (T).a[tangent_index(p, q)]

typedef struct {
    Lanes psi;
    Sym3 S;
    bool linearise; /* whether the tangent is wanted */
    Tangent dS;
} Response;

typedef enum { BOUND_POSITIVE, BOUND_NOT_NEGATIVE, BOUND_OPTIONAL /* 0 if absent */ } Bound;

typedef struct {
    const char *name;
    Bound bound;
} Parameter;

enum { MAX_PARAMETERS = 12 };

/* The volumetric energies, for a modulus of 1. */
typedef enum {
    BULK_NONE,
    BULK_SQUARE,     /* (J - 1)^2 / 2 */
    BULK_LOG_SQUARE, /* (ln J)^2 / 2 */
    BULK_LOG,        /* (J - 1) ln J / 2 */
    BULK_OGDEN,      /* (J^2 - 1 - 2 ln J) / 4 */
    BULK_TRACE       /* (tr E)^2 / 2: the one that is no function of J */
} BulkShape;

typedef struct {
    BulkShape shape;
    int modulus; /* which parameter multiplies it */
} Bulk;

typedef struct {
    const char *name;
    Parameter parameter[MAX_PARAMETERS]; /* mu and lambda may be given as young and poisson */
    /* Its volumetric part, which a mixed formulation hands to the pressure by setting the modulus
     * to zero. The second stands in where a case gives no modulus to the first. */
    Bulk bulk[2];
    bool uses_fibres;
    bool needs_sheet; /* always */
    /* Pairs of parameters; if each pair is equal, the sheet's direction does not matter. */
    const char *sheet_pairs[3][2];
    /* psi as a formula in the parameters and the invariants, as a case could type it. Manufactured
     * solutions take their loads from it, so that they check respond rather than repeat it. */
    const char *energy;
    /* Adds to a response that starts at zero. */
    void (*respond)(const Lanes *parameter, const Strain *strain, Response *r);
} Law;

const Law *law_at(int k); /* NULL after the last */
int law_parameter_count(const Law *law);

/* dS += s (A (x) B + B (x) A) / 2 */
INLINE void tangent_add_outer(Response *r, Lanes s, Sym3 A, Sym3 B)
{
    if (!r->linearise)
        return;
    A = sym3_scale(s / 2, A);
    UNROLLED_FOR (int p = 0; p < 6; p++)
        UNROLLED_FOR (int q = 0; q <= p; q++)
            TANGENT(r->dS, p, q) += A.a[p] * B.a[q] + B.a[p] * A.a[q];
}

/* dS += s A (.) A, the map X -> s A X A; note that d(C^-1) = -2 C^-1 dE C^-1. */
INLINE void tangent_add_sandwich(Response *r, Lanes s, Sym3 A)
{
    if (!r->linearise)
        return;
    const Sym3 half = sym3_scale(s / 2, A);
    UNROLLED_FOR (int p = 0; p < 6; p++)
        UNROLLED_FOR (int q = 0; q <= p; q++) {
            const int i = SYM_ROW[p];
            const int j = SYM_COLUMN[p];
            const int k = SYM_ROW[q];
            const int l = SYM_COLUMN[q];
            TANGENT(r->dS, p, q) += SYM(half, i, k) * SYM(A, j, l) + SYM(half, i, l) * SYM(A, j, k);
        }
}

/* dS : X */
INLINE Sym3 tangent_apply(const Tangent *dS, Sym3 X)
{
    Sym3 result;
    UNROLLED_FOR (int p = 0; p < 6; p++) {
        Lanes sum = TANGENT(*dS, p, 0) * X.a[0];
        UNROLLED_FOR (int q = 1; q < 6; q++)
            sum += TANGENT(*dS, p, q) * (q < 3 ? X.a[q] : 2 * X.a[q]);
        result.a[p] = sum;
    }
    return result;
}

/* An energy of one variable, with its first two derivatives. */
typedef struct {
    Lanes value;
    Lanes slope;
    Lanes curvature;
} Energy1;

Energy1 law_bulk(const Strain *strain, BulkShape shape); /* of J, or of tr E */
/* a/(2b) (exp(b e^2) - 1) */
Energy1 law_exponential(Lanes a, Lanes b, Lanes e);

/* Add an energy of J; and kappa times one of the shapes. */
void law_add_volumetric(const Strain *strain, Energy1 U, Response *r);
void law_add_bulk(const Strain *strain, BulkShape shape, Lanes kappa, Response *r);
/* Adds mu/2 (J^(-2/3) I1 - 3). */
void law_add_neo_hookean(const Strain *strain, Lanes mu, Response *r);

/* The strain of J^(-2/3) C; and the chain rule that turns a response to it into one to E. */
Sym3 law_isochoric_strain(const Strain *strain);
void law_make_isochoric(const Strain *strain, Response *r);

#endif
