/* The human ventricular cell of K. ten Tusscher and A. Panfilov, Am. J. Physiol. Heart Circ.
 * Physiol. 291 (2006) H1088, with the constants and initial states of its CellML encoding:
 *
 *   I_ion = I_Na + I_to + I_Kr + I_Ks + I_K1 + I_CaL + I_NaK + I_NaCa
 *           + I_pCa + I_pK + I_bNa + I_bCa */
#include "physics/electro/cell.h"

#include "linalg/lanes_math.h"

enum { EPI, MID, ENDO };

/* clang-format off */
enum { M, H, J, XR1, XR2, XS, R, S, D, F, F2, GATES,
       FCASS = GATES, R_PRIME, CA_I, CA_SR, CA_SS, NA_I, K_I, STATES };

enum { K_O, NA_O, CA_O, G_NA, G_TO, G_KR, G_KS, G_K1, G_CAL, P_NAK, K_NACA, G_PCA, G_PK, G_BNA,
       G_BCA, V_MAXUP, V_REL, V_LEAK, V_XFER, PARAMETERS };

static const CellVariable STATE[STATES] = {
    /*                 epi       mid       endo */
    {"m",       "",   {0.00172,  0.00165,  0.00155}},
    {"h",       "",   {0.7444,   0.749,    0.7573}},
    {"j",       "",   {0.7045,   0.6788,   0.7225}},
    {"xr1",     "",   {0.00621,  0.0165,   0.00448}},
    {"xr2",     "",   {0.4712,   0.473,    0.476}},
    {"xs",      "",   {0.0095,   0.0174,   0.0087}},
    {"r",       "",   {2.42e-8,  2.347e-8, 2.235e-8}},
    {"s",       "",   {0.999998, 0.999998, 0.3212}},
    {"d",       "",   {3.373e-5, 3.288e-5, 3.164e-5}},
    {"f",       "",   {0.7888,   0.7026,   0.8009}},
    {"f2",      "",   {0.9755,   0.9526,   0.9778}},
    {"fcass",   "",   {0.9953,   0.9942,   0.9953}},
    {"r_prime", "",   {0.9073,   0.8978,   0.9068}},
    {"ca_i",    "mM", {0.000126, 0.000153, 0.00013}},
    {"ca_sr",   "mM", {3.64,     4.272,    3.715}},
    {"ca_ss",   "mM", {0.00036,  0.00042,  0.00036}},
    {"na_i",    "mM", {8.604,    10.132,   10.355}},
    {"k_i",     "mM", {136.89,   138.52,   138.4}},
};

#define ALL(value) {value, value, value}

static const CellVariable PARAMETER[PARAMETERS] = {
    {"k-o",     "mM",        ALL(5.4)},
    {"na-o",    "mM",        ALL(140)},
    {"ca-o",    "mM",        ALL(2)},
    {"g-na",    "nS/pF",     ALL(14.838)},
    {"g-to",    "nS/pF",     {0.294, 0.294, 0.073}},
    {"g-kr",    "nS/pF",     ALL(0.153)},
    {"g-ks",    "nS/pF",     {0.392, 0.098, 0.392}},
    {"g-k1",    "nS/pF",     ALL(5.405)},
    {"g-cal",   "m^3/F/s",   ALL(3.98e-5)},
    {"p-nak",   "pA/pF",     ALL(2.724)},
    {"k-naca",  "pA/pF",     ALL(1000)},
    {"g-pca",   "pA/pF",     ALL(0.1238)},
    {"g-pk",    "nS/pF",     ALL(0.0146)},
    {"g-bna",   "nS/pF",     ALL(0.00029)},
    {"g-bca",   "nS/pF",     ALL(0.000592)},
    {"v-maxup", "mM/ms",     ALL(0.006375)},
    {"v-rel",   "1/ms",      ALL(0.102)},
    {"v-leak",  "1/ms",      ALL(0.00036)},
    {"v-xfer",  "1/ms",      ALL(0.0038)},
};
/* clang-format on */

