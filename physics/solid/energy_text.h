/* The text of an energy as a formula, for the law that a case types and for manufactured loads.
 * Each supplies invariants of its own, so that the two check each other. */
#ifndef PHYSICS_SOLID_ENERGY_TEXT_H
#define PHYSICS_SOLID_ENERGY_TEXT_H

#include "physics/solid/problem.h"

/* Indices count f, s, n. */
typedef struct {
    Expr I1;
    Expr I2;
    Expr J;
    ExprMatrix C; /* I4 on its diagonal, and I8 off it */
    ExprMatrix E;
    ExprVector I5;
} Invariants;

/* psi of the material's law, built in or typed, with the material's present parameters. */
Expr material_energy(Case *c, const Material *m, const Invariants *invariants);

/* The section's energy. The keys of the section that it mentions define its names, and
 * are listed. */
Expr energy_parse(Case *c, const Section *section, const Invariants *invariants,
                  const char *keys[MAX_ENERGY_KEYS + 1]);

Expr bulk_energy(Formulas *f, BulkShape shape, Expr J); /* for a modulus of 1, and not the trace */

/* mu = E / (2 (1 + nu)),  lambda = 2 mu nu / (1 - 2 nu) */
void lame_parameters(Formulas *f, Expr young, Expr nu, Expr mu_lambda[2]);

#endif
