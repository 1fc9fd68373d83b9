/* Cell models and single cells. The reference values are of ten Tusscher and Panfilov's CellML
 * equations, integrated by Radau IIA to 1e-10. */
#include "verify/tests/test.h"

#include "fem/io/text.h"
#include "linalg/random.h"
#include "physics/electro/gates.h"
#include "physics/electro/loads.h"
#include "physics/electro/membrane.h"

typedef struct {
    Lanes parameter[MAX_CELL_VARIABLES];
    Lanes w[MAX_CELL_VARIABLES];
} Epi;

static Epi epi_cell(void)
{
    const CellModel *model = &cell_ten_tusscher;
    Epi cell = {0};
    for (int p = 0; p < model->parameters; p++)
        cell.parameter[p] = lanes_all(model->parameter[p].value[0]);
    for (int s = 0; s < model->states; s++)
        cell.w[s] = lanes_all(model->state[s].value[0]);
    return cell;
}

TEST(cell_currents_have_their_reference_values)
{
    static const struct {
        const char *parameter;
        double current[2]; /* at rest, and at 15 mV, where I_CaL is 0/0 as published */
    } known[] = {
        {"g-na", {-6.32524624e-6, -2.35656883e-6}},  {"g-to", {8.03741169e-9, 7.21152389e-7}},
        {"g-kr", {5.05757928e-4, 4.53788548e-2}},    {"g-ks", {-5.02018728e-4, 3.04391821e-3}},
        {"g-k1", {2.63821316e-1, 5.88360283e-3}},    {"g-cal", {-2.97920862e-3, -3.96779640e-4}},
        {"p-nak", {2.00515351e-1, 3.57577291e-1}},   {"k-naca", {-3.11753562e-1, 7.70244136e-2}},
        {"g-pca", {2.49182109e-2, 2.49182109e-2}},   {"g-pk", {1.62895513e-10, 2.34002447e-1}},
        {"g-bna", {-4.63262734e-2, -1.72595734e-2}}, {"g-bca", {-1.26938278e-1, -6.76021178e-2}}};
    const CellModel *model = &cell_ten_tusscher;
    for (int k = 0; k < LENGTH(known); k++) {
        Epi cell = epi_cell();
        for (int p = 0; p < model->parameters; p++)
            if (!names_equal(model->parameter[p].unit, "mM") &&
                !names_equal(model->parameter[p].name, known[k].parameter))
                cell.parameter[p] = lanes_all(0);
        const Lanes I = model->current(cell.parameter, (Lanes){-85.23, 15}, cell.w);
        test_context(t, "%s", known[k].parameter);
        for (int l = 0; l < 2; l++)
            CHECK_NEAR(I[l] / known[k].current[l], 1, 1e-8);
    }
}

TEST(cell_states_have_their_reference_rates)
{
    static const double known[] = {-4.31036473e-3, 6.59013455e-5,  5.29782109e-4,   -1.27381414e-4,
                                   -2.99273880e-5, -7.75852497e-5, -8.92302475e-12, -1.85823190e-8,
                                   -2.10350339e-8, 1.05928468e-3,  3.01042616e-4,   5.69406554e-5,
                                   4.45601230e-4,  -1.78396205e-7, -1.60162465e-5,  -7.88645072e-7,
                                   4.44220096e-5,  1.60373493e-5};
    const CellModel *model = &cell_ten_tusscher;
    const double tau = 1e-3;
    Epi cell = epi_cell();
    Gate gate[MAX_GATES];
    model->kinetics(0, -85.23, gate);
    model->advance(cell.parameter, tau, lanes_all(-85.23), cell.w);
    CHECK(model->states == LENGTH(known));
    for (int s = 0; s < LENGTH(known); s++) {
        const double y = model->state[s].value[0];
        const double rate =
            s < model->gates ? (gate[s].steady - y) / gate[s].time : (cell.w[s][0] - y) / tau;
        test_context(t, "%s", model->state[s].name);
        CHECK_NEAR(rate / known[s], 1, s < model->gates ? 1e-7 : 1e-4);
    }
}

