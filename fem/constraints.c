#include "fem/constraints.h"

#include "linalg/memory.h"

Constraints constraints_create(int unknowns)
{
    return (Constraints){.fixed = NEW(bool, unknowns)};
}

void constraints_free(Constraints *constraints)
{
    for (int p = 0; p < constraints->programs; p++)
        program_free(&constraints->program[p]);
    free(constraints->program);
    free(constraints->constraint);
    free(constraints->fixed);
}

void constraints_add(Constraints *c, const Space *space, const Boundary *boundary, int first,
                     int stride, const Formulas *f, Expr value)
{
    bool *on = space_nodes_on(space, boundary);
    GROW(Program, c->program, c->programs)[c->programs] = program_compile(f, &value, 1);
    for (int node = 0; node < space->nodes; node++) {
        const int unknown = first + stride * node;
        if (!on[node] || c->fixed[unknown])
            continue;
        c->fixed[unknown] = true;
        GROW(Constraint, c->constraint, c->count);
        c->constraint[c->count++] = (Constraint){unknown, c->programs, space->point[node], 0};
    }
    c->programs++;
    free(on);
}

void constraints_set(const Constraints *constraints, Instant now)
{
    for (int k = 0; k < constraints->count; k++) {
        Constraint *c = &constraints->constraint[k];
        program_at(&constraints->program[c->program], c->at, now, &c->value);
    }
}

void constraints_set_residuals(const Constraints *constraints, double stiffness, const double *x,
                               double *r)
{
    for (int k = 0; k < constraints->count; k++) {
        const Constraint *c = &constraints->constraint[k];
        r[c->unknown] = stiffness * (x[c->unknown] - c->value);
    }
}

void constraints_set_corrections(const Constraints *constraints, const double *x, double *dx)
{
    for (int k = 0; k < constraints->count; k++) {
        const Constraint *c = &constraints->constraint[k];
        dx[c->unknown] = c->value - x[c->unknown];
    }
}
