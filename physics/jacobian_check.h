/* Compares a model's Jacobian with finite differences of its residual, block by block. */
#ifndef PHYSICS_JACOBIAN_CHECK_H
#define PHYSICS_JACOBIAN_CHECK_H

#include "fem/assembler.h"
#include "fem/io/json.h"

typedef struct Run Run;

/* A system F(x) = 0 that a model linearises, without its constraints. Name the members in its
 * initialiser. */
typedef struct Equations Equations;
struct Equations {
    const char *field[MAX_FIELDS]; /* the names of its unknown fields, in the order of x */
    const double *x;               /* the present state */
    double size[MAX_FIELDS];       /* optional: a typical value of each field, for when it is 0 */

    /* Either a weak form, */
    const Assembler *assembler;
    const Term *const *terms;
    int term_count;

    /* or r = F(x) and y = F'(x) v in any other way. Both return false if x is not admissible. */
    int offset[MAX_FIELDS + 1]; /* of each field in x, and its length */
    Run *run;
    bool (*residual)(const Equations *self, const double *x, double *r);
    bool (*product)(const Equations *self, const double *x, const double *v, double *y);
};

enum { MAX_EQUATIONS = 4 };

typedef struct {
    const char *equation; /* the field whose test functions make the block's rows */
    const char *unknown;
    bool is_zero; /* by both ways */
    double error; /* relative; NaN if no state near x is admissible */
} BlockCheck;

typedef struct {
    int count; /* 0 if nothing was checked */
    BlockCheck *block;
} JacobianCheck;

/* Adds the blocks of these equations. It overwrites the assembler's Jacobian. */
void jacobian_check_add(JacobianCheck *check, const Equations *equations);

const BlockCheck *jacobian_check_worst(const JacobianCheck *check);
bool block_check_passed(const BlockCheck *block);

void jacobian_check_print(FILE *file, const JacobianCheck *check);
void jacobian_check_write_json(Json *json, const JacobianCheck *check);

#endif