/* Also beyond the tables, and on both sides of the jump at -40 mV. */
TEST(cell_gate_tables_follow_the_kinetics)
{
    const CellModel *model = &cell_ten_tusscher;
    const double tau = 0.05;
    GateTable tables[] = {gate_table_create(model, 0, tau), gate_table_create(model, 2, tau)};
    const GateTable *table[LANES];
    for (int l = 0; l < LANES; l++)
        table[l] = &tables[l % 2];
    Random random = {5};
    double worst = 0;
    for (int trial = 0; trial < 500; trial++) {
        Lanes v = {0};
        for (int l = 0; l < LANES; l++)
            v[l] = trial == 0 ? -40 - 1e-9 * l : 300 * random_uniform(&random) - 160;
        Epi cell = epi_cell();
        gates_advance(table, v, cell.w);
        for (int l = 0; l < LANES; l++) {
            Gate gate[MAX_GATES];
            model->kinetics(table[l]->type, v[l], gate);
            for (int g = 0; g < model->gates; g++) {
                const double gain = -expm1(-tau / gate[g].time);
                const double y = model->state[g].value[0];
                worst = fmax(worst, fabs(cell.w[g][l] - y - gain * (gate[g].steady - y)) / gain);
            }
        }
    }
    CHECK_BELOW(worst, 1e-4);
    gate_table_free(&tables[0]);
    gate_table_free(&tables[1]);
}

static Membrane membrane_at_rest(const CellModel *model, int batches)
{
    Cell cell[LANES] = {0};
    for (int l = 0; l < LANES; l++) {
        for (int p = 0; p < model->parameters; p++)
            cell[l].parameter[p] = model->parameter[p].value[0];
        for (int s = 0; s < model->states; s++)
            cell[l].state[s] = model->state[s].value[0];
    }
    Membrane membrane = membrane_create(model, batches * LANES, 5e-5);
    for (int b = 0; b < batches; b++)
        membrane_add_batch(&membrane, cell);
    return membrane;
}

/* The moves lie within the parabolas' reach and beyond it, mixed in a batch or not. */
TEST(cell_parabolas_stand_in_for_the_current_and_its_slope)
{
    enum { BATCHES = 200, N = BATCHES * LANES };
    Membrane exact = membrane_at_rest(&cell_ten_tusscher, BATCHES);
    Membrane fitted = membrane_at_rest(&cell_ten_tusscher, BATCHES);
    Random random = {7};
    double v[N];
    double I[2][N];
    double slope[2][N];
    for (int i = 0; i < N; i++)
        v[i] = MILLI * (-100 + 150.0 * i / N);
    membrane_fit(&fitted, v);
    for (int i = 0; i < N; i++)
        v[i] += MILLI * (2 * random_uniform(&random) - 1) * pow(10, i / LANES % 4 - 3);
    for (int k = 0; k < 2; k++) {
        membrane_current(k ? &fitted : &exact, v, I[k]);
        membrane_slope(k ? &fitted : &exact, v, slope[k]);
    }
    int stand_ins = 0;
    for (int i = 0; i < N; i++) {
        test_context(t, "%g V", v[i]);
        CHECK_NEAR(I[1][i], I[0][i], 1e-7 * (1 + fabs(I[0][i])));
        CHECK_NEAR(slope[1][i], slope[0][i], 1e-5 * (1 / MILLI + fabs(slope[0][i])));
        stand_ins += slope[1][i] != slope[0][i];
    }
    CHECK(stand_ins > N / 3 && stand_ins < 2 * N / 3);
    membrane_free(&exact);
    membrane_free(&fitted);
}

