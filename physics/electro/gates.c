/* Each row of a table is a straight line of its own, fitted inside its interval. So rates that jump
 * at a whole number of mV, as the sodium gates' do at -40, are not smeared. */
#include "physics/electro/gates.h"

#include "linalg/memory.h"

enum { LOWEST = -120, HIGHEST = 80, ROWS_PER_MV = 16, ROWS = (HIGHEST - LOWEST) * ROWS_PER_MV };

enum { GROUPS = MAX_GATES / LANES };

/* a or b of all gates; here the lanes are gates, not cells. */
typedef struct {
    Lanes group[GROUPS];
} Factors;

struct GateRow {
    Factors a;
    Factors b;
    Factors a_rise; /* across the row's interval */
    Factors b_rise;
};

/* The row without a rise that is exact at v. */
static GateRow exact_row(const GateTable *table, double v)
{
    Gate gate[MAX_GATES];
    table->model->kinetics(table->type, v, gate);
    GateRow row = {0};
    for (int g = 0; g < table->model->gates; g++) {
        const double gain = -expm1(-table->tau / gate[g].time);
        row.a.group[g / LANES][g % LANES] = gain * gate[g].steady;
        row.b.group[g / LANES][g % LANES] = 1 - gain;
    }
    return row;
}

/* Through the two Gauss points, so that the error has no mean. */
static GateRow fitted_row(const GateTable *table, int k)
{
    const double first = 0.5 - sqrt(1.0 / 12);
    const double gap = 1 - 2 * first;
    GateRow row = exact_row(table, LOWEST + (k + first) / ROWS_PER_MV);
    const GateRow second = exact_row(table, LOWEST + (k + first + gap) / ROWS_PER_MV);
    for (int g = 0; g < GROUPS; g++) {
        row.a_rise.group[g] = (second.a.group[g] - row.a.group[g]) / gap;
        row.b_rise.group[g] = (second.b.group[g] - row.b.group[g]) / gap;
        row.a.group[g] -= first * row.a_rise.group[g];
        row.b.group[g] -= first * row.b_rise.group[g];
    }
    return row;
}

GateTable gate_table_create(const CellModel *model, int type, double tau)
{
    GateTable table = {model, type, tau, NEW_UNSET(GateRow, ROWS)};
    for (int k = 0; k < ROWS; k++)
        table.row[k] = fitted_row(&table, k);
    return table;
}

void gate_table_free(GateTable *table)
{
    free(table->row);
    *table = (GateTable){0};
}

void gates_advance(const GateTable *const table[LANES], Lanes v, Lanes *w)
{
    const Lanes place = (v - LOWEST) * ROWS_PER_MV;
    GateRow beyond[LANES];
    const GateRow *row[LANES];
    double along[LANES];
    for (int l = 0; l < LANES; l++)
        if (place[l] >= 0 && place[l] < ROWS) {
            row[l] = &table[l]->row[(int)place[l]];
            along[l] = place[l] - (int)place[l];
        } else {
            beyond[l] = exact_row(table[l], v[l]);
            row[l] = &beyond[l];
            along[l] = 0;
        }
    const int gates = table[0]->model->gates;
    UNROLLED_FOR (int g = 0; g < GROUPS; g++) {
        Lanes a_of_cell[LANES];
        Lanes b_of_cell[LANES];
        for (int l = 0; l < LANES; l++) {
            a_of_cell[l] = row[l]->a.group[g] + along[l] * row[l]->a_rise.group[g];
            b_of_cell[l] = row[l]->b.group[g] + along[l] * row[l]->b_rise.group[g];
        }
        Lanes a[LANES];
        Lanes b[LANES];
        lanes_transpose(a_of_cell, a);
        lanes_transpose(b_of_cell, b);
        for (int k = 0; k < LANES && g * LANES + k < gates; k++)
            w[g * LANES + k] = a[k] + b[k] * w[g * LANES + k];
    }
}