#define FARADAY 96485.3415              /* C/mol */
#define V_T (8314.472 * 310 / FARADAY)  /* R T / F, in mV */
#define V_C 0.016404                    /* the volumes of the cytoplasm, */
#define V_SR 0.001094                   /* the sarcoplasmic reticulum */
#define V_SS 0.00005468                 /* and the subspace, in nL */
#define KAPPA (0.185 / (V_C * FARADAY)) /* turns pA/pF into mM/ms; the cell has 0.185 nF */

static double L(double x)
{
    return 1 / (1 + exp(x));
}

static double square(double x)
{
    return x * x;
}

static void sodium_kinetics(double V, Gate *gate)
{
    double alpha_h = 0;
    double beta_h = 0.77 / 0.13 * L(-(V + 10.66) / 11.1);
    double alpha_j = 0;
    double beta_j = 0.6 * exp(0.057 * V) * L(-0.1 * (V + 32));
    if (V < -40) {
        alpha_h = 0.057 * exp(-(V + 80) / 6.8);
        beta_h = 2.7 * exp(0.079 * V) + 3.1e5 * exp(0.3485 * V);
        alpha_j = (-25428 * exp(0.2444 * V) - 6.948e-6 * exp(-0.04391 * V)) * (V + 37.78) *
                  L(0.311 * (V + 79.23));
        beta_j = 0.02424 * exp(-0.01052 * V) * L(-0.1378 * (V + 40.14));
    }
    gate[M].steady = square(L((-56.86 - V) / 9.03));
    gate[M].time = L((-60 - V) / 5) * (0.1 * L((V + 35) / 5) + 0.1 * L((V - 50) / 200));
    gate[H].steady = square(L((V + 71.55) / 7.43));
    gate[H].time = 1 / (alpha_h + beta_h);
    gate[J].steady = gate[H].steady;
    gate[J].time = 1 / (alpha_j + beta_j);
}

static void potassium_kinetics(int type, double V, Gate *gate)
{
    gate[XR1].steady = L((-26 - V) / 7);
    gate[XR1].time = 450 * L((-45 - V) / 10) * 6 * L((V + 30) / 11.5);
    gate[XR2].steady = L((V + 88) / 24);
    gate[XR2].time = 3 * L((-60 - V) / 20) * 1.12 * L((V - 60) / 20);
    gate[XS].steady = L((-5 - V) / 14);
    gate[XS].time = 1400 * sqrt(L((5 - V) / 6)) * L((V - 35) / 15) + 80;
    gate[R].steady = L((20 - V) / 6);
    gate[R].time = 9.5 * exp(-square(V + 40) / 1800) + 0.8;
    if (type == ENDO) {
        gate[S].steady = L((V + 28) / 5);
        gate[S].time = 1000 * exp(-square(V + 67) / 1000) + 8;
    } else {
        gate[S].steady = L((V + 20) / 5);
        gate[S].time = 85 * exp(-square(V + 45) / 320) + 5 * L((V - 20) / 5) + 3;
    }
}

static void calcium_kinetics(double V, Gate *gate)
{
    gate[D].steady = L((-8 - V) / 7.5);
    gate[D].time = (1.4 * L((-35 - V) / 13) + 0.25) * 1.4 * L((V + 5) / 5) + L((50 - V) / 20);
    gate[F].steady = L((V + 20) / 7);
    gate[F].time =
        1102.5 * exp(-square(V + 27) / 225) + 200 * L((13 - V) / 10) + 180 * L((V + 30) / 10) + 20;
    gate[F2].steady = 0.67 * L((V + 35) / 7) + 0.33;
    gate[F2].time =
        562 * exp(-square(V + 27) / 240) + 31 * L((25 - V) / 10) + 80 * L((V + 30) / 10);
}

static void kinetics(int type, double V, Gate *gate)
{
    sodium_kinetics(V, gate);
    potassium_kinetics(type, V, gate);
    calcium_kinetics(V, gate);
}

typedef struct {
    Lanes Na, to, Kr, Ks, K1, CaL, NaK, NaCa, pCa, pK, bNa, bCa;
} Currents;

