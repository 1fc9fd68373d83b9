/* fem: elements, spaces, quadrature and assembly, with folders for meshes, formulas and files.
 * It knows no material.
 * May use: all of linalg and fem.
 *
 * This is the one assembler. A weak form is a sum of terms
 *
 *   integral of  f0 . v + f1 : grad v
 *
 * and a model gives f0, f1 and their derivatives at points. The assembler owns the elements, the
 * quadrature, mixed spaces, threads and vector instructions. */
#ifndef FEM_ASSEMBLER_H
#define FEM_ASSEMBLER_H

#include "fem/sampler.h"

#include <stdint.h>

enum { MAX_UNKNOWNS = 8 }; /* components of all unknown fields together */

/* Indices i and k run over the components of all unknown fields, j and l over the axes. */
typedef struct {
    Lanes f0[MAX_UNKNOWNS];
    Vec3 f1[MAX_UNKNOWNS];
    Lanes df0_du[MAX_UNKNOWNS][MAX_UNKNOWNS];      /* [i][k] */
    Vec3 df0_dgrad[MAX_UNKNOWNS][MAX_UNKNOWNS];    /* [i][k].a[l] */
    Lanes df1_du[MAX_UNKNOWNS][3][MAX_UNKNOWNS];   /* [i][j][k] */
    Vec3 df1_dgrad[MAX_UNKNOWNS][3][MAX_UNKNOWNS]; /* [i][j][k].a[l] */
} Integrand;

/* Which derivatives a term has; the assembler skips the others. */
typedef enum { HAS_DF0_DU = 1, HAS_DF0_DGRAD = 2, HAS_DF1_DU = 4, HAS_DF1_DGRAD = 8 } Derivatives;

/* The first member of a struct that holds the term's data, to which its kernel casts self. */
typedef struct Term Term;
struct Term {
    const Domain *domain;
    unsigned derivatives;
    /* Sets f0 and f1, and if linearise their derivatives; what it never sets is zero. Returns
     * false if the point is not admissible. */
    bool (*kernel)(const Term *self, const Points *at, bool linearise, Integrand *out);
    Reads reads[MAX_FIELDS]; /* optional, for speed: of each field, unknown or known */
    bool lacks_f1;           /* optional, for speed: the kernel never sets f1 */
    /* Optional, for speed: which of its derivatives the equations of field f have by field g. */
    unsigned char of_pair[MAX_FIELDS][MAX_FIELDS];
};

/* The unknown vector is the values of the unknown fields, one field after the other. Known fields,
 * such as the last time step, follow them in Points. */
typedef struct {
    int unknown_fields;
    int fields;
    Field field[MAX_FIELDS];
    Field motion; /* optional: integrals are over the mesh moved by it (see sampler_move) */
    int offset[MAX_FIELDS + 1]; /* of each unknown field in the vector, and the vector's length */
    Matrix *jacobian;           /* [test field * unknown_fields + trial field] */
    uint32_t **scatter; /* likewise; for each cell and pair of its nodes, the matrix's block */
} Assembler;

Assembler assembler_create(const Field *fields, int unknown_fields, int known_fields);
void assembler_free(Assembler *assembler);

/* For residuals alone: it has no matrix, and needs no freeing. */
Assembler assembler_of_vectors(Field field);

typedef struct {
    bool admissible;
    double gross; /* the norm that the residual would have if the cells' parts did not cancel */
} Assembly;

Assembly assemble_residual(const Assembler *assembler, const Term *const *terms, int count,
                           const double *x, double *r);
/* Into assembler->jacobian. False if x is not admissible. */
bool assemble_jacobian(const Assembler *assembler, const Term *const *terms, int count,
                       const double *x);

#endif