TEST(cell_pulses_carry_their_whole_charge)
{
    const Pulses pulses = {.start = 0.37, .duration = 0.21, .period = 1.3, .count = 3};
    const Stimuli stimuli = {1, &(Stimulus){.pulses = pulses}};
    for (int steps = 7; steps < 1000; steps *= 3) {
        const double tau = 6.0 / steps;
        double on = 0;
        int begun = 0;
        for (int k = 0; k < steps; k++) {
            on += tau * pulses_share(&pulses, k * tau, tau);
            begun += stimuli_begin(&stimuli, k * tau, tau);
        }
        CHECK_NEAR(on, 3 * 0.21, 1e-9);
        CHECK(begun == 3 || tau > 0.5);
    }
}

SLOW_TEST(cell_beats_have_their_reference_peaks_and_durations)
{
    static const struct {
        const char *keys;
        double peak;
        double apd90;
    } known[] = {{"cell.type=epi", 37.377, 291.49},
                 {"cell.type=mid", 34.934, 354.09},
                 {"cell.type=endo", 37.681, 282.57},
                 {"cell.k-o=8mM 'cell.g-na=0.7*14.838 nS/pF'", 32.52, 279.2}};
    for (int k = 0; k < LENGTH(known); k++) {
        const char *json = corfem(t, "run cell time.end=370ms %s --json", known[k].keys).out;
        test_context(t, "%s", known[k].keys);
        CHECK_NEAR(1e3 * JSON(json, "probes.cell.peak"), known[k].peak, 0.5);
        CHECK_NEAR(1e3 * JSON(json, "probes.cell.apd90"), known[k].apd90, 0.2);
    }
}

/* The number after so many commas. */
static double column_of(const char *line, int column)
{
    while (column-- > 0)
        line = strchr(line, ',') + 1;
    return strtod(line, NULL);
}

SLOW_TEST(cell_follows_the_reference_trace)
{
    if (!test_has_shared(t))
        return;
    const char *theirs = test_read(t, "../shared/reference/tt06-single-cell.csv");
    const char *ours = strchr(corfem(t, "run cell time.end=400ms --csv").out, '\n');
    int compared = 0;
    for (const char *line = strchr(theirs, '\n'); line && ours; line = strchr(line + 1, '\n')) {
        const double time = strtod(line, NULL);
        while (ours && 1e3 * strtod(ours, NULL) < time - 1e-6)
            ours = strchr(ours + 1, '\n');
        if (!ours || (time > 10.7 && time < 11.2)) /* a lag of a microsecond is 0.4 mV there */
            continue;
        test_context(t, "%g ms", time);
        compared += CHECK_NEAR(1e3 * column_of(ours, 1), column_of(line, 1), 0.5);
        CHECK_NEAR(column_of(ours, 3) / column_of(line, 2), 1, 0.02);
    }
    CHECK(compared > 200);
}

TEST(cell_faults_are_named)
{
    static const struct {
        const char *keys;
        int status;
        const char *message;
    } faults[] = {{"cell.g-na=10.4", 2, "add the unit"},
                  {"cell.k-o=0", 2, "must be positive"},
                  {"cell.g-kr=1mV", 2, "nS/pF"},
                  {"cell.gna=0", 2, "g-na"},
                  {"initial.v=-85", 2, "add the unit"},
                  {"cell.record=calcium", 2, "calcium"},
                  {"stimulus.current=50uA/mm^3", 2, "pA/pF"},
                  {"stimulus.count=2", 2, "period"},
                  {"time.step=1ms", 1, "unstable"},
                  {"stimulus.current=1e300", 1, "unstable"}};
    for (int k = 0; k < LENGTH(faults); k++) {
        const Outcome run = corfem(t, "run cell time.end=20ms %s", faults[k].keys);
        test_context(t, "%s", faults[k].keys);
        CHECK(run.status == faults[k].status);
        CHECK_CONTAINS(run.err, faults[k].message);
    }
    CHECK_CONTAINS(corfem(t, "run cell time.step=0.5ms time.end=20ms").out, "overshoots");
}