INLINE Lanes nernst(Lanes outside, Lanes inside)
{
    return V_T * lanes_log1p(outside / inside - 1);
}

INLINE Lanes cube(Lanes x)
{
    return x * x * x;
}

INLINE void potassium_currents(const Lanes *p, Lanes V, const Lanes *w, Currents *I)
{
    const double p_KNa = 0.03;
    const Lanes E_Ks = nernst(p[K_O] + p_KNa * p[NA_O], w[K_I] + p_KNa * w[NA_I]);
    const Lanes u = V - nernst(p[K_O], w[K_I]);
    const Lanes root = lanes_map(sqrt, p[K_O] / 5.4);
    const Lanes a = 0.1 / (1 + lanes_exp(0.06 * (u - 200)));
    const Lanes b =
        (3 * lanes_exp(0.0002 * (u + 100)) + lanes_exp(0.1 * (u - 10))) / (1 + lanes_exp(-0.5 * u));
    I->to = p[G_TO] * w[R] * w[S] * u;
    I->Kr = p[G_KR] * root * w[XR1] * w[XR2] * u;
    I->Ks = p[G_KS] * w[XS] * w[XS] * (V - E_Ks);
    I->K1 = p[G_K1] * root * u * a / (a + b);
    I->pK = p[G_PK] * u / (1 + lanes_exp((25 - V) / 5.98));
}

INLINE void sodium_currents(const Lanes *p, Lanes V, const Lanes *w, Currents *I)
{
    const Lanes u = V - nernst(p[NA_O], w[NA_I]);
    I->Na = p[G_NA] * cube(w[M]) * w[H] * w[J] * u;
    I->bNa = p[G_BNA] * u;
}

INLINE void calcium_currents(const Lanes *p, Lanes V, const Lanes *w, Currents *I)
{
    const double K_pCa = 0.0005;
    const Lanes z = (V - 15) * (2 / V_T);
    const Lanes expm1_z = lanes_expm1(z);
    const Lanes B = LANES_WHERE(z == 0, lanes_all(1), z / expm1_z); /* every beat crosses 15 mV */
    I->CaL = p[G_CAL] * w[D] * w[F] * w[F2] * w[FCASS] * (2 * FARADAY) * B *
             (0.25 * w[CA_SS] * (expm1_z + 1) - p[CA_O]);
    I->pCa = p[G_PCA] * w[CA_I] / (w[CA_I] + K_pCa);
    I->bCa = p[G_BCA] * (V - nernst(p[CA_O], w[CA_I]) / 2);
}

INLINE void exchange_currents(const Lanes *p, Lanes V, const Lanes *w, Currents *I)
{
    const double K_mK = 1;
    const double K_mNa = 40;
    const double K_mNai = 87.5;
    const double K_mCa = 1.38;
    const double k_sat = 0.1;
    const double alpha = 2.5;
    const double gamma = 0.35;
    const Lanes phi = V * (1 / V_T);
    const Lanes decay = lanes_exp(-phi);
    const Lanes inward = lanes_exp(gamma * phi);
    const Lanes outward = inward * decay; /* exp((gamma - 1) phi) */
    I->NaK = p[P_NAK] * p[K_O] * w[NA_I] /
             ((p[K_O] + K_mK) * (w[NA_I] + K_mNa) *
              (1 + 0.1245 * lanes_exp(-0.1 * phi) + 0.0353 * decay));
    I->NaCa =
        p[K_NACA] * (inward * cube(w[NA_I]) * p[CA_O] - alpha * outward * cube(p[NA_O]) * w[CA_I]) /
        ((K_mNai * K_mNai * K_mNai + cube(p[NA_O])) * (K_mCa + p[CA_O]) * (1 + k_sat * outward));
}

