/* From a law's S(E) to the three stresses, and their derivatives by the unknown's gradient H.
 *
 *   forward   F = I + H                  P     = F S
 *   Cauchy    g = I + H,  F = g^-1       sigma = det g F S F^T
 *   Eshelby   psi^ = det g psi           Sigma = dpsi^/dg = F^T (psi^ I - sigma)
 *
 * The law sees its tensors in the fibre frame Q, whose rows are f, s, n. Below, FQ is F Q^T. */
#include "physics/solid/stress.h"

#include "physics/solid/energy.h"

/* The energy T |F f| of an active tension T, or T Eff of an active stress, and likewise along s and
 * n. */
static void add_tension(const MaterialPoint *m, const Strain *strain, Response *r)
{
    const Lanes *tension = m->tension;
    for (int k = 0; k < 3 && m->tension_is_stress; k++) {
        r->psi += tension[k] * strain->E.a[k];
        r->S.a[k] += tension[k];
    }
    for (int k = 0; k < 3 && !m->tension_is_stress; k++) {
        const Lanes stretch = lanes_map(sqrt, 1 + 2 * strain->E.a[k]);
        const Lanes S = tension[k] / stretch;
        r->psi += tension[k] * stretch;
        r->S.a[k] += S;
        if (r->linearise)
            TANGENT(r->dS, k, k) -= S / (stretch * stretch);
    }
}

/* The frame that g makes of a loaded one: g f and g s, made orthonormal in that order. */
static Mat3 frame_unloaded(Mat3 g, Mat3 loaded)
{
    Vec3 f = mat3_apply(g, loaded.row[0]);
    f = vec3_scale(1 / vec3_length(f), f);
    Vec3 s = mat3_apply(g, loaded.row[1]);
    s = vec3_add(s, -vec3_dot(s, f), f);
    s = vec3_scale(1 / vec3_length(s), s);
    return (Mat3){{f, s, vec3_cross(f, s)}};
}

typedef struct {
    const Mat3 *Q; /* NULL for the axes */
    Mat3 unloaded; /* where Q points, if the material's frame is a loaded one */
    Mat3 FQ;
    Strain strain;
    Response r;
} State;

INLINE void choose_frame(const MaterialPoint *m, const Mat3 *g, State *state)
{
    state->Q = m->frame;
    if (m->frame_is_loaded && g) {
        state->unloaded = frame_unloaded(*g, *m->frame);
        state->Q = &state->unloaded;
    }
}

/* The law's response to F = I + D, whose determinant must be positive. */
INLINE void respond(const MaterialPoint *m, Mat3 D, Mat3 F_inverse, Lanes J_minus_1, bool linearise,
                    State *state)
{
    Strain *strain = &state->strain;
    strain->E = sym3_add(sym3_part(D), lanes_all(0.5), sym3_gram(mat3_transpose(D)));
    strain->C_inverse = sym3_gram(F_inverse);
    strain->J = 1 + J_minus_1;
    strain->J_minus_1 = J_minus_1;
    strain->log_J = lanes_log1p(J_minus_1);
    state->FQ = mat3_plus_identity(D);
    if (state->Q) {
        strain->E = sym3_push(*state->Q, strain->E);
        strain->C_inverse = sym3_push(*state->Q, strain->C_inverse);
        state->FQ = mat3_product(state->FQ, mat3_transpose(*state->Q));
    }
    Response *r = &state->r;
    r->psi = lanes_all(0);
    r->S = (Sym3){0};
    r->linearise = linearise;
    if (linearise) {
        UNROLLED_FOR (int k = 0; k < 21; k++)
            r->dS.a[k] = lanes_all(0);
    }
    if (m->law->respond)
        m->law->respond(m->parameter, strain, r);
    else
        energy_respond(m->law, m->parameter, strain, r);
    if (m->tension)
        add_tension(m, strain, r);
}

/* dP_ij/dH_kl = delta_ik S_jl + B_ij : dS : B_kl,  where B_kl = dE/dH_kl */
INLINE void linearise_piola(int dim, const State *state, Mat3 QT, Integrand *out)
{
    const Sym3 S = sym3_push(QT, state->r.S);
    Sym3 B[3][3];
    for (int k = 0; k < dim; k++)
        for (int l = 0; l < dim; l++)
            B[k][l] = sym3_outer(state->FQ.row[k], QT.row[l]);
    UNROLLED_FOR (int p = 0; p < dim * dim; p++) {
        const int k = p / dim;
        const int l = p % dim;
        const Sym3 dS = tangent_apply(&state->r.dS, B[k][l]);
        UNROLLED_FOR (int q = 0; q <= p; q++) {
            const int i = q / dim;
            const int j = q % dim;
            const Lanes dP = sym3_dot(B[i][j], dS) + (i == k ? SYM(S, j, l) : lanes_all(0));
            out->df1_dgrad[i][j][k].a[l] = out->df1_dgrad[k][l][i].a[j] = dP;
        }
    }
}

