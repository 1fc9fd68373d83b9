/* A law that a case gives as a formula:  [material] energy = ... */
#ifndef PHYSICS_SOLID_ENERGY_H
#define PHYSICS_SOLID_ENERGY_H

#include "fem/formula/program.h"
#include "physics/solid/law.h"

/* The placeholders in which an energy is differentiated. */
enum {
    ENERGY_E = VARIABLE_COUNT, /* six, in the order of a Sym3 */
    ENERGY_J = ENERGY_E + 6,
    ENERGY_PARAMETER,
    ENERGY_VARIABLES = ENERGY_PARAMETER + MAX_PARAMETERS
};

enum { MAX_ENERGY_STEPS = 8000, MAX_ENERGY_KEYS = 48 };

typedef struct {
    Law base;        /* it has no respond: energy_respond stands in */
    Program stress;  /* psi and its first derivatives */
    Program tangent; /* and the second ones too */
    Expr kappa;      /* of the volumetric part that a pressure has taken over, if one has */
} TypedLaw;

/* From psi(E, J, x, t). Its parts that do not depend on the strain become the law's parameters, so
 * that they are evaluated once, like a built-in law's. The last is kappa, if psi has lost a
 * volumetric part of some shape. NULL if the formula is too long. */
TypedLaw *energy_create(Formulas *f, Expr psi, BulkShape lost, Expr kappa,
                        Expr parameter[MAX_PARAMETERS]);
void energy_free(TypedLaw *energy); /* which may be NULL */

void energy_respond(const Law *law, const Lanes *parameter, const Strain *strain, Response *r);

#endif