INLINE Lanes sum_currents(const Lanes *p, Lanes V, const Lanes *w, Currents *I)
{
    potassium_currents(p, V, w, I);
    sodium_currents(p, V, w, I);
    calcium_currents(p, V, w, I);
    exchange_currents(p, V, w, I);
    return I->Na + I->to + I->Kr + I->Ks + I->K1 + I->CaL + I->NaK + I->NaCa + I->pCa + I->pK +
           I->bNa + I->bCa;
}

static Lanes current(const Lanes *p, Lanes V, const Lanes *w)
{
    Currents I;
    return sum_currents(p, V, w, &I);
}

/* The share of a change of calcium c that stays free:  1 / (1 + Buf K / (c + K)^2) */
INLINE Lanes unbuffered(Lanes c, double Buf, double K)
{
    return (c + K) * (c + K) / ((c + K) * (c + K) + Buf * K);
}

/* x^2 / (x^2 + K^2) */
INLINE Lanes hill(Lanes x, double K)
{
    return x * x / (x * x + K * K);
}

/* Backward Euler on the two channels that calcium gates; returns the open share of the release. */
INLINE Lanes advance_channels(double tau, Lanes *w)
{
    const double k3 = 0.06;
    const double k4 = 0.005;
    const Lanes q = 1 - hill(w[CA_SS], 0.05);
    const Lanes time = 80 * q + 2;
    w[FCASS] = (time * w[FCASS] + tau * (0.6 * q + 0.4)) / (time + tau);
    const Lanes k_casr = 2.5 - 1.5 * hill(w[CA_SR], 1.5);
    const Lanes k1 = 0.15 / k_casr;
    const Lanes k2 = 0.045 * k_casr;
    w[R_PRIME] = (w[R_PRIME] + tau * k4) / (1 + tau * (k4 + k2 * w[CA_SS]));
    return w[R_PRIME] * k1 * w[CA_SS] * w[CA_SS] / (k3 + k1 * w[CA_SS] * w[CA_SS]);
}

/* Forward Euler on the concentrations. */
static Lanes advance(const Lanes *p, double tau, Lanes V, Lanes *w)
{
    const Lanes O = advance_channels(tau, w);
    Currents I;
    const Lanes I_ion = sum_currents(p, V, w, &I);
    const Lanes J_rel = p[V_REL] * O * (w[CA_SR] - w[CA_SS]);
    const Lanes J_leak = p[V_LEAK] * (w[CA_SR] - w[CA_I]);
    const Lanes J_up = p[V_MAXUP] * hill(w[CA_I], 0.00025);
    const Lanes J_xfer = p[V_XFER] * (w[CA_SS] - w[CA_I]);
    w[CA_I] += tau * unbuffered(w[CA_I], 0.2, 0.001) *
               ((J_leak - J_up) * (V_SR / V_C) + J_xfer - KAPPA / 2 * (I.bCa + I.pCa - 2 * I.NaCa));
    w[CA_SR] += tau * unbuffered(w[CA_SR], 10, 0.3) * (J_up - J_rel - J_leak);
    w[CA_SS] += tau * unbuffered(w[CA_SS], 0.4, 0.00025) *
                (J_rel * (V_SR / V_SS) - (J_xfer + KAPPA / 2 * I.CaL) * (V_C / V_SS));
    w[NA_I] -= tau * KAPPA * (I.Na + I.bNa + 3 * I.NaK + 3 * I.NaCa);
    w[K_I] -= tau * KAPPA * (I.K1 + I.to + I.Kr + I.Ks + I.pK - 2 * I.NaK);
    return LANES_WHERE((w[CA_I] > 0) & (w[CA_SR] > 0) & (w[CA_SS] > 0) & (w[NA_I] > 0) &
                           (w[K_I] > 0),
                       I_ion, lanes_all(NAN));
}

const CellModel cell_ten_tusscher = {
    .name = "ten-tusscher",
    .type = {"epi", "mid", "endo"},
    .parameters = PARAMETERS,
    .parameter = PARAMETER,
    .states = STATES,
    .state = STATE,
    .gates = GATES,
    .rest = {-85.23, -85.423, -86.709},
    .threshold = 0,
    .kinetics = kinetics,
    .advance = advance,
    .current = current,
};
