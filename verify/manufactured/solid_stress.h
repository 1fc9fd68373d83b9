/* The stress that an exact field causes in a solid, as formulas. */
#ifndef VERIFY_MANUFACTURED_SOLID_STRESS_H
#define VERIFY_MANUFACTURED_SOLID_STRESS_H

#include "physics/solid/problem.h"
#include "verify/manufactured/manufactured.h"

/* The given body and the other one, which the exact field u makes of it. */
typedef struct {
    Formulas *f;
    bool forward;
    ExprVector u;
    ExprMatrix g; /* I + grad u */
    ExprMatrix F;
    Expr volume; /* det g */
} Motion;

/* The flux of the problem's form, in one material. Where the fibres have no formulas, it holds
 * placeholders for their frame. In a mixed solid this also sets the material's source of volume,
 * and lists the pressure as a field. */
ExprMatrix exact_flux(Run *run, const SolidProblem *problem, const Motion *motion, Material *m,
                      Exact *exact);

/* d2psi / dF_0j^2 at rest: lambda + 2 mu for j = 0, and mu for j = 1. */
Expr modulus_at_rest(Case *c, const Material *m, int j);

#endif