bool stress_piola(const MaterialPoint *m, const Mat3 *H, bool linearise, Integrand *out)
{
    const Lanes J_minus_1 = mat3_det1p(*H);
    if (!lanes_all_above(J_minus_1, -1))
        return false;
    State state;
    choose_frame(m, m->moved, &state);
    respond(m, *H, mat3_inverse(mat3_plus_identity(*H)), J_minus_1, linearise, &state);
    const Mat3 Q = state.Q ? *state.Q : mat3_plus_identity((Mat3){0});
    const Mat3 P = mat3_product(mat3_product(state.FQ, mat3_from_sym(state.r.S)), Q);
    for (int i = 0; i < m->dim; i++)
        out->f1[i] = P.row[i];
    if (linearise && m->dim == 2)
        linearise_piola(2, &state, mat3_transpose(Q), out);
    else if (linearise)
        linearise_piola(3, &state, mat3_transpose(Q), out);
    return true;
}

Lanes stress_energy(const MaterialPoint *m, const Mat3 *H)
{
    State state;
    choose_frame(m, m->moved, &state);
    respond(m, *H, mat3_inverse(mat3_plus_identity(*H)), mat3_det1p(*H), false, &state);
    return state.r.psi;
}

/* mu = (C_ijij - C_iijj / 3) / 10 */
Lanes stress_shear_modulus(const MaterialPoint *m)
{
    MaterialPoint passive = *m;
    passive.tension = NULL;
    State state = {.Q = NULL};
    respond(&passive, (Mat3){0}, mat3_plus_identity((Mat3){0}), lanes_all(0), true, &state);
    Lanes sum = sym3_trace(tangent_apply(&state.r.dS, sym3_diagonal(lanes_all(-1.0 / 3))));
    for (int k = 0; k < 6; k++)
        sum += (k < 3 ? 1.0 : 2.0) * TANGENT(state.r.dS, k, k);
    return sum / 10;
}

/* With L = dF F^-1 = -F dg, and c the tangent pushed forward to the loaded body,
 *
 *   dsigma = c : L + L sigma + sigma L^T - (tr L) sigma */
INLINE void linearise_cauchy(int dim, const State *state, Mat3 F, Lanes j, Sym3 sigma,
                             Integrand *out)
{
    Sym3 B[6];
    Tangent c;
    UNROLLED_FOR (int p = 0; p < 6; p++) {
        if (SYM_COLUMN[p] >= dim)
            continue;
        B[p] = sym3_outer(state->FQ.row[SYM_ROW[p]], state->FQ.row[SYM_COLUMN[p]]);
        const Sym3 dS = sym3_scale(j, tangent_apply(&state->r.dS, B[p]));
        UNROLLED_FOR (int q = 0; q <= p; q++)
            if (SYM_COLUMN[q] < dim)
                TANGENT(c, p, q) = sym3_dot(B[q], dS);
    }
    UNROLLED_FOR (int i = 0; i < dim; i++)
        UNROLLED_FOR (int n = i; n < dim; n++)
            for (int k = 0; k < dim; k++)
                for (int l = 0; l < dim; l++) {
                    Lanes sum = AT(F, i, k) * SYM(sigma, l, n) + AT(F, n, k) * SYM(sigma, i, l) -
                                AT(F, l, k) * SYM(sigma, i, n);
                    for (int m = 0; m < dim; m++)
                        sum += AT(F, m, k) * TANGENT(c, SYM_INDEX[i][n], SYM_INDEX[m][l]);
                    out->df1_dgrad[i][n][k].a[l] = out->df1_dgrad[n][i][k].a[l] = sum;
                }
}

/* W A + A W^T, for the skew W with W_ab = 1 and W_ba = -1. */
static Sym3 turned(Sym3 A, int a, int b)
{
    Mat3 WA = {0};
    WA.row[a] = vec3_scale(lanes_all(2), mat3_from_sym(A).row[b]);
    WA.row[b] = vec3_scale(lanes_all(-2), mat3_from_sym(A).row[a]);
    return sym3_part(WA);
}

/* A loaded frame turns with g: dQ = W Q. With the loaded directions f' and s', its three angles are
 *
 *   W_fs = s . dg p,   W_fn = n . dg p,   W_sn = n . dg q
 *   p = f' / (f . g f'),   q = (s' - (f . g s') p) / (s . g s')  */
