/* Changes a model's loads so that chosen fields solve it exactly. Sources come from the strong
 * form, by symbolic differentiation; nothing in this folder calls a kernel. */
#ifndef VERIFY_MANUFACTURED_MANUFACTURED_H
#define VERIFY_MANUFACTURED_MANUFACTURED_H

#include "physics/run.h"

enum { MAX_EXACT_FIELDS = 4 };

typedef struct {
    const char *name;    /* of one of the run's fields */
    ExprVector value;    /* in the coordinates of its mesh, and t */
    int degree;          /* of its elements */
    int l2_order;        /* that is expected in space; one less in H1 */
    bool up_to_constant; /* as a pressure that nothing fixes */
} ExactField;

typedef struct {
    int count;
    ExactField field[MAX_EXACT_FIELDS];
    int time_order; /* 0 if it is the scheme's */
} Exact;

/* For a run that has been read, and has not started. Reads the [exact] section; the case's own
 * loads stay, and the manufactured ones make up the difference. Fixed values and the initial state
 * come from the fields. It may fail the case. */
Exact manufacture(Run *run);

/* A required key of [exact], with so many components; a plane field does not depend on z. */
ExprVector exact_read(Run *run, const char *key, int components);

ExprVector vexpr_rate(Formulas *f, ExprVector u); /* du/dt */

/* One for each model. */
Exact manufacture_solid(Run *base);

#endif
