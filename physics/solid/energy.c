/* Every invariant is a polynomial in E or J, so a typed energy is psi(E, J). It is differentiated
 * by those seven numbers symbolically, and dJ = J C^-1 : dE does the rest:
 *
 *   S  = psi_E + psi_J J C^-1
 *   dS = psi_EE + J (psi_EJ (x) C^-1 + C^-1 (x) psi_EJ) + the tangent of a volumetric energy */
#include "physics/solid/energy.h"

#include "linalg/memory.h"
#include "linalg/random.h"

_Static_assert(ENERGY_VARIABLES <= (int)MAX_VARIABLES, "too many placeholders");

/* The programs' outputs. */
enum { PSI, PSI_E, PSI_J = PSI_E + 6, PSI_JJ, PSI_EJ, PSI_EE = PSI_EJ + 6, OUTPUTS = PSI_EE + 21 };

static void evaluate(const Law *law, const Lanes *parameter, Sym3 E, Lanes J, bool linearise,
                     Lanes out[OUTPUTS])
{
    const TypedLaw *energy = (const TypedLaw *)law;
    Lanes variables[ENERGY_VARIABLES];
    Lanes scratch[MAX_ENERGY_STEPS];
    memcpy(variables + ENERGY_E, &E, sizeof E);
    variables[ENERGY_J] = J;
    for (int p = 0; p < MAX_PARAMETERS && law->parameter[p].name; p++)
        variables[ENERGY_PARAMETER + p] = parameter[p];
    program_run(linearise ? &energy->tangent : &energy->stress, variables, scratch, out);
}

/* A shear strain stands twice in E, so the tensor's entry is half the derivative by it. */
static const double SHARE[6] = {1, 1, 1, 0.5, 0.5, 0.5};

void energy_respond(const Law *law, const Lanes *parameter, const Strain *strain, Response *r)
{
    Lanes out[OUTPUTS];
    evaluate(law, parameter, strain->E, strain->J, r->linearise, out);
    UNROLLED_FOR (int p = 0; p < 6; p++)
        r->S.a[p] += SHARE[p] * out[PSI_E + p];
    law_add_volumetric(
        strain, (Energy1){out[PSI], out[PSI_J], r->linearise ? out[PSI_JJ] : lanes_all(0)}, r);
    if (!r->linearise)
        return;
    Sym3 psi_EJ;
    UNROLLED_FOR (int p = 0; p < 6; p++) {
        psi_EJ.a[p] = SHARE[p] * out[PSI_EJ + p];
        UNROLLED_FOR (int q = 0; q <= p; q++)
            TANGENT(r->dS, p, q) += SHARE[p] * SHARE[q] * out[PSI_EE + tangent_index(p, q)];
    }
    tangent_add_outer(r, 2 * strain->J, psi_EJ, strain->C_inverse);
}

static void differentiate(Formulas *f, Expr psi, Expr out[OUTPUTS])
{
    out[PSI] = psi;
    out[PSI_J] = expr_derivative(f, psi, ENERGY_J);
    out[PSI_JJ] = expr_derivative(f, out[PSI_J], ENERGY_J);
    for (int p = 0; p < 6; p++) {
        out[PSI_E + p] = expr_derivative(f, psi, ENERGY_E + p);
        out[PSI_EJ + p] = expr_derivative(f, out[PSI_E + p], ENERGY_J);
        for (int q = 0; q <= p; q++)
            out[PSI_EE + tangent_index(p, q)] = expr_derivative(f, out[PSI_E + p], ENERGY_E + q);
    }
}

/* Whether psi changes when the frame turns about one of its axes, at random strains of many sizes.
 * If it is finite at none of them, it may. */
static bool feels_turn(const Law *law, int axis)
{
    Mat3 turn = {0};
    turn.row[axis] = vec3_axis(axis);
    const Vec3 a = vec3_axis((axis + 1) % 3);
    const Vec3 b = vec3_axis((axis + 2) % 3);
    turn.row[(axis + 1) % 3] = vec3_add(vec3_scale(lanes_all(0.6), a), lanes_all(0.8), b);
    turn.row[(axis + 2) % 3] = vec3_add(vec3_scale(lanes_all(0.6), b), lanes_all(-0.8), a);
    Random random = {1};
    bool has_value = false;
    for (int sample = 0; sample < 64; sample++) {
        Lanes parameter[MAX_PARAMETERS];
        Sym3 E;
        for (int p = 0; p < MAX_PARAMETERS; p++)
            parameter[p] = lanes_all(0.5 + random_uniform(&random));
        for (int p = 0; p < 6; p++)
            E.a[p] = lanes_all(ldexp(random_uniform(&random) - 0.3, 1 - sample % 8));
        Lanes before[OUTPUTS];
        Lanes after[OUTPUTS];
        evaluate(law, parameter, E, lanes_all(1), false, before);
        evaluate(law, parameter, sym3_push(turn, E), lanes_all(1), false, after);
        if (fabs(after[PSI][0] - before[PSI][0]) > 1e-9 * fabs(before[PSI][0]))
            return true;
        has_value |= isfinite(after[PSI][0] - before[PSI][0]);
    }
    return !has_value;
}

TypedLaw *energy_create(Formulas *f, Expr psi, BulkShape lost, Expr kappa,
                        Expr parameter[MAX_PARAMETERS])
{
    TypedLaw *energy = NEW(TypedLaw, 1);
    Law *law = &energy->base;
    law->name = "formula";
    int count = 0;
    psi = expr_separate(f, psi, ENERGY_E, ENERGY_PARAMETER, MAX_PARAMETERS - 1, parameter, &count);
    law->bulk[0] = (Bulk){lost, count};
    if (lost != BULK_NONE)
        parameter[count++] = energy->kappa = kappa;
    for (int p = 0; p < count; p++)
        law->parameter[p].name = "energy"; /* the key to blame */
    Expr out[OUTPUTS];
    differentiate(f, psi, out);
    energy->stress = program_compile(f, out, PSI_J + 1);
    energy->tangent = program_compile(f, out, OUTPUTS);
    if (energy->tangent.steps > MAX_ENERGY_STEPS) {
        energy_free(energy);
        return NULL;
    }
    law->needs_sheet = feels_turn(law, 0);
    law->uses_fibres = law->needs_sheet || feels_turn(law, 1);
    return energy;
}

void energy_free(TypedLaw *energy)
{
    if (!energy)
        return;
    program_free(&energy->stress);
    program_free(&energy->tangent);
    free(energy);
}