static void add_frame_turning(const MaterialPoint *m, const State *state, Mat3 g, Lanes j,
                              Integrand *out)
{
    const Mat3 Q = *state->Q;
    const Vec3 gs = mat3_apply(g, m->frame->row[1]);
    const Vec3 p =
        vec3_scale(1 / vec3_dot(Q.row[0], mat3_apply(g, m->frame->row[0])), m->frame->row[0]);
    const Vec3 q = vec3_scale(1 / vec3_dot(Q.row[1], gs),
                              vec3_add(m->frame->row[1], -vec3_dot(Q.row[0], gs), p));
    for (int angle = 3; angle < 6; angle++) {
        const int a = SYM_ROW[angle];
        const int b = SYM_COLUMN[angle];
        const Sym3 dS = tangent_apply(&state->r.dS, turned(state->strain.E, a, b));
        const Sym3 dsigma =
            sym3_push(state->FQ, sym3_add(dS, lanes_all(-1), turned(state->r.S, a, b)));
        for (int i = 0; i < m->dim; i++)
            for (int n = 0; n < m->dim; n++)
                for (int k = 0; k < m->dim; k++)
                    out->df1_dgrad[i][n][k] =
                        vec3_add(out->df1_dgrad[i][n][k], -j * SYM(dsigma, i, n) * AT(Q, b, k),
                                 a == 0 ? p : q);
    }
}

/* The sign makes the Jacobian near rest the stiffness matrix, rather than its negative. */
bool stress_minus_cauchy(const MaterialPoint *m, const Mat3 *H, bool linearise, Integrand *out,
                         Lanes *energy)
{
    const Lanes j_minus_1 = mat3_det1p(*H);
    if (!lanes_all_above(j_minus_1, -1))
        return false;
    const Lanes j = 1 + j_minus_1;
    const Mat3 g = mat3_plus_identity(*H);
    const Mat3 F = mat3_inverse(g);
    State state;
    choose_frame(m, &g, &state);
    respond(m, mat3_scale(lanes_all(-1), mat3_product(F, *H)), g, -j_minus_1 / j, linearise,
            &state);
    const Sym3 sigma = sym3_scale(j, sym3_push(state.FQ, state.r.S));
    *energy = j * state.r.psi;
    for (int i = 0; i < m->dim; i++)
        out->f1[i] = vec3_scale(lanes_all(-1), mat3_from_sym(sigma).row[i]);
    if (linearise && m->dim == 2)
        linearise_cauchy(2, &state, F, j, sigma, out);
    else if (linearise)
        linearise_cauchy(3, &state, F, j, sigma, out);
    if (linearise && m->frame_is_loaded)
        add_frame_turning(m, &state, g, j, out);
    return true;
}

/* dSigma = F^T (dpsi^ I - dsigma - dg^T Sigma),  with dpsi^ = Sigma : dg */
INLINE void linearise_eshelby(int dim, Mat3 F, Mat3 Sigma, Integrand *out)
{
    UNROLLED_FOR (int j = 0; j < dim; j++)
        for (int k = 0; k < dim; k++)
            for (int l = 0; l < dim; l++) {
                Vec3 column = {0};
                UNROLLED_FOR (int i = 0; i < dim; i++)
                    column.a[i] = out->df1_dgrad[i][j][k].a[l];
                column.a[j] += AT(Sigma, k, l);
                column.a[l] -= AT(Sigma, k, j);
                column = mat3_apply_transpose(F, column);
                UNROLLED_FOR (int i = 0; i < dim; i++)
                    out->df1_dgrad[i][j][k].a[l] = column.a[i];
            }
}

bool stress_eshelby(const MaterialPoint *m, const Mat3 *H, bool linearise, Integrand *out,
                    Lanes *energy)
{
    if (!stress_minus_cauchy(m, H, linearise, out, energy))
        return false;
    const Mat3 F = mat3_inverse(mat3_plus_identity(*H));
    Mat3 difference = {0}; /* psi^ I - sigma */
    for (int i = 0; i < m->dim; i++)
        difference.row[i] = vec3_add(out->f1[i], *energy, vec3_axis(i));
    const Mat3 Sigma = mat3_product(mat3_transpose(F), difference);
    for (int i = 0; i < m->dim; i++)
        out->f1[i] = Sigma.row[i];
    if (linearise && m->dim == 2)
        linearise_eshelby(2, F, Sigma, out);
    else if (linearise)
        linearise_eshelby(3, F, Sigma, out);
    return true;
}
